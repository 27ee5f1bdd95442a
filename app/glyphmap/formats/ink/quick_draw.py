"""The ndjson of Quick, Draw!: a stroke is a list of x, one of y and, in the raw files, of times."""

from collections.abc import Iterator
from typing import Any

from glyphmap.errors import InputError, located
from glyphmap.formats.shared.contents import Contents, Record, Wanted, as_label
from glyphmap.formats.shared.file import File
from glyphmap.ink.drawing import Drawing


def holds(file: File) -> bool:
    return file.first_has("drawing")


def read(file: File, wanted: Wanted) -> Contents:
    contents = Contents.of(_records(file, wanted), wanted.limits)
    return (
        contents.understood("drawing", f"the words of {file.path.name}")
        if wanted.needs_labels
        else contents
    )


def _records(file: File, wanted: Wanted) -> Iterator[Record]:
    for line, record in file.values():
        place = f"{file.name}, line {line}"
        with located(place):
            if not isinstance(record, dict) or not isinstance(record.get("drawing"), list):
                raise InputError('expected {"word": …, "drawing": […]}')
            strokes = [_points(stroke, n) for n, stroke in enumerate(record["drawing"], 1)]
            drawing = Drawing.parse(strokes, wanted.max_points)
        yield Record(place, as_label(record.get("word")), drawing)


def _points(stroke: Any, number: int) -> list[list[Any]]:
    match stroke:
        case [list(xs), list(ys), *_] if len(xs) == len(ys):
            return [[x, y] for x, y in zip(xs, ys, strict=True)]
    raise InputError(f"stroke {number} must be a list of x and an equally long list of y")
