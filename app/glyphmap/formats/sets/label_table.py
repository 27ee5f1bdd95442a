"""A table that lists pictures with their labels: a labels.csv, or Hugging Face's metadata files."""

import posixpath
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from glyphmap.errors import InputError, located, quoted
from glyphmap.formats.sets import table
from glyphmap.formats.shared.contents import Wanted, as_label
from glyphmap.formats.shared.file import File
from glyphmap.recognition.labels import listed

_FILE_KEY = "file_name"
_HEADINGS_OF_FILES = ("file_name", "filename", "file", "image", "path")


class Finder:
    """Finds the file that a cell names: by its path, or failing that by its name or its stem."""

    def __init__(self, files: Iterable[File]):
        self._by_path: dict[str, File] = {}
        self._by_name: dict[str, File | None] = {}
        for file in files:
            self._by_path[_plain(str(file.path))] = file
            for name in {_plain(file.path.name), _plain(file.path.stem)}:
                self._by_name[name] = None if name in self._by_name else file

    def find(self, cell: str, lister: File) -> File | None:
        path = _plain(cell)
        beside = _plain(posixpath.join(lister.path.parent, path))
        by_path = self._by_path.get(beside) or self._by_path.get(path)
        name = posixpath.basename(path)
        stem, suffix = posixpath.splitext(name)
        # The pictures may have been converted since the table was made.
        by_stem = self._by_name.get(stem) if suffix[1:].isalpha() else None
        return by_path or self._by_name.get(name) or by_stem


def _plain(path: str) -> str:
    return posixpath.normpath(unicodedata.normalize("NFC", path.strip()).replace("\\", "/"))


def holds(file: File, finder: Finder) -> bool:
    if file.first_has(_FILE_KEY):
        return True
    rows = [cells for _, cells in table.first_rows(file) if len(cells) > 1]
    is_headed = any(
        table.headed_as_labels(cells)
        and any(c.strip().lower() in _HEADINGS_OF_FILES for c in cells)
        for cells in rows[:5]
    )
    found = sum(any(finder.find(cell, file) for cell in cells[:20]) for cells in rows)
    return is_headed or 2 * found >= len(rows) > 0


def is_named_as_one(file: File) -> bool:
    return file.path.stem.lower() == "labels" and bool(file.start)


def is_of_labels(file: File, folders: int) -> bool:
    """Rather than of writers or sizes, which must not overrule the pictures' folders."""
    rows = [list(file.first_value)] if file.is_json else [c for _, c in table.first_rows(file)[:5]]
    is_metadata = file.path.stem.lower() == "metadata" and folders == 1
    return is_named_as_one(file) or is_metadata or any(map(table.headed_as_labels, rows))


def read(file: File, finder: Finder, wanted: Wanted) -> dict[File, str]:
    rows = list(_json_rows(file) if file.is_json else table.rows(file))
    names = _column_of_files(rows, file, finder)
    first = next(
        n for n, (_, cells) in enumerate(rows) if _names_a_file(cells, names, file, finder)
    )
    # Above the first picture may be a title, and then the headings.
    above = [cells for _, cells in rows[:first] if len(cells) > 1]
    headings = above[-1] if above else []
    width = max(len(cells) for _, cells in rows[max(first - 1, 0) :])
    with located(file.name):
        column = _column_of_labels(headings, names, width, wanted)
    labels: dict[File, str] = {}
    for line, cells in rows[first:]:
        name, cell = (cells[at] if at < len(cells) else "" for at in (names, column))
        picture = finder.find(name, file)
        with located(f"{file.name}, line {line}"):
            if picture is None:
                raise InputError(f"there is no picture {quoted(name)}, or there are several")
            label = table.label_in(cell)
            if labels.setdefault(picture, label) != label:
                raise InputError(f"{quoted(name)} is listed before, as {quoted(labels[picture])}")
    return labels


def _json_rows(file: File) -> Iterator[table.Row]:
    keys = list(file.first_value)
    yield 0, keys
    for line, value in file.values():
        record = value if isinstance(value, dict) else {}
        cells = (as_label(record.get(key)) for key in keys)
        yield line, [cell if isinstance(cell, str) else "" for cell in cells]


def _names_a_file(cells: list[str], column: int, file: File, finder: Finder) -> bool:
    """Even one that is missing, which must be reported and not taken for a heading."""
    cell = cells[column] if column < len(cells) else ""
    suffix = posixpath.splitext(cell.strip())[1]
    is_named_as_one = len(cells) > 1 and suffix[1:].isalpha() and len(suffix) in (4, 5)
    return is_named_as_one or finder.find(cell, file) is not None


def _column_of_files(rows: Sequence[table.Row], file: File, finder: Finder) -> int:
    # A label such as 7 can be the stem of a picture too, so a whole name counts for more.
    votes: Counter[int] = Counter()
    for _, cells in rows[:200]:
        for column, cell in enumerate(cells[:20] if len(cells) > 1 else ()):
            if finder.find(cell, file):
                votes[column] += 2 if "." in cell else 1
    for column in table.headed_as_labels(rows[0][1]) if len(votes) > 1 else ():
        del votes[column]
    if not votes:
        raise InputError(f"{file.name}: no row has both a label and a picture that came with it")
    return votes.most_common(1)[0][0]


def _column_of_labels(headings: list[str], names: int, width: int, wanted: Wanted) -> int:
    if wanted.label_column:
        return table.column_named(wanted.label_column, headings, width)
    others = [column for column in range(width) if column != names]
    # pandas leaves the column of row numbers without a heading.
    titled = [column for column in others if "".join(headings[column : column + 1]).strip()]
    candidates = [c for c in table.headed_as_labels(headings) if c != names] or titled or others
    if len(candidates) > 1:
        which = listed(
            [headings[c] if c < len(headings) else f"column {c + 1}" for c in candidates]
        )
        raise InputError(f"the labels could be any of {which}: {table.HOW_TO_CHOOSE}")
    return candidates[0]
