"""Read a request's body, within its limit, whether or not its length was announced."""

import io
import math
import weakref
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from typing import IO, Any, NamedTuple, cast

from flask import Request, request
from pydantic_core import from_json
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from glyphmap.config import Config
from glyphmap.errors import BusyError, InputError, LimitError, quoted
from glyphmap.formats.own import workspace_documents
from glyphmap.formats.own.document_file import LONGEST_NAME, PackedDocument
from glyphmap.formats.shared import text
from glyphmap.limits import MEGABYTE, Limits, megabytes
from glyphmap.paper.decoding.photo import is_pdf, is_picture
from glyphmap.web.spool import Part, Spool, Spooled
from glyphmap.workspace.scratch import scratch_file, unless_disk_is_full

MOST_FILES = 10_000
_SEND_AS_FILE = 'send the file as multipart/form-data, in a part named "file"'


class Upload(NamedTuple):
    name: str
    data: bytes


Uploads = Sequence[Upload]


class UploadRequest(Request):
    """A picture is read whole anyway, so it is kept in memory. A large upload has a spool."""

    room_for_files: float = math.inf
    """In bytes, of all together. It shrinks as they arrive."""
    spool: Spool | None = None

    @cached_property
    def held(self) -> ExitStack:
        return ExitStack()

    def close(self) -> None:
        super().close()
        if self.spool:
            self.held.close()

    def _get_file_stream(self, *_args: Any, **_kwargs: Any) -> IO[bytes]:
        return cast(IO[bytes], self.spool.new_part()) if self.spool else _CountedFile(self)


class _CountedFile(io.BytesIO):
    def __init__(self, owner: UploadRequest):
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
        request.max_content_length = limits.largest_export + limits.largest_documents
        with suppress(HTTPException):
            while request.stream.read(MEGABYTE):
                pass
        raise


def uploads(limits: Limits) -> Uploads:
    """The name and content of each part called `file`."""
    cast(UploadRequest, request).room_for_files = limits.max_picture_bytes
    parts = _file_parts(limits.max_picture_bytes, "max_picture_bytes", limits)
    return [Upload(_name_of(part), part.read()) for part in parts]


def spooled(config: Config, is_import: bool) -> Spooled:
    """As `uploads`, but on disk."""
    own = cast(UploadRequest, request)
    room, for_workspaces = config.largest_documents, 0
    if is_import:
        room = config.largest_import
        for_workspaces = room + config.largest_documents
    own.spool = Spool(own.held.enter_context(scratch_file(config)), room, for_workspaces)
    setting = "max_import_bytes" if is_import else "max_document_bytes"
    with unless_disk_is_full():
        parts = _file_parts(room + for_workspaces, setting, config)
    return Spooled([(_name_of(x), cast(Part, x.stream).member()) for x in parts], own.held)


def for_import(files: Spooled, limits: Limits) -> tuple[Uploads, list[PackedDocument]]:
    """The files, in memory; but the documents of a workspace among them stay on disk."""
    documents: list[PackedDocument] = []
    loose, room = [], limits.largest_import
    for name, member in files.named:
        file = files.held.enter_context(member.open())
        if parted := workspace_documents.parted(file, name, limits):
            loose.append(Upload(name, parted.rest))
            documents += parted.documents
        else:
            file.seek(0)
            loose.append(Upload(name, file.read(min(member.size, room + 1))))
        if (room := room - len(loose[-1].data)) < 0:
            raise _too_large("max_import_bytes", limits)
    return loose, documents


def _file_parts(most: int, setting: str, limits: Limits) -> list[FileStorage]:
    # The other fields have as much room as a body of JSON. A long document's proofs need it.
    request.max_content_length = most + limits.max_json_bytes
    try:
        parts = request.files.getlist("file")
    except RequestEntityTooLarge:
        parts = None
    if parts is None or len(parts) > MOST_FILES:
        raise _too_large(setting, limits)
    if not parts:
        raise InputError(_SEND_AS_FILE)
    return parts


def _too_large(setting: str, limits: Limits) -> LimitError:
    return LimitError(
        f"the upload is past the limit of {megabytes(getattr(limits, setting))} and "
        f"{MOST_FILES:,} files or fields, with {megabytes(limits.max_json_bytes)} for the fields",
        setting=setting,
    )


def _name_of(part: FileStorage) -> str:
    printable = "".join(filter(str.isprintable, part.filename or ""))[-LONGEST_NAME:]
    return printable if printable.strip() else "file"
