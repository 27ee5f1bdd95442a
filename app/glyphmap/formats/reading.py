"""From a path, an upload or bytes to their contents, whatever they are packed in."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from glyphmap.errors import InputError, located
from glyphmap.formats import registry
from glyphmap.formats.ink import closed
from glyphmap.formats.own import model_file, workspace_documents, workspace_file
from glyphmap.formats.sets import file_sets, transcripts
from glyphmap.formats.shared import bundles
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import Notebook
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import is_pdf, is_picture
from glyphmap.recognition import archive

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\3\4", b"PK\5\6")
_UPLOAD = "the upload"


def read_path(path: Path, wanted: Wanted) -> Contents:
    return read_paths([path], wanted)


def read_paths(paths: Sequence[Path], wanted: Wanted, given: Mapping[Path, bytes] = {}) -> Contents:
    """Files and folders. `given` has the bytes of those that are not on disk."""
    if wanted.as_text and wanted.needs_labels:
        beside = (place for path in paths for place in transcripts.places_for(path))
        paths = [*paths, *sorted({place for place in beside if place.is_file()} - set(paths))]
    # Files from one folder are a flat set. From several, each folder's name is a label.
    is_flat = len({path.parent for path in paths}) == 1
    files, folders = [], {}
    for path in paths:
        name = "standard input" if path in given else str(path)
        with located(name):
            found = given[path] if path in given else _from_disk(path, wanted.limits)
        within = PurePosixPath(name if path in given else path.name if is_flat else path.as_posix())
        files.append(_opened(name, found if isinstance(found, bytes) else b"", within, wanted))
        if not isinstance(found, bytes):
            folders[files[-1]] = found

    def packed(file: File) -> Contents | None:
        if file in folders:
            return _read_bundle(folders[file], file.name, wanted)
        return _read_zip(file, wanted)

    if not files:
        return Contents(wanted.limits)
    name = str(paths[0].absolute().parent)
    return file_sets.read(files, name, wanted, skips=False, packed=packed)


def read_uploads(files: Sequence[tuple[str, bytes]], wanted: Wanted) -> Contents:
    """One named file, several, or the files of a folder with their paths."""
    if len(files) == 1:
        return read_bytes(files[0][1], files[0][0], wanted)
    with located(_UPLOAD):
        bundles.check_size(sum(len(data) for _, data in files), wanted.limits)
    # Workspaces that have no name are all exported under the same one.
    repeats = Counter(name for name, _ in files if name.endswith(".glyphmap"))
    files = [
        (name.replace(".glyphmap", f" ({n}).glyphmap") if repeats[name] > 1 else name, data)
        for n, (name, data) in enumerate(files, 1)
    ]
    return _read_bundle(bundles.without_litter(files), _UPLOAD, wanted, opens_zips=True)


def read_bytes(data: bytes, name: str, wanted: Wanted) -> Contents:
    file = _opened(name, data, PurePosixPath(name), wanted)
    return file_sets.read(
        [file], name, wanted, skips=False, packed=partial(_read_zip, wanted=wanted)
    )


def read_ink(data: bytes, name: str, limits: Limits, as_text: bool) -> Contents:
    """A file that is to be recognised or read there and then, which bounds it as a picture is."""
    bounds = {"max_import_bytes": limits.max_picture_bytes, "max_samples": 10 * limits.max_pages}
    wanted = Wanted(limits.model_copy(update=bounds), as_text=as_text, needs_labels=False)
    contents = read_bytes(data, name, wanted)
    if not contents.records:
        raise InputError(f"{name}: this is not a picture or ink, but a model: import it instead")
    return contents


def texts_in(
    data: bytes, name: str, limits: Limits
) -> tuple[list[Drawing | Notebook | bytes], tuple[str, ...]]:
    """With notes on what was left out. A file of several drawings has one on each page."""
    if is_picture(data) or is_pdf(data):
        return [data], ()
    contents = read_ink(data, name, limits, as_text=True)
    texts = [record.text() for record in contents.records]
    pages = tuple(text for text in texts if isinstance(text, Drawing))
    return [Notebook(pages)] if len(pages) == len(texts) else texts, contents.notes


def text_in(
    data: bytes, name: str, limits: Limits
) -> tuple[Drawing | Notebook | bytes, tuple[str, ...]]:
    """As `texts_in`, for an upload that must be a single text."""
    (text, *others), notes = texts_in(data, name, limits)
    if others:
        raise InputError(f"{name} holds several pictures or files: send one at a time")
    return text, notes


def _from_disk(path: Path, limits: Limits) -> bytes | dict[str, bytes]:
    try:
        if path.is_dir():
            return bundles.folder_files(path, limits)
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                if rest := workspace_documents.without_documents(file, limits):
                    return rest
        if (size := path.stat().st_size) > limits.largest_export:
            bundles.check_size(size, limits)
        return path.read_bytes()
    except OSError as error:
        raise InputError((error.strerror or "it cannot be read").lower()) from None


def _opened(name: str, data: bytes, path: PurePosixPath, wanted: Wanted) -> File:
    limits = _with_room_for_exports(data, wanted.limits)
    with located(name):
        bundles.check_size(len(data), limits)
        if data.startswith(_GZIP):
            data = bundles.gunzipped(data, limits)
            path = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    return File(name, data, limits, path)


def _with_room_for_exports(data: bytes, limits: Limits) -> Limits:
    """What a full workspace exports is a little larger than what it stores, and must load again."""
    is_workspace = workspace_documents.is_workspace(data)
    if is_workspace or (limits.takes_exports and data.startswith((b'{"label":"', b"<?xml"))):
        return limits.model_copy(update={"max_import_bytes": limits.largest_export})
    return limits


def _read_zip(file: File, wanted: Wanted) -> Contents | None:
    if not file.data.startswith(_ZIP):
        return None
    with located(file.name):
        inside = bundles.unzipped(file.data, file.limits)
        if archive.HEADER in inside:
            return replace(model_file.read(file.data, file.limits), limits=wanted.limits)
    closed.refuse(file.name, members=inside)
    if inside.get("mimetype", b"").startswith(b"application/xournal") and "content.xml" in inside:
        notebook = replace(file, data=inside["content.xml"])
        return registry.read(notebook, registry.format_of(notebook), wanted)
    return _read_bundle(inside, file.name, wanted)


def _read_bundle(
    members: Mapping[str, bytes], name: str, wanted: Wanted, opens_zips: bool = False
) -> Contents:
    # Samples keep their order, on which a seed's weights and the lines of `recognize` depend.
    members = bundles.in_page_order(members) if wanted.as_text else members
    paths = {PurePosixPath(path): data for path, data in members.items()}
    if index := next((path for path in paths if path.name == workspace_file.INDEX), None):
        inside = {
            str(p.relative_to(index.parent)): d
            for p, d in paths.items()
            if index.parent in p.parents
        }
        return workspace_file.read(inside, name, wanted)

    def packed(file: File) -> Contents | None:
        return _read_zip(file, wanted) if opens_zips and _is_loose_zip(file) else None

    return file_sets.read(
        _members(paths.items(), name, wanted, opens_zips), name, wanted, skips=True, packed=packed
    )


def _is_loose_zip(file: File) -> bool:
    """One that lies in a folder is most likely a copy of that, and is skipped."""
    return file.data.startswith(_ZIP) and not file.path.parent.name


def _members(
    members: Iterable[tuple[PurePosixPath, bytes]], name: str, wanted: Wanted, opens_zips: bool
) -> list[File]:
    """Unpacked, within one limit for all. A file and its own .gz count once."""
    files: dict[PurePosixPath, File] = {}
    size = 0
    for path, data in members:
        file = _opened(f"{name}: {path}", data, path, wanted)
        twin = files.get(file.path)
        if twin is None or twin.data != file.data:
            files[file.path if twin is None else path.with_name(f"{path.name} again")] = file
            with located(name):
                is_opened = opens_zips and _is_loose_zip(file)
                size += bundles.unpacked_size(file.data) if is_opened else len(file.data)
                bundles.check_size(size, wanted.limits)
    return list(files.values())
