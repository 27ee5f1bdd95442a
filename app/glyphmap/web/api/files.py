"""Import and export."""

import json
import re
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from flask import Response

from glyphmap.formats.reading import read_uploads
from glyphmap.formats.writing import FORMATS
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import transfer
from glyphmap.workspace.workspace import names_of


@endpoint(
    "POST",
    "/import",
    form=requests.Importing,
    imports=True,
    reply=replies.Imported,
    creates=True,
)
def import_files(caller: Caller, body: requests.Importing, files: Uploads) -> dict[str, Any]:
    """Add samples, a model or a workspace, all or nothing. `only` and `labels` pick from a font."""
    contents = read_uploads(files, body.wanted(caller.workspace.limits))
    return transfer.import_contents(caller.workspace, contents, body.replace_hand)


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
    written = transfer.export(caller.workspace, query.format, caller.model)
    known = FORMATS[query.format]
    response = Response(written.data, mimetype=known.media_type)
    name = names_of(caller.workspace.database, [caller.workspace.id]).get(caller.workspace.id)
    response.headers.set("Content-Disposition", "attachment", **_names(known.file_name, name))
    response.headers["Glyphmap-Losses"] = json.dumps(written.losses)
    return response


def _names(usual: str, workspace: str | None) -> dict[str, str]:
    """The header's parameters: one in ASCII, and if need be one in UTF-8 (RFC 6266)."""
    stem = "-".join(re.findall(r"\w+", workspace or ""))
    name = stem + PurePath(usual).suffix if stem else usual
    if name.isascii():
        return {"filename": name}
    return {"filename": usual, "filename*": f"UTF-8''{quote(name)}"}
