"""Drop what nobody put on the page: the other side's writing, dust, holes, and the sheet's edge."""

import numpy as np
from scipy.spatial import KDTree

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import largest
from glyphmap.paper.page.blobs import Blobs, quantiles, weighted_quantile

# As shares of the darkness of the page's ink, of the ink nearby, and of the same blob.
_FAINTEST, _FAINTEST_NEARBY, _FAINTEST_PART = 0.27, 0.5, 0.33
_FAINTEST_PENCIL = 0.2
_SURE_INK, _SUREST_INK = 0.6, 0.7  # of the usual darkness, and of the greatest
_DARK_PART, _USUAL = 0.8, 0.6  # quantiles: of a blob's pixels, and of the page's blobs
_DARKEST_NEIGHBOUR = 1.1  # of the usual: a marker does not make the pen beside it faint
_SMALLEST_LETTER = 0.25  # of the mean area
_NEARBY = 13  # the side of a square, in half heights of the writing

_LARGEST_DOT = 2.5  # in its own pens
# With no strokes at all, more dots than this, or any so small beside the picture, are dust.
_MOST_LONE_DOTS, _SMALLEST_LONE_DOT = 3, 0.01
# Writing has fewer dots than strokes. Where there are more, a dot must be larger, in pens squared.
_DOTS_PER_STROKE, _SMALLEST_DOT, _SMALLEST_AMONG_DIRT = 0.8, 0.3, 1.1
_SMALLEST_BULLET, _REACH_OF_BULLET = 3, 2.5  # likewise; and in heights of the writing
_EVERY = 3  # of a stroke's pixels, one in so many stands for it

# A disc fills so much of a box that is so nearly square, and is at least so high beside writing.
_FULL, _SQUARE, _SMALLEST_HOLE = 0.68, 1.3, 0.6
# In the usual stroke's breadth. A marker fills its own o, so a patch beside one stays.
_BROAD_DISC, _BROAD_PATCH, _BROAD_MARKER = 1.4, 2.2, 1.5
_FEWEST_FOR_HOLES = 4

_TALLEST_STROKE, _LEAST_PAGE = 3.2, 4  # in heights of the writing
_LINES_ON_PAGE = 8  # at least, for a height that is judged from the darkest strokes alone
# A shadow is flat like a joined-up word, but its outline is short beside the two sides of its box.
_FLAT_BAND, _BARE_IF_BAND = 4.5, 4.2
_SLIVER = 0.03  # of the picture: a finger or the next sheet


