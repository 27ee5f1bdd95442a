"""Walk an SVG's tree for the shapes that it paints, each with its transform and its style."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from fontTools.misc.transform import Identity, Transform

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError, located
from glyphmap.formats.ink.marks import Budget, colour_of, opacity_of
from glyphmap.formats.ink.svg_shapes import length_of, lines_of, transform_of
from glyphmap.formats.shared.markup import Markup
from glyphmap.ink.notebook import Colour

_INHERITED = (
    *("fill", "fill-opacity", "fill-rule", "stroke", "stroke-opacity", "stroke-width"),
    *("visibility", "mix-blend-mode"),
)
_GROUPS = ("svg", "g", "a", "switch")
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_COMMENT = re.compile(r"/\*.{0,2000}?\*/", re.DOTALL)
_DEEPEST, _MOST_REUSED = 300, 10_000

Style = dict[str, str]


@dataclass(frozen=True, eq=False)
class Shape:
    lines: list[Floats]
    stroke: float
    """How opaque its line is, from 0 to 1."""
    fill: float
    width: float
    is_even_odd: bool
    colour: Colour


def shapes_in(markup: Markup, budget: Budget) -> list[Shape]:
    return list(_Walker(markup, budget).shapes(markup.root, Identity, {}, 1.0, 0))


class _Walker:
    def __init__(self, markup: Markup, budget: Budget):
        self.markup, self.budget = markup, budget
        self.rules: dict[str, Style] = {}
        """By the last part of each selector: drawing programs seldom write more."""
        # A use of a use of a use could otherwise go on for ever.
        self.visits_left = sum(1 for _ in markup.root.iter()) + _MOST_REUSED
        for sheet in markup.root.iter("style"):
            for rule in _COMMENT.sub("", (sheet.text or "")[:200_000]).split("}"):
                selectors, _, declarations = rule.partition("{")
                style = _declared(declarations)
                for selector in selectors.split(","):
                    self.rules.setdefault(selector.strip().rpartition(" ")[2], {}).update(style)

    def shapes(
        self, element: Element, transform: Transform, inherited: Style, opacity: float, depth: int
    ) -> Iterator[Shape]:
        own = self._style(element)
        if own.get("display") == "none":
            return
        style = inherited | {
            name: own[name] for name in _INHERITED if own.get(name, "inherit") != "inherit"
        }
        opacity *= _share(own.get("opacity"))
        with located(self.markup.place(element)):
            self.visits_left -= 1
            if self.visits_left < 0:
                raise LimitError(f"it uses elements again more than {_MOST_REUSED:,} times")
            if depth > _DEEPEST:
                raise InputError("it uses itself, or is nested too deeply")
            transform = transform.transform(transform_of(own.get("transform", "")))
            if element.tag in ("use", "svg") and depth:
                transform = transform.translate(*(length_of(element.get(axis)) for axis in "xy"))
            lines = lines_of(element, transform, self.budget)
        if lines and style.get("visibility", "visible") == "visible":
            yield _painted(lines, style, opacity, transform)
        for child in self._children(element):
            yield from self.shapes(child, transform, style, opacity, depth + 1)

    def _children(self, element: Element) -> list[Element]:
        if element.tag != "use":
            return list(element) if element.tag in _GROUPS else []
        # Only an id within the file is followed.
        reference = next(filter(None, map(element.get, _HREFS)), "")
        target = self.markup.by_id.get(reference[1:]) if reference.startswith("#") else None
        return [] if target is None else list(target) if target.tag == "symbol" else [target]

    def _style(self, element: Element) -> Style:
        names = element.get("class", "").split()[:20]
        classes = (f"{tag}.{name}" for tag in ("", element.tag) for name in names)
        style = dict(element.attrib)
        for selector in (element.tag, *classes, f"#{element.get('id')}"):
            style |= self.rules.get(selector, {})
        return style | _declared(element.get("style", ""))


def _declared(text: str) -> Style:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    wanted = (*_INHERITED, "display", "opacity", "transform")
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in wanted}


def _share(text: str | None) -> float:
    return min(max(length_of(text, 1) / (100 if text and text.endswith("%") else 1), 0), 1)


def _painted(lines: list[Floats], style: Style, opacity: float, transform: Transform) -> Shape:
    if style.get("mix-blend-mode") in ("multiply", "darken"):  # as a highlighter's ink does
        opacity /= 2
    stroke, fill = (
        opacity * opacity_of(style.get(paint, default)) * _share(style.get(f"{paint}-opacity"))
        for paint, default in (("stroke", "none"), ("fill", "black"))
    )
    xx, xy, yx, yy, *_ = transform
    width = length_of(style.get("stroke-width"), 1) * abs(xx * yy - xy * yx) ** 0.5
    is_even_odd = style.get("fill-rule") == "evenodd"
    colour = colour_of(style.get("stroke" if stroke else "fill"))
    return Shape(lines, stroke * (width > 0), fill, width, is_even_odd, colour)
