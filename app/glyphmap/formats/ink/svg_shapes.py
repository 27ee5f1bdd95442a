"""The geometry of SVG: a shape as lines of points, and transforms. svgelements parses them."""

import math
import re
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import svgelements
from fontTools.misc.transform import Identity, Transform

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, quoted
from glyphmap.formats.ink.marks import Budget, checked

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_STEP = re.compile(r"(\w{1,12})\s*\(([^()]*)\)")
_MOST_STEPS_IN_CURVE, _STEPS_PER_RADIAN = 8, 4

_QUANTITY = re.compile(f"({_NUMBER.pattern})([a-z%]*)")
_PATH_TOKEN = re.compile(f"{_NUMBER.pattern}|[A-Za-z]")
_NOT_IN_PATH = re.compile(r"[^-+.,\s\dMZLHVCSQTAE]|^\s*[^Mm\s]", re.IGNORECASE)
_TOKENS_PER_POINT = 8
_PIXELS_PER_INCH = 96
_DEGREES = {"deg": 1, "grad": 0.9, "rad": 180 / math.pi, "turn": 360}


def length_of(text: str | None, default: float = 0) -> float:
    """In pixels. A unit that depends on a font or on the viewport is overlooked."""
    if not (found := _QUANTITY.match((text or "").strip()[:50])):
        return default
    one = svgelements.Length(f"1{found[2]}").value(ppi=_PIXELS_PER_INCH)
    return float(found[1]) * (one if isinstance(one, float) else 1)


def lines_of(element: Element, transform: Transform, budget: Budget) -> list[Floats]:
    """Each is (n, 2). Other elements than shapes have none, and nor have rectangles."""

    def at(*names: str) -> list[float]:
        return [length_of(element.get(name)) for name in names]

    match element.tag:
        case "path":
            lines = _path(element.get("d", ""), budget)
        case "polyline" | "polygon" if element.get("points", "").strip():
            lines = _path(f"M{element.get('points')}{'Z' * (element.tag == 'polygon')}", budget)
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
    most = _TOKENS_PER_POINT * (budget.left + 1)
    if sum(1 for _ in islice(_PATH_TOKEN.finditer(data), most)) == most:
        budget.spend(most)
    if data.strip() == "none":
        return []
    lines: list[list[complex]] = []
    try:
        if _NOT_IN_PATH.search(data):
            raise ValueError("the parser would stop there without a word")
        for segment in svgelements.Path(_as_parsed(data)):
            if isinstance(segment, svgelements.Move):
                lines.append([])
            points = _flattened(segment)
            budget.spend(len(points))
            lines[-1] += points
    except InputError:
        raise
    except (ValueError, IndexError, TypeError, ArithmeticError, AttributeError):
        raise InputError(f"its path is not valid, or is cut off: {quoted(data)}") from None
    return [np.stack([np.real(line), np.imag(line)], axis=1) for line in lines if len(line) > 1]


def _as_parsed(data: str) -> str:
    """The parser refuses "1.", and searches back for the start of each subpath that has no move."""
    return re.sub(r"[Zz](?=\s*[^Mm\s])", "z m0 0", re.sub(r"(?<=\d)\.(?!\d)", "", data))


def _flattened(segment: Any) -> list[complex]:
    """The points after its start. The more it bends for its length, the more there are."""
    end = complex(segment.end.x, segment.end.y)
    if isinstance(segment, svgelements.Arc):
        steps = math.ceil(_STEPS_PER_RADIAN * abs(segment.sweep))
    elif isinstance(segment, svgelements.Curve):
        controls = [complex(point.x, point.y) for point in segment]
        bend = np.abs(np.diff(controls, 2)).sum() / (abs(end - controls[0]) + 1e-30)
        steps = math.ceil(min(7 * bend**0.5, _MOST_STEPS_IN_CURVE))
    else:
        steps = 1
    between = segment.npoint(np.arange(1, steps) / steps) if steps > 1 else ()
    return [*(complex(x, y) for x, y in between), end]


def transform_of(text: str) -> Transform:
    transform = Identity
    for name, arguments in _STEP.findall(text):
        values = [
            float(number) * _DEGREES[unit] if unit in _DEGREES else length_of(number + unit)
            for number, unit in _QUANTITY.findall(arguments)
        ]
        transform = transform.transform(_step(name, checked(np.array(values)).tolist()))
    return transform


def _step(name: str, values: list[float]) -> Any:
    """svgelements would pass over CSS's forms for three dimensions, and unknown ones."""
    match name, values:
        case "matrix", [_, _, _, _, _, _]:
            return values
        case "translate", [_] | [_, _]:
            return Identity.translate(*values)
        case "matrix3d", [xx, xy, _, _, yx, yy, _, _, _, _, _, _, x, y, _, _]:
            return xx, xy, yx, yy, x, y
        case "translate3d" | "scale3d", [x, y, _]:
            return _step(name.removesuffix("3d"), [x, y])
        case "translateZ" | "scaleZ", [_]:
            return Identity
        case "scaleX" | "scaleY", [by]:
            return Identity.scale(*((by, 1) if name == "scaleX" else (1, by)))
        case "skew", [_] | [_, _]:
            return Identity.skew(*map(math.radians, values))
        case "translateX", [x]:
            return Identity.translate(x, 0)
        case "translateY", [y]:
            return Identity.translate(0, y)
        case "scale", [_] | [_, _]:
            return Identity.scale(*values)
        case "rotate" | "rotateZ", [degrees]:
            return Identity.rotate(math.radians(degrees))
        case "rotate", [degrees, x, y]:
            return Identity.translate(x, y).rotate(math.radians(degrees)).translate(-x, -y)
        case "skewX", [degrees]:
            return Identity.skew(math.radians(degrees), 0)
        case "skewY", [degrees]:
            return Identity.skew(0, math.radians(degrees))
    raise InputError(f"its transform {name} with {len(values)} numbers is not one of SVG's")
