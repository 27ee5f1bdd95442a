"""Import and export."""

from functools import partial
from typing import Any

from flask import Response

from glyphmap.formats.reading import read_uploads
from glyphmap.formats.writing import FORMATS
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import for_import
from glyphmap.web.downloads import download
from glyphmap.web.endpoints import endpoint
from glyphmap.web.services import services
from glyphmap.web.spool import Spooled
from glyphmap.workspace import transfer
from glyphmap.workspace.workspace import names_of


@endpoint(
    "POST",
    "/import",
    form=requests.Importing,
    upload="import",
    reply=replies.Imported,
    creates=True,
)
def import_files(caller: Caller, body: requests.Importing, files: Spooled) -> dict[str, Any]:
    """Add samples, a model or a workspace, all or nothing. `only` and `labels` pick from a font."""
    loose, documents = for_import(files, caller.workspace.limits)
    contents = read_uploads(loose, body.wanted(caller.workspace.limits))
    report = transfer.import_contents(caller.workspace, contents, body.replace_hand, documents)
    if documents:
        services().readers.wake()
    return report


@endpoint(
    "GET",
    "/export",
    query=requests.Export,
    reply=tuple(known.media_type for known in FORMATS.values()),
    rate="uploads",
    heavy=True,
)
def export(caller: Caller, query: requests.Export) -> Response:
    """A file. Its Glyphmap-Losses header is a JSON list of what the format could not keep."""
    name = names_of(caller.workspace.database, [caller.workspace.id]).get(caller.workspace.id)
    write = partial(transfer.export, caller.workspace, query.format, caller.model)
    return download(FORMATS[query.format], name, write)
