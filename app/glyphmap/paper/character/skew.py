"""How much lines of ink slope."""

import numpy as np

_STEEPEST = 0.18  # about ten degrees
_MOST_POINTS = 30_000


def sharpest_slope(x: np.ndarray, y: np.ndarray, row_height: float) -> float:
    """The slope along which the points pile up in the fewest rows."""
    step = len(x) // _MOST_POINTS + 1
    x, y = (x[::step] - x.mean()) / row_height, y[::step] / row_height

    def sharpness(slope: float) -> float:
        rows = y - slope * x
        counts = np.bincount(np.minimum(rows - rows.min() + 0.5, 100_000).astype(np.intp))
        return float(counts @ counts) * (1 - 0.2 * abs(slope))  # in doubt, level

    best = 0.0
    for reach in (_STEEPEST, _STEEPEST / 30):
        best = max(best + np.linspace(-reach, reach, 61), key=sharpness)
    return float(best)
