"""A CSV with a square picture in each row and its label first or last, as on Kaggle."""

import math
from collections.abc import Iterator
from itertools import dropwhile

import numpy as np

from glyphmap.errors import InputError, LimitError, located, quoted
from glyphmap.formats.sets import pixel_sets, table
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File

_HEADINGS_OF_ROW_NUMBERS = ("", "id", "imageid", "index", "row")
_FEWEST_CELLS = pixel_sets.SIDES[0] ** 2


def holds(file: File) -> bool:
    return any(map(_is_picture, (cells for _, cells in table.first_rows(file))))


def read(file: File, wanted: Wanted) -> Contents:
    if file.text.count("\n") > 2 * wanted.limits.max_samples + 100:
        raise LimitError(
            f"{file.name}: the limit is {wanted.limits.max_samples:,} samples",
            setting="max_samples",
        )
    wide = [row for row in table.first_rows(file) if len(row[1]) >= _FEWEST_CELLS]
    headings = wide.pop(0)[1] if _is_header(wide[0][1]) else []
    if not wide:
        raise InputError(f"{file.name}: it has a header, but no pictures")
    first_line, first = wide[0]
    width = len(headings or first)
    side = math.isqrt(width)
    if width - side**2 > 2 or side not in pixel_sets.SIDES:
        raise InputError(
            f"{file.name}, line {first_line}: {width} cells are not a label and a square of pixels"
        )
    # A set is often sorted by label, so its first rows don't show which column that is.
    some = [cells for cells in table.spread_rows(file) if _is_picture(cells) and cells != headings]
    with located(file.name):
        column, pixels = _columns(headings, [first, *some], width, wanted)

    def rows() -> Iterator[pixel_sets.Row]:
        for line, cells in dropwhile(lambda row: row[0] < first_line, table.rows(file)):
            place = f"{file.name}, line {line}"
            with located(place):
                if len(cells) != width:
                    raise InputError(f"expected {width} cells, found {len(cells)}")
                values = _numbers(cells[pixels]).reshape(side, side)
                label = None if column is None else table.label_in(cells[column])
            yield place, label, values

    source = f"column {(column or 0) + 1} of {file.path.name}"
    return pixel_sets.as_contents(file, rows(), source, wanted)


def _columns(
    headings: list[str], rows: list[list[str]], width: int, wanted: Wanted
) -> tuple[int | None, slice]:
    """The labels' column, and the pixels'. One more before the pixels may number the rows."""
    spare = width - math.isqrt(width) ** 2
    is_numbered = bool(headings) and headings[0].strip().lower() in _HEADINGS_OF_ROW_NUMBERS
    if not spare or (spare == is_numbered and not wanted.label_column):
        if wanted.needs_labels:
            raise InputError("its rows are only pixels, with no column of labels")
        return None, slice(spare, None)
    if wanted.label_column:
        column = table.column_named(wanted.label_column, headings, width)
    elif len(named := table.headed_as_labels(headings)) == 1:
        [column] = named
    else:
        column = _by_content([cells for cells in rows if len(cells) == width], spare)
    if spare <= column < width - 1:
        raise InputError("the labels must come before the pixels, or be the last column")
    return column, slice(spare - 1, -1) if column == width - 1 else slice(spare, None)


def _by_content(rows: list[list[str]], spare: int) -> int:
    """A picture's corner is paper, so the labels are at the end that is unlike its neighbour."""
    differs = [
        sum(cells[end] != cells[inner] for cells in rows)
        for end, inner in ((spare - 1, spare), (-1, -2))
    ]
    if 0 < max(differs) <= 3 * min(differs):
        raise InputError(f"the labels could be first or last in each row: {table.HOW_TO_CHOOSE}")
    return spare - 1 if differs[0] >= differs[1] else len(rows[0]) - 1


def _is_picture(cells: list[str]) -> bool:
    return len(cells) >= _FEWEST_CELLS and all(map(_is_number, cells[2 : _FEWEST_CELLS - 1]))


def _is_header(cells: list[str]) -> bool:
    """pandas numbers the columns that have no names."""
    if not _is_picture(cells):
        return True
    return bool((np.diff(_numbers(cells[2 : _FEWEST_CELLS - 1])) == 1).all())


def _is_number(cell: str) -> bool:
    try:
        return math.isfinite(float(cell.replace(",", ".")))
    except ValueError:
        return False


def _numbers(cells: list[str]) -> np.ndarray:
    try:
        values = np.array(cells, float)
    except ValueError:
        values = np.array(
            [cell.replace(",", ".") if _is_number(cell) else "nan" for cell in cells], float
        )
    if len(faults := np.flatnonzero(~(np.abs(values) < 1e30))):
        raise InputError(f"pixel {faults[0] + 1} must be a number, not {quoted(cells[faults[0]])}")
    return values
