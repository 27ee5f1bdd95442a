"""The kinds of NumPy array that the package passes around, and ways from one to another."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Points = NDArray[np.complexfloating[Any, Any]]
"""Places in the plane, as x + iy."""


def as_xy(points: Points) -> Floats:
    """(n,) to (n, 2)."""
    return np.stack([points.real, points.imag], axis=1)


def runs_of(mask: Bools) -> Ints:
    """(runs, 2): where each run of true values starts, and where it has ended."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
