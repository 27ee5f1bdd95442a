"""What the sorter sees: each stroke's shape, and how it lies beside its nearest neighbours.

Nothing depends on the page's units, nor on which way a stroke was drawn. The shipped sorter was
trained on these numbers, so a change here means training it again.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.pacing import checkpoint

NEIGHBOURS = 12
_BEADS = 49  # along each stroke
_COARSER = 4  # every so many of them stand for it beside another
_DIRECTIONS, _CELLS = 8, 4
_SMALLEST = 0.06  # of the usual stroke's size: a dot counts as that large
# Strokes whose boxes overlap are the nearer the nearer their middles are, up to so many own sizes.
_PULL_OF_MIDDLE, _REACH_OF_MIDDLE = 0.12, 4
_AT_ONCE = 256  # strokes, which bounds the memory
_SHARP_TURN = 0.9  # radians
_AT_RIM = 0.12  # of the box's half size
_SOON_AFTER = 3  # strokes


@dataclass(frozen=True, eq=False)
class Graph:
    shapes: Floats
    """(strokes, features)"""
    neighbours: Ints
    """(strokes, NEIGHBOURS). On a page with fewer, some come twice."""
    relations: Floats
    """(strokes, NEIGHBOURS, features)"""

    @classmethod
    def of(cls, drawing: Drawing, is_traced: bool) -> Self:
        strokes = _Strokes.of(drawing)
        neighbours, relations = [], []
        for first in range(0, len(drawing.starts), _AT_ONCE):
            checkpoint()
            own = np.arange(first, min(first + _AT_ONCE, len(drawing.starts)))[:, None]
            neighbours.append(_nearest(strokes, own))
            relations.append(_relations(strokes, own, neighbours[-1], is_traced))
        return cls(_shapes(strokes, is_traced), np.vstack(neighbours), np.vstack(relations))


@dataclass(frozen=True, eq=False)
class _Strokes:
    """In the size of the page's usual stroke."""

    beads: Points
    """(strokes, _BEADS), evenly spaced."""
    lengths: Floats
    middles: Points
    halves: Points
    """Half of each box's width, and of its height."""
    sizes: Floats

    @classmethod
    def of(cls, drawing: Drawing) -> Self:
        points = (drawing.points - drawing.points.min(axis=0)) @ (1, 1j)
        points /= np.abs(points).max() or 1
        steps = np.abs(np.diff(points, prepend=0))
        steps[drawing.starts] = 1
        travelled = steps.cumsum()
        begins, ends = travelled[drawing.starts], np.maximum.reduceat(travelled, drawing.starts)
        beads = np.interp(np.linspace(begins, ends, _BEADS, axis=1), travelled, points)
        low, high = (end(beads.real, 1) + 1j * end(beads.imag, 1) for end in (np.min, np.max))
        sizes = np.abs(high - low)
        # Weighted, or a page with many dots would be measured in those.
        weights = np.minimum(sizes, np.quantile(sizes, 0.75)) + 1e-12
        usual = max(np.quantile(sizes, 0.5, weights=weights, method="inverted_cdf"), 1e-6)
        middles, halves = (low + high) / (2 * usual), (high - low) / (2 * usual)
        sizes = np.maximum(sizes / usual, _SMALLEST)
        return cls(beads / usual, (ends - begins) / usual, middles, halves, sizes)


