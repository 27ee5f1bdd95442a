"""Which way the lines run. Lengths are in the usual heights of letters, and angles in radians."""

from collections.abc import Iterator

import numpy as np

from glyphmap.arrays import Floats, Ints, Points
from glyphmap.reading.layout.clusters import clusters

_TURNS = np.radians(np.arange(-30, 31, 1.0))
_TURNS_OF_NOTE = np.radians(np.arange(-48, 49, 3.0))
_SHORTEST = 4  # a word or less says nothing of its slope
# Each tile of the page counts by itself, so that a long line cannot slip into the next one.
_TILE, _ROWS_PER_HEIGHT = 16, 4
_ROOM_FOR_TILE = 3  # in its own sides: turned, it reaches as far above and below itself
_MOST_BEADS, _MOST_TILES = 40_000, 200
_COST_OF_TURN = 0.3  # of the sharpness, for a radian: or a short line would be turned
# A note is this far from other writing, this long, this much askew, and this much sharper so.
_ROOM_ROUND_NOTE, _SHORTEST_NOTE, _LEAST_ASKEW, _SHARPER = 0.45, 5, 0.17, 1.3
_ROOM_BESIDE = 3.5  # times as much, or the first word of a curved line would be a note
_BEADS_OF_NOTE = 600


def turn_of(beads: Points) -> float:
    """The angle along which the ink piles up in the fewest rows."""
    if np.ptp(beads.real) < _SHORTEST:
        return 0.0
    return float(
        _TURNS[(_sharpness(beads, _TURNS) * (1 - _COST_OF_TURN * np.abs(_TURNS))).argmax()]
    )


def notes_askew(boxes: Floats, beads: Points, owners: Ints) -> Iterator[tuple[Ints, float]]:
    """On a page turned level: each group of pieces that has a slope of its own, and its turn."""
    groups = clusters(boxes / (_ROOM_BESIDE, 1, _ROOM_BESIDE, 1), _ROOM_ROUND_NOTE)
    for members in groups if len(groups) > 1 else ():
        if np.hypot(*np.ptp(boxes[members].reshape(-1, 2), axis=0)) > _SHORTEST_NOTE:
            own = beads[np.isin(owners, members)]
            own = own[:: len(own) // _BEADS_OF_NOTE + 1]
            sharpness = _sharpness(own - own.real.min() - 1j * own.imag.min(), _TURNS_OF_NOTE)
            best, level = sharpness.argmax(), sharpness[np.abs(_TURNS_OF_NOTE).argmin()]
            if abs(_TURNS_OF_NOTE[best]) > _LEAST_ASKEW and sharpness[best] > _SHARPER * level:
                yield members, float(_TURNS_OF_NOTE[best])


def _sharpness(beads: Points, turns: Floats) -> Floats:
    corners = np.floor(beads.real / _TILE) + 1j * np.floor(beads.imag / _TILE)
    tiles = np.unique(corners, return_inverse=True)[1]
    step = max(len(beads) // _MOST_BEADS, tiles.max() // _MOST_TILES) + 1
    is_sampled = tiles % step == 0
    within, tiles = (beads - _TILE * corners)[is_sampled], tiles[is_sampled] // step
    firsts = _ROWS_PER_HEIGHT * _TILE * (_ROOM_FOR_TILE * tiles + 1)

    def along(turn: float) -> float:
        rows = (firsts + _ROWS_PER_HEIGHT * (within * np.exp(-1j * turn)).imag).astype(np.intp)
        counts = np.convolve(np.bincount(rows), [1, 2, 1])
        return float(counts @ counts)

    return np.array(list(map(along, turns)))
