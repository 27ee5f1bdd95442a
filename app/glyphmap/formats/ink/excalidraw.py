"""An Excalidraw drawing, or what it puts on the clipboard. Only free-draw elements are writing."""

import math
from typing import Any

import numpy as np

from glyphmap.errors import InputError, located, quoted
from glyphmap.formats.ink.marks import Budget, Mark, as_contents, checked, opacity_of
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File


def holds(file: File) -> bool:
    return file.first_has("type") and str(file.first_value["type"]).startswith("excalidraw")


def read(file: File, wanted: Wanted) -> Contents:
    elements = file.first_value.get("elements")
    if not isinstance(elements, list):
        raise InputError(f'{file.name}: an Excalidraw drawing needs a list of "elements"')
    budget, marks = Budget(wanted.limits), []
    for number, element in enumerate(elements, 1):
        is_ink = isinstance(element, dict) and element.get("type") == "freedraw"
        if is_ink and not element.get("isDeleted"):
            with located(f"{file.name}, element {number}"):
                marks.append(_mark(element, budget))
    return as_contents(file.name, "an Excalidraw drawing", [marks], wanted)


def _mark(element: dict[str, Any], budget: Budget) -> Mark:
    """Its points count from its x and y, and it is turned clockwise about their box's middle."""
    points = budget.points(element.get("points"))
    x, y, angle = (_number(element, name, 0) for name in ("x", "y", "angle"))
    if angle and len(points):
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        points = (points - middle) @ np.array([[cos, sin], [-sin, cos]]) + middle
    opacity = _number(element, "opacity", 100) / 100 * opacity_of(element.get("strokeColor", ""))
    return Mark(checked(points + np.array([x, y])), opacity)


def _number(element: dict[str, Any], name: str, default: float) -> float:
    value = element.get(name, default)
    if not isinstance(value, int | float) or not abs(value) < 1e50:
        raise InputError(f"its {name} must be a number, not {quoted(value)}")
    return value
