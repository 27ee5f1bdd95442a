"""The formats that can be written."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from glyphmap.errors import InputError, counted
from glyphmap.formats.ink import inkml
from glyphmap.formats.own import jsonl
from glyphmap.formats.sets import dat, picture_zip
from glyphmap.formats.shared.contents import Written
from glyphmap.recognition.sample import Sample

SAMPLE_WRITERS: dict[str, Callable[[Sequence[Sample]], Written]] = {
    "jsonl": jsonl.write,
    "dat": dat.write,
    "inkml": inkml.write,
    "pictures": picture_zip.write,
}


@dataclass(frozen=True)
class Format:
    file_name: str
    media_type: str


FORMATS = {
    "jsonl": Format("samples.jsonl", "application/x-ndjson"),
    "dat": Format("sample.dat", "text/plain"),
    "inkml": Format("samples.inkml", "application/inkml+xml"),
    "pictures": Format("pictures.zip", "application/zip"),
    "model": Format("model.npz", "application/octet-stream"),
    "js": Format("model.mjs", "text/javascript"),
    "workspace": Format("workspace.glyphmap", "application/zip"),
}


def without_lines(count: int) -> tuple[str, ...]:
    """What to say if a format other than a workspace's has to leave these out."""
    left_out = f"Left out {counted(count, 'taught line')}, which only a workspace file holds."
    return (left_out,) if count else ()


def format_for(path: Path) -> str:
    """By the name's ending, less any .gz. A name without one is a folder of pictures."""
    if str(path) == "-":
        return "jsonl"
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    by_suffix = {Path(known.file_name).suffix: name for name, known in FORMATS.items()}
    if name := (by_suffix | {".json": "jsonl", ".js": "js", "": "pictures"}).get(suffix):
        return name
    raise InputError(
        f"{path}: cannot tell the format: end it in {', '.join(by_suffix)} or give --format"
    )


def write_file(path: Path, data: bytes | Iterable[bytes]) -> None:
    """Write beside the path and rename, so that a failure leaves any old file whole."""
    pieces = [data] if isinstance(data, bytes) else data
    partial = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        if str(path) == "-":
            for piece in pieces:
                sys.stdout.buffer.write(piece)
                sys.stdout.buffer.flush()
            return
        is_special = path.exists() and not path.is_file()  # a device or a pipe cannot be replaced
        with (path if is_special else partial).open("wb") as file:
            file.writelines(pieces)
        if not is_special:
            partial.replace(path)
    except BrokenPipeError:
        raise  # as after `| head`, which click takes quietly
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """The names must be our own, never a user's."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: the folder is not empty")
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
    except OSError as error:
        raise cannot_write(folder, error) from None


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot write it ({(error.strerror or '').lower()})")
