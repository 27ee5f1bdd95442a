"""Recognise a character."""

from typing import Any

import numpy as np

from glyphmap.errors import ConflictError
from glyphmap.ink.bits import as_rows
from glyphmap.recognition.methods import BinarySom
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Glyph, as_drawing
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.ink import character_in
from glyphmap.workspace import models


@endpoint(
    "POST",
    "/recognize",
    body=requests.Recognition,
    reply=replies.Answer,
    form=requests.CharacterChoice,
    scope="recognize",
)
def recognize(caller: Caller, body: requests.Recognition, files: Uploads = ()) -> dict[str, Any]:
    """Recognise one character, from strokes, a picture or a file of ink."""
    glyph = character_in(files[0], caller.workspace.limits) if files else body.strokes
    return _answer(caller.model, glyph, body, body.explain, is_file=bool(files))


@endpoint("POST", "/restore", body=requests.Restoration, reply=replies.Restored)
def restore(caller: Caller, body: requests.Restoration) -> dict[str, Any]:
    """Add noise to a character's grid, and have a binary-som model remove it."""
    model = caller.model
    if not isinstance(model, BinarySom):
        raise ConflictError("only a binary-som model restores noise: train one first")
    result = model.restore(body.strokes, body.noise, np.random.default_rng())
    return {
        "label": result.label,
        "noisy": as_rows(result.noisy),
        "restored": as_rows(result.restored),
    }


@endpoint("POST", "/comparison/recognize", body=requests.Recognition, reply=replies.Answers)
def recognize_by_all(caller: Caller, body: requests.Recognition) -> dict[str, Any]:
    """Have each model of the last comparison read one drawing."""
    trials = models.trials(caller.workspace)
    return {"answers": [_answer(model, body.strokes, body, explain=True) for model in trials]}


def _answer(
    model: Model,
    glyph: Glyph,
    choice: requests.CharacterChoice,
    explain: bool,
    is_file: bool = False,
) -> dict[str, Any]:
    answer = model.recognize(
        glyph, choice.only, choice.labels, choice.alternatives, guide=choice.guide
    )
    if not explain:
        return answer.to_dict()
    traced = {"strokes": as_drawing(glyph).to_lists()} if is_file else {}
    return answer.to_dict() | {
        "explain": {"method": model.method, **model.explain(answer), **traced}
    }
