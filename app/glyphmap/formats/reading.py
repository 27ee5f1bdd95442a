"""Tell a file's format by its content, whatever its name, and hand it to that format's reader."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path, PurePosixPath

from glyphmap.errors import InputError, counted, located, quoted
from glyphmap.formats import bundles, dat, fonts, inkml, jsonl, picture_sets, text, workspace_file
from glyphmap.formats.contents import Contents, KeptModel, Record, Wanted
from glyphmap.limits import Limits
from glyphmap.paper.photo import is_pdf, is_picture
from glyphmap.recognition import archive
from glyphmap.recognition.labels import listed
from glyphmap.recognition.methods import METHODS

_FIRST_NAME_IN_ZIP = 30
_SAMPLE_SUFFIXES = {".jsonl", ".json", ".ndjson", ".dat", ".inkml", ".ttf", ".otf"}
_PICTURE_SUFFIXES = {
    ".png",
    ".jpg",
    ".jpeg",
    ".webp",
    ".tif",
    ".tiff",
    ".bmp",
    ".gif",
    ".heic",
    ".avif",
}


def read_path(path: Path, wanted: Wanted) -> Contents:
    with located(str(path)):
        try:
            if path.is_dir():
                found: bytes | dict[str, bytes] = bundles.folder_files(path, wanted.limits)
            else:
                if (size := path.stat().st_size) > wanted.limits.largest_export:
                    bundles.check_size(size, wanted.limits)
                found = path.read_bytes()
        except OSError as error:
            raise InputError((error.strerror or "it cannot be read").lower()) from None
    if isinstance(found, bytes):
        return read_bytes(found, str(path), wanted)
    return _read_bundle(found, str(path), wanted)


def read_uploads(files: Sequence[tuple[str, bytes]], wanted: Wanted) -> Contents:
    """One named file, or the files of a folder with their paths."""
    if len(files) == 1 and not is_picture(files[0][1]):
        return read_bytes(files[0][1], files[0][0], wanted)
    with located("the upload"):
        bundles.check_size(sum(len(data) for _, data in files), wanted.limits)
    return _read_bundle(bundles.without_litter(files), "the upload", wanted)


def read_bytes(data: bytes, name: str, wanted: Wanted) -> Contents:
    """Take off any packing, and read what is inside."""
    limits = _with_room_for_exports(data, wanted.limits)
    with located(name):
        bundles.check_size(len(data), limits)
        if data.startswith(b"\x1f\x8b"):
            data = bundles.gunzipped(data, limits)
        is_zip = data.startswith((b"PK\3\4", b"PK\5\6"))
        files = bundles.unzipped(data, limits) if is_zip else None
        if files and archive.HEADER in files:
            return Contents(
                wanted.limits, models=(KeptModel(archive.unpack(data, METHODS, limits)),)
            )
    return _read_plain(data, name, wanted) if files is None else _read_bundle(files, name, wanted)


def _with_room_for_exports(data: bytes, limits: Limits) -> Limits:
    """What a full workspace exports is a little larger than what it stores, and must load again."""
    is_workspace = data.startswith(workspace_file.INDEX.encode(), _FIRST_NAME_IN_ZIP)
    if is_workspace or (limits.takes_exports and data.startswith((b'{"label":"', b"<?xml"))):
        return limits.model_copy(update={"max_import_bytes": limits.largest_export})
    return limits


def _read_plain(data: bytes, name: str, wanted: Wanted) -> Contents:
    if is_picture(data) or is_pdf(data):
        return Contents(wanted.limits, (Record(name, None, data),))
    if data.startswith(fonts.SIGNATURES):
        return fonts.read(data, name, wanted)
    with located(name):
        source, guessed = text.decode(data)
        read = _reader_of(source)
    if not (contents := read(source, name, wanted)).records:
        raise InputError(f"{name}: the file is empty")
    return contents.noting(text.guess_note(name)) if guessed else contents


def _reader_of(source: str) -> Callable[[str, str, Wanted], Contents]:
    start = source.lstrip()[:200]
    # In sample.dat any character can be a label, brackets too.
    if start.startswith(("{", "[", "<")) and not start[1:].lstrip().startswith(":"):
        return inkml.read if start[0] == "<" else jsonl.read
    if start and not re.search(r":\s*[01]{2}", source[:10_000]):
        first_line = quoted(start.partition("\n")[0])
        raise InputError(f"this is not JSON, sample.dat or InkML; it begins {first_line}")
    return dat.read


def _read_bundle(files: Mapping[str, bytes], name: str, wanted: Wanted) -> Contents:
    paths = {PurePosixPath(path): data for path, data in files.items()}
    if index := next((path for path in paths if path.name == workspace_file.INDEX), None):
        inside = {
            str(p.relative_to(index.parent)): d
            for p, d in paths.items()
            if index.parent in p.parents
        }
        return workspace_file.read(inside, name, wanted)
    manifests = [path for path in paths if path.name.lower() == picture_sets.MANIFEST]
    labels = {
        path.parent / folder: label
        for path in manifests
        for folder, label in picture_sets.manifest_labels(
            paths.pop(path), f"{name}: {path}"
        ).items()
    }

    def is_image(path: PurePosixPath) -> bool:
        is_document = wanted.as_text and is_pdf(paths[path])
        return is_document or is_picture(paths[path]) or path.suffix.lower() in _PICTURE_SUFFIXES

    def read(path: PurePosixPath) -> Contents:
        if not is_image(path):
            return _read_plain(paths[path], f"{name}: {path}", wanted)
        label = labels.get(path.parent, path.parent.name or None)
        return Contents(wanted.limits, (Record(f"{name}: {path}", label, paths[path]),))

    known = [path for path in paths if is_image(path) or path.suffix.lower() in _SAMPLE_SUFFIXES]
    if not known:
        raise InputError(f"{name}: it holds no pictures or samples")
    contents = Contents.joined(map(read, known), wanted.limits)
    if skipped := sorted(map(str, paths.keys() - known)):
        return contents.noting(
            f"{name}: skipped {counted(len(skipped), 'other file')}, {listed(skipped, 3)}."
        )
    return contents
