"""Read a request's body, within its limit, whether or not its length was announced."""

import io
import math
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any, NamedTuple, cast

from flask import Request, request
from pydantic_core import from_json
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from glyphmap.errors import BusyError, InputError, LimitError, quoted
from glyphmap.formats.shared import text
from glyphmap.limits import MEGABYTE, Limits, megabytes
from glyphmap.paper.decoding.photo import is_pdf, is_picture

MOST_FILES = 10_000
_SEND_AS_FILE = 'send the file as multipart/form-data, in a part named "file"'


class Upload(NamedTuple):
    name: str
    data: bytes


Uploads = Sequence[Upload]


class InMemoryRequest(Request):
    """Uploads are read whole anyway, and a read-only container has no place to spool them."""

    room_for_files: float = math.inf
    """In bytes, of all together. It shrinks as they arrive."""

    def _get_file_stream(self, *_args: Any, **_kwargs: Any) -> IO[bytes]:
        return _CountedFile(self)


class _CountedFile(io.BytesIO):
    def __init__(self, owner: InMemoryRequest):
        self._owner = weakref.proxy(owner)  # a cycle would keep the upload in memory for longer

    def write(self, data: Any) -> int:
        self._owner.room_for_files -= len(data)
        if self._owner.room_for_files < 0:
            raise RequestEntityTooLarge
        return super().write(data)


def is_upload() -> bool:
    return request.mimetype == "multipart/form-data"


def may_be_large() -> bool:
    return request.content_length is None or request.content_length > 30 * MEGABYTE


def json_bytes(limit: int) -> bytes:
    # A chunked body is cut at the maximum without a word, so the maximum is one byte too many.
    request.max_content_length = limit + 1
    try:
        data = request.get_data(cache=False)
    except RequestEntityTooLarge:
        data = None
    if data is None or len(data) > limit:
        raise LimitError(
            f"the JSON body is past the limit of {megabytes(limit)}", setting="max_json_bytes"
        )
    return data


def parsed_json(data: bytes) -> dict[str, Any]:
    if is_picture(data) or is_pdf(data) or data.startswith((b"<", b"\x1f\x8b")):
        raise InputError(_SEND_AS_FILE)
    try:
        body = from_json(data if data.startswith(b'{"') else text.decode(data)[0].strip() or "{}")
    except ValueError as error:
        raise InputError(f"the body is not valid JSON: {error}") from None
    if not isinstance(body, dict):
        raise InputError(f"the body must be a JSON object, not {quoted(body)}; or {_SEND_AS_FILE}")
    return body


@contextmanager
def discarded_if_refused(limits: Limits) -> Iterator[None]:
    """A client that is still sending would see a broken connection instead of the refusal."""
    try:
        yield
    except BusyError:
        request.max_content_length = limits.largest_export + limits.max_json_bytes
        with suppress(HTTPException):
            while request.stream.read(MEGABYTE):
                pass
        raise


def uploads(limits: Limits, is_import: bool) -> Uploads:
    """The name and content of each part called `file`."""
    limit = limits.max_import_bytes if is_import else limits.max_picture_bytes
    most = limits.largest_export if is_import and limits.takes_exports else limit
    # The other fields have as much room as a body of JSON. A long document's proofs need it.
    request.max_content_length = most + limits.max_json_bytes
    cast(InMemoryRequest, request).room_for_files = most
    try:
        parts = request.files.getlist("file")
    except RequestEntityTooLarge:
        parts = None
    if parts is None or len(parts) > MOST_FILES:
        raise LimitError(
            f"the upload is past the limit of {megabytes(limit)} and {MOST_FILES:,} files or "
            f"fields, with {megabytes(limits.max_json_bytes)} for the fields",
            setting="max_import_bytes" if is_import else "max_picture_bytes",
        )
    if not parts:
        raise InputError(_SEND_AS_FILE)
    return [Upload(_printable(part.filename or "file"), part.read()) for part in parts]


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[-200:]
