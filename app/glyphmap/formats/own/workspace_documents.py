"""The documents in a workspace file. They may fill a gigabyte, so they are never unpacked whole."""

import io
import json
import math
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import IO, Any, NamedTuple, cast

from glyphmap.errors import InputError, LimitError, counted, located
from glyphmap.formats.own.document_file import Member, PackedDocument
from glyphmap.formats.own.workspace_file import INDEX, document_count
from glyphmap.formats.shared import text
from glyphmap.limits import MEGABYTE, Limits, megabytes
from glyphmap.recognition.archive import ZIP_FAULTS, read_member

_FOLDER = "documents/"
_FIRST_NAME_IN_ZIP = 30
_LARGEST_INDEX = 10 * MEGABYTE
_BYTES_FOR_LISTING = 1000  # of documents, for each byte that the ZIP's list of members may take
SIGNATURE_LENGTH = _FIRST_NAME_IN_ZIP + len(INDEX)


class Parted(NamedTuple):
    rest: bytes
    """A workspace file of all but the documents."""
    documents: Sequence[PackedDocument]


class _Guarded:
    """On opening, zipfile reads the list of members at once, and makes an object of each."""

    def __init__(self, file: IO[bytes], most: float):
        self._file, self.most = file, most

    def read(self, size: int = -1) -> bytes:
        if size > self.most:
            raise zipfile.BadZipFile("it has too many members")
        return self._file.read(size)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


def is_workspace(start: bytes) -> bool:
    """Whether a file that starts so is a workspace as Glyphmap writes it."""
    return start.startswith(b"PK") and start.startswith(INDEX.encode(), _FIRST_NAME_IN_ZIP)


def folder_of(number: int) -> str:
    return f"{_FOLDER}{number}/"


def parted(file: IO[bytes], name: str, limits: Limits) -> Parted | None:
    """None unless it is a workspace with documents. Those can be read while the file is open."""
    if (opened := _opened(file, limits)) is None:
        return None
    archive, index = opened
    folders: dict[str, dict[str, Member]] = defaultdict(dict)
    for member in archive.infolist():
        if member.filename.startswith(_FOLDER):
            number, _, inside = member.filename.removeprefix(_FOLDER).partition("/")
            folders[number][inside] = Member(member.file_size, partial(archive.open, member))
    with located(name):
        size = sum(member.size for members in folders.values() for member in members.values())
        if size > limits.largest_documents:
            cause = f"its documents are past the limit of {megabytes(limits.max_document_bytes)}"
            raise LimitError(cause, setting="max_document_bytes")
        if (count := document_count(index)) > len(folders):
            raise InputError(f"expected {counted(count, 'document')}, as {INDEX} says")
        # The rest no longer has them, and must not say that any were left out.
        index = json.dumps(json.loads(text.decode(index)[0]) | {"documents": 0}).encode()
        rest = _rest(archive, index, limits)
    documents = [
        PackedDocument.of(folders[str(number)], f"{name}: {folder_of(number)}", limits)
        for number in range(1, count + 1)
    ]
    return Parted(rest, documents)


def without_documents(file: IO[bytes], limits: Limits) -> bytes | None:
    """For whatever has no use for them. None unless it is a workspace with documents."""
    opened = _opened(file, limits)
    return _rest(*opened, limits) if opened else None


def _opened(file: IO[bytes], limits: Limits) -> tuple[zipfile.ZipFile, bytes] | None:
    """With its index."""
    if not is_workspace(file.read(SIGNATURE_LENGTH)):
        return None
    try:
        guarded = _Guarded(file, _LARGEST_INDEX + limits.max_document_bytes // _BYTES_FOR_LISTING)
        archive = zipfile.ZipFile(cast(IO[bytes], guarded))
        guarded.most = math.inf
        members = archive.infolist()
        # With other methods, zipfile unpacks without bound before it compares with the stated size.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            return None
        with archive.open(INDEX) as member:
            index = member.read(_LARGEST_INDEX)
        return (archive, index) if document_count(index) else None
    except ZIP_FAULTS:  # reading it as any other file will name the fault
        return None


def _rest(archive: zipfile.ZipFile, index: bytes, limits: Limits) -> bytes:
    others = {
        member.filename: member.file_size
        for member in archive.infolist()
        if member.filename != INDEX and not member.filename.startswith(_FOLDER)
    }
    if sum(others.values()) > limits.largest_export:
        cause = f"unpacked, it is past the limit of {megabytes(limits.max_import_bytes)}"
        raise LimitError(cause, setting="max_import_bytes")
    try:
        with zipfile.ZipFile(rest := io.BytesIO(), "w") as written:
            written.writestr(INDEX, index)
            for name in others:
                written.writestr(name, read_member(archive, name))
    except ZIP_FAULTS:
        raise InputError("the ZIP is damaged, cut off or encrypted") from None
    return rest.getvalue()
