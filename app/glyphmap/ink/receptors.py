"""Kirillov's receptors: line segments laid over a character, each on if it crosses ink."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Box, Drawing

FEATURES = "receptors-1"

# Without scaling the receptors cover a square of this side, in the drawing's own units.
_UNSCALED_SIDE = 200.0
# A box is widened to this share of its longer side, or the tremor of an l would fill it.
_THINNEST = 0.3
# Stems lie on the very edge of the box, where only a line that starts outside can cross them.
_MARGIN = 0.25
_SEGMENTS_AT_ONCE = 1000


def random_receptors(count: int, rng: np.random.Generator) -> Floats:
    """(count, 4): x₁, y₁, x₂, y₂ within the unit square. Long ones come up as well as short."""
    return rng.random((count, 4))


def frame(drawing: Drawing, scaled: bool) -> Box:
    """The part of the drawing that the receptors' unit square is laid over."""
    left, top, right, bottom = drawing.box
    if not scaled:
        right, bottom = left + _UNSCALED_SIDE, top + _UNSCALED_SIDE
    least = _THINNEST * max(right - left, bottom - top) or 1.0
    pad_x, pad_y = (
        (max(side, least) * (1 + 2 * _MARGIN) - side) / 2 for side in (right - left, bottom - top)
    )
    return left - pad_x, top - pad_y, right + pad_x, bottom + pad_y


def crossings(drawings: Sequence[Drawing], receptors: Floats, scaled: bool) -> Bools:
    """(drawings, receptors)"""
    crossed = np.zeros((len(drawings), len(receptors)), bool)
    for row, drawing in zip(crossed, drawings, strict=True):
        corner, opposite = np.reshape(frame(drawing, scaled), (2, 2))
        points = (drawing.points - corner) / np.maximum(opposite - corner, 1e-300)
        segments = np.delete(np.hstack([points[:-1], points[1:]]), drawing.starts[1:] - 1, axis=0)
        for first in range(0, len(segments), _SEGMENTS_AT_ONCE):
            some = segments[first : first + _SEGMENTS_AT_ONCE]
            row[:] |= (_straddles(receptors, some) & _straddles(some, receptors).T).any(axis=1)
    return crossed


def _straddles(lines: Floats, segments: Floats) -> Bools:
    """(lines, segments): whether a segment's ends lie on different sides of a line."""
    along = lines[:, 2:] - lines[:, :2]
    normals = along[:, ::-1] * (1, -1)
    offsets = (normals * lines[:, :2]).sum(axis=1, keepdims=True)
    differ: Bools = (normals @ segments[:, :2].T > offsets) != (
        normals @ segments[:, 2:].T > offsets
    )
    return differ
