"""Ink that was saved as filled outlines, back to the lines that the pen took."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.paper.trace import trace

_PEN_PIXELS = 4
_MOST_PIXELS = 6_000_000
_LONGEST_SIDE = 10_000


def area_of(ring: Floats) -> float:
    """Positive or negative, by which way round it runs."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def centre_lines(rings: Sequence[Floats], is_even_odd: bool, most_pixels: int) -> list[Floats]:
    """Of one filled shape, whose rings may be holes. It is drawn just large enough to be traced."""
    points = np.concatenate(rings)
    corner, size = points.min(axis=0), np.ptp(points, axis=0)
    if size.min() < 1e-30:
        return []
    length = sum(np.linalg.norm(np.diff(ring, axis=0), axis=1).sum() for ring in rings)
    areas = [area_of(ring) for ring in rings]
    pen = max(2 * abs(sum(areas)) / length, 1e-30)
    most = min(most_pixels, _MOST_PIXELS)
    # Holes that run the same way as their outlines make the pen seem wider than it is.
    scale = max(_PEN_PIXELS / pen, 120 / size.max() if is_even_odd and len(rings) > 1 else 0)
    scale = min(scale, (most / size.prod()) ** 0.5, _LONGEST_SIDE / size.max())
    width, height = np.ceil(size * scale).astype(int) + 4
    winding = np.zeros((height, width), np.int16)
    for ring in rings:
        _wind(winding, (ring - corner) * scale + 1.5)
    turns = winding.cumsum(axis=1, dtype=np.int16)
    mask = (turns % 2 if is_even_odd else turns) != 0
    return [(stroke - 1.5) / scale + corner for stroke in trace(mask)]


def _wind(winding: np.ndarray, ring: Floats) -> None:
    """Mark where the ring crosses the middle of each row, +1 going down and −1 going up.

    Summed along the row, that is the winding number, which a pen's outline needs where it crosses
    itself. Pillow fills polygons only by the even-odd rule.
    """
    start, end = ring, np.roll(ring, -1, axis=0)
    first, last = (np.ceil(side[:, 1] - 0.5).astype(np.intp) for side in (start, end))
    counts = np.abs(last - first)
    edges = np.arange(len(ring)).repeat(counts)
    rows = (
        np.minimum(first, last)[edges] + np.arange(len(edges)) - (counts.cumsum() - counts)[edges]
    )
    (x0, y0), (x1, y1) = start[edges].T, end[edges].T
    columns = np.rint(x0 + (rows + 0.5 - y0) * (x1 - x0) / (y1 - y0)).astype(np.intp)
    np.add.at(winding, (rows, columns), np.sign(last - first)[edges])
