"""How to show a map's neurons: a drawing that each stands for, and a colour for each label."""

import colorsys
from collections.abc import Sequence
from functools import cache

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.directions import direction_grids
from glyphmap.ink.drawing import Drawing
from glyphmap.learn.winners import nearest
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.methods import Som
from glyphmap.recognition.sample import Sample, as_drawing
from glyphmap.scribe import shapes

Colour = tuple[int, int, int]
_SLOPPINESS = (0.2, 0.7)


class Gallery:
    """The drawings that can stand for neurons: the user's own, and the scribe's.

    `som` compares strokes' directions, and those look like hatching. The other maps' weights are
    pictures as they are.
    """

    def __init__(self, samples: Sequence[Sample] = ()):
        self._samples = [sample for sample in samples if not sample.is_grid]
        self._own: tuple[list[Drawing], Floats] | None = None

    def portraits(self, model: MapModel, first: int = 0) -> dict[int, Drawing]:
        """For the neurons from `first` on: the nearest drawing with that neuron's label, if any."""
        if not isinstance(model, Som):
            return {}
        by_label: dict[tuple[str, bool], list[int]] = {}
        for neuron, label in model.names.items():
            if neuron >= first:
                by_label.setdefault((label, neuron >= model.starter_neurons), []).append(neuron)
        own = [sample.label for sample in self._samples]
        found: dict[int, Drawing] = {}
        for (label, is_taught), neurons in by_label.items():
            if is_taught and label in own:
                drawings, grids = self._own_drawings()
                some = [index for index, its in enumerate(own) if its == label]
            else:
                drawings, grids, of_label = _scribes_drawings()
                some = of_label.get(label, [])
            if some:
                closest = nearest(model.weights[neurons], model.projection.apply(grids[some]))
                found |= {n: drawings[some[c]] for n, c in zip(neurons, closest, strict=True)}
        return found

    def _own_drawings(self) -> tuple[list[Drawing], Floats]:
        if self._own is None:
            drawings = [as_drawing(sample.glyph) for sample in self._samples]
            self._own = drawings, direction_grids(drawings)
        return self._own


@cache
def _scribes_drawings() -> tuple[list[Drawing], Floats, dict[str, list[int]]]:
    rng = np.random.default_rng(0)
    drawings: list[Drawing] = []
    of_label: dict[str, list[int]] = {}
    for form in shapes.forms():
        for sloppiness in _SLOPPINESS:
            for label in form.labels:
                of_label.setdefault(label, []).append(len(drawings))
            drawings.append(shapes.write(form, rng, sloppiness))
    return drawings, direction_grids(drawings), of_label


def fitted(drawing: Drawing, side: float) -> list[Floats]:
    """The strokes in the middle of a square, filling it."""
    low, high = drawing.points.min(axis=0), drawing.points.max(axis=0)
    scale = side / ((high - low).max() or 1)
    return [(stroke - (low + high) / 2) * scale + side / 2 for stroke in drawing.strokes]


def label_colours(model: MapModel) -> dict[str, Colour]:
    """Pastels, alike for labels whose neurons are alike, so that a map reads like a landscape."""
    neurons: dict[str, list[int]] = {}
    for neuron, label in sorted(model.names.items()):
        # A lesson beside the lattice must not repaint what is there.
        if neuron < model.lattice.size or label not in neurons:
            neurons.setdefault(label, []).append(neuron)
    if not neurons:
        return {}
    sheet = model.weights[: model.lattice.size or None].astype(float)
    centred = sheet - sheet.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1][:, :-4:-1]
    axes *= np.sign(axes.sum(axis=0))  # an axis may come either way round
    means = np.array([model.weights[own].mean(axis=0) for own in neurons.values()])
    x, y, z = ((means - sheet.mean(axis=0)) @ axes).T
    hues = np.arctan2(y, x) / (2 * np.pi) % 1
    # Opposite gestures have one shape, so they would get one colour.
    if model.directed and not model.has_starter:
        hues = np.arange(len(neurons)) / len(neurons)
    lights = 0.85 + 0.05 * np.tanh(z / ((centred @ axes)[:, 2].std() + 1e-9))
    return {
        label: _as_bytes(*colorsys.hls_to_rgb(hue, light, 0.52))
        for label, hue, light in zip(neurons, hues, lights, strict=True)
    }


def _as_bytes(red: float, green: float, blue: float) -> Colour:
    return round(255 * red), round(255 * green), round(255 * blue)
