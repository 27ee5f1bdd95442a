"""Crop by the ink's moments, which a stray tail disturbs less than it does the bounding box."""

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.beads import Beads

_SLANT_REMOVED = 0.6
_LARGEST_SHEAR = 0.5
_SIGMAS_ACROSS = 3.7
_THINNEST = 0.18
_EVENING = 0.6
_BANDS = np.array([-1, 0, 1], np.float32)[:, None, None]


def normalise(beads: Beads) -> Floats:
    """(2, beads): upright, centred on the ink, and mostly within ±0.5."""
    xy = beads.xy - beads.spread(beads.mean(beads.xy))
    x, y = xy
    xx, yy, covariance = beads.mean(np.array([x * x, y * y, x * y]))
    # A share of the width in the divisor keeps a nearly level bar from being sheared.
    slant = _SLANT_REMOVED * covariance / (yy + 0.1 * xx + 1e-6)
    x -= beads.spread(_within(slant, _LARGEST_SHEAR)) * y
    extent = _SIGMAS_ACROSS * np.sqrt(beads.mean(xy * xy)) + 1e-4
    extent = np.hypot(extent, _THINNEST * extent[::-1])  # or a bar's tremor would be enlarged
    # The longer side fills the box. The shorter gets less, so that l and - stay thin.
    filled = np.sqrt(np.sin(np.pi / 2 * extent / extent.max(axis=0)))
    return _evened(beads, xy * beads.spread(filled / extent))


def _evened(beads: Beads, xy: Floats) -> Floats:
    """Partly centre and scale each third by itself: x by top, middle and bottom, y likewise.

    A B with a small upper bowl then looks more like one with a large one.
    """
    membership = np.maximum(1 - np.abs(_within(2.5 * xy[::-1], 1) - _BANDS), 0)  # (3, 2, beads)
    weighted = membership * xy
    mass, moment, square = beads.mean(np.array([membership, weighted, weighted * xy]))
    # Some imagined ink of the whole drawing's spread steadies a band that is nearly empty.
    overall = square.sum(axis=0) + 1e-4
    centre = moment / (mass + 0.1)
    variance = (square + 0.1 * overall) / (mass + 0.1) - centre * centre
    scale = (overall / variance) ** (_EVENING / 2)
    moved = beads.spread(scale) * weighted - beads.spread(scale * _EVENING * centre) * membership
    evened: Floats = moved.sum(axis=0)
    return evened


def _within(values: Floats, bound: float) -> Floats:
    # np.clip takes several times as long on a single drawing.
    return np.minimum(np.maximum(values, -bound), bound)
