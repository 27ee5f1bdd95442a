"""InkML, the W3C's format for digital ink."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.sax.saxutils import escape

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from glyphmap.errors import InputError, LimitError, counted, located, quoted
from glyphmap.formats.contents import Contents, Record, Wanted, Written
from glyphmap.formats.inkml_values import Layout, parse_points
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.paper.picture import Picture
from glyphmap.recognition.sample import Sample, as_drawing

_XML = "{http://www.w3.org/XML/1998/namespace}"
_INK_TAGS = ("trace", "traceGroup", "traceView")
_ELEMENTS_PER_SAMPLE = 20

Tree = list[Any]
"""A trace is a list of points. A group is a _Group of traces and groups."""


class _Group(list[Any]):
    pass


def read(text: str, name: str, wanted: Wanted) -> Contents:
    if text.count("<") > _ELEMENTS_PER_SAMPLE * wanted.limits.max_samples:
        raise LimitError(
            f"{name}: it has too many elements for {wanted.limits.max_samples:,} samples"
        )
    try:
        document = _Document(text, name, wanted.limits)
        unused = {t for part in document.root if part.tag in _INK_TAGS for t in part.iter("trace")}
        contents = Contents.of(_records(document, wanted, unused), wanted.limits)
    except RecursionError:
        raise InputError(
            f"{name}: its groups or contexts nest too deeply, or refer to themselves"
        ) from None
    left_out = f"{name}: left out {counted(len(unused), 'trace')} outside the labelled groups."
    return contents.noting(left_out) if unused else contents


def _records(document: "_Document", wanted: Wanted, unused: set[Element]) -> Iterator[Record]:
    """The traces that they use are struck from `unused`."""
    for element in list(_labelled(document.root, wanted.as_text)) or [document.root]:
        # A group may hold a trace, and a view of it too.
        strokes = list({id(stroke): stroke for stroke in _strokes(document.ink(element))}.values())
        with located(document.place(element)):
            drawing = Drawing.parse(strokes, wanted.max_points)
        yield Record(document.place(element), _truth(element), drawing)
        unused.difference_update(document.traces)
        document.traces.clear()


def _truth(element: Element) -> str | None:
    # The recommendation's examples say "truth"; some collections say "label".
    for note in chain(*(element.iterfind(f"annotation[@type='{t}']") for t in ("truth", "label"))):
        text = note.text or ""
        return text if note.get(f"{_XML}space") == "preserve" else text.strip()
    return None


def _labelled(element: Element, outermost: bool) -> Iterator[Element]:
    """The innermost labelled groups are the characters; the outermost are the texts."""
    has_label = _truth(element) is not None
    if has_label and outermost:
        yield element
        return
    groups = [child for child in element if child.tag in _INK_TAGS[1:]]
    inner = [found for group in groups for found in _labelled(group, outermost)]
    yield from inner or [element] * has_label


def _strokes(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, _Group):
        for child in tree:
            yield from _strokes(child)
    else:
        yield tree


class _Document(TreeBuilder):
    def __init__(self, text: str, name: str, limits: Limits):
        super().__init__()
        self.name = name
        self.lines: dict[Element, int] = {}
        self.by_id: dict[str, Element] = {}
        self.traces: dict[Element, Tree] = {}
        self.layouts: dict[Element, Layout] = {}
        # Views can use the same ink over and over, so the work is bounded by the file's size.
        self.budget = 4 * len(text) + 100_000
        self.most_points = limits.max_text_points
        self.parser = DefusedXMLParser(target=self)
        try:
            self.parser.feed(text.lstrip())
            self.root: Element = self.parser.close()
        except ParseError as error:
            cause = str(error).rpartition(":")[0]
            raise InputError(f"{name}, line {error.position[0]}: not valid XML ({cause})") from None
        except DefusedXmlException:
            raise InputError(f"{name}: XML entities are not allowed") from None
        if self.root.tag != "ink":
            raise InputError(f"{name}: expected InkML's <ink>, found {quoted(self.root.tag)}")
        self._assign_layouts(self.root, Layout())

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        element = super().start(tag.rpartition("}")[2], attributes)
        self.lines[element] = self.parser.parser.CurrentLineNumber
        if identifier := attributes.get(f"{_XML}id") or attributes.get("id"):
            self.by_id[identifier] = element
        return element

    def place(self, element: Element) -> str:
        return f"{self.name}, line {self.lines[element]}"

    def ink(self, element: Element) -> Tree:
        self.budget -= 20 + len(element.text or "")
        if self.budget < 0:
            raise LimitError(f"{self.place(element)}: its views repeat the same ink too often")
        if element.tag == "trace":
            if element not in self.traces:
                self.traces[element] = self._trace(element)
            return self.traces[element]
        if (source := self._target(element, "traceDataRef")) is not None:
            tree = self.ink(source)
            with located(self.place(element)):
                return _between(tree, _indexes(element.get("from")), _indexes(element.get("to")))
        group = _Group()
        for child in element:
            if child.tag in _INK_TAGS:
                tree = self.ink(child)
                continues = child.get("continuation") in ("middle", "end")
                if continues and group and not isinstance(group[-1], _Group):
                    group[-1] = group[-1] + tree
                else:
                    group.append(tree)
        return group

    def _trace(self, element: Element) -> Tree:
        text = element.text or ""
        with located(self.place(element)):
            if text.count(",") > self.most_points:
                raise LimitError(f"the limit is {self.most_points:,} points")
            layout = self.layouts.get(element, Layout())
            return [] if element.get("type") == "penUp" else parse_points(text, layout)

    def _target(self, element: Element, attribute: str) -> Element | None:
        reference = element.get(attribute, "").removeprefix("#")
        if not reference or (reference.startswith("Default") and reference not in self.by_id):
            return None
        if reference not in self.by_id:
            raise InputError(f"{self.place(element)}: nothing has the id {quoted(reference)}")
        return self.by_id[reference]

    def _assign_layouts(self, parent: Element, current: Layout) -> None:
        """A context holds for what follows it, unless a trace or a group names another."""
        for child in parent:
            if child.tag in ("context", "traceFormat") and parent is self.root:
                current = self._layout(child, current)
            elif child.tag in (*_INK_TAGS, "definitions"):
                self.layouts[child] = self._layout(child, current)
                self._assign_layouts(child, self.layouts[child])

    def _layout(self, element: Element, inherited: Layout) -> Layout:
        if element.tag == "traceFormat":
            channels = element.findall("channel")
            names = [channel.get("name", "").upper() for channel in channels]
            if "X" not in names or "Y" not in names:
                raise InputError(f"{self.place(element)}: the trace format needs channels X and Y")
            x, y = names.index("X"), names.index("Y")
            sign_x, sign_y = (-1 if channels[i].get("orientation") == "-ve" else 1 for i in (x, y))
            return Layout((x, y), (sign_x, sign_y))
        if element.tag in ("context", "inkSource"):
            for tag in ("traceFormat", "inkSource"):
                for source in (element.find(tag), self._target(element, f"{tag}Ref")):
                    if source is not None:
                        return self._layout(source, inherited)
        context = self._target(element, "contextRef")
        if context is None:
            return Layout() if element.get("contextRef") else inherited
        return self._layout(context, Layout())


def _indexes(text: str | None) -> list[int]:
    parts = text.split(":") if text else []
    if not all(part.isdecimal() and len(part) < 10 and int(part) > 0 for part in parts):
        raise InputError(f"from and to must be positions such as 2 or 1:3, not {quoted(text)}")
    return [int(part) for part in parts]


def _between(tree: Tree, first: list[int], last: list[int]) -> Tree:
    """A view's part of a tree. Positions count from 1 at each level, and both ends are included."""
    if not first and not last:
        return tree
    chosen = type(tree)(tree[first[0] - 1 if first else 0 : last[0] if last else None])
    if isinstance(chosen, _Group) and chosen:
        if last[1:]:
            chosen[-1] = _between(chosen[-1], [], last[1:])
        if first[1:]:
            chosen[0] = _between(chosen[0], first[1:], [])
    return chosen


def write(samples: Sequence[Sample]) -> Written:
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<ink xmlns="http://www.w3.org/2003/InkML">']
    for sample in samples:
        if not sample.is_grid:
            spaces = ' xml:space="preserve"' if sample.label != sample.label.strip() else ""
            lines.append("  <traceGroup>")
            lines.append(
                f'    <annotation type="truth"{spaces}>{escape(sample.label)}</annotation>'
            )
            for stroke in as_drawing(sample.glyph).strokes:
                points = ", ".join(f"{_decimal(x)} {_decimal(y)}" for x, y in stroke.tolist())
                lines.append(f"    <trace>{points}</trace>")
            lines.append("  </traceGroup>")
    losses = []
    if grids := sum(sample.is_grid for sample in samples):
        losses.append(f"InkML holds strokes: left out {counted(grids, 'bare grid')}.")
    if pictures := sum(isinstance(sample.glyph, Picture) for sample in samples):
        losses.append(
            f"InkML holds strokes: kept only the centre lines of {counted(pictures, 'picture')}."
        )
    return Written("\n".join([*lines, "</ink>", ""]).encode(), tuple(losses))


def _decimal(value: float) -> str:
    return np.format_float_positional(value, trim="-")
