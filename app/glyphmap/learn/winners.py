"""Which neuron wins each sample, and what follows from that."""

from collections.abc import Iterator

import numpy as np

from glyphmap.arrays import Floats, Ints

_CELLS_PER_BLOCK = 1 << 18  # a megabyte of distances, which stays in the cache


def closeness_blocks(samples: Floats, weights: Floats) -> Iterator[Floats]:
    """Blocks of w·x − ‖w‖²/2, (some samples, neurons). The largest is the nearest neuron."""
    # With the bias as one more weight, a block is a single matrix product.
    biased = np.vstack([weights.T, -0.5 * squared_lengths(weights)])
    size = max(_CELLS_PER_BLOCK // len(weights), 64)
    for first in range(0, len(samples), size):
        block = samples[first : first + size]
        yield np.hstack([block, np.ones((len(block), 1), block.dtype)]) @ biased


def nearest(samples: Floats, weights: Floats) -> Ints:
    """(n,): each sample's nearest neuron. A tie goes to the lowest."""
    return np.concatenate([block.argmax(axis=1) for block in closeness_blocks(samples, weights)])


def strongest(samples: Floats, weights: Floats) -> Ints:
    """(n,): the neuron with the largest dot product. A tie goes to the lowest."""
    size = max(_CELLS_PER_BLOCK // len(weights), 64)
    blocks = (samples[first : first + size] @ weights.T for first in range(0, len(samples), size))
    # Rounding turns a tie that float error has split back into a tie.
    return np.concatenate([block.round(9).argmax(axis=1) for block in blocks])


def squared_lengths(rows: Floats) -> Floats:
    lengths: Floats = np.einsum("ij,ij->i", rows, rows)
    return lengths


def squared_distances(these: Floats, those: Floats) -> Floats:
    """(these, those). Rounding can leave one just under zero."""
    lengths = squared_lengths(these)[:, None] + squared_lengths(those)
    distances: Floats = lengths - 2 * these @ those.T
    return distances


def unit_rows(rows: Floats) -> Floats:
    """Each row scaled to length 1. A row of zeros stays as it is."""
    return rows / np.sqrt(np.maximum(squared_lengths(rows), 1e-30))[:, None]


def totals_by_winner(samples: Floats, winners: Ints, neurons: int) -> tuple[Floats, Ints]:
    """The sum of each neuron's samples, (neurons, features), and their number, (neurons,)."""
    features = samples.shape[1]
    sums = np.zeros(neurons * features, samples.dtype)
    for first in range(0, len(samples), 1024):
        block = slice(first, first + 1024)
        # np.add.at has a fast path for flat indexes only.
        cells = winners[block, None] * features + np.arange(features)
        np.add.at(sums, cells.ravel(), samples[block].ravel())
    return sums.reshape(neurons, features), np.bincount(winners, minlength=neurons)


def mean_distance(samples: Floats, weights: Floats, winners: Ints) -> float:
    """The mean distance from a sample to its winner."""
    return float(np.sqrt(squared_lengths(samples - weights[winners])).mean())


def quantisation_error(samples: Floats, weights: Floats) -> float:
    """The mean distance from a sample to its nearest neuron."""
    return mean_distance(samples, weights, nearest(samples, weights))


def name_neurons(weights: Floats, samples: Floats, classes: Ints, winners: Ints) -> Ints:
    """(neurons,): the class of most of a neuron's samples.

    On a tie, or if it wins none, a neuron takes the class of its nearest sample.
    """
    votes = np.zeros((len(weights), classes.max() + 1), np.int32)
    np.add.at(votes, (winners, classes), 1)
    most = votes.max(axis=1, keepdims=True)
    undecided = (most[:, 0] == 0) | ((votes == most).sum(axis=1) > 1)
    names: Ints = votes.argmax(axis=1)
    if undecided.any():
        names[undecided] = classes[nearest(weights[undecided], samples)]
    return names


def seat_every_class(
    weights: Floats, names: Ints, samples: Floats, classes: Ints
) -> tuple[Floats, Ints]:
    """Give each class without a neuron the nearest one that another class can spare."""
    weights, names = weights.copy(), names.copy()
    for missing in np.setdiff1d(classes, names):
        centre = samples[classes == missing].mean(axis=0, keepdims=True)
        spare = np.flatnonzero(np.bincount(names)[names] > 1)
        taken = spare[nearest(centre, weights[spare])[0]]
        weights[taken], names[taken] = centre[0], missing
    return weights, names
