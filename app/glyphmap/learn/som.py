"""Kohonen's self-organizing map, in its batch form."""

from collections.abc import Iterator

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import mean_distance, nearest, totals_by_winner


def organise(
    samples: Floats,
    lattice: Lattice,
    rng: np.random.Generator,
    epochs: int = 20,
    last_width: float = 0.3,
) -> Iterator[Epoch[Floats]]:
    """Start from random samples, and shrink the neighbourhood from a third of the lattice.

    samples: (n, features). Yields (neurons, features) weights and their quantisation error.
    """
    weights = random_samples(samples, lattice.size, rng)
    winners = nearest(samples, weights)
    for width in np.geomspace(max(lattice.longer_side / 3, last_width), last_width, epochs):
        weights = batch_epoch(weights, samples, winners, lattice, width)
        winners = nearest(samples, weights)
        yield Epoch(mean_distance(samples, weights, winners), weights)


def batch_epoch(
    weights: Floats, samples: Floats, winners: Ints, lattice: Lattice, width: float
) -> Floats:
    """Move each neuron to the mean of the samples won near it."""
    sums, hits = totals_by_winner(samples, winners, lattice.size)
    mass = lattice.smooth(hits.astype(sums.dtype)[:, None], width)
    # A neuron that nothing reaches keeps its place; dividing would make it NaN.
    return np.divide(lattice.smooth(sums, width), mass, out=weights.copy(), where=mass > 0)


def random_samples(samples: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Starting weights: different samples, as far as there are enough."""
    chosen = samples[rng.choice(len(samples), count, replace=count > len(samples))]
    return chosen.astype(np.result_type(chosen, np.float32))
