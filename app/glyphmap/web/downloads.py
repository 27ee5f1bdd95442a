"""A file to be saved. It is written to disk first, so that a fault still gets its status."""

import io
import json
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import PurePath
from typing import IO
from urllib.parse import quote

from flask import Response
from werkzeug.wsgi import FileWrapper

from glyphmap.formats.writing import Format
from glyphmap.limits import MEGABYTE
from glyphmap.web.services import services
from glyphmap.workspace.scratch import scratch_file, unless_disk_is_full

_PIECE = 8 * MEGABYTE
_ROOM_FOR_LOSSES = 3000  # characters, since proxies allow all the headers about 4 kB


def download(
    kind: Format, name: str | None, write: Callable[[IO[bytes]], Sequence[str]]
) -> Response:
    """It is called after `name`. `write` fills it, and returns what it could not keep."""
    with ExitStack() as held, unless_disk_is_full():
        file = held.enter_context(scratch_file(services().config))
        losses = write(file)
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        if size <= _PIECE:
            response = Response(file.read(), mimetype=kind.media_type)
        else:
            response = Response(FileWrapper(file, _PIECE), mimetype=kind.media_type)
            held.pop_all()  # the response closes it
    response.content_length = size
    response.headers.set("Content-Disposition", "attachment", **_names(kind.file_name, name))
    response.headers["Glyphmap-Losses"] = _as_header(losses)
    return response


def _as_header(losses: Sequence[str]) -> str:
    told = list(losses[:100])
    while len(told) > 1 and len(json.dumps(told)) > _ROOM_FOR_LOSSES:
        told.pop()
    more = len(losses) - len(told)
    return json.dumps(told + [f"There are {more:,} more such notes."] * bool(more))


def _names(usual: str, own: str | None) -> dict[str, str]:
    """The header's parameters: one in ASCII, and if need be one in UTF-8 (RFC 6266)."""
    stem = "-".join(re.findall(r"\w+", own or ""))
    name = stem + PurePath(usual).suffix if stem else usual
    if name.isascii():
        return {"filename": name}
    return {"filename": usual, "filename*": f"UTF-8''{quote(name)}"}
