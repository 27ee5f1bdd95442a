"""Add, list, relabel and delete samples."""

from typing import Any

from glyphmap.recognition.sample import Sample, glyph_record, parse_glyph
from glyphmap.recognition.suspects import suspects
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.ink import character_in
from glyphmap.workspace import samples

_LARGEST_PAGE = 1000


@endpoint(
    "POST",
    "/samples",
    body=requests.NewSample,
    form=requests.Teaching,
    reply=replies.Created,
    status=201,
    rate="writes",
    creates=True,
    heavy=lambda body: body.picture is not None,
)
def add_sample(caller: Caller, body: requests.Teaching, files: Uploads = ()) -> dict[str, int]:
    """Teach one character. It is on disk when the reply comes."""
    limits = caller.workspace.limits
    glyph = character_in(files[0], limits) if files else parse_glyph(dict(body), limits)
    return {"id": samples.add(caller.workspace, Sample(body.label, glyph), body.replace)}


@endpoint("GET", "/samples", query=requests.SamplePage, reply=replies.Samples)
def list_samples(caller: Caller, query: requests.SamplePage) -> dict[str, Any]:
    """A page of samples, oldest first. Pass `next` as `after` for the next one."""
    return samples.page(caller.workspace, query.label, query.after, min(query.limit, _LARGEST_PAGE))


@endpoint("DELETE", "/samples", query=requests.Labelling, status=204, rate="writes")
def delete_label(caller: Caller, query: requests.Labelling) -> None:
    """Delete every sample of one label."""
    samples.delete_label(caller.workspace, query.label)


@endpoint("GET", "/samples/<id:sample_id>", reply=replies.Sample)
def get_sample(caller: Caller, sample_id: int) -> dict[str, Any]:
    """One sample."""
    return samples.record(caller.workspace, sample_id)


@endpoint(
    "PATCH", "/samples/<id:sample_id>", body=requests.Labelling, reply=replies.Sample, rate="writes"
)
def relabel_sample(caller: Caller, sample_id: int, body: requests.Labelling) -> dict[str, Any]:
    """Give a sample another label."""
    samples.relabel(caller.workspace, sample_id, body.label)
    return samples.record(caller.workspace, sample_id)


@endpoint("DELETE", "/samples/<id:sample_id>", status=204, rate="writes")
def delete_sample(caller: Caller, sample_id: int) -> None:
    """Delete a sample."""
    samples.delete(caller.workspace, sample_id)


@endpoint("GET", "/suspects", reply=replies.Suspects, rate="uploads", heavy=True)
def list_suspects(caller: Caller) -> dict[str, Any]:
    """Those of the newest 2,000 samples that look mislabelled."""
    recent = samples.recent(caller.workspace)
    return {
        "samples": [
            {
                "id": recent[i].id,
                "label": recent[i].label,
                "looks_like": label,
                **glyph_record(recent[i].glyph),
            }
            for i, label in suspects(recent).items()
        ]
    }
