"""A bare JSON list of strokes, each a list of points."""

from collections.abc import Iterator

from glyphmap.errors import located
from glyphmap.formats.ink.marks import Budget, as_contents
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.ink.notebook import Mark


def holds(file: File) -> bool:
    return isinstance(file.first_value, list)


def read(file: File, wanted: Wanted) -> Contents:
    return as_contents(file.name, "a list", [list(_marks(file))], wanted)


def _marks(file: File) -> Iterator[Mark]:
    budget = Budget(file.limits)
    for number, (line, stroke) in enumerate(file.values(), 1):
        with located(f"{file.name}, line {line}: stroke {number}"):
            points = budget.points(stroke)
        yield Mark(points)
