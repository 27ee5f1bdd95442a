"""Tell a file's format by its content, whatever its name, and hand it to that format's reader."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from glyphmap.errors import InputError, counted, located, quoted
from glyphmap.formats import bundles, dat, fonts, inkml, jsonl, picture_sets, text, workspace_file
from glyphmap.formats.contents import Contents, KeptModel
from glyphmap.paper.photo import is_picture
from glyphmap.recognition import archive
from glyphmap.recognition.labels import listed
from glyphmap.recognition.methods import METHODS

_SAMPLE_SUFFIXES = {".jsonl", ".json", ".ndjson", ".dat", ".inkml", ".ttf", ".otf"}
_PICTURE_SUFFIXES = {".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff", ".bmp", ".gif", ".heic"}


def read_path(path: Path, contents: Contents) -> None:
    name = str(path)
    with located(name):
        try:
            if path.is_dir():
                found: bytes | dict[str, bytes] = bundles.folder_files(path, contents.limits)
            else:
                bundles.check_size(path.stat().st_size, contents.limits)
                found = path.read_bytes()
        except OSError as error:
            raise InputError((error.strerror or "it cannot be read").lower()) from None
    if isinstance(found, bytes):
        read_bytes(found, name, contents)
    else:
        _read_bundle(found, name, contents)


def read_uploads(files: Sequence[tuple[str, bytes]], contents: Contents) -> None:
    """One named file, or the files of a folder with their paths."""
    if len(files) == 1 and not is_picture(files[0][1]):
        read_bytes(files[0][1], files[0][0], contents)
    else:
        _read_bundle(bundles.without_litter(files), "the upload", contents)


def read_bytes(data: bytes, name: str, contents: Contents) -> None:
    """Add the file's records, models and settings to the contents."""
    with located(name):
        bundles.check_size(len(data), contents.limits)
        if data.startswith(b"\x1f\x8b"):
            data = bundles.gunzipped(data, contents.limits)
        files = (
            bundles.unzipped(data, contents.limits)
            if data.startswith((b"PK\3\4", b"PK\5\6"))
            else None
        )
        if files is not None and archive.HEADER in files:
            contents.models.append(KeptModel(archive.unpack(data, METHODS, contents.limits)))
            return
    if files is None:
        _read_single(data, name, contents)
    else:
        _read_bundle(files, name, contents)


def _read_single(data: bytes, name: str, contents: Contents) -> None:
    if is_picture(data):
        contents.add(name, None, data)
        return
    if data.startswith(fonts.SIGNATURES):
        fonts.read(data, name, contents)
        return
    with located(name):
        source, guessed = text.decode(data)
    if guessed:
        contents.notes.append(f"{name} is not UTF-8, so it was read as Windows-1252.")
    start = source.lstrip()[:200]
    # In sample.dat any character can be a label, brackets too.
    is_dat = start[1:].lstrip().startswith(":") or not start.startswith(("{", "[", "<"))
    if is_dat and start and not re.search(r":\s*[01]{2}", source[:10_000]):
        first_line = quoted(start.partition("\n")[0])
        raise InputError(f"{name}: this is not JSON, sample.dat or InkML; it begins {first_line}")
    before = len(contents.records)
    (dat if is_dat else inkml if start[0] == "<" else jsonl).read(source, name, contents)
    if len(contents.records) == before:
        raise InputError(f"{name}: the file is empty")


def _read_bundle(files: Mapping[str, bytes], name: str, contents: Contents) -> None:
    paths = {PurePosixPath(path): data for path, data in files.items()}
    for path in paths:
        if path.name == workspace_file.INDEX:
            inside = {
                str(p.relative_to(path.parent)): d
                for p, d in paths.items()
                if path.parent in p.parents
            }
            workspace_file.read(inside, name, contents)
            return
    labels = {
        path.parent / folder: label
        for path, data in paths.items()
        if path.name.lower() == picture_sets.MANIFEST
        for folder, label in picture_sets.manifest_labels(data, f"{name}: {path}").items()
    }
    before, skipped = len(contents.records), []
    for path, data in paths.items():
        place, suffix = f"{name}: {path}", path.suffix.lower()
        if is_picture(data) or suffix in _PICTURE_SUFFIXES:
            contents.add(place, labels.get(path.parent, path.parent.name or None), data)
        elif path.name.lower() == picture_sets.MANIFEST:
            continue
        elif suffix in _SAMPLE_SUFFIXES:
            _read_single(data, place, contents)
        else:
            skipped.append(str(path))
    if len(contents.records) == before:
        raise InputError(f"{name}: it holds no pictures or samples")
    if skipped:
        contents.notes.append(
            f"{name}: skipped {counted(len(skipped), 'other file')}, {listed(skipped, 3)}."
        )
