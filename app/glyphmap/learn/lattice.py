"""The rectangle that a map's neurons sit on, and the measures of how well it fits."""

from dataclasses import dataclass
from math import ceil, sqrt
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.learn.winners import closeness_blocks


@dataclass(frozen=True)
class Lattice:
    """Neurons are numbered row by row. One row makes a one-dimensional map."""

    rows: int
    columns: int

    @classmethod
    def square(cls, neurons: int) -> Self:
        """The smallest square with at least so many neurons."""
        side = ceil(sqrt(neurons))
        return cls(side, side)

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def longer_side(self) -> int:
        return max(self.rows, self.columns)

    @property
    def positions(self) -> Ints:
        """(neurons, 2): row and column."""
        return np.stack(np.divmod(np.arange(self.size), self.columns), axis=1)

    def smooth(self, values: Floats, width: float) -> Floats:
        """Sum (neurons, k) values over each neuron's Gaussian neighbourhood.

        The Gaussian separates into rows and columns, so no neurons × neurons matrix is needed.
        """
        along_rows = _gaussian(self.columns, width) @ values.reshape(self.rows, self.columns, -1)
        smoothed = _gaussian(self.rows, width) @ along_rows.reshape(self.rows, -1)
        return smoothed.reshape(values.shape)


def _gaussian(length: int, width: float) -> Floats:
    steps = np.arange(length)
    bell = np.exp(-((steps - steps[:, None]) ** 2) / (2 * width**2))
    # Dropping the far tail keeps denormal numbers, which are slow, out of the products.
    return np.where(bell > 1e-12, bell, 0).astype(np.float32)


def topographic_error(samples: Floats, weights: Floats, lattice: Lattice) -> float:
    """The share of samples whose two nearest neurons don't touch, even at a corner."""
    if lattice.size == 1:
        return 0.0
    blocks = closeness_blocks(samples, weights)
    pairs = np.concatenate([np.argpartition(-block, 1, axis=1)[:, :2] for block in blocks])
    best, second = lattice.positions[pairs.T]
    return float((np.abs(best - second).max(axis=1) > 1).mean())


def u_matrix(weights: Floats, lattice: Lattice) -> Floats:
    """(neurons,): the mean distance to the neighbours above, below, left and right."""
    sheet = weights.reshape(lattice.rows, lattice.columns, -1)
    total, count = np.zeros((2, lattice.rows, lattice.columns))
    for one, other in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        distance = np.linalg.norm(sheet[one] - sheet[other], axis=2)
        for side in (one, other):
            total[side] += distance
            count[side] += 1
    heights: Floats = total / np.maximum(count, 1)
    return heights.ravel()
