"""Measure a page's blobs of ink, and drop those that cannot be writing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components

# As shares of the darkness of the page's ink, of the ink nearby, and of the same blob.
_FAINTEST, _FAINTEST_NEARBY, _FAINTEST_PART = 0.27, 0.5, 0.33
_FAINTEST_PENCIL = 0.2
# In heights of the writing.
_NEARBY = 3
_TALLEST_STROKE = 3.2


@dataclass(frozen=True, eq=False)
class Blobs:
    ink: Bools
    y: Ints
    x: Ints
    owners: Ints
    """The blob of each inked pixel, from 0."""
    low: Ints
    high: Ints
    """(blobs, 2): the row and column where each begins, and after it ends."""

    @classmethod
    def of(cls, ink: Bools) -> Self:
        numbers, places = components(ink)
        y, x = np.divmod(np.flatnonzero(ink), ink.shape[1])
        corners = np.array([(r.start, c.start, r.stop, c.stop) for r, c in places], int).reshape(
            -1, 4
        )
        return cls(ink, y, x, numbers[y, x] - 1, corners[:, :2], corners[:, 2:])

    def __len__(self) -> int:
        return len(self.low)

    @cached_property
    def sides(self) -> Ints:
        """(2, blobs): the shorter and the longer."""
        return np.sort(self.high - self.low, axis=1).T

    @cached_property
    def areas(self) -> Ints:
        return np.bincount(self.owners, minlength=len(self))

    @cached_property
    def outlines(self) -> Floats:
        """Their lengths. A stroke's is a little over twice its own."""
        padded = np.pad(self.ink, 1)
        beside = [
            padded[self.y + down, self.x + right]
            for down, right in ((0, 1), (1, 0), (2, 1), (1, 2))
        ]
        return self.sums(4.0 - np.sum(beside, axis=0))

    @cached_property
    def pens(self) -> Floats:
        """About the width of each one's line."""
        return 2.4 * self.areas / self.outlines

    @cached_property
    def are_solid(self) -> Bools:
        """Patches rather than strokes. Dots are among them."""
        is_solid: Bools = self.areas > 0.15 * self.sides[1] * self.outlines
        return is_solid

    @cached_property
    def broadness(self) -> Floats:
        """How many times as broad each is as the usual stroke."""
        breadths = self.areas / self.outlines
        strokes = breadths[~self.are_solid]
        return breadths / np.median(strokes) if len(strokes) else np.ones(len(self))

    def sums(self, values: Floats | Bools) -> Floats:
        """Of a value for each inked pixel."""
        return np.bincount(self.owners, values, len(self)).astype(float)

    def strengths(self, darkness: Floats) -> Floats:
        """How dark each is, by its darker pixels."""
        values = darkness[self.y, self.x].astype(float) + 1e-6
        return self.sums(values**3) / self.sums(values**2)

    def gaps(self, one: int | np.integer, others: Ints) -> Ints:
        apart: Ints = np.maximum(
            self.low[others] - self.high[one], self.low[one] - self.high[others]
        ).max(axis=1)
        return apart

    def only(self, is_kept: Bools) -> Self:
        inked = is_kept[self.owners]
        ink = self.ink.copy()
        ink[self.y, self.x] = inked
        owners = (is_kept.cumsum() - 1)[self.owners[inked]]
        return type(self)(
            ink, self.y[inked], self.x[inked], owners, self.low[is_kept], self.high[is_kept]
        )

    @cached_property
    def text_height(self) -> int:
        """A usual size for those that might be letters or words, whichever way the page is turned.

        It errs on the large side, since a rule is told from a stem by being much longer than this.
        """
        if not self:
            return int(max(self.ink.shape))
        short, long = self.sides
        is_letterlike = ~self.are_solid & (long < 10 * short)
        weights = np.minimum(self.outlines, 10 * short) * np.where(is_letterlike, 1, 0.05)
        return max(int(_weighted_quantile(np.minimum(long, 1.4 * short), weights, 0.55)), 1)


