"""Add, list, relabel and delete samples."""

from typing import Any

from werkzeug.exceptions import Forbidden

from glyphmap.recognition.labels import listed
from glyphmap.recognition.methods import Som
from glyphmap.recognition.sample import Sample, glyph_record, parse_glyph
from glyphmap.recognition.suspects import suspects
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.ink import character_in
from glyphmap.workspace import contributions, renaming, samples

_LARGEST_PAGE = 1000


@endpoint(
    "POST",
    "/samples",
    body=requests.NewSample,
    form=requests.Teaching,
    reply=replies.Added,
    status=201,
    scope="contribute",
    rate="writes",
    creates=True,
    heavy=lambda body: body.picture is not None,
)
def add_sample(caller: Caller, body: requests.Teaching, files: Uploads = ()) -> dict[str, Any]:
    """Teach one character. It is on disk when the reply comes."""
    limits, key = caller.workspace.limits, caller.contribution
    if key and body.replace:
        raise Forbidden("a contribute key cannot replace samples")
    if key and body.label not in (key.labels or ()):
        raise Forbidden(f"this key may add only {listed(key.labels or ())}")
    glyph = character_in(files[0], limits) if files else parse_glyph(dict(body), limits)
    sample = Sample(body.label, glyph, author=body.author)
    if key is None:
        return {"id": samples.add(caller.workspace, sample, body.replace)}
    sample_id, receipt = contributions.add(caller.workspace, key, sample)
    return {"id": sample_id, "receipt": receipt}


@endpoint("GET", "/samples", query=requests.SamplePage, reply=replies.Samples)
def list_samples(caller: Caller, query: requests.SamplePage) -> dict[str, Any]:
    """A page of samples, oldest first. Pass `next` as `after` for the next one."""
    return samples.page(
        caller.workspace, query.label, query.author, query.after, min(query.limit, _LARGEST_PAGE)
    )


@endpoint("DELETE", "/samples", query=requests.SomeSamples, status=204, rate="writes")
def delete_label(caller: Caller, query: requests.SomeSamples) -> None:
    """Delete every sample of one label, or by one author, or those that are both."""
    samples.delete_all(caller.workspace, query.label, query.author)


@endpoint(
    "PATCH",
    "/samples",
    query=requests.Labelling,
    body=requests.Labelling,
    status=204,
    rate="writes",
)
def rename_label(caller: Caller, query: requests.Labelling, body: requests.Labelling) -> None:
    """Give the query's label the body's name. If that is a label already, the two become one."""
    renaming.rename_label(caller.workspace, query.label, body.label)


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


@endpoint(
    "DELETE",
    "/samples/<id:sample_id>",
    query=requests.Receipt,
    status=204,
    scope="contribute",
    rate="writes",
)
def delete_sample(caller: Caller, sample_id: int, query: requests.Receipt) -> None:
    """Delete a sample. A contributor needs the receipt that they got for it."""
    if caller.contribution and not contributions.is_receipt(
        caller.workspace, sample_id, query.receipt
    ):
        raise Forbidden("a contribute key can take back only a sample whose receipt it gives")
    samples.delete(caller.workspace, sample_id)


@endpoint("GET", "/suspects", reply=replies.Suspects, rate="uploads", heavy=True)
def list_suspects(caller: Caller) -> dict[str, Any]:
    """Those of the newest 2,000 samples that look mislabelled."""
    recent, model = samples.recent(caller.workspace), caller.model
    ways = model.ways if isinstance(model, Som) else None
    return {
        "samples": [
            {
                "id": recent[i].id,
                "label": recent[i].label,
                "looks_like": label,
                **glyph_record(recent[i].glyph),
            }
            for i, label in suspects(recent, ways).items()
        ]
    }
