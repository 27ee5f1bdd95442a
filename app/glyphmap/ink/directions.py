"""The 5×7 grid of the default method: which way the ink runs, and ends, in each cell.

Everything is read off a raster, so the order and direction of the strokes don't matter, and a
traced picture gives the same values as a drawing. Stored models depend on these values: a
change here is a new module with a new FEATURES name.
"""

from collections.abc import Callable, Sequence

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.beads import Beads
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.normalise import normalise

FEATURES = "directions-1"
CHANNELS = (
    *("vertical", "horizontal", "rising", "falling"),
    *("end-left", "end-right", "end-up", "end-down"),
)
ROWS, COLUMNS = 7, 5
SIZE = len(CHANNELS) * ROWS * COLUMNS

_RASTER = 48
_REDUCED = 24
_FILL = 0.82
_END_WEIGHT = 3.2
_DRAWINGS_AT_ONCE = 48  # so that the rasters stay in the processor's cache
_POINTS_AT_ONCE = 100_000


def _gaussians(centres: Floats, size: int, sigma: float) -> tuple[Floats, Floats]:
    """Two (centres, size) matrices: one blurs and samples a line of pixels, one gives its slope."""
    offsets = (np.arange(size) + 0.5 - centres[:, None]) / sigma
    bell = np.exp(-(offsets**2) / 2) / (sigma * np.sqrt(2 * np.pi))
    bell[bell < 1e-7] = 0  # denormal numbers would slow every product down
    return bell.astype(np.float32), (bell * offsets).astype(np.float32)


def _pooling(cells: int) -> Floats:
    centres = (((np.arange(cells) + 0.5) / cells - 0.5) * _FILL * 1.05 + 0.5) * _REDUCED
    return _gaussians(centres, _REDUCED, 0.47 * _REDUCED * _FILL / cells)[0]


_SAMPLED_AT = (np.arange(_REDUCED) + 0.5) * _RASTER / _REDUCED
_NEAR = np.concatenate(_gaussians(_SAMPLED_AT, _RASTER, sigma=1.6))
_WIDE = np.concatenate(_gaussians(_SAMPLED_AT, _RASTER, sigma=4.5))
_POOL_ROWS, _POOL_COLUMNS = _pooling(ROWS), _pooling(COLUMNS).T.copy()


def direction_grids(
    drawings: Sequence[Drawing], distort: Callable[[Beads], Beads] | None = None
) -> Floats:
    """(drawings, SIZE), each row of length 1 and laid out as (CHANNELS, ROWS, COLUMNS)."""
    grids = np.empty((len(drawings), SIZE), np.float32)
    longest = max((len(drawing.points) for drawing in drawings), default=1)
    at_once = min(_POINTS_AT_ONCE // longest + 1, _DRAWINGS_AT_ONCE)
    for first in range(0, len(drawings), at_once):
        block = slice(first, first + at_once)
        beads = Beads.along(drawings[block])
        grids[block] = _downsample(_rasterise(distort(beads) if distort else beads))
    return grids


def _rasterise(beads: Beads) -> Floats:
    """(drawings, _RASTER, _RASTER) of 0 and 1, drawn with a pen three pixels wide."""
    position = normalise(beads) * (_FILL * _RASTER) + _RASTER / 2
    column, row = np.minimum(np.maximum(position, 1), _RASTER - 2).astype(np.intp)
    pixel = (np.arange(len(beads)).repeat(beads.counts) * _RASTER + row) * _RASTER + column
    # All the rasters end to end, with a spare row at either end to thicken into.
    ink = np.zeros((len(beads) * _RASTER + 2) * _RASTER, bool)
    ink[pixel + _RASTER] = True
    for neighbour in (1, _RASTER):
        ink[neighbour:-neighbour] |= ink[: -2 * neighbour] | ink[2 * neighbour :]
    return ink[_RASTER:-_RASTER].astype(np.float32).reshape(-1, _RASTER, _RASTER)


def _blur_and_slopes(rasters: Floats, filters: Floats) -> tuple[Floats, Floats]:
    """The blurred rasters, (n, side, side), and their slopes along x and y, (2, n, side, side)."""
    filtered = filters @ (rasters @ filters.T)
    blur, slope = slice(_REDUCED), slice(_REDUCED, None)
    slopes = np.array([filtered[:, blur, slope], filtered[:, slope, blur]])
    return filtered[:, blur, blur].copy(), slopes


def _downsample(rasters: Floats) -> Floats:
    planes = np.empty((len(CHANNELS), len(rasters), _REDUCED, _REDUCED), np.float32)

    # An edge's slope is split between the nearest axis and the nearest diagonal.
    ink, slopes = _blur_and_slopes(rasters, _NEAR)
    steepness = np.abs(slopes)
    diagonal = np.minimum(steepness[0], steepness[1])
    planes[:2] = steepness - diagonal
    diagonal *= 2**0.5
    planes[2] = diagonal * (slopes[0] * slopes[1] > 0)
    planes[3] = diagonal - planes[2]

    # At an end or a sharp corner, all the surrounding ink lies to one side.
    surroundings, pull = _blur_and_slopes(rasters, _WIDE)
    ends = pull * pull * (_END_WEIGHT * np.maximum(ink - 0.25, 0) / (surroundings + 1e-3) ** 2)
    planes[4::2] = ends * (pull > 0)
    planes[5::2] = ends - planes[4::2]

    cells = (_POOL_ROWS @ planes @ _POOL_COLUMNS).swapaxes(0, 1).reshape(len(rasters), SIZE)
    grids: Floats = np.sqrt(cells / cells.sum(axis=1, keepdims=True))
    return grids
