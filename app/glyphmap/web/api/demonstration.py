"""The lesson, in which a small map organises itself. It touches no workspace."""

import base64
from typing import Any

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.recognition.demonstration import PIXELS, Plan, as_greys, demonstration
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint


@endpoint("POST", "/lesson", body=requests.Lesson, reply=replies.Lesson, heavy=True)
def play_lesson(_caller: Caller, body: requests.Lesson) -> dict[str, Any]:
    """Organise a small map on the scribe's letters, and give some of its steps."""
    shown = demonstration(_plan(body))
    frames = []
    for frame in shown.frames:
        quantisation, topographic = shown.errors(frame)
        frames.append(
            {name: getattr(frame, name) for name in ("step", "radius", "rate", "sample", "winner")}
            | {
                "weights": _as_text(frame.weights),
                "labels": shown.names(frame),
                "quantisation_error": quantisation,
                "topographic_error": topographic,
            }
        )
    return {
        "side": body.side,
        "pixels": PIXELS,
        "labels": list(shown.labels),
        "samples": _as_text(shown.samples),
        "frames": frames,
    }


@endpoint("POST", "/lesson/recognize", body=requests.Landing, reply=replies.Landing, heavy=True)
def land_in_lesson(_caller: Caller, body: requests.Landing) -> dict[str, Any]:
    """Where a drawing lands on the map of the same settings, in each of its frames."""
    shown, picture = demonstration(_plan(body)), as_greys(body.strokes)
    return {"input": _as_text(picture), "winners": shown.winners(picture)}


def _plan(body: requests.Lesson) -> Plan:
    return Plan(body.letters, body.side, body.radius, body.rate, body.seed)


def _as_text(greys: Floats) -> str:
    return base64.b64encode(np.rint(255 * greys).astype(np.uint8).tobytes()).decode()
