"""Make, list, rename, export, search and delete documents."""

from functools import partial
from typing import Any

from flask import Response

from glyphmap.formats.own.document_file import PackedDocument
from glyphmap.web.access import Caller
from glyphmap.web.api.documents import replies, requests
from glyphmap.web.downloads import download
from glyphmap.web.endpoints import endpoint
from glyphmap.web.replies import Created
from glyphmap.web.services import services
from glyphmap.web.spool import Spooled
from glyphmap.workspace.documents import arrivals, catalog, disposal, exports, packing
from glyphmap.workspace.documents.search import hits

DOCUMENT = "/documents/<id:document_id>"
_LARGEST_PART = 100
_MAKES = {"upload": "documents", "status": 201, "creates": True}


@endpoint("POST", "/documents", form=requests.NewDocument, reply=replies.AddedPages, **_MAKES)
def add_document(caller: Caller, body: requests.NewDocument, files: Spooled) -> dict[str, Any]:
    """Store the files as a new document, all or nothing. It is read in the background."""
    added = arrivals.add_files(caller.workspace, files.named, **dict(body))
    services().readers.wake()
    return added._asdict()


@endpoint("POST", "/documents/import", form=requests.Packed, reply=Created, **_MAKES)
def import_document(caller: Caller, body: requests.Packed, files: Spooled) -> dict[str, Any]:  # noqa: ARG001
    """Store a document with its lines, unless that very one is there already."""
    packed = PackedDocument.of(dict(files.named), "", caller.workspace.limits)
    document_id = packing.import_document(caller.workspace, packed)
    services().readers.wake()
    return {"id": document_id}


@endpoint("GET", "/documents", reply=replies.Documents)
def list_documents(caller: Caller) -> dict[str, Any]:
    """The workspace's documents, and the room that they take."""
    return catalog.listing(caller.workspace)


@endpoint("GET", DOCUMENT, query=requests.Part, reply=replies.Document)
def get_document(caller: Caller, document_id: int, query: requests.Part) -> dict[str, Any]:
    """With some of its pages and their lines. Pass `next` as `after` for the next ones."""
    return catalog.part(caller.workspace, document_id, query.after, min(query.limit, _LARGEST_PART))


@endpoint("GET", f"{DOCUMENT}/outline", query=requests.Since, reply=replies.Outline)
def get_outline(caller: Caller, document_id: int, query: requests.Since) -> dict[str, Any]:
    """The order of its pages, and those that have changed, for following it as it is worked on."""
    return catalog.outline(caller.workspace, document_id, query.since)


@endpoint("PATCH", DOCUMENT, body=requests.Amendment, reply=replies.Summary, rate="writes")
def amend_document(caller: Caller, document_id: int, body: requests.Amendment) -> dict[str, Any]:
    """Give it another name or language."""
    catalog.amend(caller.workspace, document_id, body.name, body.language)
    services().readers.wake()
    return catalog.summary(caller.workspace, document_id)


@endpoint("PUT", f"{DOCUMENT}/place", body=requests.Place, status=204, rate="writes")
def take_in_hand(caller: Caller, document_id: int, body: requests.Place) -> None:
    """Say that it is in hand, and at which page."""
    catalog.take_in_hand(caller.workspace, document_id, body.page)


@endpoint("DELETE", DOCUMENT, status=204, rate="writes")
def delete_document(caller: Caller, document_id: int) -> None:
    """Delete it with its files, pages and corrections. Lines that it has taught stay."""
    disposal.delete_document(caller.workspace, document_id)


@endpoint(
    "GET",
    f"{DOCUMENT}/export",
    query=requests.Export,
    reply=tuple(known.media_type for known in exports.FORMATS.values()),
    rate="uploads",
    heavy=True,
)
def export_document(caller: Caller, document_id: int, query: requests.Export) -> Response:
    """As it now stands. The Glyphmap-Losses header is a JSON list of what it lacks."""
    name = catalog.summary(caller.workspace, document_id)["name"]
    options = query.format, query.keep_invisible_text
    write = partial(exports.write, caller.workspace, document_id, *options)
    return download(exports.FORMATS[query.format], name, write)


@endpoint("GET", "/search", query=requests.Search, reply=replies.Hits)
def search(caller: Caller, query: requests.Search) -> dict[str, Any]:
    """The lines that have a word or a phrase, and then those that are likely to."""
    return hits.search(caller.workspace, query.q, query.document, query.limit)
