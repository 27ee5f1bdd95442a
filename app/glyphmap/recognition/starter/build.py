"""Train the starter map from shapes.txt. `make starter` runs this module."""

import hashlib
import inspect
import re
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from glyphmap.arrays import Floats, Ints
from glyphmap.ink.directions import direction_grids
from glyphmap.ink.distort import distort
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.projection import Projection
from glyphmap.recognition import starter
from glyphmap.recognition.archive import pack
from glyphmap.recognition.map_model import Seat
from glyphmap.recognition.methods.som import DIMENSIONS, Som, SomSettings, organise_and_tune
from glyphmap.scribe.shapes import forms, write

_MAKERS = (
    *("recognition/starter/build", "scribe/shapes"),
    *("ink/beads", "ink/normalise", "ink/directions", "ink/distort"),
    *("learn/projection", "learn/som", "learn/lvq"),
)
_LATTICE = Lattice(40, 40)
_SETTINGS = SomSettings(epochs=20, tuning_epochs=12, distortion=0.9)
_WRITINGS_PER_FORM = 200

# A form's labels are offered in the order given, a little apart.
_HANDICAP_STEP = 1.04
# These differ from the key in shape, but hands blur the difference, so they follow it closely.
_COUSINS = {"S": "5", "5": "Ss", "I": "l1", "1": "lI", "0": "Oo", "o": "O0", "/": ",'"} | {
    small: small.upper() for small in "acjkmnpsuvwxyz"
}
_COUSIN_HANDICAP = 1.7


def _training_grids() -> tuple[Floats, Ints]:
    """Every form written many times: the grids, and the index of each one's form."""
    rng = np.random.default_rng(_SETTINGS.seed)
    origins = np.arange(len(forms())).repeat(_WRITINGS_PER_FORM)
    drawings = [write(forms()[origin], rng, rng.uniform(0.1, 1.6)) for origin in origins]
    bend = partial(distort, rng=rng, strength=_SETTINGS.distortion)
    return direction_grids(drawings, bend), origins


def build() -> Som:
    grids, origins = _training_grids()
    projection = Projection.learn(grids, origins, DIMENSIONS)
    groups = sorted({form.labels for form in forms()})
    classes = np.array([groups.index(form.labels) for form in forms()])[origins]

    def as_model(weights: Floats, names: Ints) -> Som:
        seats = (seat for neuron, name in enumerate(names) for seat in _seats(neuron, groups[name]))
        return Som(_LATTICE, weights, tuple(seats), projection, starter_neurons=_LATTICE.size)

    *_, last = organise_and_tune(
        projection.apply(grids),
        classes,
        _LATTICE,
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
    return [
        Seat(neuron, label, round(handicap * _HANDICAP_STEP**place, 3))
        for group, handicap in ((labels, 1.0), (cousins, _COUSIN_HANDICAP))
        for place, label in enumerate(group)
    ]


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
