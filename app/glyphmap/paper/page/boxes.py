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
_SMALLEST_CELL, _SMALLEST_CELL_IN_PENS, _SHORTEST_TOOTH = 14, 5, 8  # pixels, but for the second
# Boxes are alike within this share of their size, and near within so many sizes.
_ALIKE, _NEAR = 0.1, 3.6
_FEWEST_IN_ROW = 3
_SQUARES_IN_COLUMN, _SHARE_OF_SQUARES = 5, 0.3  # so many such columns make it squared paper
_BAND = 4  # pixels beyond a wall's own thickness
_THICKEST_WALL, _PLACES_ON_WALL = 24, 7
# A hole fills its four corners' figure within these bounds, and that figure so much of its box.
_FILLED, _UPRIGHT = (0.85, 1.07), 0.72
_LEAST_INK = 0.8  # in strokes as high as the cell
# Print varies so little in a tooth's height and lean, and in a comb's pitch, for so many teeth.
_EVEN_HEIGHT, _EVEN_PITCH, _SHARE_OF_EVEN = 0.06, 0.04, 0.74
_HEIGHT_OVER_COMB = 1.4  # of its cells, in pitches


@dataclass(frozen=True, eq=False)
class Cells:
    walls: Bools
    """A band along every wall that was found, and any ink that crosses it."""
    places: Floats
    """(cells, 4): the boxes."""


def find_cells(ink: Bools, pen: int) -> Cells:
    """Holes with four straight sides, that hold some writing or stand in a row of their like."""
    least = max(_SMALLEST_CELL_IN_PENS * pen, _SMALLEST_CELL)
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
    is_in_row = _alike_beside(places, axis=0) >= _FEWEST_IN_ROW
    is_squared_paper = (
        _alike_beside(places, axis=1) >= _SQUARES_IN_COLUMN
    ).sum() > _SHARE_OF_SQUARES * len(places)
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
                thickness + _BAND,
                "curve",
            )
    return Cells(np.asarray(canvas) & ink, places[is_in_row | np.array(is_filled, bool)])


def find_teeth(ink: Bools, rules: Bools, pen: int) -> Cells:
    """Upright strokes that rise from a level rule at an even pitch, all to the same height."""
    teeth, places = np.zeros_like(ink), []
    if not rules.any():
        return Cells(teeth, np.empty((0, 4)))
    uprights, boxes = components(
        straight(ink, max(2 * (pen + 2), _SHORTEST_TOOTH), axis=0, slack=1)
    )
    lines, _ = components(rules)
    standing: dict[int, list[tuple[int, int, int, int]]] = {}
    for number, (rows, columns) in enumerate(boxes, 1):
        foot = lines[max(rows.stop - pen - 2, 0) : rows.stop + 1, columns].max()
        if foot and columns.stop - columns.start <= 2 * pen + 2 + _EVEN_HEIGHT * (
            rows.stop - rows.start
        ):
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
            places.append((left, foot - _HEIGHT_OVER_COMB * pitch, left + pitch, foot))
    return Cells(largest(teeth, 3) & ink if places else teeth, np.reshape(places, (-1, 4)))


def _even_pitch(x: np.ndarray, heights: np.ndarray) -> tuple[Bools, float] | None:
    """Which of these uprights are a comb, judging by the first and the last, and its pitch."""
    is_alike = np.abs(heights - min(heights[0], heights[-1])) <= 1 + _EVEN_HEIGHT * heights
    gaps = np.diff(x[is_alike])
    if len(gaps) < _FEWEST_TEETH - 1 or (pitch := float(np.median(gaps))) < heights[0] / 2:
        return None
    is_even = np.abs(gaps - np.maximum(np.rint(gaps / pitch), 1) * pitch) < 1 + _EVEN_PITCH * pitch
    return (is_alike, pitch) if is_even.mean() > _SHARE_OF_EVEN else None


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
    is_filled = _FILLED[0] < (rights - lefts).sum() / (area + 1) < _FILLED[1]
    return corners if is_filled and area > _UPRIGHT * hole.size else None


def _holds_ink(ink: Bools, corners: Floats, pen: int) -> bool:
    (left, top), (right, bottom) = (np.sort(corners, axis=0)[1:3] + np.array([[2], [-1]])).astype(
        int
    )
    inner = Blobs.of(ink[top:bottom, left:right]) if bottom > top and right > left else None
    if not inner:
        return False
    # What runs from wall to wall is a part of the same symbol, such as a crossed box.
    walls_touched = (inner.low == 0).sum(axis=1) + (inner.high == inner.ink.shape).sum(axis=1)
    return bool(inner.areas[walls_touched < 2].sum() > _LEAST_INK * pen * (bottom - top))


def _alike_beside(places: Floats, axis: int) -> Ints:
    """For each box, how many of its size stand near it along the axis, itself included."""
    sizes = places[:, 2:] - places[:, :2]
    is_alike = (np.abs(sizes[:, None] - sizes) < 2 + _ALIKE * sizes).all(axis=2)
    apart = np.abs(places[:, None, :2] - places[:, :2]) / sizes
    counts: Ints = (is_alike & (apart[..., 1 - axis] < 0.5) & (apart[..., axis] < _NEAR)).sum(
        axis=1
    )
    return counts


def _wall_thickness(ink: Bools, quad: Floats) -> int:
    """Measured upward from several places along the top."""
    x, y = np.rint(np.linspace(quad[0], quad[1], _PLACES_ON_WALL + 2)[1:-1]).astype(int).T
    above = ink[(y[:, None] - np.arange(-1, _THICKEST_WALL)).clip(0, len(ink) - 1), x[:, None]]
    started = np.logical_or.accumulate(above, axis=1)
    return int(np.median((above & ~np.logical_or.accumulate(started & ~above, axis=1)).sum(axis=1)))
