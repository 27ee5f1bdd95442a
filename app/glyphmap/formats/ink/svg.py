"""SVG's paths and polylines, drawn as lines or as filled outlines. Nothing in it runs or loads."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import LimitError
from glyphmap.formats.ink.marks import Budget, as_contents
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.formats.shared.markup import Markup
from glyphmap.ink.notebook import Mark
from glyphmap.limits import Limits
from glyphmap.paper.outlines import area_of, centre_lines, pen_of, unfolded

if TYPE_CHECKING:
    from glyphmap.formats.ink.svg_tree import Shape

_PIXELS_TO_TRACE = 200_000_000
_FEWEST_RULES = 5
_LARGEST_DOT = 3  # in widths as `pen_of` gives them, which for a disc is its radius


def holds(file: File) -> bool:
    return file.root_tag == "svg"


def read(file: File, wanted: Wanted) -> Contents:
    return read_pages([file], file.name, wanted)


def read_pages(files: Iterable[File], name: str, wanted: Wanted) -> Contents:
    budget = Budget(wanted.limits)
    pages = [_marks_in(file, wanted.limits, budget) for file in files]
    is_traced = 2 * sum(traced for _, traced in pages) > sum(len(marks) for marks, _ in pages)
    return as_contents(name, "an SVG", [marks for marks, _ in pages], wanted, is_traced)


def _marks_in(file: File, limits: Limits, budget: Budget) -> tuple[list[Mark], int]:
    """And how many of them were traced, and so don't show which way the pen went."""
    from glyphmap.formats.ink.svg_tree import shapes_in  # its libraries are slow to import

    shapes = shapes_in(Markup(file, limits.max_text_points), budget)
    shapes = _without_backdrop([shape for shape in shapes if shape.stroke or shape.fill])
    shapes = _without_dotted_paper(shapes)
    outlines = set(filter(_is_outline, shapes))
    if len(outlines) > limits.max_text_pieces:
        raise LimitError(
            f"{file.name}: it has more than the limit of {limits.max_text_pieces:,} shapes",
            setting="max_text_pieces",
        )
    marks, traced = [], 0
    for shape in shapes:
        if shape in outlines:
            lines = _pen_paths(shape)
            if lines is None:
                pixels = _PIXELS_TO_TRACE // len(outlines)
                lines = centre_lines(shape.lines, shape.is_even_odd, pixels)
                traced += sum(len(line) > 1 for line in lines)
            width = pen_of(shape.lines)
            marks += [Mark(line, shape.fill, width=width, colour=shape.colour) for line in lines]
        else:
            marks += [
                Mark(line, shape.stroke or shape.fill, width=shape.width, colour=shape.colour)
                for line in shape.lines
            ]
    return list(_joined(_without_ruling(marks))), traced


def _pen_paths(shape: "Shape") -> list[Floats] | None:
    """If each of its rings is the outline of one stroke, or a dot."""
    if len({area_of(ring) > 0 for ring in shape.lines}) > 1 or (
        shape.is_even_odd and shape.lines[1:]
    ):
        return None  # it may have holes
    paths = []
    for ring in shape.lines:
        if np.ptp(ring, axis=0).max() < _LARGEST_DOT * pen_of([ring]):
            paths.append(ring.mean(axis=0, keepdims=True))
        elif (path := unfolded(ring)) is not None:
            paths.append(path)
        else:
            return None
    return paths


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
    if not shapes:
        return shapes
    boxes = np.array([_box(shape.lines) for shape in shapes])
    # In thousandths of the page, whatever its units are.
    boxes = (1000 * boxes / (np.ptp(boxes.reshape(-1, 2), axis=0).max() or 1)).round(2)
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
