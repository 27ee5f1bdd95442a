"""The map as data and as a picture."""

from typing import Any

from flask import Response

from glyphmap.recognition.map_picture import draw_map
from glyphmap.recognition.survey import Survey, as_map
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import runs, samples

_PNG = "image/png"


@endpoint("GET", "/map", reply=replies.Map, heavy=True)
def get_map(caller: Caller) -> dict[str, Any]:
    """The active map, neuron by neuron, measured on the newest 2,000 samples."""
    recent = samples.recent(caller.workspace)
    return Survey.of(as_map(caller.model), recent).to_dict([sample.id for sample in recent])


@endpoint("GET", "/map.png", query=requests.MapView, reply=(_PNG,), heavy=True)
def get_map_picture(caller: Caller, query: requests.MapView) -> Response:
    """The active map as a picture."""
    recent = samples.recent(caller.workspace) if query.view == "hits" else []
    return Response(
        draw_map(Survey.of(as_map(caller.model), recent), query.view, query.width), mimetype=_PNG
    )


@endpoint("GET", "/training/map.png", reply=(_PNG,))
def get_training_picture(caller: Caller) -> Response:
    """The map that is being trained, as it was a moment ago; else the active one."""
    if preview := runs.preview(caller.workspace):
        return Response(preview, mimetype=_PNG)
    return get_map_picture(caller, requests.MapView(width=900))