def by_strength(ink: Bools, darkness: Floats) -> tuple[Blobs, Blobs]:
    """The writing, and what is much fainter than it: pencil, or the other side showing through.

    What is fainter still, such as creases and pale rules, is in neither.
    """
    blobs = Blobs.of(ink)
    values, parts = darkness[blobs.y, blobs.x], ink.copy()
    dark = quantiles(values, blobs.owners, _DARK_PART, values.clip(np.finfo("f2").eps))
    parts[blobs.y, blobs.x] = values > _FAINTEST_PART * dark
    if not (blobs := Blobs.of(parts)):
        return blobs, blobs
    strengths, areas = blobs.strengths(darkness), blobs.areas
    weights = np.minimum(
        areas, np.quantile(areas[areas >= _SMALLEST_LETTER * areas.mean()], _USUAL)
    )
    usual = weighted_quantile(strengths, weights * strengths**2, _USUAL)
    step = max(blobs.only(strengths > _SURE_INK * usual).text_height // 2, 2)
    rows, columns = ((blobs.low + blobs.high) // (2 * step)).T
    nearby = np.zeros(np.array(ink.shape) // step + 1)
    counted = np.minimum(strengths, _DARKEST_NEIGHBOUR * usual) * (areas > 2 * step)
    np.maximum.at(nearby, (rows, columns), counted)
    nearby = largest(nearby, _NEARBY)[rows, columns]
    is_clear = strengths > np.maximum(_FAINTEST * usual, _FAINTEST_NEARBY * nearby)
    return blobs.only(is_clear), blobs.only(~is_clear & (strengths > _FAINTEST_PENCIL * usual))


def darkest(blobs: Blobs, darkness: Floats) -> Blobs:
    """The strokes that are most surely ink."""
    strengths = blobs.strengths(darkness) * ~blobs.are_solid
    return blobs.only(strengths >= _SUREST_INK * strengths.max(initial=0))


def without_specks(blobs: Blobs) -> Blobs:
    """Less dots that are far from any stroke, or too small for the pen of the nearest."""
    is_dot = blobs.sides[1] < _LARGEST_DOT * blobs.pens + 2
    if is_dot.all():
        is_tiny = blobs.sides.max(initial=0) < _SMALLEST_LONE_DOT * max(blobs.ink.shape)
        return blobs.only(is_dot & (len(blobs) <= _MOST_LONE_DOTS and not is_tiny))
    on_stroke = np.flatnonzero(~is_dot[blobs.owners])[::_EVERY]
    places = np.stack([blobs.y[on_stroke], blobs.x[on_stroke]], axis=1)
    distances, nearest = KDTree(places).query((blobs.low + blobs.high)[is_dot] / 2)
    strokes = blobs.owners[on_stroke[nearest]]
    is_dirty = is_dot.sum() > 2 + _DOTS_PER_STROKE * (~is_dot).sum()
    least = _SMALLEST_AMONG_DIRT if is_dirty else _SMALLEST_DOT
    is_bullet = blobs.areas[is_dot] > _SMALLEST_BULLET * blobs.pens[strokes] ** 2
    reach = blobs.text_height * np.where(is_bullet, _REACH_OF_BULLET, 1)
    is_near = distances < np.maximum(blobs.sides[1, strokes], reach)
    is_kept = ~is_dot
    is_kept[is_dot] = is_near & (blobs.areas[is_dot] > least * blobs.pens[strokes] ** 2)
    return blobs.only(is_kept)


def without_holes(blobs: Blobs) -> Blobs:
    """Less solid patches far broader than any stroke: punched holes, pins and blots."""
    (short, long), broadness, height = blobs.sides, blobs.broadness, blobs.text_height
    is_disc = (blobs.areas > _FULL * short * long) & (long < _SQUARE * short)
    is_hole = (blobs.are_solid & (broadness > _BROAD_PATCH)) | (is_disc & (broadness > _BROAD_DISC))
    is_hole &= long > _SMALLEST_HOLE * height  # or it may be a bullet
    markers = np.flatnonzero(~is_disc & (broadness > _BROAD_MARKER) & (long > height / 2))
    for hole in np.flatnonzero(is_hole):
        is_hole[hole] = not (blobs.gaps(hole, markers[markers != hole]) < long[hole]).any()
    return blobs.only(~is_hole) if len(blobs) >= _FEWEST_FOR_HOLES else blobs


def without_edges(blobs: Blobs, darkness: Floats) -> Blobs:
    """Less the shadows along a sheet's edge, and slivers along the picture's."""
    short, long = blobs.sides
    height = max(
        blobs.text_height, min(darkest(blobs, darkness).text_height, len(darkness) / _LINES_ON_PAGE)
    )
    is_band = (
        (long > _FLAT_BAND * short) & (blobs.broadness > 2) & (long > _TALLEST_STROKE * height)
    )
    is_band &= blobs.outlines < _BARE_IF_BAND * (short + long)
    shape = np.array(darkness.shape)
    is_at_side = (blobs.low == 0) & (blobs.high < _SLIVER * shape)
    is_at_side |= (blobs.high == shape) & (blobs.low > (1 - _SLIVER) * shape)
    has_margins = min(darkness.shape) > _LEAST_PAGE * height
    return blobs.only(~is_band & ~(is_at_side.any(axis=1) & has_margins))
