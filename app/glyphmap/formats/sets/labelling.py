"""Give pictures and other ink their labels: from a table, their folders or their names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from glyphmap.errors import InputError, counted
from glyphmap.formats.sets import file_names, label_table, picture_zip, transcripts
from glyphmap.formats.shared import text
from glyphmap.formats.shared.contents import Wanted
from glyphmap.formats.shared.file import File
from glyphmap.recognition.labels import listed

_NO_LABELS = {
    "",
    "img",
    "imgs",
    "images",
    "pictures",
    "data",
    "train",
    "training",
    "test",
    "testing",
    "val",
    "valid",
    "validation",
}
"""Names of folders that say nothing about what is in them."""
_BY_NAMES = "set labels_from to names (--labels-from names)"


@dataclass(frozen=True)
class Labelling:
    labels: dict[File, Any]
    source: str = ""
    """Where they came from, in words, if the labels are worth listing."""
    used: Sequence[File] = ()
    """The tables and manifests that gave them."""
    left_out: Sequence[File] = ()
    notes: list[str] = field(default_factory=list)
    why_none: str = ""
    """For the files that got no label, and were not left out."""


def label(files: Sequence[File], spare: Sequence[File], folder: str, wanted: Wanted) -> Labelling:
    """`spare` are the files in no format of ink, and `folder` names what holds them all."""
    if wanted.as_text and not wanted.labels_from and (texts := transcripts.found_for(files, spare)):
        return _from_transcripts(files, texts)
    if wanted.labels_from in (None, "table"):
        finder = label_table.Finder(files)
        listing = [file for file in spare if label_table.holds(file, finder)]
        folders = {file.path.parent.name for file in files}
        is_asked = wanted.labels_from or wanted.label_column or folders <= _NO_LABELS
        tables = [t for t in listing if is_asked or label_table.is_of_labels(t, len(folders))]
        if tables:
            return _from_tables(files, tables, finder, wanted)
        for file in filter(label_table.is_named_as_one, spare if len(folders) == 1 else ()):
            raise InputError(
                f"{file.name}: expected a table with a picture and its label on each row. To do "
                "without it, set labels_from to folders (--labels-from folders)"
            )
        if wanted.labels_from:
            raise InputError("there is no table, such as a labels.csv, that lists the pictures")
    if wanted.labels_from == "names":
        return _from_names(files)
    if wanted.labels_from or any(file.path.parent.name for file in files):
        return _from_folders(files, spare, folder if wanted.labels_from else "", wanted)
    if wanted.as_text:
        why_none = (
            "put its text beside it in NAME.gt.txt, or list it in a labels.csv. To use the names, "
            + _BY_NAMES
        )
        return Labelling({}, why_none=why_none)
    if doubt := file_names.doubt_about([file.path for file in files]):
        but = f" The names were not used, since {doubt}."
        return Labelling(
            {},
            why_none="put it in a folder named after it, name it as in A_01.png, or list it in a "
            f"labels.csv.{but} To use them, {_BY_NAMES}",
        )
    return _from_names(files)


def _from_transcripts(files: Sequence[File], texts: dict[File, File]) -> Labelling:
    bare = [file for file in files if file not in texts]
    notes = [text.guess_note(one.name) for one in texts.values() if one.decoded[1]]
    if bare:
        names = listed([str(file.path) for file in bare], 3)
        notes.append(f"Left out {counted(len(bare), 'file')} with no NAME.gt.txt: {names}.")
    labels = {file: transcript.text for file, transcript in texts.items()}
    return Labelling(labels, "", list(texts.values()), bare, notes)


def _from_names(files: Sequence[File]) -> Labelling:
    labels = file_names.labels_in([file.path for file in files])
    return Labelling(dict(zip(files, labels, strict=True)), "the files' names")


def _from_tables(
    files: Sequence[File], tables: list[File], finder: label_table.Finder, wanted: Wanted
) -> Labelling:
    labels: dict[File, str] = {}
    for table in tables:
        for file, given in label_table.read(table, finder, wanted).items():
            if labels.setdefault(file, given) != given:
                raise InputError(
                    f"{table.name}: an earlier table labels {file.path} otherwise: keep only one"
                )
    source = listed(dict.fromkeys(table.path.name for table in tables))
    unlisted = [file for file in files if file not in labels]
    notes = []
    if unlisted:
        names = listed([str(file.path) for file in unlisted], 3)
        notes.append(f"Left out {counted(len(unlisted), 'file')} not listed in {source}: {names}.")
    return Labelling(labels, source, tables, unlisted, notes)


def _from_folders(
    files: Sequence[File], spare: Sequence[File], top: str, wanted: Wanted
) -> Labelling:
    manifests = [file for file in spare if file.path.name.lower() == picture_zip.MANIFEST]
    renamed: dict[PurePosixPath, Any] = {
        manifest.path.parent / folder: given
        for manifest in manifests
        for folder, given in picture_zip.manifest_labels(manifest).items()
    }
    labels = {
        file: renamed.get(file.path.parent, file.path.parent.name or top)
        for file in files
        if file.path.parent.name or top
    }
    paths, notes = [file.path for file in labels], []
    folders = sorted({path.parent.name for path in paths})
    say_little = len(folders) == 1 or (folders and set(folders) <= _NO_LABELS)
    if say_little and not (renamed or wanted.labels_from or file_names.doubt_about(paths)):
        named = sorted(set(file_names.labels_in(paths)))
        if len(named) > 1:
            notes.append(
                f"All have their folder's label, {listed(folders)}, but their names look like "
                f"labels too: {listed(named)}. To use those instead, {_BY_NAMES}."
            )
    why_none = "put it in a folder named after it, as the others are"
    return Labelling(labels, "their folders", manifests, notes=notes, why_none=why_none)