def by_strength(ink: Bools, darkness: Floats) -> tuple[Blobs, Blobs]:
    """The writing, and what is much fainter than it: pencil, or the other side showing through.

    What is fainter still, such as creases and pale rules, is in neither.
    """
    blobs = Blobs.of(ink)
    values = darkness[blobs.y, blobs.x]
    parts = ink.copy()
    parts[blobs.y, blobs.x] = values > _FAINTEST_PART * quantiles(
        values, blobs.owners, 0.8, values + 1e-3
    )
    if not (blobs := Blobs.of(parts)):
        return blobs, blobs
    strengths, areas = blobs.strengths(darkness), blobs.areas
    weights = np.minimum(areas, np.quantile(areas[areas >= areas.mean() / 4], 0.6)) * strengths**2
    usual = _weighted_quantile(strengths, weights, 0.6)
    step = max(blobs.only(strengths > 0.6 * usual).text_height // 2, 2)
    rows, columns = ((blobs.low + blobs.high) // (2 * step)).T
    nearby = np.zeros(np.array(ink.shape) // step + 1)
    np.maximum.at(nearby, (rows, columns), np.minimum(strengths, 1.1 * usual) * (areas > 2 * step))
    nearby = largest(nearby, 4 * _NEARBY + 1)[rows, columns]
    is_clear = strengths > np.maximum(_FAINTEST * usual, _FAINTEST_NEARBY * nearby)
    return blobs.only(is_clear), blobs.only(~is_clear & (strengths > _FAINTEST_PENCIL * usual))


def darkest(blobs: Blobs, darkness: Floats) -> Blobs:
    """The strokes that are most surely ink."""
    strengths = blobs.strengths(darkness) * ~blobs.are_solid
    return blobs.only(strengths >= 0.7 * strengths.max(initial=0))


def without_specks(blobs: Blobs) -> Blobs:
    """Less dots that are far from any stroke, or too small for the pen of the nearest."""
    is_dot = blobs.sides[1] < 2.5 * blobs.pens + 2
    if is_dot.all():
        is_dust = len(blobs) > 3 or blobs.sides.max(initial=0) < max(blobs.ink.shape) / 100
        return blobs.only(is_dot & (not is_dust))
    on_stroke = np.flatnonzero(~is_dot[blobs.owners])[::3]
    places = np.stack([blobs.y[on_stroke], blobs.x[on_stroke]], axis=1)
    distances, nearest = KDTree(places).query((blobs.low + blobs.high)[is_dot] / 2)
    strokes = blobs.owners[on_stroke[nearest]]
    # Writing has fewer dots than strokes. Where there are many more, they are mostly dirt.
    least = 1.1 if is_dot.sum() > 2 + 0.8 * (~is_dot).sum() else 0.3
    is_near = distances < np.maximum(blobs.sides[1, strokes], blobs.text_height)
    is_kept = ~is_dot
    is_kept[is_dot] = is_near & (blobs.areas[is_dot] > least * blobs.pens[strokes] ** 2)
    return blobs.only(is_kept)


def without_holes(blobs: Blobs) -> Blobs:
    """Less solid patches far broader than any stroke: punched holes, pins and blots."""
    short, long = blobs.sides
    is_disc = (
        (blobs.areas > 0.68 * short * long)
        & (long < 1.3 * short)
        & (short > 0.35 * blobs.text_height)
    )
    is_hole = (blobs.are_solid & (blobs.broadness > 2.2)) | (is_disc & (blobs.broadness > 1.4))
    markers = np.flatnonzero(~is_disc & (blobs.broadness > 1.5) & (long > 0.5 * blobs.text_height))
    for hole in np.flatnonzero(is_hole):  # a marker fills its own o
        is_hole[hole] = not (blobs.gaps(hole, markers[markers != hole]) < long[hole]).any()
    return blobs.only(~is_hole) if len(blobs) >= 4 else blobs


def without_edges(blobs: Blobs, darkness: Floats) -> Blobs:
    """Less tall, bare strokes, such as the sides of a frame, unless letters as large stand by."""
    short, long = blobs.sides
    height = max(blobs.text_height, min(darkest(blobs, darkness).text_height, len(darkness) / 8))
    # The shadow along a sheet's edge is ragged, but far broader than a flat joined-up word.
    is_band = (long > 4.5 * short) & (blobs.broadness > 2)
    is_bare = blobs.outlines < np.where(is_band, 4.2, 2.5) * (short + long)
    is_kept = ~is_bare | (long < _TALLEST_STROKE * height)
    letters = np.flatnonzero(~is_bare & (short > 1.5 * height))
    for edge in np.flatnonzero(~is_kept):
        is_alike = np.abs(long[letters] / long[edge] - 1) < 0.3
        is_kept[edge] = (is_alike & (blobs.gaps(edge, letters) < long[edge])).any()
    # A finger or the next sheet shows as a sliver along the picture's side.
    shape = np.array(darkness.shape)
    is_at_side = (blobs.low == 0) & (blobs.high < 0.03 * shape) | (blobs.high == shape) & (
        blobs.low > 0.97 * shape
    )
    has_margins = min(darkness.shape) > 4 * height
    return blobs.only(is_kept & ~(is_at_side.any(axis=1) & has_margins))


def quantiles(values: Floats | Ints, groups: Ints, share: float, weights: Floats) -> Floats:
    """For each value, that quantile of its group. Groups are numbered from 0, with none missing."""
    order = np.lexsort((values, groups))
    totals = np.bincount(groups, weights)
    places = weights[order].cumsum(dtype=float).searchsorted(totals.cumsum() - (1 - share) * totals)
    found: Floats = values[order][places][groups].astype(np.float32)
    return found


def _weighted_quantile(values: Floats, weights: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=weights + 1e-12, method="inverted_cdf"))
