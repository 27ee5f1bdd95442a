"""Ink that was saved as filled outlines, back to the lines that the pen took."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats, Points, as_xy
from glyphmap.paper.trace import trace

_PEN_PIXELS = 4
_MOST_PIXELS = 6_000_000
_LONGEST_SIDE = 10_000
_FEWEST_BEADS, _MOST_BEADS = 6, 600
# Where a stroke turns sharply, its sides are further apart than where it runs straight.
_WIDEST_IN_PENS = 3.0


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
    pen = pen_of(rings)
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


def unfolded(ring: Floats) -> Floats | None:
    """The stroke whose outline runs out along one side and back along the other, if this does.

    Pens save their outlines so, from where they landed, which keeps the way that they went.
    """
    points = ring @ (1, 1j)
    travelled = np.append(0, np.abs(np.diff(points, append=points[0])).cumsum())
    pen = pen_of([ring])
    count = int(min(2 * travelled[-1] / pen, _MOST_BEADS))
    if count < max(_FEWEST_BEADS, travelled[-1] / pen / _WIDEST_IN_PENS):
        return None
    beads = np.interp(np.linspace(0, travelled[-1], count), travelled, np.append(points, points[0]))
    one, other = _facing_pairs(beads)
    if np.abs(one - other).max() > _WIDEST_IN_PENS * pen:
        return None
    middles = (one + other) / 2
    # Each end has a cap, around which the pen did not travel.
    inner = middles[1:-1]
    return as_xy(inner)


def pen_of(rings: Sequence[Floats]) -> float:
    """About the width of the line that a filled shape stands for."""
    length = sum(np.linalg.norm(np.diff(ring, axis=0), axis=1).sum() for ring in rings)
    return float(max(2 * abs(sum(map(area_of, rings))) / (length + 1e-100), 1e-30))


def _facing_pairs(beads: Points) -> tuple[Points, Points]:
    """Walk from the first bead and from the last until they meet, staying as close as can be."""
    count = len(beads)
    gaps = np.abs(beads[:, None] - beads[::-1]) ** 2
    costs = np.empty_like(gaps)
    costs[0] = gaps[0].cumsum()
    for row in range(1, count):
        above = np.minimum(costs[row - 1], np.append(np.inf, costs[row - 1, :-1]))
        along = gaps[row].cumsum()
        costs[row] = along + np.minimum.accumulate(above + gaps[row] - along)
    row = int(costs[:, ::-1].diagonal().argmin())
    path = [(row, count - 1 - row)]
    while path[-1] != (0, 0):
        row, column = path[-1]
        steps = ((row - 1, column - 1), (row - 1, column), (row, column - 1))
        path.append(min((step for step in steps if min(step) >= 0), key=costs.__getitem__))
    rows, columns = np.array(path[::-1]).T
    return beads[rows], beads[::-1][columns]
