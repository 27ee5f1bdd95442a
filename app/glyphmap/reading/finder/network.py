"""The line finder's network, a small U-Net: from a picture's greys to maps of its lines."""

from collections.abc import Callable
from enum import IntEnum
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.pacing import checkpoint

WEIGHTS = files(__package__) / "weights.npz"
CELL = 4
"""The picture's pixels, each way, for one cell of the maps."""
COARSEST = 16
"""Likewise in the deepest layer. A picture's sides are a multiple of it."""
USUAL_SPREAD = 5.5
"""The size of writing that it knows best, in pixels. It finds from half of that to twice."""

_PAPER_WINDOW = 25  # pixels: the mean of so many is the paper, even in a line of writing
_CONTRAST_WINDOW = 41  # pixels: about a word, within which faint ink is enlarged
_BLACK = 0.15  # added to the paper's brightness, since deep shade has more noise than light
_FAINTEST = 0.02  # contrast, so that the grain of bare paper is not enlarged without end
_RANGE = 3  # of the planes, each way. The weights were trained with all of these.
# Bare paper, in pixels. It learned from crops, and would take lines to run on beyond an edge.
_MARGIN = 2 * COARSEST
_ROWS_AT_ONCE = 16  # of a layer's result, so that their patches stay in the processor's cache


class Map(IntEnum):
    """What the network says of each cell. The first five are logits."""

    MIDDLE = 0
    """The middle of a line that is within about 40° of level runs through it."""
    SIDEWAYS = 1
    """It has writing at right angles to that."""
    DRAWING = 2
    LIGHT = 3
    """Its writing is lighter than the paper."""
    UPSIDE_DOWN = 4
    OFFSET = 5
    """How far below the cell's centre the line's middle is, in spreads."""
    SIZE = 6
    """The logarithm of the line's spread over the usual one."""
    SLOPE = 7
    """dy/dx along the line."""


def unet(convolve: Callable[..., Any], doubled: Callable[[Any], Any], planes: Any) -> Any:
    """The layers, for NumPy and for PyTorch alike.

    `convolve(name, values, channels, size, stride)` ends in a rectifier, except for the "maps".
    """

    def residual(name: str, values: Any, channels: int) -> Any:
        return values + convolve(name, values, channels, 3, 1)

    halves = convolve("halves", planes, 16, 5, 2)
    quarters = residual("quarters 2", convolve("quarters 1", halves, 32, 3, 2), 32)
    eighths = residual("eighths 2", convolve("eighths 1", quarters, 48, 3, 2), 48)
    coarse = convolve("coarse 1", eighths, 80, 3, 2)
    for number in (2, 3, 4):
        coarse = residual(f"coarse {number}", coarse, 80)
    eighths = residual("eighths 4", eighths + doubled(convolve("eighths 3", coarse, 48, 1, 1)), 48)
    quarters = quarters + doubled(convolve("quarters 3", eighths, 32, 1, 1))
    return convolve("maps", residual("quarters 4", quarters, 32), len(Map), 1, 1)


def planes_of(greys: Floats) -> Floats:
    """(height, width) to (height, width, 2): contrast with the paper, and that made even."""
    paper = ndimage.uniform_filter(greys, _PAPER_WINDOW)
    contrast = (greys - paper) / (paper + _BLACK)
    usual = ndimage.uniform_filter(np.abs(contrast), _CONTRAST_WINDOW)
    even = contrast / (_RANGE * usual + _FAINTEST)
    return np.stack([_RANGE * contrast, even], axis=-1).clip(-_RANGE, _RANGE)


def maps_of(greys: Floats) -> Floats:
    """(height, width) of greys from 0 to 1, to (maps, rows, columns)."""
    rows, columns = (-(-side // CELL) for side in greys.shape)
    margins = [(_MARGIN, _MARGIN + -side % COARSEST) for side in greys.shape]
    maps = forward(np.pad(planes_of(greys), [*margins, (0, 0)]))
    return maps[:, _MARGIN // CELL :, _MARGIN // CELL :][:, :rows, :columns]


def forward(planes: Floats) -> Floats:
    """(height, width, planes) to (maps, rows, columns), with the shipped weights."""
    known = _shipped()

    def convolve(name: str, values: Floats, _channels: int, _size: int, stride: int) -> Floats:
        checkpoint()
        sums = _convolved(values, known[f"{name} kernel"], stride)
        sums += known[f"{name} bias"]
        return sums if name == "maps" else np.maximum(sums, 0, out=sums)

    maps: Floats = unet(convolve, lambda values: values.repeat(2, 0).repeat(2, 1), planes)
    return maps.transpose(2, 0, 1)


def _convolved(values: Floats, kernel: Floats, stride: int) -> Floats:
    """values: (height, width, in); kernel: (size, size, in, out)."""
    size, matrix = len(kernel), kernel.reshape(-1, kernel.shape[-1])
    padded = np.pad(values, ((size // 2,) * 2, (size // 2,) * 2, (0, 0)))
    windows = sliding_window_view(padded, (size, size), axis=(0, 1))[::stride, ::stride]
    sums = np.empty((*windows.shape[:2], matrix.shape[1]), np.float32)
    for top in range(0, len(sums), _ROWS_AT_ONCE):
        band = np.s_[top : top + _ROWS_AT_ONCE]
        patches = windows[band].transpose(0, 1, 3, 4, 2).reshape(-1, len(matrix))
        np.matmul(patches, matrix, out=sums[band].reshape(len(patches), -1))
    return sums


@cache
def _shipped() -> dict[str, Floats]:
    with WEIGHTS.open("rb") as file, np.load(file) as arrays:
        return {n: arrays[n].astype(np.float32) for n in arrays if n.endswith(("kernel", "bias"))}