def _shapes(strokes: _Strokes, is_traced: bool) -> Floats:
    sizes, count = strokes.sizes, len(strokes.sizes)
    beads = (strokes.beads - strokes.middles[:, None]) / sizes[:, None]
    half = strokes.halves / sizes + _SMALLEST * (1 + 1j) / 2
    x, y = beads.real / half.real[:, None], beads.imag / half.imag[:, None]
    moves = np.diff(beads[:, ::2])
    length = np.abs(moves).sum(axis=1) + _SMALLEST
    turns = np.angle(moves[:, 1:] * np.conj(moves[:, :-1]))
    centred = beads - beads.mean(axis=1, keepdims=True)
    across = np.abs(centred) ** 2
    stretch = np.abs((centred**2).sum(axis=1)) / (across.sum(axis=1) + _SMALLEST)
    headings = np.rint(np.angle(moves) / np.pi * _DIRECTIONS) % _DIRECTIONS
    column, row = (((at + 1) / 2 * _CELLS).clip(0, _CELLS - 1).astype(int) for at in (x, y))
    columns = [
        np.full(count, is_traced),
        *np.log([sizes, half.real, half.imag, length, strokes.lengths / sizes + _SMALLEST]),
        np.abs(beads[:, -1] - beads[:, 0]),
        np.abs(beads[:, -1] - beads[:, 0]) / length,
        np.log(1 - stretch + _SMALLEST**2) / 2,
        np.log1p(np.abs(turns).sum(axis=1)),
        np.log1p(np.abs(turns.sum(axis=1))),
        np.log1p((np.abs(turns) > _SHARP_TURN).sum(axis=1)),
        np.median(np.abs(turns), axis=1),
        *(np.log1p(np.abs(np.diff(at)).sum(axis=1)) for at in (x, y)),
        (np.maximum(np.abs(x), np.abs(y)) > 1 - 2 * _AT_RIM).mean(axis=1),
        *(_CELLS * spread.std(axis=1) for spread in (np.hypot(x, y), np.abs(x) + np.abs(y))),
    ]
    ways = _shares(headings.astype(int), _DIRECTIONS)
    return np.column_stack([*columns, ways, _shares(row * _CELLS + column, _CELLS**2)]).astype("f4")


def _shares(bins: Ints, count: int) -> Floats:
    """(strokes, count): roots of the share of each stroke's values that is in each bin."""
    flat = (bins + count * np.arange(len(bins))[:, None]).ravel()
    counts = np.bincount(flat, minlength=count * len(bins)).reshape(-1, count)
    roots: Floats = np.sqrt(counts / bins.shape[1])
    return roots


def _nearest(strokes: _Strokes, own: Ints) -> Ints:
    middles, halves = strokes.middles.astype("c8"), strokes.halves.astype("c8")
    apart, reach = middles - middles[own], halves + halves[own]
    gaps = np.maximum(np.abs(apart.real) - reach.real, np.abs(apart.imag) - reach.imag).clip(0)
    gaps += _PULL_OF_MIDDLE * np.minimum(np.abs(apart), _REACH_OF_MIDDLE * strokes.sizes[own])
    np.put_along_axis(gaps, own, np.inf, axis=1)
    count = max(min(NEIGHBOURS, len(middles) - 1), 1)
    nearest: Ints = np.argpartition(gaps, count - 1, axis=1)[:, np.arange(NEIGHBOURS) % count]
    return nearest


def _relations(strokes: _Strokes, own: Ints, others: Ints, is_traced: bool) -> Floats:
    sizes, halves = strokes.sizes, strokes.halves + _SMALLEST * (1 + 1j) / 2
    smaller = np.minimum(sizes[own], sizes[others])
    apart = strokes.middles[others] - strokes.middles[own]
    mine, theirs = (
        (strokes.beads[n, ::_COARSER] - strokes.middles[own, None]).astype("c8")
        for n in (own, others)
    )
    outward, inward = _distances(mine, theirs), _distances(theirs, mine)
    gaps = [
        summary
        for distances in (outward, inward)
        for summary in (
            distances.min(axis=2),
            distances.mean(axis=2),
            *np.sort(distances[..., [0, -1]]).transpose(2, 0, 1),
        )
    ]
    columns = [
        np.log(sizes[others] / sizes[own]),
        *(np.log(gap / smaller + _SMALLEST) / 2 for gap in gaps),
    ]
    for part in (np.real, np.imag):
        offset, half, other_half = part(apart), part(halves[own]), part(halves[others])
        shared = np.minimum(half, offset + other_half) - np.maximum(-half, offset - other_half)
        columns += [
            np.log(other_half / half) / 2,
            *(np.arcsinh(offset / size) / 2 for size in (sizes[own], sizes[others])),
            *((shared / (2 * one)).clip(-1) for one in (half, other_half)),
        ]
    # A picture doesn't say in which order it was drawn.
    later = (others - own) * (not is_traced)
    columns += [later == 1, later == -1, (later != 0) & (np.abs(later) <= _SOON_AFTER)]
    return np.stack(columns, axis=2, dtype="f4")


def _distances(beads: Points, line: Points) -> Floats:
    """From each bead to the nearest place on the line through the others."""
    moves, offsets = np.diff(line)[..., None, :], beads[..., None] - line[..., None, :-1]
    along = (offsets * (np.conj(moves) / (np.abs(moves) ** 2 + 1e-12))).real.clip(0, 1)
    distances: Floats = np.abs(offsets - along * moves).min(axis=-1)
    return distances
