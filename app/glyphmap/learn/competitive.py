"""Heaton's competitive layer: the winner takes all, and an idle neuron is forced to win."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.winners import squared_lengths, strongest, totals_by_winner, unit_rows

Normalisation = Literal["multiplicative", "z-axis"]
Rule = Literal["subtractive", "additive"]


def normalise(inputs: Floats, how: Normalisation) -> Floats:
    """(n, features) to (n, features + 1), of length 1. Z-axis takes inputs within ±1."""
    if how == "multiplicative":
        return np.column_stack([unit_rows(inputs), np.zeros(len(inputs))])
    features: int = inputs.shape[1]
    synthetic = np.sqrt(features - squared_lengths(inputs))
    return np.column_stack([inputs, synthetic]) / math.sqrt(features)


def move(weights: Floats, samples: Floats, rate: float, rule: Rule) -> Floats:
    """Where each row of weights goes when it learns its sample."""
    if rule == "subtractive":
        return weights + rate * (samples - weights)
    return unit_rows(weights + rate * samples)


def compete(
    samples: Floats,
    neurons: int,
    rng: np.random.Generator,
    *,
    rule: Rule = "subtractive",
    rate: float = 0.5,
    error_limit: float = 0.01,
    patience: int = 100,
    epochs: int = 1000,
) -> Iterator[Epoch[Floats]]:
    """Train on normalised (n, features) samples, yielding the best weights so far.

    The error is the largest distance from a sample to its winner.
    """
    weights = unit_rows(rng.uniform(-1, 1, (neurons, samples.shape[1])))
    attainable_winners = min(neurons, len(np.unique(samples, axis=0)))
    best, fruitless = Epoch(np.inf, weights), 0
    for _ in range(epochs):
        winners = strongest(samples, weights)
        error = float(np.sqrt(squared_lengths(samples - weights[winners]).max()))
        forcing = len(np.unique(winners)) < attainable_winners
        fruitless = 0 if error < best.error else fruitless + (not forcing)
        if error <= best.error:
            best = Epoch(error, weights)
        yield Epoch(error, best.weights)
        if error < error_limit or fruitless >= patience:
            return
        if forcing:
            weights = force_win(weights, samples, winners)
        else:
            weights = correct(weights, samples, winners, rate, rule)
            rate = max(rate * 0.99, min(rate, 0.01))


def force_win(weights: Floats, samples: Floats, winners: Ints) -> Floats:
    """Copy the worst served sample into the idle neuron that answers it most strongly."""
    weakest = samples[(samples * weights[winners]).sum(axis=1).round(9).argmin()]
    idle = np.setdiff1d(np.arange(len(weights)), winners)
    forced = weights.copy()
    forced[idle[(weights[idle] @ weakest).argmax()]] = weakest
    return forced


def correct(weights: Floats, samples: Floats, winners: Ints, rate: float, rule: Rule) -> Floats:
    """Move each winner by the mean correction of its samples."""
    corrections = move(weights[winners], samples, rate, rule) - weights[winners]
    sums, hits = totals_by_winner(corrections, winners, len(weights))
    return weights + sums / np.maximum(hits, 1)[:, None]
