"""Read shapes.txt and signs.txt, and write their forms the way many different hands would."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Drawing

_STEPS_PER_CURVE = 4

# How hands differ. Lengths are in the file's units, where a character is 20 high.
_POINT_JITTER = 0.035  # as a share of the form's size
_STROKE_SHIFT = 0.7
_CHANCE_OF_ROUNDED_CORNER = 0.2
_CHANCE_OF_DRAGGED_PEN = 0.06
_CHANCE_OF_HOOK = 0.1
_HOOK_LENGTH = 1.5


@dataclass(frozen=True)
class Form:
    """One way to write a character: a line of either file."""

    labels: tuple[str, ...]
    tokens: tuple[str, ...]


@cache
def forms(file: str | None = None) -> tuple[Form, ...]:
    """Those of one file, or of both."""
    if file is None:
        return forms("shapes.txt") + forms("signs.txt")
    found = []
    labels: tuple[str, ...] = ()
    for line in files(__package__).joinpath(file).read_text("utf-8").splitlines():
        if line.startswith("["):
            labels = tuple(line[1:-1].split())
        elif line and not line.startswith("#"):
            found.append(Form(labels, tuple(line.split())))
    return tuple(found)


def write(form: Form, rng: np.random.Generator, sloppiness: float) -> Drawing:
    """Write the form once. A sloppiness of 0 is the shape as given, 1 an ordinary hand."""
    strokes = strokes_of(form.tokens, lambda: rng.random() < 0.5)
    extent = np.ptp(np.concatenate(strokes)[:, :2], axis=0)
    # A thin form wavers less across than along, or every l would become a zigzag.
    jitter = sloppiness * _POINT_JITTER * (extent + extent.max()) / 2
    written: list[Floats] = []
    for stroke in strokes:
        points = stroke[:, :2] + rng.normal(0, jitter, (len(stroke), 2))
        points += rng.normal(0, sloppiness * _STROKE_SHIFT, 2)
        rounded = rng.random(len(stroke)) < sloppiness * _CHANCE_OF_ROUNDED_CORNER
        sharp = (stroke[:, 2] > 0) & ~rounded
        line = _add_hooks(_curve(points, sharp), rng, sloppiness)
        if written and len(line) > 1 and rng.random() < sloppiness * _CHANCE_OF_DRAGGED_PEN:
            line = np.concatenate([written.pop(), line])
        written.append(line)
    return Drawing.from_arrays(written)


def strokes_of(tokens: Iterable[str], keeps_part: Callable[[], bool]) -> list[Floats]:
    """Strokes of rows (x, y, is_sharp), with each optional part kept or dropped."""
    strokes: list[list[tuple[float, float, bool]]] = [[]]
    keep = True
    for token in tokens:
        if token in "()":
            keep = token == ")" or keeps_part()
        elif keep and token == "|":
            strokes.append([])
        elif keep:
            x, y = token.rstrip("!").split(",")
            strokes[-1].append((float(x), float(y), token.endswith("!")))
    return [np.array(stroke) for stroke in strokes]


def _curve(points: Floats, sharp: Bools) -> Floats:
    """A line through the points, smooth except at the sharp ones."""
    ends = np.unique([0, *np.flatnonzero(sharp), len(points) - 1])
    runs = [
        _spline_basis(last - first + 1) @ points[first : last + 1] for first, last in pairwise(ends)
    ]
    return np.concatenate([*runs, points[-1:]])


@cache
def _spline_basis(count: int) -> Floats:
    """The matrix that turns `count` points into a Catmull-Rom curve, less its last point."""
    t = np.arange(_STEPS_PER_CURVE)[:, None] / _STEPS_PER_CURVE
    points = np.eye(count)
    tangents = np.gradient(points, axis=0)
    return np.concatenate(
        [
            (2 * t**3 - 3 * t**2 + 1) * points[i]
            + (t**3 - 2 * t**2 + t) * tangents[i]
            + (3 * t**2 - 2 * t**3) * points[i + 1]
            + (t**3 - t**2) * tangents[i + 1]
            for i in range(count - 1)
        ]
    )


def _add_hooks(line: Floats, rng: np.random.Generator, sloppiness: float) -> Floats:
    """A pen often skids as it lands and as it leaves."""
    if len(line) == 1:
        return line
    hooked = rng.random((2, 1)) < sloppiness * _CHANCE_OF_HOOK
    landing, leaving = line[[0, -1]] + hooked * rng.normal(0, _HOOK_LENGTH, (2, 2))
    return np.vstack([landing, line, leaving])
