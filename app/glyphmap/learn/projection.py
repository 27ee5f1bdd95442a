"""A learned distance: shrink the ways in which samples of one thing differ, keep the rest."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.learn.winners import totals_by_winner


@dataclass(frozen=True, eq=False)
class Projection:
    mean: Floats
    """(features,)"""
    axes: Floats
    """(features, dimensions)"""
    way_back: Floats
    """(dimensions, features)"""

    @classmethod
    def learn(cls, samples: Floats, groups: Ints, dimensions: int, shrinkage: float = 3.0) -> Self:
        """Whiten the scatter within the groups, then keep the axes of widest spread.

        samples: (n, features); groups: (n,). The larger the shrinkage, the nearer to plain PCA.
        """
        sums, counts = totals_by_winner(samples, groups, int(groups.max()) + 1)
        weighted_means = sums / np.sqrt(np.maximum(counts, 1))[:, None]
        mean = samples.mean(axis=0, dtype=np.float64)
        moments = (samples.T @ samples).astype(np.float64) / len(samples)
        variances, directions = np.linalg.eigh(
            moments - weighted_means.T @ weighted_means / len(samples)
        )
        variances = np.maximum(variances, 0)
        floor = shrinkage * variances.mean() + 1e-9
        gains = np.sqrt(floor / (variances + floor))
        whitening = directions * gains
        spread = whitening.T @ (moments - np.outer(mean, mean)) @ whitening
        widest = np.linalg.eigh(spread)[1][:, ::-1][:, :dimensions]
        parts = mean, whitening @ widest, (directions / gains @ widest).T
        return cls(*(part.astype(samples.dtype, order="C") for part in parts))

    def apply(self, samples: Floats) -> Floats:
        return samples @ self.axes - self.mean @ self.axes

    def undo(self, projected: Floats) -> Floats:
        """The features that (n, dimensions) points stand for, as nearly as can be told."""
        return projected @ self.way_back + self.mean
