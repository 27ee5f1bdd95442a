"""Many drawings as one flat array of closely spaced points, so NumPy does them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.ink.drawing import Drawing

_SPACING = 1 / 48
_MOST_BEADS_PER_DRAWING = 4000
# A stroke weighs at least this much, or the crop would leave out the dot of an i.
_LEAST_INK_OF_STROKE = 0.1


@dataclass(frozen=True, eq=False)
class Beads:
    """Points strung along the strokes. Each drawing is centred, its longer side 1."""

    xy: Floats
    """(2, beads)"""
    share: Floats
    """(beads,): each bead's share of its drawing's ink."""
    stroke: Ints
    """(beads,): the stroke that each lies on, counted through all the drawings."""
    counts: Ints
    """(drawings,): how many beads each drawing has."""
    firsts: Ints
    """(drawings,): the index of each drawing's first bead."""

    @classmethod
    def along(cls, drawings: Sequence[Drawing]) -> Self:
        sizes = np.array([len(drawing.points) for drawing in drawings])
        firsts = sizes.cumsum() - sizes
        points = _unit_sized(
            np.concatenate([drawing.points for drawing in drawings]), firsts, sizes
        )
        lands = np.zeros(points.shape[1], bool)
        lands[
            np.concatenate([d.starts + first for d, first in zip(drawings, firsts, strict=True)])
        ] = True

        moves = np.zeros_like(points)
        np.subtract(points[:, 1:], points[:, :-1], out=moves[:, 1:], where=~lands[1:])
        lengths = np.hypot(moves[0], moves[1])
        spacing = np.maximum(np.add.reduceat(lengths, firsts) / _MOST_BEADS_PER_DRAWING, _SPACING)
        steps = (lengths / spacing.repeat(sizes)).astype(np.intp) + 1
        ends = steps.cumsum()
        steps_to_go = (ends.repeat(steps) - np.arange(1, ends[-1] + 1)).astype(np.float32)
        parts = steps.astype(np.float32)
        ink = lengths.copy()
        ink[lands] = np.maximum(
            _LEAST_INK_OF_STROKE - np.add.reduceat(lengths, lands.nonzero()[0]), 0
        )
        counts = np.add.reduceat(steps, firsts)
        return cls(
            xy=points.repeat(steps, axis=1) - (moves / parts).repeat(steps, axis=1) * steps_to_go,
            share=(ink / parts / np.add.reduceat(ink, firsts).repeat(sizes)).repeat(steps),
            stroke=(lands.cumsum() - 1).repeat(steps),
            counts=counts,
            firsts=counts.cumsum() - counts,
        )

    def __len__(self) -> int:
        return len(self.counts)

    def mean(self, values: Floats) -> Floats:
        """(..., beads) to (..., drawings): the mean over each drawing's ink."""
        means: Floats = np.add.reduceat(values * self.share, self.firsts, axis=-1)
        return means

    def spread(self, values: Floats) -> Floats:
        """(..., drawings) to (..., beads): each drawing's value, at every one of its beads."""
        return values.repeat(self.counts, axis=-1)

    def moved_to(self, xy: Floats) -> Self:
        return replace(self, xy=xy)


def _unit_sized(points: Floats, firsts: Ints, sizes: Ints) -> Floats:
    """(n, 2) in any unit to (2, n) in float32, which is precise enough only after this."""
    low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
    side = np.maximum((high - low).max(axis=1), 1e-300)
    centred = points - ((low + high) / 2).repeat(sizes, axis=0)
    unit: Floats = (centred.T / side.repeat(sizes)).astype(np.float32, order="C")
    return unit
