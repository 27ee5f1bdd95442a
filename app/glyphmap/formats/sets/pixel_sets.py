"""What IDX files and tables of pixels share, with EMNIST's mapping files and its transposing."""

import re
from collections.abc import Iterable, Iterator
from os.path import commonprefix

import numpy as np

from glyphmap.errors import InputError, counted, quoted
from glyphmap.formats.shared.contents import Contents, Record, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.paper.character.pixels import Pixels

SIDES = range(5, 257)
_MAPPING_LINE = re.compile(r"\d{1,4}([ \t]+\d{2,5}){1,2}")
_LARGEST_MAPPING = 50_000

Row = tuple[str, str | None, np.ndarray]
"""Its place, its label and its (height, width) values."""


def is_mapping(file: File) -> bool:
    """On each line, a class's number and the code point of its character, or of both its cases."""
    lines = file.start.split("\n") if len(file.data) < _LARGEST_MAPPING else []
    filled = list(filter(None, map(str.strip, lines)))
    is_named_so = "map" in file.path.name.lower()
    return is_named_so and len(filled) > 1 and all(map(_MAPPING_LINE.fullmatch, filled))


def nearest_by_name(file: File, candidates: list[File], what: str) -> File | None:
    """The one whose path begins most like the file's."""
    shared = [len(commonprefix([str(file.path), str(c.path)])) for c in candidates]  # noqa: RUF071
    best = [other for other, size in zip(candidates, shared, strict=True) if size == max(shared)]
    if any(other.data != best[0].data for other in best):
        names = " and ".join(other.path.name for other in best[:2])
        raise InputError(f"{file.name}: both {names} could be its {what}: give only one of them")
    return best[0] if best else None


def as_contents(file: File, rows: Iterable[Row], source: str, wanted: Wanted) -> Contents:
    """`source` says where the labels came from."""
    part = _part_of_emnist(file)
    mappings = [m for m in file.others if is_mapping(m) and _part_of_emnist(m) in (part, None)]
    mapping = nearest_by_name(file, mappings, "mapping")
    if wanted.needs_labels and not mapping and part not in (None, "", "digits", "mnist"):
        raise InputError(f"{file.name}: EMNIST's classes need its mapping.txt: give that too")
    is_emnist = part is not None
    transposed = wanted.transposed if wanted.transposed is not None else is_emnist or bool(mapping)
    names = _characters(mapping) if mapping else None
    blanks = []

    def records() -> Iterator[Record]:
        for place, label, values in rows:
            if names is not None and label is not None and label.isdecimal():
                if label not in names:
                    raise InputError(f"{place}: the mapping has no class {quoted(label)}")
                label = names[label]  # noqa: PLW2901
            if pixels := Pixels.of(values.T if transposed else values):
                yield Record(place, label, pixels)
            else:
                blanks.append(place)

    contents = Contents.of(records(), wanted.limits)
    if not contents.records:
        raise InputError(f"{file.name}: it has no picture with any ink")
    if wanted.needs_labels and contents.records[0].label is not None:
        contents = contents.understood(
            "picture", source + (f" and {mapping.path.name}" if mapping else "")
        )
    if transposed and wanted.transposed is None:
        contents = contents.noting(
            f"{file.name}: its rows and columns were swapped, as EMNIST's need. To keep them, "
            "set transposed to no (--no-transposed)."
        )
    if blanks:
        return contents.noting(
            f"Left out {counted(len(blanks), 'blank picture')}, from {blanks[0]} on."
        )
    return contents


def _part_of_emnist(file: File) -> str | None:
    """Such as `letters`; empty if its name doesn't say which, and None if it is not EMNIST's."""
    found = re.search(r"emnist(?:[-_](?!train|test|mapping)([a-z]+))?", file.path.name.lower())
    return (found[1] or "") if found else None


def _characters(mapping: File) -> dict[str, str]:
    rows = filter(None, map(str.split, mapping.start.split("\n")))
    return {str(int(number)): chr(int(code)) for number, code, *_ in rows}
