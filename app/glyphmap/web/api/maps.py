"""The map as data and as a picture."""

from typing import Any

from flask import Response

from glyphmap.errors import NotFoundError
from glyphmap.recognition import atlas
from glyphmap.recognition.map_picture import draw_map
from glyphmap.recognition.model import pattern
from glyphmap.recognition.portraits import Gallery
from glyphmap.recognition.survey import Survey, as_map
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import runs, samples

_PNG = "image/png"
_MOST_SHOWN = 12


@endpoint("GET", "/map", reply=replies.Map, heavy=True)
def get_map(caller: Caller) -> dict[str, Any]:
    """The active map, neuron by neuron, measured on the newest 2,000 samples."""
    recent = samples.recent(caller.workspace)
    return Survey.of(as_map(caller.model), recent).to_dict([sample.id for sample in recent])


@endpoint("GET", "/map.png", query=requests.MapView, reply=(_PNG,), heavy=True)
def get_map_picture(caller: Caller, query: requests.MapView) -> Response:
    """The active map as a picture."""
    recent = samples.recent(caller.workspace)
    survey = Survey.of(as_map(caller.model), recent if query.view == "hits" else ())
    return Response(draw_map(survey, Gallery(recent), query.view, query.width), mimetype=_PNG)


@endpoint("GET", "/map/atlas", query=requests.AtlasPart, reply=replies.Atlas, heavy=True)
def get_atlas(caller: Caller, query: requests.AtlasPart) -> dict[str, Any]:
    """What it takes to draw the active map. While its edition lasts, only the lessons change."""
    model = as_map(caller.model)
    lessons = len(model.weights) - model.lattice.size
    # Lessons are the newest samples, so the others needn't be loaded for them.
    most = lessons if query.first >= model.lattice.size else samples.MOST_RECENT
    return atlas.describe(model, Gallery(samples.recent(caller.workspace, most)), query.first)


@endpoint("GET", "/map/neurons/<id:neuron>", reply=replies.NeuronInFull, heavy=True)
def get_neuron(caller: Caller, neuron: int) -> dict[str, Any]:
    """One neuron's labels and weights, and those of the newest 2,000 samples that it wins."""
    served = caller.served()
    model = as_map(served.model)
    if neuron >= len(model.weights):
        raise NotFoundError(f"the map has no neuron {neuron}")
    ids, winners = served.winners(caller.workspace)
    won = ids[winners == neuron].tolist()
    return {
        "labels": [seat.label for seat in model.seats if seat.neuron == neuron],
        "weights": pattern(model.decode(model.weights[neuron][None])[0], model.channels),
        "hits": len(won),
        "samples": samples.records(caller.workspace, won[-_MOST_SHOWN:]),
    }


@endpoint("GET", "/training/map.png", reply=(_PNG,))
def get_training_picture(caller: Caller) -> Response:
    """The map that is being trained, as it was a moment ago; else the active one."""
    if preview := runs.preview(caller.workspace):
        return Response(preview, mimetype=_PNG)
    return get_map_picture(caller, requests.MapView(width=900))
