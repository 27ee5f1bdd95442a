"""Find the printed boxes and combs of a form."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components
from glyphmap.paper.page.blobs import Blobs

_MOST_TRIED = 1500
_FEWEST_TEETH = 4


@dataclass(frozen=True, eq=False)
class Cells:
    walls: Bools
    """A band along every wall that was found, and any ink that crosses it."""
    places: Floats
    """(cells, 4): the boxes that are made to hold one character each."""


def find_cells(ink: Bools, pen: int) -> Cells:
    """Holes with four straight sides, that hold some writing or stand in a row of their like."""
    least = max(5 * pen, 14)
    numbers, _ = ndimage.label(~(straight(ink, least, axis=0) | straight(ink, least, axis=1)))
    outside = {*numbers[[0, -1]].ravel().tolist(), *numbers[:, [0, -1]].ravel().tolist()}
    holes = [
        (number, place)
        for number, place in enumerate(ndimage.find_objects(numbers), 1)
        if number not in outside and min(numbers[place].shape) >= least
    ]
    quads, is_filled = [], []
    for number, place in holes[:_MOST_TRIED]:
        corners = _corners(numbers[place] == number)
        if corners is not None:
            quads.append(corners + np.array([place[1].start, place[0].start]))
            is_filled.append(_holds_ink(ink[place], corners, pen))
    places = np.array([[*quad.min(axis=0), *quad.max(axis=0)] for quad in quads]).reshape(-1, 4)
    is_in_row = _alike_beside(places, axis=0) >= 3
    is_squared_paper = (_alike_beside(places, axis=1) >= 5).sum() > 0.3 * len(places)
    if is_squared_paper:
        return Cells(np.zeros_like(ink), places[:0])
    canvas = Image.new("1", ink.shape[::-1])
    for quad, is_cell in zip(quads, is_in_row | np.array(is_filled, bool), strict=True):
        if is_cell:
            thickness = _wall_thickness(ink, quad)
            outline = quad + np.sign(quad - quad.mean(axis=0)) * (thickness + 1) / 2
            ImageDraw.Draw(canvas).line(
                [*map(tuple, outline), tuple(outline[0]), tuple(outline[1])],
                1,
                thickness + 4,
                "curve",
            )
    widths, heights = (places[:, 2:] - places[:, :2]).T
    return Cells(np.asarray(canvas) & ink, places[is_in_row & (widths < 1.6 * heights)])


def find_teeth(ink: Bools, rules: Bools, pen: int) -> Cells:
    """Upright strokes that rise from a level rule at an even pitch, all to the same height."""
    teeth, places = np.zeros_like(ink), []
    if not rules.any():
        return Cells(teeth, np.empty((0, 4)))
    uprights, boxes = components(straight(ink, max(2 * pen + 4, 8), axis=0, slack=1))
    lines, _ = components(rules)
    standing: dict[int, list[tuple[int, int, int, int]]] = {}
    for number, (rows, columns) in enumerate(boxes, 1):
        foot = lines[max(rows.stop - pen - 2, 0) : rows.stop + 1, columns].max()
        if foot and columns.stop - columns.start <= 2 * pen + 2 + 0.06 * (rows.stop - rows.start):
            standing.setdefault(foot, []).append((number, columns.start, rows.start, rows.stop))
    for row in standing.values():
        numbers, x, tops, bottoms = np.array(sorted(row, key=lambda tooth: tooth[1])).T
        if (found := _even_pitch(x, bottoms - tops)) is None:
            continue
        is_tooth, pitch = found
        for number in numbers[is_tooth]:
            teeth[boxes[number - 1]] |= uprights[boxes[number - 1]] == number
        for left in np.arange(x[is_tooth].min(), x[is_tooth].max() - pitch / 2, pitch):
            foot = np.interp(left, x, bottoms)
            places.append((left, foot - 1.4 * pitch, left + pitch, foot))
    return Cells(largest(teeth, 3) & ink if places else teeth, np.reshape(places, (-1, 4)))


def _even_pitch(x: np.ndarray, heights: np.ndarray) -> tuple[Bools, float] | None:
    """Which of these uprights are a comb, judging by the first and the last, and its pitch."""
    is_alike = np.abs(heights - min(heights[0], heights[-1])) <= 1 + 0.06 * heights
    gaps = np.diff(x[is_alike])
    if len(gaps) < _FEWEST_TEETH - 1 or (pitch := float(np.median(gaps))) < 0.5 * heights[0]:
        return None
    is_even = np.abs(gaps - np.maximum(np.rint(gaps / pitch), 1) * pitch) < 1 + 0.04 * pitch
    return (is_alike, pitch) if is_even.mean() > 0.74 else None


def straight(ink: Bools, length: int, axis: int, slack: int = 3) -> Bools:
    """The ink that runs along the axis for so long, give or take a pixel sideways."""
    loose = ndimage.maximum_filter1d(ink, slack, axis=1 - axis) if slack > 1 else ink
    runs = ndimage.minimum_filter1d(loose, length | 1, axis=axis, mode="constant")
    found: Bools = ndimage.maximum_filter1d(runs, length | 1, axis=axis) & ink
    return found


def _corners(hole: Bools) -> Floats | None:
    """(4, 2), if the hole's outline is a four-sided figure with nearly square corners."""
    rows = np.arange(len(hole))
    lefts, rights = hole.argmax(axis=1), hole.shape[1] - 1 - hole[:, ::-1].argmax(axis=1)
    outline = np.stack([np.append(lefts, rights), np.append(rows, rows)], axis=1).astype(float)
    corners: Floats = outline[(outline @ np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])).argmax(axis=0)]
    (x0, y0), (x1, y1) = corners[2] - corners[0], corners[3] - corners[1]
    area = abs(x0 * y1 - x1 * y0) / 2
    is_filled = 0.85 < (rights - lefts).sum() / (area + 1) < 1.07
    return corners if is_filled and area > 0.72 * hole.size else None


def _holds_ink(ink: Bools, corners: Floats, pen: int) -> bool:
    (left, top), (right, bottom) = (np.sort(corners, axis=0)[1:3] + np.array([[2], [-1]])).astype(
        int
    )
    inner = Blobs.of(ink[top:bottom, left:right]) if bottom > top and right > left else None
    if not inner:
        return False
    # What runs from wall to wall is a part of the same symbol, such as a crossed box.
    walls_touched = (inner.low == 0).sum(axis=1) + (inner.high == inner.ink.shape).sum(axis=1)
    return bool(inner.areas[walls_touched < 2].sum() > 0.8 * pen * (bottom - top))


def _alike_beside(places: Floats, axis: int) -> Ints:
    """For each box, how many of its size stand near it along the axis, itself included."""
    sizes = places[:, 2:] - places[:, :2]
    is_alike = (np.abs(sizes[:, None] - sizes) < 2 + 0.1 * sizes).all(axis=2)
    apart = np.abs(places[:, None, :2] - places[:, :2]) / sizes
    counts: Ints = (is_alike & (apart[..., 1 - axis] < 0.5) & (apart[..., axis] < 3.6)).sum(axis=1)
    return counts


def _wall_thickness(ink: Bools, quad: Floats) -> int:
    """Measured upward from several places along the top."""
    x, y = np.rint(np.linspace(quad[0], quad[1], 9)[1:-1]).astype(int).T
    above = ink[(y[:, None] - np.arange(-1, 24)).clip(0, len(ink) - 1), x[:, None]]
    started = np.logical_or.accumulate(above, axis=1)
    return int(np.median((above & ~np.logical_or.accumulate(started & ~above, axis=1)).sum(axis=1)))
