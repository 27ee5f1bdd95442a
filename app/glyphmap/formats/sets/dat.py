"""sample.dat, from Heaton's program: a character, a colon, and 35 cells."""

import io
import re
import unicodedata
from collections.abc import Iterator, Sequence

from glyphmap.errors import InputError, counted, located, quoted
from glyphmap.formats.shared.contents import Contents, Record, Wanted, Written
from glyphmap.formats.shared.file import File
from glyphmap.ink.bits import COLUMNS, ROWS, Grid, as_rows
from glyphmap.recognition.labels import listed
from glyphmap.recognition.sample import Sample, as_cells

_CELLS = ROWS * COLUMNS
_FIRST_LINE = re.compile(r".{0,20}:\s*(?:[01]\s*){20}")


def holds(file: File) -> bool:
    return _FIRST_LINE.match(file.start) is not None


def resembles(file: File) -> bool:
    return re.search(r"^.{0,20}:\s*[01]{2}", file.start[:10_000], re.MULTILINE) is not None


def read(file: File, wanted: Wanted) -> Contents:
    return Contents.of(_records(file.text, file.name), wanted.limits)


def _records(text: str, name: str) -> Iterator[Record]:
    for number, line in enumerate(io.StringIO(text), 1):
        if line.strip():
            place = f"{name}, line {number}"
            with located(place):
                label, grid = _parse(line)
            yield Record(place, label, grid)


def _parse(line: str) -> tuple[str, Grid]:
    # The last colon, since the label may be one too.
    head, _, tail = line.rpartition(":")
    label = unicodedata.normalize("NFC", head.strip() or head[-1:])
    if len(label) != 1:
        raise InputError(
            f'expected one character, ":" and {_CELLS} cells, found {quoted(line.strip())}'
        )
    cells = "".join(tail[: 100 * _CELLS].split())
    if stray := cells.strip("01"):
        raise InputError(f'expected only 0 and 1 after "{label}:", found {quoted(stray[0])}')
    if len(cells) != _CELLS:
        raise InputError(f'expected {_CELLS} cells after "{label}:", found {len(cells)}')
    return label, Grid.parse(
        [cells[first : first + COLUMNS] for first in range(0, _CELLS, COLUMNS)]
    )


def write(samples: Sequence[Sample]) -> Written:
    short = [sample for sample in samples if len(sample.label) == 1]
    grids = [(sample.label, "".join(as_rows(as_cells(sample.glyph)))) for sample in short]
    lines = [f"{label}:{cells}\n" for label, cells in grids if "1" in cells]
    losses = []
    if long := sorted({sample.label for sample in samples if len(sample.label) > 1}):
        left_out = f"{counted(len(samples) - len(short), 'sample')} of {listed(long)}"
        losses.append(f"sample.dat takes labels of one character: left out {left_out}.")
    if blank := len(grids) - len(lines):
        losses.append(f"Left out {counted(blank, 'sample')} whose ink misses every cell.")
    if reduced := sum(not sample.is_grid for sample in short):
        drawn = counted(reduced, "sample")
        losses.append(f"sample.dat keeps only the 5×7 grid: {drawn} lost all finer detail.")
    return Written("".join(lines).encode(), tuple(losses))
