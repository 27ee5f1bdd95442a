"""Part a line into phrases that are read, and believed, each by itself.

A label across a diagram can lie level with other writing and spoil its strip.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from glyphmap.arrays import Floats, as_xy
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import boxes_of
from glyphmap.reading.layout.walls import Walls

# In the line's heights.
_WIDEST_SPACE = 3.5  # With no parting, a tenth more of a flow chart's drawing is read as words.
_LEAST_SPACE = 0.7
_FEWEST_SPACES = 3  # to tell that a hand leaves wide ones everywhere
_WIDEST_CELL = 2.6  # of a form. A table's are wider, even where they hold one digit.
_REACH_FOR_WALL = 2.0  # beyond the line's ends


@dataclass(frozen=True, eq=False)
class Phrase:
    line: Line
    cells: Floats
    """(cells, 2): the left and right of each narrow box that it runs through, on the page."""


def phrases_of(line: Line, walls: Walls) -> Iterator[Phrase]:
    pieces = sorted(line.pieces, key=lambda piece: piece.box[0])
    boxes, height = boxes_of(pieces), line.height
    gaps = (boxes[1:, 0] - np.maximum.accumulate(boxes[:-1, 2])) / height
    spaces = np.flatnonzero(gaps > _LEAST_SPACE)
    usual = np.median(gaps[spaces]) if len(spaces) >= _FEWEST_SPACES else 0
    parts = gaps > max(_WIDEST_SPACE, 2 * usual)
    for run in np.split(np.arange(len(pieces)), np.flatnonzero(parts) + 1):
        part = replace(line, pieces=[pieces[n] for n in run]) if parts.any() else line
        crossings = _crossings(part, walls, height)
        cells = np.stack([crossings[:-1, 0], crossings[1:, 0]], axis=1)
        narrow = cells[cells[:, 1] - cells[:, 0] < _WIDEST_CELL * height]
        walled = replace(part, walls=crossings) if len(crossings) else part
        yield Phrase(walled, narrow)


def _crossings(line: Line, walls: Walls, height: float) -> Floats:
    """(n, 2): where walls cross the line's middle, from left to right."""
    if not len(walls.starts):
        return np.zeros((0, 2))
    start, end = line.frame.ends
    beyond = _REACH_FOR_WALL * height * line.frame.unit / abs(line.frame.unit)
    start, end = start - beyond, end + beyond
    points = start + walls.crossings(start, end) * (end - start)
    return as_xy(points)
