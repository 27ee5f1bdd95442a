"""An Excalidraw drawing, or what it puts on the clipboard. Only free-draw elements are writing."""

import math
import re
from typing import Any

import numpy as np

from glyphmap.errors import InputError, located, quoted
from glyphmap.formats.ink import lz_string
from glyphmap.formats.ink.marks import Budget, as_contents, checked, colour_of, opacity_of
from glyphmap.formats.shared import json_values
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.ink.notebook import Mark

_TYPE = re.compile(r'"type"\s*:\s*"excalidraw')
_PICTURE = re.compile(r'"dataURL"\s*:\s*"[^"]*"')
_OBSIDIAN = re.compile(r"^[ \t]*(excalidraw-plugin:|#+ Excalidraw Data)", re.MULTILINE)
_FENCE = re.compile(
    r"# Drawing\s*```(json|compressed-json)(.*?)^[ \t]*```", re.MULTILINE | re.DOTALL
)
# Its free-draw line is this many times as wide as its strokeWidth says.
_BREADTH = 4.25


def holds(file: File) -> bool:
    if file.is_json:
        return file.start.startswith("{") and bool(
            _TYPE.search(file.start) or _TYPE.search(file.text[-200:])
        )
    return bool(_OBSIDIAN.search(file.start))


def read(file: File, wanted: Wanted) -> Contents:
    # Pasted pictures can be far larger than any record may be, and are not ink.
    source = _PICTURE.sub('"dataURL":""', file.text if file.is_json else _in_markdown(file))
    _, drawing = next(json_values.values(source, file.name, file.limits.max_json_bytes), (1, None))
    elements = drawing.get("elements") if isinstance(drawing, dict) else None
    if not isinstance(elements, list):
        raise InputError(f'{file.name}: an Excalidraw drawing needs a list of "elements"')
    budget, marks = Budget(wanted.limits), []
    for number, element in enumerate(elements, 1):
        is_ink = isinstance(element, dict) and element.get("type") == "freedraw"
        if is_ink and not element.get("isDeleted"):
            with located(f"{file.name}, element {number}"):
                marks.append(_mark(element, budget))
    return as_contents(file.name, "an Excalidraw drawing", [marks], wanted)


def _in_markdown(file: File) -> str:
    """As Obsidian's plugin keeps it."""
    with located(file.name):
        if not (block := _FENCE.search(file.text)):
            raise InputError("it is a note for Excalidraw, but its drawing is missing or cut off")
        if block[1] == "json":
            return "\n" * file.text.count("\n", 0, block.start(2)) + block[2]
        return lz_string.unpacked(block[2], file.limits.max_json_bytes)


def _mark(element: dict[str, Any], budget: Budget) -> Mark:
    """Its points count from its x and y, and it is turned clockwise about their box's middle."""
    points = budget.points(element.get("points"))
    x, y, angle = (_number(element, name, 0) for name in ("x", "y", "angle"))
    if angle and len(points):
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        points = (points - middle) @ np.array([[cos, sin], [-sin, cos]]) + middle
    opacity = _number(element, "opacity", 100) / 100 * opacity_of(element.get("strokeColor", ""))
    width = _BREADTH * abs(_number(element, "strokeWidth", 1))
    return Mark(
        checked(points + np.array([x, y])),
        opacity,
        width=width,
        colour=colour_of(element.get("strokeColor")),
    )


def _number(element: dict[str, Any], name: str, default: float) -> float:
    value = element.get(name, default)
    if not isinstance(value, int | float) or not abs(value) < 1e50:
        raise InputError(f"its {name} must be a number, not {quoted(value)}")
    return value
