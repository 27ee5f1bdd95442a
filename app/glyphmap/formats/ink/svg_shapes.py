"""The geometry of SVG: a shape as lines of points, and transforms. fontTools parses the paths."""

import math
import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from fontTools.misc.transform import Identity, Transform
from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, quoted
from glyphmap.formats.ink.marks import Budget, checked, numbers

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_STEP = re.compile(r"(\w{1,10})\s*\(([^()]*)\)")
_MOST_STEPS_IN_CURVE = 8

Point = tuple[float, float]


def length_of(text: str | None, default: float = 0) -> float:
    """Without its unit."""
    found = _NUMBER.match((text or "").strip()[:50])
    return float(found[0]) if found else default


def lines_of(element: Element, transform: Transform, budget: Budget) -> list[Floats]:
    """Each is (n, 2). Other elements than shapes have none, and nor have rectangles."""

    def at(*names: str) -> list[float]:
        return [length_of(element.get(name)) for name in names]

    match element.tag:
        case "path":
            lines = _path(element.get("d", ""), budget)
        case "polyline":
            lines = [numbers(element.get("points", ""), budget)]
        case "polygon":
            corners = numbers(element.get("points", ""), budget)
            lines = [np.vstack([corners, corners[:1]])]
        case "line":
            lines = [np.array([at("x1", "y1"), at("x2", "y2")])]
        case "circle" | "ellipse":
            turns = np.linspace(0, 2 * np.pi, 25)
            radii = at("r", "r") if element.tag == "circle" else at("rx", "ry")
            lines = [
                np.stack([-np.sin(turns), -np.cos(turns)], axis=1) * checked(np.array(radii))
                + at("cx", "cy")
            ]
        case _:
            return []
    matrix = checked(np.array(transform).reshape(3, 2))
    return [checked(checked(line) @ matrix[:2] + matrix[2]) for line in lines if len(line)]


def _path(data: str, budget: Budget) -> list[Floats]:
    if len(data) > 100 * budget.left:
        budget.spend(len(data))
    pen = _Pen(budget)
    try:
        parse_path(data, pen)
    except InputError:
        raise
    except (ValueError, IndexError, TypeError, ArithmeticError, AssertionError):
        raise InputError(f"its path is not valid, or is cut off: {quoted(data)}") from None
    return [np.array(line) for line in pen.lines if len(line) > 1]


class _Pen(BasePen):  # type: ignore[misc]
    """Flattens a path's curves."""

    def __init__(self, budget: Budget):
        super().__init__()
        self.budget = budget
        self.lines: list[list[Point]] = []

    def _moveTo(self, point: Point) -> None:  # noqa: N802
        self.budget.spend(1)
        self.lines.append([point])

    def _lineTo(self, point: Point) -> None:  # noqa: N802
        self.budget.spend(1)
        self.lines[-1].append(point)

    def _curveToOne(self, *controls: Point) -> None:  # noqa: N802
        a, b, c, d = (complex(*point) for point in (self.lines[-1][-1], *controls))
        # The more it bends for its length, the more steps it takes.
        bend = (abs(a - 2 * b + c) + abs(b - 2 * c + d)) / (abs(d - a) + 1e-30)
        steps = math.ceil(min(7 * bend**0.5, _MOST_STEPS_IN_CURVE)) or 1
        for step in range(1, steps + 1):
            t, u = step / steps, 1 - step / steps
            point = u**3 * a + 3 * u * u * t * b + 3 * u * t * t * c + t**3 * d
            self._lineTo((point.real, point.imag))


def transform_of(text: str) -> Transform:
    transform = Identity
    for name, arguments in _STEP.findall(text):
        values = [float(number) for number in _NUMBER.findall(arguments)]
        transform = transform.transform(_step(name, checked(np.array(values)).tolist()))
    return transform


def _step(name: str, values: list[float]) -> Any:
    match name, values:
        case "matrix", [_, _, _, _, _, _]:
            return values
        case "translate", [_] | [_, _]:
            return Identity.translate(*values)
        case "translateX", [x]:
            return Identity.translate(x, 0)
        case "translateY", [y]:
            return Identity.translate(0, y)
        case "scale", [_] | [_, _]:
            return Identity.scale(*values)
        case "rotate", [degrees]:
            return Identity.rotate(math.radians(degrees))
        case "rotate", [degrees, x, y]:
            return Identity.translate(x, y).rotate(math.radians(degrees)).translate(-x, -y)
        case "skewX", [degrees]:
            return Identity.skew(math.radians(degrees), 0)
        case "skewY", [degrees]:
            return Identity.skew(0, math.radians(degrees))
    raise InputError(f"its transform {name} with {len(values)} numbers is not one of SVG's")
