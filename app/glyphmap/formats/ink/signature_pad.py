"""What the signature_pad library's toData() gives: a list of groups of points."""

from collections.abc import Iterator

from glyphmap.errors import InputError, located
from glyphmap.formats.ink.marks import Budget, as_contents, opacity_of
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.ink.notebook import Mark

_USUAL_REACH = 2.5


def holds(file: File) -> bool:
    return file.first_has("points")


def read(file: File, wanted: Wanted) -> Contents:
    return as_contents(file.name, "signature_pad's data", [list(_marks(file))], wanted)


def _marks(file: File) -> Iterator[Mark]:
    budget = Budget(file.limits)
    for number, (line, group) in enumerate(file.values(), 1):
        with located(f"{file.name}, line {line}: group {number}"):
            if not isinstance(group, dict):
                raise InputError('expected {"points": […]}')
            points = budget.points(group.get("points"))
        # Its widths are the radii of the dots that it draws with.
        width = group.get("maxWidth")
        reach = width if isinstance(width, int | float) and 1e-3 < width < 1e6 else _USUAL_REACH
        erases = reach if group.get("compositeOperation") == "destination-out" else 0
        yield Mark(
            points, opacity_of(group.get("penColor", "black")), width=2 * reach, erases=erases
        )
