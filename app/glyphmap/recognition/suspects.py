"""Find samples that look as if they had the wrong label."""

from collections.abc import Sequence

import numpy as np

from glyphmap.learn.winners import squared_lengths
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.sample import Sample

# Another label must fit this many times better, and fit well.
_MUCH_BETTER = 2.5
_FITS_WELL = 0.7


def suspects(samples: Sequence[Sample]) -> dict[int, str]:
    """By index, the samples far more like another label than their own, and that label.

    The evidence is the other samples and the starter map; a sample never vouches for itself.
    """
    indexes = [index for index, sample in enumerate(samples) if not sample.is_grid]
    if not indexes:
        return {}
    starter = starter_map()
    vectors = starter.encode([samples[index].glyph for index in indexes])
    seats = starter.seats
    evidence = np.concatenate([vectors, starter.weights[[seat.neuron for seat in seats]]])
    labels, classes = np.unique(
        [samples[index].label for index in indexes] + [seat.label for seat in seats],
        return_inverse=True,
    )
    lengths = squared_lengths(evidence)
    found = {}
    for row, index in enumerate(indexes):
        distances = lengths + lengths[row] - 2 * (evidence @ vectors[row])
        distances[row] = np.inf
        own = distances[classes == classes[row]].min()
        nearest = distances.argmin()
        fit = max(distances[nearest], 0.1 * starter.doubtful_distance)
        if fit < _FITS_WELL * starter.doubtful_distance and _MUCH_BETTER * fit < own < np.inf:
            found[index] = str(labels[classes[nearest]])
    return found
