"""The same line as its writer might have written it another time. Lengths are a strip's pixels."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats, Ints, Points
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import HEIGHT, MARGIN

# Standard deviations, about as large as a line's frame is uncertain.
_STRETCH, _ZOOM, _SHEAR, _SHIFT = 0.12, 0.08, 0.12, 0.7
# Each letter is bent by itself: moved, leant or sized, and bowed.
_KNOTS_APART = 8
_WOBBLE = np.array([[0.6], [0.6], [0.35]])
_HALF_OF_LETTERS = 8


@dataclass(frozen=True, eq=False)
class Traced:
    """Strokes as they lie in their strip."""

    points: Points
    starts: Ints

    def warped(self, rng: np.random.Generator, wobble: float = 1.0, misfit: float = 1.0) -> Self:
        points = _warp(self.points.real, self.points.imag, rng, wobble, misfit)
        x = (points.real - points.real.min()) * rng.lognormal(0, _STRETCH) + MARGIN
        return type(self)(x + 1j * points.imag, self.starts)

    def drawn(self) -> Floats:
        return strip.inked(self.points, self.starts, int(self.points.real.max()) + MARGIN + 1)


def warped_greys(greys: Floats, rng: np.random.Generator, misfit: float = 1.0) -> Floats:
    """To (HEIGHT, another width), from a strip that may have spare rows above and below."""
    x = np.arange(0, greys.shape[1], rng.lognormal(0, _STRETCH))
    places = _warp(x, np.arange(HEIGHT)[:, None], rng, 1.0, misfit)
    rows = places.imag + (len(greys) - HEIGHT) / 2
    sampled = ndimage.map_coordinates(greys, [rows, places.real], np.float32, order=1)
    # Sampling between pixels blurs, which a gamma above 1 undoes.
    return strip.evenly_dark(sampled ** np.float32(rng.uniform(0.75, 1.6)))


def _warp(
    x: Floats, y: Floats | Ints, rng: np.random.Generator, wobble: float, misfit: float
) -> Points:
    """`wobble` scales how much each letter is bent, and `misfit` how far the frame is off."""
    knots = np.arange(x.min(), x.max() + 2 * _KNOTS_APART, _KNOTS_APART)
    noise = rng.standard_normal((3, len(knots), 2)) @ (1, 1j) * _WOBBLE * wobble
    moved, leant, bowed = (np.interp(x, knots, row) for row in noise)
    below = y - HEIGHT / 2
    level = np.clip(below / _HALF_OF_LETTERS, -1.5, 1.5)
    upright = complex(rng.normal(0, _SHEAR), rng.lognormal(0, _ZOOM * misfit))
    middle = x + 1j * (HEIGHT / 2 + rng.normal(0, _SHIFT * misfit)) + moved
    places: Points = middle + below * upright + leant * level + bowed * (level**2 - 0.5)
    return places
