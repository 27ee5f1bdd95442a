"""A feed-forward network of bipolar sigmoids, trained by backpropagation."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.learn.epoch import Epoch

Layers = tuple[Floats, ...]
"""A (inputs + 1, units) matrix for each layer. The last row holds the biases."""


def random_layers(sizes: Sequence[int], rng: np.random.Generator) -> Layers:
    """sizes: the number of inputs, then of each layer's units."""
    return tuple(rng.uniform(-0.1, 0.1, (inputs + 1, units)) for inputs, units in pairwise(sizes))


def targets_for(classes: Ints) -> Floats:
    """(n, classes): +0.5 for the right class and −0.5 for the rest."""
    return np.where(classes[:, None] == np.arange(classes.max() + 1), 0.5, -0.5)


def activations(layers: Layers, inputs: Floats, alpha: float) -> list[Floats]:
    """The inputs, then each layer's outputs. Takes one sample or (n, inputs)."""
    signals = [inputs]
    for layer in layers:
        # 2 / (1 + e^(−αx)) − 1 is tanh(αx / 2), which cannot overflow.
        signals.append(np.tanh(alpha / 2 * (signals[-1] @ layer[:-1] + layer[-1])))
    return signals


def squared_error(layers: Layers, samples: Floats, targets: Floats, alpha: float) -> float:
    """½ Σ (output − target)², over all samples and outputs."""
    return float(((activations(layers, samples, alpha)[-1] - targets) ** 2).sum() / 2)


def gradients(layers: Layers, sample: Floats, target: Floats, alpha: float) -> Layers:
    """The slope of one sample's squared error along every weight."""
    signals = activations(layers, sample, alpha)
    blame = signals[-1] - target
    slopes = []
    for index in reversed(range(len(layers))):
        delta = blame * (alpha / 2) * (1 - signals[index + 1] ** 2)
        slopes.append(np.concatenate([signals[index], [1]])[:, None] * delta)
        blame = layers[index][:-1] @ delta
    return tuple(reversed(slopes))


def train(
    layers: Layers,
    samples: Floats,
    targets: Floats,
    rng: np.random.Generator,
    *,
    rate: float = 0.01,
    error_limit: float = 0.1,
    epochs: int = 200,
    alpha: float = 2.0,
) -> Iterator[Epoch[Layers]]:
    """Update after every sample, and yield the best layers so far.

    samples: (n, inputs); targets: (n, outputs). The error is the summed squared error.
    """
    best = Epoch(np.inf, layers)
    for _ in range(epochs):
        layers = tuple(layer.copy() for layer in layers)
        for index in rng.permutation(len(samples)):
            slopes = gradients(layers, samples[index], targets[index], alpha)
            for layer, slope in zip(layers, slopes, strict=True):
                layer -= rate * slope  # noqa: PLW2901 - in place, on purpose
        error = squared_error(layers, samples, targets, alpha)
        if error < best.error:
            best = Epoch(error, layers)
        yield Epoch(error, best.weights)
        if error < error_limit:
            return
