"""The largest or the least value around each pixel.

The results are those of SciPy's filters, which take about six times as long on a page.
"""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Pixels = TypeVar("Pixels", bound=NDArray[Any])
Size = int | tuple[int, int]
"""The side of a square window, or its (height, width), over an array's last two axes."""


def largest(values: Pixels, size: Size) -> Pixels:
    return _extreme(np.maximum, values, size)


def least(values: Pixels, size: Size) -> Pixels:
    return _extreme(np.minimum, values, size)


def closed(values: Pixels, size: Size) -> Pixels:
    """With every dip that is narrower than the window filled in."""
    return least(_extreme(np.maximum, values, size, leans_back=False), size)


def _extreme(choose: np.ufunc, values: Pixels, size: Size, leans_back: bool = True) -> Pixels:
    """A window of even size has no middle, and leans back or forward by a pixel."""
    for axis, side in zip((-2, -1), np.broadcast_to(size, 2).tolist(), strict=True):
        if side == 1:
            continue
        before = side // 2 if leans_back else (side - 1) // 2
        rows = values.swapaxes(axis, 0)
        shape = list(values.shape)
        shape[axis] += side - 1
        reach = np.empty(shape, values.dtype).swapaxes(axis, 0)
        reach[:before], reach[before + len(rows) :] = rows[0], rows[-1]
        reach[before : before + len(rows)] = rows
        # Each pass doubles the stretch that a value stands for.
        covered = 1
        while covered < side:
            shift = min(covered, side - covered)
            reach, covered = choose(reach[:-shift], reach[shift:]), covered + shift
        values = reach.swapaxes(axis, 0)  # type: ignore[assignment]
    return values
