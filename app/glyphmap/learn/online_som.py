"""The Euclidean self-organizing map in its first form: one random sample at a time."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.som import random_samples
from glyphmap.learn.winners import quantisation_error, squared_lengths

Start = Literal["random", "samples"]

_LAST_RATE = 0.05
_LAST_WIDTH = 0.2


def organise(
    samples: Floats,
    lattice: Lattice,
    rng: np.random.Generator,
    *,
    start: Start = "random",
    rate: float = 0.5,
    epochs: int = 60,
    change_limit: float = 0.001,
) -> Iterator[Epoch[Floats]]:
    """Train on (n, features) samples until no weight moves by `change_limit` in an epoch.

    An epoch is a draw for each sample or neuron, whichever are more. The error is the
    quantisation error.
    """
    if start == "samples":
        weights = random_samples(samples, lattice.size, rng)
    else:
        weights = rng.uniform(0, 0.1, (lattice.size, samples.shape[1]))
    positions = lattice.positions.astype(float)
    rates = np.geomspace(rate, min(rate, _LAST_RATE), epochs)
    widths = np.geomspace(max(lattice.longer_side / 2, _LAST_WIDTH), _LAST_WIDTH, epochs)
    for rate_now, width in zip(rates, widths, strict=True):
        before = weights
        for sample in rng.choice(samples, max(len(samples), lattice.size)):
            weights = learn(weights, sample, positions, rate_now, width)
        yield Epoch(quantisation_error(samples, weights), weights)
        if np.abs(weights - before).max() < change_limit:
            return


def learn(weights: Floats, sample: Floats, positions: Floats, rate: float, width: float) -> Floats:
    """w + η·h·(x − w), where h is a Gaussian of the lattice distance to the winner."""
    differences = sample - weights
    winner = squared_lengths(differences).argmin()
    closeness = np.exp(-squared_lengths(positions - positions[winner]) / (2 * width**2))
    learned: Floats = weights + rate * closeness[:, None] * differences
    return learned
