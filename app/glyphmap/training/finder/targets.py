"""What the finder should say of a page whose lines are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Points
from glyphmap.reading.finder.network import CELL, USUAL_SPREAD, Map

# In spreads from a line's middle: where it is to be found, and where it is to be measured.
_CORE, _NEAR = 0.75, 1.7
# In pixels. Writing of a spread between these may be found or not; larger is for a coarser scale.
_LARGEST, _TOO_LARGE = 12.0, 17.0
_STEEPEST = 0.9
# A lone character has few cells, which would otherwise hardly be worth learning.
_SHORT, _COUNTS_IF_SHORT = 5, 2.5  # the first in spreads
NEAR, COUNTS = len(Map), len(Map) + 1
"""After the maps: whether a line is near enough to be measured, and how much the cell counts."""


@dataclass(frozen=True, eq=False)
class KnownLine:
    middle: Points
    spread: float

    def moved(self, factor: complex, shift: complex = 0) -> Self:
        return type(self)(self.middle * factor + shift, self.spread * abs(factor))


def targets_of(lines: Sequence[KnownLine], shape: tuple[int, ...]) -> Floats:
    """(maps + 2, rows, columns), for a picture of that height and width."""
    targets = np.zeros((COUNTS + 1, shape[0] // CELL, shape[1] // CELL), np.float32)
    targets[COUNTS] = 1
    nearest = np.full(targets.shape[1:], _NEAR, np.float32)
    for line in lines:
        way = line.middle[-1] - line.middle[0]
        if abs(way.imag) > _STEEPEST * abs(way.real):
            rows, columns, below, _ = _cells(1j * line.middle.conj(), line.spread, nearest.T.shape)
            targets[Map.SIDEWAYS, columns, rows] += (np.abs(below) < _NEAR) * (
                line.spread < _LARGEST
            )
            continue
        rows, columns, below, slopes = _cells(line.middle, line.spread, nearest.shape)
        if line.spread > _LARGEST:
            targets[COUNTS, rows, columns] *= line.spread > _TOO_LARGE
            continue
        is_own = np.abs(below) < np.maximum(nearest[rows, columns], 0)
        cells, below = (rows[is_own], columns[is_own]), below[is_own]
        nearest[cells] = np.abs(below)
        if abs(way) < _SHORT * line.spread:
            targets[COUNTS][cells] = _COUNTS_IF_SHORT
        core = max(_CORE, 0.7 * CELL / line.spread)
        targets[Map.MIDDLE][cells] = np.abs(below) < core
        targets[Map.OFFSET][cells], targets[Map.SLOPE][cells] = below, slopes[is_own]
        targets[Map.SIZE][cells] = np.log(line.spread / USUAL_SPREAD)
        targets[Map.UPSIDE_DOWN][cells], targets[NEAR][cells] = way.real < 0, 1
    targets[Map.SIDEWAYS] = targets[Map.SIDEWAYS] > 0
    return targets


def turned(targets: Floats, quarters: int) -> Floats:
    """As `np.rot90` turns their picture."""
    targets = np.rot90(targets, quarters, (1, 2)).copy()
    if quarters % 2:
        targets[COUNTS] *= 1 - targets[Map.SIDEWAYS]
        targets[Map.SIDEWAYS] = targets[NEAR]
        targets[[Map.MIDDLE, NEAR]] = 0
    elif quarters:
        targets[Map.OFFSET] *= -1
        targets[Map.UPSIDE_DOWN] = 1 - targets[Map.UPSIDE_DOWN]
    return targets


def _cells(middle: Points, spread: float, shape: tuple[int, ...]) -> list[np.ndarray]:
    """The rows and columns near a line, how far below each its middle is, and its slope there."""
    middle = middle[middle.real.argsort()]
    first, last = np.floor(middle.real[[0, -1]] / CELL).astype(int)
    columns = np.arange(max(first, 0), min(last + 1, shape[1]))
    x = (columns + 0.5) * CELL
    y = np.interp(x, middle.real, middle.imag)
    steps = np.diff(middle)
    slopes = np.interp(x, (middle[1:] - steps / 2).real, steps.imag / (steps.real + 1e-6))
    reach = int(_NEAR * spread / CELL) + 1
    rows = (y // CELL).astype(int) + np.arange(-reach, reach + 1)[:, None]
    parts = np.broadcast_arrays(rows, columns, (y - (rows + 0.5) * CELL) / spread, slopes)
    return [part[(rows >= 0) & (rows < shape[0])] for part in parts]
