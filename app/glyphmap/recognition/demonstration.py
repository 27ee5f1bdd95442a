"""The lesson: a small map that organises the scribe's letters from noise, a sample at a time.

It sees plain grey pictures, so that its weights can be looked at as they are.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PIL import ImageFilter

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, quoted
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.painting import painted
from glyphmap.learn import online_som
from glyphmap.learn.lattice import Lattice, topographic_error
from glyphmap.learn.winners import nearest, quantisation_error, squared_lengths
from glyphmap.recognition.portraits import fitted
from glyphmap.scribe import shapes

PIXELS = 12
STEPS = 1200
MOST_LETTERS = 12
_WRITINGS = 16
_LAST_RATE, _LAST_RADIUS = 0.08, 0.45
# The first steps are shown one by one, and the later ones, which change little, by the dozen.
_SHOWN_STEPS = frozenset(np.rint(1 + (STEPS - 1) * np.linspace(0, 1, 64) ** 2.6).tolist())
_RESEMBLES = 0.55
"""A neuron is named after a sample this near to it, as a share of the samples' spread."""


@dataclass(frozen=True)
class Plan:
    letters: str
    side: int
    radius: float
    rate: float
    seed: int


@dataclass(frozen=True, eq=False)
class Frame:
    """The map after a step. That of step 0 is the noise that it starts from."""

    step: int
    weights: Floats
    radius: float
    rate: float
    sample: int | None = None
    winner: int | None = None


@dataclass(frozen=True, eq=False)
class Demonstration:
    plan: Plan
    labels: str
    """That of each sample."""
    samples: Floats
    """(samples, PIXELS²), from 0 for paper to 1 for ink."""

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.plan.side, self.plan.side)

    @cached_property
    def frames(self) -> list[Frame]:
        return [frame for frame in self._steps() if not frame.step or frame.step in _SHOWN_STEPS]

    def _steps(self) -> Iterator[Frame]:
        plan, rng = self.plan, np.random.default_rng(self.plan.seed)
        weights: Floats = rng.random((self.lattice.size, PIXELS**2)) ** 2 * 0.8
        positions = self.lattice.positions.astype(float)
        rates = np.geomspace(plan.rate, min(plan.rate, _LAST_RATE), STEPS).tolist()
        radii = np.geomspace(plan.radius, min(plan.radius, _LAST_RADIUS), STEPS).tolist()
        yield Frame(0, weights, plan.radius, plan.rate)
        for step, (rate, radius) in enumerate(zip(rates, radii, strict=True), 1):
            index = int(rng.integers(len(self.samples)))
            [winner] = nearest(self.samples[index : index + 1], weights).tolist()
            weights = online_som.learn(weights, self.samples[index], positions, rate, radius)
            yield Frame(step, weights, radius, rate, index, winner)

    def names(self, frame: Frame) -> list[str]:
        """Each neuron's letter, or nothing while it resembles none."""
        closest = nearest(frame.weights, self.samples)
        to_letter = squared_lengths(frame.weights - self.samples[closest])
        spread = squared_lengths(self.samples - self.samples.mean(axis=0)).mean()
        return [
            self.labels[sample] if distance < _RESEMBLES * spread else ""
            for sample, distance in zip(closest, to_letter, strict=True)
        ]

    def errors(self, frame: Frame) -> tuple[float, float]:
        """The quantisation error, and the topographic error."""
        return (
            quantisation_error(self.samples, frame.weights),
            topographic_error(self.samples, frame.weights, self.lattice),
        )

    def winners(self, picture: Floats) -> list[int]:
        """The nearest neuron in each frame."""
        return [int(nearest(picture[None], frame.weights)[0]) for frame in self.frames]


@lru_cache(maxsize=4)
def demonstration(plan: Plan) -> Demonstration:
    """The same plan always gives the same frames, so nothing needs to be stored."""
    letters = "".join(dict.fromkeys("".join(plan.letters.split())))
    if not 2 <= len(letters) <= MOST_LETTERS:
        raise InputError(f"give 2 to {MOST_LETTERS} different letters, not {len(letters)}")
    rng, drawings = np.random.default_rng(0), []
    for letter in letters:
        form = next((form for form in shapes.forms() if letter in form.labels), None)
        if form is None:
            raise InputError(
                f"the lesson has only ASCII letters, digits and signs, not {quoted(letter)}"
            )
        drawings += [shapes.write(form, rng, 1.0) for _ in range(_WRITINGS)]
    labels = "".join(letter * _WRITINGS for letter in letters)
    return Demonstration(plan, labels, np.array(list(map(as_greys, drawings))))


def as_greys(drawing: Drawing) -> Floats:
    """(PIXELS²,): cropped, stretched towards a square, and a little blurred."""
    side, margin = 8 * PIXELS, 13
    extent = np.ptp(drawing.points, axis=0)
    stretch = np.maximum(extent, 0.4 * (extent.max() or 1))
    squared = Drawing((drawing.points - drawing.points.min(axis=0)) / stretch, drawing.starts)
    image = painted([stroke + margin for stroke in fitted(squared, side - 2 * margin)], side, 13)
    greys: Floats = np.asarray(image.filter(ImageFilter.GaussianBlur(2.5)).reduce(8)).ravel() / 255
    return greys
