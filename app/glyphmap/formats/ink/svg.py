"""SVG's paths and polylines, drawn as lines or as filled outlines. Nothing in it runs or loads."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import LimitError
from glyphmap.formats.ink.marks import Budget, Mark, as_contents
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.formats.shared.markup import Markup
from glyphmap.paper.outlines import area_of, centre_lines

if TYPE_CHECKING:
    from glyphmap.formats.ink.svg_tree import Shape

_PIXELS_TO_TRACE = 200_000_000
_FEWEST_RULES = 5


def holds(file: File) -> bool:
    return file.root_tag == "svg"


def read(file: File, wanted: Wanted) -> Contents:
    from glyphmap.formats.ink.svg_tree import shapes_in  # fontTools is slow to import

    limits = wanted.limits
    shapes = shapes_in(Markup(file, limits.max_text_points), Budget(limits))
    shapes = _without_backdrop([shape for shape in shapes if shape.stroke or shape.fill])
    shapes = _without_dotted_paper(shapes)
    outlines = [shape for shape in shapes if _is_outline(shape)]
    if len(outlines) > limits.max_text_pieces:
        raise LimitError(
            f"{file.name}: it has more than the limit of {limits.max_text_pieces:,} shapes"
        )
    marks, traced = [], 0
    for shape in shapes:
        if _is_outline(shape):
            lines = centre_lines(shape.lines, shape.is_even_odd, _PIXELS_TO_TRACE // len(outlines))
            marks += [Mark(line, shape.fill) for line in lines]
            traced += sum(len(line) > 1 for line in lines)
        else:
            marks += [
                Mark(line, shape.stroke or shape.fill, width=shape.width) for line in shape.lines
            ]
    marks = list(_joined(_without_ruling(marks)))
    return as_contents(file.name, "an SVG", [marks], wanted, is_traced=2 * traced > len(marks))


def _is_outline(shape: "Shape") -> bool:
    """Programs that forget fill="none" leave their lines open, and outlines come back round."""
    if not shape.fill:
        return False
    gaps = sum(float(np.linalg.norm(line[0] - line[-1])) for line in shape.lines)
    length = sum(float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum()) for line in shape.lines)
    area = abs(sum(map(area_of, shape.lines)))
    if not shape.stroke:
        return area > 0 and gaps < 0.15 * length
    # With a line as well, it is an outline only if it is about as thin as a pen.
    return gaps < 0.01 * length and 0 < 2 * area / length < 0.03 * length / len(shape.lines)


def _box(lines: Sequence[Floats]) -> Floats:
    points = np.concatenate(lines)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _without_backdrop(shapes: list["Shape"]) -> list["Shape"]:
    """The first shapes are the paper, or its frame, if they are boxes around all the rest."""
    for number, shape in enumerate(shapes[: min(len(shapes) - 1, 5)]):
        (low, high), rest = _box(shape.lines), shapes[number + 1 :]
        inner = _box([line for other in rest for line in other.lines])
        slack = 0.05 * (high - low)
        is_around = (inner[0] >= low - slack).all() and (inner[1] <= high + slack).all()
        is_solid = abs(sum(map(area_of, shape.lines))) > 0.9 * (high - low).prod()
        if not (is_around and is_solid):
            return shapes[number:]
    return shapes[max(min(len(shapes) - 1, 5), 0) :]


def _without_dotted_paper(shapes: list["Shape"]) -> list["Shape"]:
    """Its dots are of one size, and stand in rows and columns as no writer's do."""
    boxes = [_box(shape.lines).round(2) for shape in shapes]
    in_rows, in_columns = (
        [(*np.round(high - low, 1), low[axis]) for low, high in boxes] for axis in (1, 0)
    )
    rows, columns = Counter(in_rows), Counter(in_columns)
    return [
        shape
        for shape, row, column in zip(shapes, in_rows, in_columns, strict=True)
        if min(rows[row], columns[column]) < 3 or rows[row] * columns[column] < 24
    ]


def _without_ruling(marks: list[Mark]) -> list[Mark]:
    """Many straight lines from one side of everything to the other are the paper's."""
    if not marks:
        return marks
    [extent] = np.diff(_box([mark.points for mark in marks]), axis=0)

    def is_rule(mark: Mark) -> bool:
        move = np.abs(mark.points[-1] - mark.points[0])
        return (
            len(mark.points) == 2 and move.min() < 1e-6 * move.max() and (move > 0.9 * extent).any()
        )

    others = [mark for mark in marks if not is_rule(mark)]
    return others if len(marks) - len(others) >= _FEWEST_RULES and others else marks


def _joined(marks: Sequence[Mark]) -> Iterator[Mark]:
    """To vary its width, a program saves a stroke as many short paths, end to end."""
    run: list[Mark] = []
    for mark in marks:
        if run and (mark.opacity != run[0].opacity or (mark.points[0] != run[-1].points[-1]).any()):
            yield _as_one(run)
            run = []
        run.append(mark)
    if run:
        yield _as_one(run)


def _as_one(run: list[Mark]) -> Mark:
    points = np.vstack([run[0].points, *(mark.points[1:] for mark in run[1:])])
    return replace(run[0], points=points)
