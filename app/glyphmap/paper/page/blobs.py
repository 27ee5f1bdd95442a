"""Measure a page's blobs of ink."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.paper.masks import components

_PEN_PER_BREADTH = 2.4  # twice the area over the outline, which in pixels is a fifth too long
_SOLID = 0.15  # a patch's area, over its length times its outline
# For the writing's height: a word is at most so much longer than high, counts as at most so much
# higher than its shorter side, and what is no letter counts for so little.
_LONGEST_WORD, _SLOPED, _WEIGHT_OF_OTHERS, _USUAL = 10, 1.4, 0.05, 0.55
_TINY = 1e-6  # which keeps a division from 0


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
        return _PEN_PER_BREADTH * self.areas / self.outlines

    @cached_property
    def are_solid(self) -> Bools:
        """Patches rather than strokes. Dots are among them."""
        is_solid: Bools = self.areas > _SOLID * self.sides[1] * self.outlines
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
        values = darkness[self.y, self.x].astype(float) + _TINY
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
        is_letterlike = ~self.are_solid & (long < _LONGEST_WORD * short)
        weights = np.minimum(self.outlines, _LONGEST_WORD * short) * np.where(
            is_letterlike, 1, _WEIGHT_OF_OTHERS
        )
        return max(int(weighted_quantile(np.minimum(long, _SLOPED * short), weights, _USUAL)), 1)


def quantiles(values: Floats | Ints, groups: Ints, share: float, weights: Floats) -> Floats:
    """For each value, that quantile of its group. Groups are numbered from 0, with none missing."""
    order = np.lexsort((values, groups))
    totals = np.bincount(groups, weights)
    places = weights[order].cumsum(dtype=float).searchsorted(totals.cumsum() - (1 - share) * totals)
    found: Floats = values[order][places][groups].astype(np.float32)
    return found


def weighted_quantile(values: Floats, weights: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=weights + _TINY**2, method="inverted_cdf"))
