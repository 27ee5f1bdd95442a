"""Keep a command from writing over what it reads, or reading what it wrote the time before."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from glyphmap.config import Config
from glyphmap.errors import InputError
from glyphmap.formats import registry
from glyphmap.formats.own import workspace_file
from glyphmap.formats.sets import transcripts
from glyphmap.formats.shared.bundles import folder_paths
from glyphmap.formats.shared.file import File

# In a folder, files with these endings are passed over, unless they turn out to hold ink.
_UNREAD_SUFFIXES = {".npz", ".zip", ".glyphmap", ".js", ".mjs", ".hocr"}
_STAGE_PICTURES = "page-[0-9]*-[0-9]-*.png"


def check_output(out: Path, inputs: Iterable[Path | None], needs_labels: bool = True) -> None:
    """Refuse, before any work is done, an output that cannot be written or would cost an input.

    A command that `needs_labels` also reads text files: transcripts, and tables of labels.
    """
    if not out.absolute().parent.is_dir():
        raise InputError(f"{out}: there is no such folder")
    if str(out) == "-" or not out.is_file():
        return
    for path in filter(None, inputs):
        if path.is_dir():
            if _is_read_with_folder(out, path, needs_labels):
                raise InputError(
                    f"{out} is also an input, as part of the folder {path}, and would be "
                    "overwritten: name an --out outside it, or move it away if it is an old result"
                )
        elif any(os.path.samestat(out.stat(), read) for read in _read_for(path, needs_labels)):
            raise InputError(
                f"{out} is also an input, and would be overwritten: name another --out"
            )


def check_stages_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder where the pictures of the stages would replace inputs, or join them."""
    for path in inputs:
        if path.is_dir() and folder.resolve().is_relative_to(path.resolve()):
            raise InputError(
                f"{folder} is part of the input {path}, so its pictures would be read next time: "
                "name a folder outside it for --stages"
            )
        for file in folder_paths(path).values() if path.is_dir() else [path]:
            if file.resolve().parent == folder.resolve() and file.resolve().match(_STAGE_PICTURES):
                raise InputError(
                    f"{file} is an input, and would be overwritten: name another --stages"
                )


def _read_for(path: Path, needs_labels: bool) -> Iterator[os.stat_result]:
    """The files that are opened for an argument that is not a folder."""
    for place in (path, *(transcripts.places_for(path) if needs_labels else ())):
        with suppress(OSError):
            yield os.fstat(sys.stdin.fileno()) if str(place) == "-" else place.stat()


def _is_read_with_folder(out: Path, folder: Path, needs_labels: bool) -> bool:
    members = folder_paths(folder).values()
    is_workspace = any(member.name == workspace_file.INDEX for member in members)
    unread = set() if is_workspace else _UNREAD_SUFFIXES | (set() if needs_labels else {".txt"})
    return any(
        member.suffix.lower() not in unread or _holds_ink(member)
        for member in members
        if member.samefile(out)
    )


def _holds_ink(path: Path) -> bool:
    with suppress(OSError):
        return registry.format_of(File(path.name, path.read_bytes(), Config.load())) is not None
    return True  # what cannot be looked into is not to be replaced
