"""CSV as spreadsheets save it: with commas, semicolons or tabs, empty rows, and a title on top."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest

from glyphmap.errors import InputError, quoted
from glyphmap.formats.shared.file import File
from glyphmap.recognition.labels import listed

LABEL_HEADINGS = (
    "label",
    "labels",
    "character",
    "char",
    "class",
    "digit",
    "letter",
    "symbol",
    "target",
    "text",
    "y",
)
HOW_TO_CHOOSE = "name the column with label_column (--label-column)"
_MISSING = ("nan", "n/a", "#n/a", "null")
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0+(?:[eE]\+0+)?")
_DELIMITERS = ",;\t|"
_BLANKS_AFTER_QUOTE = re.compile(r'(?<=[^\s,;|])"[ ]+(?=[,;|\t]|$)')
_LONE_QUOTE = re.compile(r'(^|\t)"(\t|$)', re.MULTILINE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")

Row = tuple[int, list[str]]
"""Its line and its cells."""


def rows(file: File) -> Iterator[Row]:
    """Those with anything in them, less their empty cells at the end and any empty column."""
    return _rows(file.text, file)


def first_rows(file: File) -> list[Row]:
    """Enough to tell a table by, or none if it is not one."""
    if file.start and not file.is_json:
        with suppress(InputError):
            return list(islice(_rows(file.text, file, strict=False), 30))
    return []


def spread_rows(file: File) -> list[list[str]]:
    """Some hundreds, from all over a table that has no line breaks within its cells."""
    text = file.text
    starts = {text.rfind("\n", 0, at) + 1 for at in range(0, len(text), len(text) // 300 + 1)}
    lines = (match[0] for start in sorted(starts) if (match := _LINE.match(text, start)))
    return [cells for _, cells in _rows("".join(lines), file)]


def _rows(text: str, file: File, strict: bool = True) -> Iterator[Row]:
    delimiter = _delimiter(file.start)
    first = [cells for _, cells in islice(_filled_rows(file.text, delimiter, file.name, False), 30)]
    columns = enumerate(zip_longest(*first, fillvalue=""))
    empty = [number for number, cells in columns if not "".join(cells).strip()]
    for line, cells in _filled_rows(text, delimiter, file.name, strict):
        for number in reversed(empty):
            del cells[number : number + 1]
        yield line, cells


def _filled_rows(text: str, delimiter: str, name: str, strict: bool) -> Iterator[Row]:
    lines = (_BLANKS_AFTER_QUOTE.sub('"', match[0]) for match in _LINE.finditer(text))
    # Plain TSV has no quoting, so there a quotation mark can be a label by itself.
    is_plain = delimiter == "\t" and _LONE_QUOTE.search(text, 0, 200_000)
    reader = csv.reader(
        lines,
        delimiter=delimiter,
        skipinitialspace=True,
        strict=strict,
        quoting=csv.QUOTE_NONE if is_plain else csv.QUOTE_MINIMAL,
    )
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: not valid CSV ({error})") from None


def _delimiter(start: str) -> str:
    """The one that parts the most lines. In a tie, a comma is taken for a decimal point."""
    lines = [line.strip() for line in start.split("\n")[:40]]
    best = max(reversed(_DELIMITERS), key=lambda mark: sum(mark in line for line in lines))
    return best if any(best in line for line in lines) else " "


def column_named(choice: str, headings: list[str], width: int) -> int:
    """By its heading, by its number from 1, or as `first` or `last`."""
    names = [heading.strip().casefold() for heading in headings]
    wanted = choice.strip().casefold()
    if wanted in names:
        return names.index(wanted)
    places = {"first": 0, "last": width - 1} | {str(n + 1): n for n in range(width)}
    if wanted not in places:
        among = f": it has {listed(headings)}" if headings else ""
        raise InputError(f"there is no column {quoted(choice)}{among}")
    return places[wanted]


def headed_as_labels(headings: list[str]) -> list[int]:
    """One called `label` settles it. Otherwise all that might be meant."""
    names = [heading.strip().casefold() for heading in headings]
    if "label" in names:
        return [names.index("label")]
    return [column for column, name in enumerate(names) if name in LABEL_HEADINGS]


def label_in(cell: str) -> str:
    """A column of floats has 7.0 for 7, and NaN where a label is missing."""
    label = cell.strip() or cell
    if not label or label.lower() in _MISSING:
        raise InputError("it has no label")
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(label)) else label
