"""Train the starter map from the scribe's shapes. `make starter` runs this module."""

import hashlib
import inspect
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from glyphmap.arrays import Floats, Ints
from glyphmap.ink.directions import direction_grids
from glyphmap.ink.distort import distort
from glyphmap.ink.drawing import Drawing
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.projection import Projection
from glyphmap.recognition import starter
from glyphmap.recognition.archive import pack
from glyphmap.recognition.map_model import Seat
from glyphmap.recognition.methods.som import DIMENSIONS, Som, SomSettings, organise_and_tune
from glyphmap.scribe.shapes import Form, forms, write

_MAKERS = (
    *("recognition/starter/build", "scribe/shapes"),
    *("ink/beads", "ink/normalise", "ink/directions", "ink/distort"),
    *("learn/projection", "learn/som", "learn/lvq"),
)
_LATTICE, _LATTICE_OF_SIGNS = Lattice(40, 40), Lattice(8, 40)
_SETTINGS = SomSettings(epochs=20, tuning_epochs=12, distortion=0.9)
_WRITINGS_PER_FORM = 200

# A form's labels are offered in the order given, a little apart.
_HANDICAP_STEP = 1.04
# These differ from the key in shape, but hands blur the difference, so they follow it closely.
_COUSINS = {"S": "5", "5": "Ss", "I": "l1", "1": "lI", "0": "Oo", "o": "O0", "/": ",'"} | {
    small: small.upper() for small in "acjkmnpsuvwxyz"
}
_COUSIN_HANDICAP = 1.7
# Signs are written less often, and a hasty letter is easily taken for one: 7 for >, l for '.
_SIGN_HANDICAP, _DOT_HANDICAP = 1.2, 1.45
_SMALL_SIGNS = ".,'`\""


def build() -> Som:
    """The signs get rows of their own too, learned last so as to cost the letters nothing."""
    common = forms("shapes.txt")
    grids, origins = _training_grids(common)
    projection = Projection.learn(grids, origins, DIMENSIONS)
    above = _organised(common, grids, origins, projection, _LATTICE)
    signs = [form for form in forms() if not form.labels[0].isalnum()]
    below = _organised(
        signs, *_training_grids(signs, are_small=True), projection, _LATTICE_OF_SIGNS
    )
    seats = tuple(
        Seat(first + neuron, label, round(handicap * _rarity(part.names[neuron]), 3))
        for first, part in ((0, above), (_LATTICE.size, below))
        for neuron, label, handicap in part.seats
    )
    lattice = Lattice(_LATTICE.rows + _LATTICE_OF_SIGNS.rows, _LATTICE.columns)
    weights = np.concatenate([above.weights, below.weights])
    return Som(lattice, weights, seats, projection, starter_neurons=lattice.size)


def _training_grids(some: Sequence[Form], are_small: bool = False) -> tuple[Floats, Ints]:
    """Every form written many times: the grids, and the index of each one's form."""
    rng = np.random.default_rng(_SETTINGS.seed)
    origins = np.arange(len(some)).repeat(_WRITINGS_PER_FORM)
    drawings = [write(some[origin], rng, rng.uniform(0.1, 1.6)) for origin in origins.tolist()]
    if are_small:
        drawings = [
            _in_pixels(drawing, rng) if some[origin].labels[0] in _SMALL_SIGNS else drawing
            for drawing, origin in zip(drawings, origins.tolist(), strict=True)
        ]
    bend = partial(distort, rng=rng, strength=_SETTINGS.distortion)
    return direction_grids(drawings, bend), origins


def _in_pixels(drawing: Drawing, rng: np.random.Generator) -> Drawing:
    """A small mark spans few of a mouse's or a tablet's steps, so it often comes out as stairs."""
    if rng.random() < 0.5:
        return drawing
    step = (np.ptp(drawing.points, axis=0).max() or 1) / rng.uniform(3, 12)
    return replace(drawing, points=step * np.floor(drawing.points / step + rng.random(2)))


def _organised(
    some: Sequence[Form], grids: Floats, origins: Ints, projection: Projection, lattice: Lattice
) -> Som:
    groups = sorted({form.labels for form in some})
    classes = np.array([groups.index(form.labels) for form in some])[origins]

    def as_model(weights: Floats, names: Ints) -> Som:
        seats = (seat for neuron, name in enumerate(names) for seat in _seats(neuron, groups[name]))
        return Som(lattice, weights, tuple(seats), projection)

    *_, last = organise_and_tune(
        projection.apply(grids),
        classes,
        lattice,
        _SETTINGS,
        np.random.default_rng(_SETTINGS.seed),
        build=as_model,
        rivals=np.array([[set(one).isdisjoint(other) for other in groups] for one in groups]),
    )
    model = last.model()
    assert isinstance(model, Som)
    return model


def _seats(neuron: int, labels: tuple[str, ...]) -> list[Seat]:
    cousins = [label for label in _COUSINS.get(labels[0], "") if label not in labels]
    if "|" in labels:  # an apostrophe is often a plain bar too
        labels = (*labels[:-1], "'", "|")
    return [
        Seat(neuron, label, round(handicap * _HANDICAP_STEP**place, 3))
        for group, handicap in ((labels, 1.0), (cousins, _COUSIN_HANDICAP))
        for place, label in enumerate(group)
    ]


def _rarity(label: str) -> float:
    if label.isalnum() or label == "-":  # no letter is like a dash
        return 1
    return _DOT_HANDICAP if label == "." else _SIGN_HANDICAP


def fingerprint() -> bytes:
    """A hash of the shapes and of the code that makes weights of them, less comments and layout.

    It is kept as the file's ZIP comment, where a test compares it.
    """
    package = Path(__file__).parents[2]
    sources = [(package / f"{name}.py").read_text("utf-8") for name in _MAKERS]
    sources.append(inspect.getsource(organise_and_tune))
    code = re.sub(r'(?s)"{3}.*?"{3}|#[^\n]*|[\s,]', "", "\n".join(sources))
    return (
        hashlib.sha256(repr((forms(), _SETTINGS, DIMENSIONS, code)).encode()).hexdigest().encode()
    )


if __name__ == "__main__":
    path = Path(str(starter.WEIGHTS))
    with threadpool_limits(1):
        path.write_bytes(pack(build()))
    with zipfile.ZipFile(path, "a") as archive:
        archive.comment = fingerprint()
