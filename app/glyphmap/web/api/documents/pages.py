"""Add, show, arrange and delete a document's pages."""

from typing import Any

from flask import Response

from glyphmap.web.access import Caller
from glyphmap.web.api.documents import replies, requests
from glyphmap.web.api.documents.whole import DOCUMENT
from glyphmap.web.endpoints import endpoint
from glyphmap.web.services import services
from glyphmap.web.spool import Spooled
from glyphmap.workspace.documents import arranging, arrivals, disposal, pages, pictures

PAGE = f"{DOCUMENT}/pages/<id:page_id>"
_JPEG = "image/jpeg"


@endpoint(
    "POST",
    f"{DOCUMENT}/pages",
    form=requests.Adding,
    upload="documents",
    reply=replies.AddedPages,
    status=201,
)
def add_pages(
    caller: Caller, document_id: int, body: requests.Adding, files: Spooled
) -> dict[str, Any]:
    """Store the files at the document's end, all or nothing."""
    added = arrivals.add_files(caller.workspace, files.named, to=document_id, teaches=body.teaches)
    services().readers.wake()
    return added._asdict()


@endpoint("GET", PAGE, reply=replies.PageInFull)
def get_page(caller: Caller, document_id: int, page_id: int) -> dict[str, Any]:
    """With its lines' words, and what was left out of it."""
    return pages.in_full(caller.workspace, document_id, page_id)


@endpoint("PATCH", PAGE, body=requests.Arrangement, status=204, rate="writes")
def arrange_page(
    caller: Caller, document_id: int, page_id: int, body: requests.Arrangement
) -> None:
    """Move it, turn it and have it read again, discard it, or put it back."""
    arranging.arrange(caller.workspace, document_id, page_id, **dict(body))
    services().readers.wake()


@endpoint("POST", f"{PAGE}/reading", status=204, rate="uploads")
def read_page_again(caller: Caller, document_id: int, page_id: int) -> None:
    """Have it read again, as after a failure."""
    arranging.read_again(caller.workspace, document_id, page_id)
    services().readers.wake()


@endpoint("DELETE", PAGE, status=204, rate="writes")
def delete_page(caller: Caller, document_id: int, page_id: int) -> None:
    """For good. Its file goes with the last of its pages."""
    disposal.delete_page(caller.workspace, document_id, page_id)


@endpoint("GET", f"{PAGE}/picture.jpg", query=requests.Cutting, reply=(_JPEG,))
def get_picture(
    caller: Caller, document_id: int, page_id: int, query: requests.Cutting
) -> Response:
    """The picture that spans the page's box; or a part of it, small and upright."""
    picture = _picture(caller, document_id, page_id, "picture")
    if query.box:
        picture = pictures.cutting(caller.workspace, document_id, page_id, picture, query.box)
    return Response(picture, mimetype=_JPEG)


@endpoint("GET", f"{PAGE}/thumbnail.jpg", reply=(_JPEG,))
def get_thumbnail(caller: Caller, document_id: int, page_id: int) -> Response:
    """The page in small."""
    return Response(_picture(caller, document_id, page_id, "thumbnail"), mimetype=_JPEG)


def _picture(caller: Caller, document_id: int, page_id: int, kind: str) -> bytes:
    if found := pictures.stored(caller.workspace, document_id, page_id, kind):
        return found
    with services().heavy_work.entered():
        return bytes(getattr(pictures.made_now(caller.workspace, document_id, page_id), kind))
