"""Correct, add and remove a document's lines."""

from typing import Any

from glyphmap.web.access import Caller
from glyphmap.web.api.documents import replies, requests
from glyphmap.web.api.documents.pages import PAGE
from glyphmap.web.api.documents.whole import DOCUMENT
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace.documents import proofreading
from glyphmap.workspace.documents.pages import described_line

_LINE = f"{DOCUMENT}/lines/<id:line_id>"


@endpoint("GET", _LINE, reply=replies.DocumentLine)
def get_document_line(caller: Caller, document_id: int, line_id: int) -> dict[str, Any]:
    """As it now stands, even if it has been removed."""
    return described_line(proofreading.line_at(caller.workspace, document_id, line_id))


@endpoint("PATCH", _LINE, body=requests.Correction, reply=replies.CorrectedLine, rate="writes")
def correct_document_line(
    caller: Caller, document_id: int, line_id: int, body: requests.Correction
) -> dict[str, Any]:
    """Correct and confirm it, or remove it. It is on disk before the reply is sent."""
    which = caller.workspace, document_id, line_id
    if body.text is None:
        line = proofreading.remove(*which, bool(body.removed), body.version)
    else:
        line = proofreading.correct(*which, body.text, body.confirmed, body.version)
    untaught = proofreading.teach(caller.workspace, line) if body.teach else None
    return described_line(line) | {"untaught": untaught}


@endpoint("DELETE", _LINE, status=204, rate="writes")
def delete_document_line(caller: Caller, document_id: int, line_id: int) -> None:
    """Take back a line that was added. Unlike a removed one, a later reading may find it again."""
    proofreading.delete(caller.workspace, document_id, line_id)


@endpoint(
    "POST",
    f"{PAGE}/lines",
    body=requests.NewLine,
    reply=replies.AddedLine,
    status=201,
    rate="uploads",
    heavy=lambda body: body.text is None,
)
def add_document_line(
    caller: Caller, document_id: int, page_id: int, body: requests.NewLine
) -> dict[str, Any]:
    """Add what is in a box: as a line, or as words of the line that it stands in."""
    which = caller.workspace, caller.served(), document_id, page_id
    line, replaced = proofreading.add(*which, body.box, body.text)
    return described_line(line) | {"replaces": replaced}
