"""Agarwal's dot-product map: unit vectors, and a neighbourhood with a hard edge."""

from collections.abc import Iterator

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.learn.competitive import Rule, move
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import unit_rows


def organise(
    samples: Floats,
    lattice: Lattice,
    rng: np.random.Generator,
    *,
    rule: Rule = "additive",
    rate: float = 0.6,
    cycles: int = 60,
    shrink_every: int = 5,
    angle_limit: float = 1.0,
) -> Iterator[Epoch[Floats]]:
    """Show the (n, features) samples one by one, each cycle in a new order.

    The error is the cycle's mean angle between a sample and its winner, in degrees.
    """
    samples = unit_rows(samples)
    weights = unit_rows(rng.uniform(-1, 1, (lattice.size, samples.shape[1])))
    positions = lattice.positions
    radius = lattice.longer_side // 2
    decay = 0.2 ** (1 / (cycles * len(samples)))  # the last sample gets a fifth of the first rate
    for cycle in range(1, cycles + 1):
        weights, angles = weights.copy(), []
        for sample in rng.permutation(samples):
            cosines = weights @ sample
            winner = cosines.argmax()
            angles.append(np.arccos(np.clip(cosines[winner], -1, 1)))
            near = ((positions - positions[winner]) ** 2).sum(axis=1) <= radius**2
            learn(weights, sample, near, rate, rule)
            rate *= decay
        error = float(np.degrees(np.mean(angles)))
        yield Epoch(error, weights)
        if error < angle_limit:
            return
        if cycle % shrink_every == 0:
            radius = radius * 2 // 3


def learn(weights: Floats, sample: Floats, near: Bools, rate: float, rule: Rule) -> None:
    """Turn the near neurons towards the sample, in place, keeping them at length 1."""
    weights[near] = unit_rows(move(weights[near], sample, rate, rule))
