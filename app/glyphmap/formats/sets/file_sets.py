"""Read files that came together: a folder, a ZIP, an upload, or the arguments of a command."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from glyphmap.errors import InputError, counted, located
from glyphmap.formats import picture, registry
from glyphmap.formats.ink import html, inkml, svg
from glyphmap.formats.own import jsonl
from glyphmap.formats.sets import dat, fonts, labelling, pixel_sets, pixel_table, transcripts
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.paper.decoding.photo import is_pdf
from glyphmap.recognition.labels import listed

# A damaged file with one of these endings is an error. Without one, it is just some other file.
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
_SAMPLE_SUFFIXES = {".jsonl", ".json", ".ndjson", ".dat", ".inkml", ".ttf", ".otf"}
_OTHER_INK_SUFFIXES = {".svg", ".xopp", ".xoj", ".excalidraw"}

Packed = Callable[[File], Contents | None]
"""Reads a file that holds other files, or gives None for any other."""


def read(
    files: Sequence[File],
    name: str,
    wanted: Wanted,
    *,
    skips: bool,
    packed: Packed = lambda _file: None,
) -> Contents:
    """With `skips`, a file in no known format is passed over with a note, and is no error."""
    for file in files:
        file.others = files
    parts: dict[File, Contents] = {}
    spare = []
    count = 0
    strays = _strays(files) if skips and wanted.needs_labels else set()
    for file in files:
        if file in strays or (wanted.as_text and transcripts.is_one(file)):
            spare.append(file)
        elif contents := packed(file) or _read_known(file, wanted, skips):
            parts[file] = contents
            if (count := count + len(contents.records)) > wanted.limits.max_samples:
                break  # joining them says where
        else:
            spare.append(file)
    if any(contents.records for contents in parts.values()):
        spare = [file for file in spare if not pixel_sets.is_mapping(file)]
    notes: list[str] = []
    bare = [file for file, contents in parts.items() if contents.is_one_without_label]
    if bare and wanted.needs_labels:
        found = labelling.label(bare, spare, name.rstrip("/\\").rpartition("/")[2], wanted)
        spare = [file for file in spare if file not in found.used]
        notes += _apply(found, bare, parts, spare if skips else None)
    if wanted.as_text and parts and not (wanted.needs_labels and bare):
        spare = [file for file in spare if not transcripts.is_one(file)]
    for file in spare:
        if not skips or _should_be_readable(file):
            registry.read(file, None, wanted)  # it says what is wrong
    if not parts:
        only = f", only {listed([str(file.path) for file in spare], 3)}" if spare else ""
        raise InputError(f"{name}: it holds no pictures or samples{only}")
    if not wanted.as_text and any(map(transcripts.is_one, spare)):
        notes.append("These were taken as single characters. To teach lines, use glyphmap adapt.")
    if spare:
        names = listed(sorted(str(file.path) for file in spare), 3)
        notes.append(f"{name}: skipped {counted(len(spare), 'other file')}, {names}.")
    return Contents.joined(parts.values(), wanted.limits).noting(*notes)


def _strays(files: Sequence[File]) -> set[File]:
    """Beside sorted pictures or files of samples, a drawing is a logo and a table is statistics."""
    formats = {file: registry.format_of(file) for file in files}
    has_pictures = any(file.path.parent.name and formats[file] is picture for file in files)
    if not has_pictures and set(formats.values()).isdisjoint((jsonl, dat, inkml, fonts)):
        return set()
    others = (svg, html, pixel_table) if has_pictures else (svg, html)
    return {file for file in files if formats[file] in others}


def _read_known(file: File, wanted: Wanted, skips: bool) -> Contents | None:
    known = registry.format_of(file)
    if known is None and skips and file.path.suffix.lower() in _PICTURE_SUFFIXES:
        known = picture
    if known is None or (skips and is_pdf(file.data) and not wanted.as_text):
        return None
    return registry.read(file, known, wanted)


def _should_be_readable(file: File) -> bool:
    """Sound JSON about something else, such as a data set's description, need not be."""
    is_foreign = isinstance(file.first_value, dict | str) and (
        file.first_has("file_name") or not file.first_has("label")
    )
    suffixes = _SAMPLE_SUFFIXES | _OTHER_INK_SUFFIXES
    return file.path.suffix.lower() in suffixes and not is_foreign and not registry.format_of(file)


def _apply(
    found: labelling.Labelling,
    bare: list[File],
    parts: dict[File, Contents],
    skipped: list[File] | None,
) -> list[str]:
    """Puts the labels on the parts' records, and returns what to tell the user."""
    for file in found.left_out:
        del parts[file]
    has_samples = bool(found.labels) or len(parts) > len(bare)
    labelled = []
    for file in filter(parts.__contains__, bare):
        [record] = parts[file].records
        is_picture = isinstance(record.ink, bytes)
        if file in found.labels:
            labelled.append(replace(record, label=found.labels[file]))
            parts[file] = replace(parts[file], records=(labelled[-1],))
        elif is_picture:
            with located(record.place):
                raise InputError(f"the picture has no label: {found.why_none}")
        elif has_samples and skipped is not None and file.path.suffix not in _SAMPLE_SUFFIXES:
            skipped.append(file)  # such as a logo beside the samples
            del parts[file]
    if not (labelled and found.source):
        return found.notes
    noun = "picture" if all(isinstance(record.ink, bytes) for record in labelled) else "drawing"
    said = Contents(bare[0].limits, tuple(labelled)).understood(noun, found.source)
    return [*said.notes, *found.notes]
