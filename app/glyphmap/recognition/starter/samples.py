"""The starter's shapes as samples."""

from dataclasses import replace
from functools import cache

import numpy as np

from glyphmap.recognition.sample import Sample
from glyphmap.scribe.shapes import forms, write


@cache
def as_samples() -> list[Sample]:
    """The shapes as ordinary samples, 200 units high, for methods that have no starter map."""
    rng = np.random.default_rng(0)
    written = [
        (label, write(form, rng, sloppiness))
        for form in forms()
        for label in form.labels
        for sloppiness in (0.3, 1.0)
    ]
    return [
        Sample(label, replace(drawing, points=10 * drawing.points)) for label, drawing in written
    ]
