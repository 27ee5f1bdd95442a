"""Gather a page's pieces into tracks: stretches of writing that run along one line."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints

LEFT, TOP, RIGHT, BOTTOM = range(4)
_NEARBY = np.array([1, 2, 3, 4, 4, 4, 3, 2, 1.0])  # weights of neighbours, for a track's middle
# A spread is the standard deviation of the ink's height. A capital is about this many high.
SPREADS_PER_HEIGHT = 3.4
_TALL = 0.85  # a quantile: no piece counts for more than a tall one
_NEIGHBOURS = 5  # the last pieces of a chain, which say where it runs
# A piece's fit is the share of its height that it has in common with a chain's, less a cost for
# each height by which it is off their middle or beyond their end.
_COST_OF_STRAYING, _COST_OF_GAP, _LEAST_FIT = 0.2, 0.04, 0.25
_OTHER_SIZE = 3.5  # times as high, from which a piece is a symbol or a drawing beside the words
_WIDEST_GAP = 2  # heights


@dataclass(frozen=True, eq=False)
class Marks:
    """What is known of each piece, on a page turned level and measured in its usual heights."""

    boxes: Floats
    ink: Floats
    """Its length."""
    y: Floats
    variance: Floats
    """Of its ink's y."""

    @cached_property
    def x(self) -> Floats:
        middles: Floats = self.boxes[:, 0::2].mean(axis=1)
        return middles

    @cached_property
    def heights(self) -> Floats:
        return self.boxes[:, BOTTOM] - self.boxes[:, TOP]


@dataclass(frozen=True, eq=False)
class Track:
    members: Ints
    """From left to right."""
    x: Floats
    y: Floats
    """The middle of the writing at each x."""
    spread: float
    box: Floats
    ink: float

    @classmethod
    def of(cls, members: Ints, marks: Marks) -> Self:
        members = members[marks.x[members].argsort(kind="stable")]
        ink, y, boxes = marks.ink[members], marks.y[members], marks.boxes[members]
        inner = slice(len(_NEARBY) // 2, -(len(_NEARBY) // 2))
        moment, mass = (np.convolve(values, _NEARBY)[inner] for values in (ink * y, ink))
        middle = moment / mass
        variance = np.average(marks.variance[members] + (y - middle) ** 2, weights=ink)
        box = np.append(boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0))
        return cls(members, marks.x[members], middle, float(np.sqrt(variance)), box, ink.sum())

    @property
    def height(self) -> float:
        return SPREADS_PER_HEIGHT * self.spread

    def middle_at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y)


def usual_height(boxes: Floats, share: float = 0.5) -> float:
    """A height of letters that bars and dots don't pull down, nor one large figure up."""
    heights = np.sort(boxes[:, BOTTOM] - boxes[:, TOP])
    weights = np.minimum(heights, np.quantile(heights, _TALL, method="higher")).cumsum()
    usual = heights[np.searchsorted(weights, share * weights[-1])]
    return float(usual or np.ptp(boxes.reshape(-1, 2), axis=0).max() or 1)


def chained(members: Ints, marks: Marks) -> list[Track]:
    return [Track.of(np.array(chain), marks) for chain in _chains(members, marks)]


def _chains(members: Ints, marks: Marks) -> list[list[int]]:
    """Each piece joins the chain whose last few pieces it is level with, and near."""
    chains: list[list[int]] = []
    ends = np.empty((3, len(members)))
    for member in members[marks.boxes[members, LEFT].argsort()].tolist():
        left, _, right, _ = marks.boxes[member]
        y, heights, rights = ends[:, : len(chains)]
        smaller, larger = (
            np.minimum(heights, marks.heights[member]),
            np.maximum(heights, marks.heights[member]),
        )
        apart, gap = np.abs(y - marks.y[member]), np.maximum(left - rights, 0) / larger
        shared = np.minimum((smaller + larger) / 2 - apart, smaller) / smaller
        fits = shared - _COST_OF_STRAYING * apart / larger - _COST_OF_GAP * gap
        fits *= (larger < _OTHER_SIZE * smaller) & (gap < _WIDEST_GAP)
        best = int(fits.argmax()) if chains and fits.max() > _LEAST_FIT else len(chains)
        if best == len(chains):
            chains.append([])
        else:
            right = max(right, rights[best])
        chains[best].append(member)
        last = chains[best][-_NEIGHBOURS:]
        shares = marks.ink[last] / marks.ink[last].sum()
        ends[:, best] = shares @ marks.y[last], shares @ marks.heights[last], right
    return chains
