"""Which way the pen went, which the shape alone doesn't say.

Stored models depend on these values: a change here is a new model format.
"""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.beads import Beads
from glyphmap.ink.directions import COLUMNS, ROWS
from glyphmap.ink.drawing import Drawing

CHANNELS = ("right", "left", "down", "up")
_LEGS = 4
_IN_PLANES = len(CHANNELS) * ROWS * COLUMNS
SIZE = _IN_PLANES + 2 * _LEGS

_REACH = 0.6  # in cells
# A circle may be begun anywhere, so the order of the legs only breaks ties: up-down or down-up.
_WEIGHT_OF_LEGS = 0.5


def travels(drawings: Sequence[Drawing]) -> Floats:
    """(drawings, SIZE): how far it goes each way near each cell, and where each leg heads."""
    return np.array(list(map(_travel, drawings)), np.float32).reshape(-1, SIZE)


def backwards(travelled: Floats) -> Floats:
    """The same drawings, drawn from end to start."""
    planes = as_planes(travelled)[:, [1, 0, 3, 2]].reshape(-1, _IN_PLANES)
    legs = travelled[:, _IN_PLANES:].reshape(-1, _LEGS, 2)
    return np.hstack([planes, -legs[:, ::-1].reshape(-1, 2 * _LEGS)])


def as_planes(travelled: Floats) -> Floats:
    return travelled[:, :_IN_PLANES].reshape(-1, len(CHANNELS), ROWS, COLUMNS)


def _travel(drawing: Drawing) -> Floats:
    beads = Beads.along([drawing])
    moves = np.diff(beads.xy) * (np.diff(beads.stroke) == 0)
    lengths = np.hypot(*moves)
    if not lengths.any():
        return np.zeros(SIZE)
    x, y = beads.xy[:, 1:] - moves / 2
    # Squared, so that a swipe which is a little askew hardly counts as going up or down.
    ways = np.array([moves[0], -moves[0], moves[1], -moves[1]]).clip(0) ** 2 / (lengths + 1e-12)
    planes = (ways[:, None] * _nearness(y, ROWS)) @ _nearness(x, COLUMNS).T
    halfway = (lengths.cumsum() - lengths / 2) / lengths.sum()
    leg = np.minimum(halfway * _LEGS, _LEGS - 1).astype(int)
    legs = moves @ np.eye(_LEGS)[leg] * (_WEIGHT_OF_LEGS * _LEGS**0.5 / lengths.sum())
    return np.concatenate([np.sqrt(planes / planes.sum()).ravel(), legs.T.ravel()])


def _nearness(places: Floats, cells: int) -> Floats:
    """(cells, places), which lie between -0.5 and 0.5."""
    offsets = (places + 0.5) * cells - (np.arange(cells)[:, None] + 0.5)
    bell: Floats = np.exp(-((offsets / _REACH) ** 2) / 2)
    return bell
