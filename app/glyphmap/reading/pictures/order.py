"""Put a picture's lines in reading order, by the same columns and rows as strokes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.finder.segmentation import Segmentation
from glyphmap.reading.layout.columns import blocks
from glyphmap.reading.layout.rows import in_rows
from glyphmap.reading.layout.tracks import SPREADS_PER_HEIGHT, Track
from glyphmap.reading.layout.walls import Walls

_ASKEW = 0.2  # radians from the page's lines, beyond which a note at the foot is its own line
_OTHER_PAPER = 0.65  # of the paper's brightness, between notes on a board. Shadows do less.
_SAMPLES_IN_GAP = 20


def rows_in_order(
    lines: Sequence[FoundLine], found: Segmentation, picture: Pyramid
) -> list[list[FoundLine]]:
    """They all run roughly the same way."""
    if not lines:
        return []
    way = sum(line.direction * line.length for line in lines)
    unit = way / abs(way) * SPREADS_PER_HEIGHT * float(np.median([x.spread for x in lines]))
    tracks = [_track(number, line.moved(1 / unit)) for number, line in enumerate(lines)]
    rows = []
    for block in blocks(tracks, _walls(found).seen_from(0, unit)):
        is_askew = [abs(np.angle(lines[t.members[0]].direction / unit)) > _ASKEW for t in block]
        notes = [[track] for track, askew in zip(block, is_askew, strict=True) if askew]
        others = [track for track, askew in zip(block, is_askew, strict=True) if not askew]
        rows += sorted(in_rows(others) + notes, key=lambda row: np.mean([t.y.mean() for t in row]))
    return [part for row in rows for part in _by_sheet([lines[t.members[0]] for t in row], picture)]


def _by_sheet(row: list[FoundLine], picture: Pyramid) -> Iterator[list[FoundLine]]:
    """Notes that are pinned side by side are lines of their own."""
    first = 0
    for place, (one, other) in enumerate(pairwise(row), 1):
        paper = picture.sample(
            np.linspace(one.middle[-1], other.middle[0], _SAMPLES_IN_GAP), one.spread
        )
        darker, lighter = np.quantile(paper, (0.2, 0.8))
        if darker < _OTHER_PAPER * lighter and not one.is_light:
            yield row[first:place]
            first = place
    yield row[first:]


def _track(number: int, line: FoundLine) -> Track:
    x, y, height = line.middle.real, line.middle.imag, SPREADS_PER_HEIGHT * line.spread
    box = np.array([x.min(), y.min() - height / 2, x.max(), y.max() + height / 2])
    return Track(np.array([number]), x, y, line.spread, box, ink=3 * line.length)


def _walls(found: Segmentation) -> Walls:
    """The upper edge of every drawn cell that has none above it: a table's level rules."""
    rows, columns = np.nonzero(found.is_drawn[1:] > found.is_drawn[:-1])
    starts = np.asarray((columns + 1j * (rows + 1)) * found.cell, complex)
    return Walls(starts, starts + complex(found.cell))
