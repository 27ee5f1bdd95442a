"""Generalised learning vector quantisation (Sato and Yamada): sharpen a labelled map's borders."""

from collections.abc import Iterator

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.winners import closeness_blocks, squared_lengths, totals_by_winner

_BATCH = 256


def tune(
    weights: Floats,
    names: Ints,
    samples: Floats,
    classes: Ints,
    rng: np.random.Generator,
    *,
    epochs: int = 10,
    rate: float = 0.2,
    steepness: float = 10.0,
    rivals: Bools | None = None,
) -> Iterator[Epoch[Floats]]:
    """Pull each sample's nearest right neuron closer, and push its nearest wrong one away.

    weights: (neurons, features); names: (neurons,), each neuron's class; samples: (n, features);
    classes: (n,); rivals: (classes, classes), the pairs to tell apart, by default all.
    The error is the mean of d⁺ / (d⁺ + d⁻), which is above 0.5 for a misread sample.
    """
    own = np.eye(max(classes.max(), names.max()) + 1, dtype=bool)
    rivals = ~own if rivals is None else rivals
    # Adding one of these rows to a sample's closeness hides all but its right, or wrong, neurons.
    only_right, only_wrong = (
        np.where(mask[:, names], np.float32(0), np.float32(-np.inf)) for mask in (own, rivals)
    )
    # A sample can teach something only if it has both kinds of neuron.
    contested = np.flatnonzero(
        np.isfinite(only_right.max(axis=1) + only_wrong.max(axis=1))[classes]
    )
    if len(contested) == 0:
        return
    for epoch in range(epochs):
        total = 0.0
        for batch in np.array_split(rng.permutation(contested), len(contested) // _BATCH + 1):
            closeness = np.concatenate(list(closeness_blocks(samples[batch], weights)))
            right = (closeness + only_right[classes[batch]]).argmax(axis=1)
            wrong = (closeness + only_wrong[classes[batch]]).argmax(axis=1)
            weights, errors = update(
                weights,
                samples[batch],
                right,
                wrong,
                rate=rate * (1 - epoch / epochs),
                steepness=steepness,
            )
            total += float(errors.sum())
        yield Epoch(total / len(contested), weights)


def update(
    weights: Floats, samples: Floats, right: Ints, wrong: Ints, *, rate: float, steepness: float
) -> tuple[Floats, Floats]:
    """One step down the sigmoid of (d⁺ − d⁻) / (d⁺ + d⁻). Also gives each sample's error."""
    to_right, to_wrong = samples - weights[right], samples - weights[wrong]
    near, far = squared_lengths(to_right) + 1e-9, squared_lengths(to_wrong) + 1e-9
    error = near / (near + far)
    # Samples near the border count most: clear ones need nothing, and far ones may be mislabelled.
    attention = 2 * rate / np.cosh(steepness * (error - 0.5)) ** 2
    pull, push = attention * (1 - error), attention * error
    moved = np.concatenate([right, wrong])
    steps = np.concatenate([pull[:, None] * to_right, -push[:, None] * to_wrong])
    total, _ = totals_by_winner(steps, moved, len(weights))
    # Many samples may move one neuron in a batch. Together they must not make it overshoot.
    effort = np.bincount(moved, np.concatenate([pull, push]), len(weights)).astype(total.dtype)
    return weights + total / np.maximum(2 * effort, 1)[:, None], error
