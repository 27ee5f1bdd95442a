"""Find samples that look as if they had the wrong label."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.learn.winners import squared_distances
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.sample import Sample
from glyphmap.recognition.ways import Ways

_MUCH_BETTER = 1.6
# Added to every misfit, since one good fit says little against another.
_LEEWAY = 0.3
_AGAINST_UNUSED_LABEL = 1.5
_FITS_WELL = 0.7


def suspects(samples: Sequence[Sample], ways: Ways | None = None) -> dict[int, str]:
    """By index, the samples far more like another label than their own, and that label.

    The likeliest come first. The evidence is the other samples, the starter map, and any
    directions that count.
    """
    indexes = [index for index, sample in enumerate(samples) if not sample.is_grid]
    if not indexes:
        return {}
    starter = starter_map()
    vectors = starter.encode([samples[index].glyph for index in indexes])
    labels, numbers = np.unique(
        np.array([*(samples[index].label for index in indexes), *starter.labels], object),
        return_inverse=True,
    )
    own, known = np.split(numbers, [len(indexes)])
    counts = np.bincount(own, minlength=len(labels))

    misfits = np.full((len(own), len(labels)), np.inf, np.float32)
    misfits[:, known] = starter.match(vectors, starter.allowed())[0]
    misfits[:, counts == 0] *= _AGAINST_UNUSED_LABEL
    between = _between_others(vectors) / starter.doubtful_distance
    for label in np.flatnonzero(counts):
        misfits[:, label] = np.minimum(misfits[:, label], _to_nearest_two(between[:, own == label]))

    if ways and ways.labels:
        shapes = np.where(counts > 0, misfits, np.inf)
        factors, costs = ways.effects([samples[n].glyph for n in indexes], tuple(labels), shapes)
        misfits = misfits * factors + costs

    rows = np.arange(len(own))
    as_labelled = misfits[rows, own]
    misfits[rows, own] = np.inf
    otherwise = misfits.min(axis=1)
    ratios = (as_labelled + _LEEWAY) / (otherwise + _LEEWAY)
    # A label's only sample may be odd on purpose, so it must plainly be something else.
    has_evidence = np.isfinite(ratios) & ((counts[own] > 1) | (otherwise < _FITS_WELL))
    found = np.flatnonzero(has_evidence & (ratios > _MUCH_BETTER))
    return {
        indexes[row]: labels[misfits[row].argmin()] for row in found[np.argsort(-ratios[found])]
    }


def _between_others(vectors: Floats) -> Floats:
    """(n, n), squared. A sample never vouches for itself."""
    distances: Floats = squared_distances(vectors, vectors).clip(1e-9)
    np.fill_diagonal(distances, np.inf)
    return distances


def _to_nearest_two(distances: Floats) -> Floats:
    """Their geometric mean, so that one more mislabelled sample cannot clear another."""
    two = np.sort(distances, axis=1)[:, :2]
    mean: Floats = np.sqrt(two[:, 0] * np.where(np.isfinite(two[:, -1]), two[:, -1], two[:, 0]))
    return mean
