"""Files that hold other files: ZIP, gzip and folders. No name in one is ever used as a path."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TypeVar

from glyphmap.errors import InputError, LimitError
from glyphmap.limits import Limits, megabytes
from glyphmap.recognition.archive import ZIP_FAULTS, check_unpacked_size, read_member

_Member = TypeVar("_Member")
_NUMBER = re.compile(r"(\d{1,100})")  # bounded, since `int` refuses thousands of digits
_UTF8_NAME_FLAG = 0x800
_UNFINISHED = r"\.[^/]+\.\d+\.part$"  # what `write_file` leaves behind if it is killed
_LITTER = re.compile(
    rf"(^|/)(__MACOSX/|\._|\.DS_Store$|\.git/|Thumbs\.db$|desktop\.ini$|{_UNFINISHED})",
    re.IGNORECASE,
)
_ENTRIES_PER_SAMPLE = 3  # the picture, a Mac's shadow of it, and perhaps a folder


def check_size(size: int, limits: Limits) -> None:
    if size > limits.max_import_bytes:
        raise LimitError(
            f"it is past the limit of {megabytes(limits.max_import_bytes)}, unpacked",
            setting="max_import_bytes",
        )


def gunzipped(data: bytes, limits: Limits) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            unpacked = bytearray()
            while chunk := file.read(1 << 20):
                unpacked += chunk
                check_size(len(unpacked), limits)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut off") from None
    return bytes(unpacked)


def unzipped(data: bytes, limits: Limits) -> dict[str, bytes]:
    # zipfile makes an object of every entry on opening, so they are counted first.
    if data.count(b"PK\x01\x02") > _ENTRIES_PER_SAMPLE * limits.max_samples + 100:
        raise LimitError(
            f"it has too many files: the limit is {limits.max_samples:,} samples",
            setting="max_samples",
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(archive, limits)
            named = ((_name_of(member), member) for member in archive.infolist())
            return {
                name: read_member(archive, member.filename)
                for name, member in named
                if not name.endswith("/") and not _LITTER.search(name)
            }
    except InputError:
        raise
    except ZIP_FAULTS:
        raise InputError("the ZIP is damaged, cut off or encrypted") from None


def unpacked_size(data: bytes) -> int:
    """As a ZIP states it. If it is damaged, reading it will say so."""
    with suppress(*ZIP_FAULTS), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())
    return len(data)


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _UTF8_NAME_FLAG:
        # A Mac writes UTF-8 without saying so, and zipfile then assumes code page 437.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def without_litter(files: Sequence[tuple[str, bytes]]) -> dict[str, bytes]:
    kept = [(name, data) for name, data in files if not _LITTER.search(name)]
    if len(dict(kept)) < len(kept):
        raise InputError("two files have the same name: import them one at a time")
    return dict(kept)


def in_page_order(members: Mapping[str, _Member]) -> dict[str, _Member]:
    """By their paths, as a file manager lists them: page-2 before page-10, whatever the case."""
    return {name: members[name] for name in sorted(members, key=_natural_key)}


def _natural_key(name: str) -> tuple[list[list[str | int]], str]:
    path = PurePosixPath(name.casefold())
    # The ending counts last, so that scan.jpg comes before scan (2).jpg.
    parts = [_NUMBER.split(part) for part in (*path.parent.parts, path.stem)]
    return [[int(run) if n % 2 else run for n, run in enumerate(runs)] for runs in parts], name


def folder_paths(folder: Path) -> dict[str, Path]:
    named = ((path.relative_to(folder).as_posix(), path) for path in sorted(folder.rglob("*")))
    return {name: path for name, path in named if path.is_file() and not _LITTER.search(name)}


def folder_files(folder: Path, limits: Limits) -> dict[str, bytes]:
    paths = folder_paths(folder)
    check_size(sum(path.stat().st_size for path in paths.values()), limits)
    return {name: path.read_bytes() for name, path in paths.items()}


def zipped(files: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()
