"""A `som` model as one JavaScript module, which needs no server and no library."""

import json
import string
from importlib.resources import files
from typing import Any

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import InputError
from glyphmap.formats.shared.contents import Written
from glyphmap.recognition import guide, ways
from glyphmap.recognition.labels import SETS
from glyphmap.recognition.methods import Som
from glyphmap.recognition.model import Model

_CODE = files(__package__) / "script.mjs"
_PLACE_OF_MODEL = "const MODEL = {};"
# Each number is two of these, which is twelve bits: enough for the same answers.
_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
_LEVELS = len(_DIGITS) ** 2


def write(model: Model) -> Written:
    if not isinstance(model, Som):
        raise InputError(
            f"only a som model can be exported as JavaScript, and this one is {model.method}: "
            "train with the method som"
        )
    model.allowed()  # refuses one without labels
    # In ASCII and without a <, no label can end a script element that the module is pasted into.
    described = json.dumps(_described(model), separators=(",", ":")).replace("<", "\\u003c")
    code = _CODE.read_text("utf-8").replace(_PLACE_OF_MODEL, f"const MODEL = {described};")
    loss = "Left out the hand: the module recognises single characters, not text."
    return Written(code.encode(), (loss,) if model.hand else ())


def _described(model: Som) -> dict[str, Any]:
    """Switched-off neurons are left out, and the others numbered anew."""
    number_of = {label: number for number, label in enumerate(model.labels)}
    neurons = sorted(model.names)
    place_of = {neuron: place for place, neuron in enumerate(neurons)}
    own = model.ways or ways.Ways()
    seats = sorted(model.seats, key=lambda seat: seat.label)
    return {
        "labels": model.labels,
        "sets": SETS,
        "seats": [[place_of[s.neuron], number_of[s.label], round(s.handicap, 4)] for s in seats],
        "firstTaught": sum(neuron < model.starter_neurons for neuron in neurons),
        "sameShape": {
            place_of[n]: sorted(shape) for n in neurons if (shape := model.same_shape(n))
        },
        "doubtfulDistance": model.doubtful_distance,
        "sharpness": model.sharpness,
        "zones": [[*zone, labels] for zone, labels in guide.ZONES.items()],
        "placeTwins": guide.TWINS,
        "ways": {
            "labels": own.labels,
            "twins": own.twins,
            "opposites": own.opposites,
            "isForced": own.rule == "on",
            "margin": model.margin,
            "asGood": ways.AS_GOOD,
            "travels": _packed(own.known),
            "slack": ways.SLACK,
            "cost": ways.COST,
            "known": ways.KNOWN_WAY,
            "close": ways.CLOSE_WAY,
            "likelier": ways.LIKELIER,
        },
        "mean": _packed(model.projection.mean[None]),
        "axes": _packed(model.projection.axes.T),
        "weights": _packed(model.weights[neurons]),
    }


def _packed(rows: Floats) -> dict[str, Any]:
    low, high = float(rows.min(initial=0)), float(rows.max(initial=0))
    step = (high - low) / (_LEVELS - 1) or 1
    digits = np.divmod(np.rint((rows.ravel() - low) / step).astype(int), len(_DIGITS))
    text = np.frombuffer(_DIGITS.encode(), np.uint8)[np.column_stack(digits)].tobytes().decode()
    return {"width": rows.shape[1], "low": low, "step": step, "digits": text}
