"""InkML, the W3C's format for digital ink."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

import numpy as np

from glyphmap.errors import InputError, LimitError, counted, located, quoted
from glyphmap.formats.ink.inkml_contexts import INK_TAGS, Contexts, target
from glyphmap.formats.ink.inkml_values import parse_points
from glyphmap.formats.ink.marks import highlights_note
from glyphmap.formats.shared.contents import Contents, Record, Wanted, Written
from glyphmap.formats.shared.file import File
from glyphmap.formats.shared.markup import XML, Markup
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.recognition.sample import Sample, as_drawing

_ELEMENTS_PER_SAMPLE = 10

Tree = list[Any]
"""A trace is a list of points. A group is a _Group of traces and groups."""


class _Group(list[Any]):
    pass


class _Trace(list[Any]):
    element: Element | None = None
    """None for a part that a view has cut out."""


def holds(file: File) -> bool:
    return file.root_tag == "ink"


def read(file: File, wanted: Wanted) -> Contents:
    name = file.name
    try:
        document = _Document(file, wanted.limits)
        unused = {t for part in document.root if part.tag in INK_TAGS for t in part.iter("trace")}
        contents = Contents.of(_records(document, wanted, unused), wanted.limits)
    except RecursionError:
        raise InputError(
            f"{name}: its groups or contexts nest too deeply, or refer to themselves"
        ) from None
    contents = contents.noting(*highlights_note(name, len(document.highlights)))
    left_out = f"{name}: left out {counted(len(unused), 'trace')} outside the labelled groups."
    return contents.noting(left_out) if unused else contents


def _records(document: "_Document", wanted: Wanted, unused: set[Element]) -> Iterator[Record]:
    """The traces that they use are struck from `unused`."""
    for element in list(_labelled(document.root, wanted.as_text)) or [document.root]:
        strokes = document.strokes(element)
        with located(document.place(element)):
            drawing = Drawing.parse(strokes, wanted.max_points)
        yield Record(document.place(element), _truth(element) or None, drawing)
        unused.difference_update(document.traces)
        document.traces.clear()


def _truth(element: Element) -> str | None:
    # The recommendation's examples say "truth"; some collections say "label".
    for note in chain(*(element.iterfind(f"annotation[@type='{t}']") for t in ("truth", "label"))):
        text = note.text or ""
        return text if note.get(f"{XML}space") == "preserve" else text.strip()
    return None


def _labelled(element: Element, outermost: bool) -> Iterator[Element]:
    """The innermost labelled groups are the characters; the outermost are the texts."""
    has_label = _truth(element) is not None
    if has_label and outermost:
        yield element
        return
    groups = [child for child in element if child.tag in INK_TAGS[1:]]
    inner = [found for group in groups for found in _labelled(group, outermost)]
    yield from inner or [element] * has_label


def _traces(tree: Any) -> Iterator[_Trace]:
    if isinstance(tree, _Group):
        for child in tree:
            yield from _traces(child)
    else:
        yield tree


class _Document:
    def __init__(self, file: File, limits: Limits):
        self.markup = Markup(file, _ELEMENTS_PER_SAMPLE * limits.max_samples)
        self.root, self.place = self.markup.root, self.markup.place
        self.contexts = Contexts(self.markup)
        self.traces: dict[Element, _Trace] = {}
        self.highlights: set[Element] = set()
        # Views can use the same ink over and over, so the work is bounded by the file's size.
        self.budget = 4 * len(file.text) + 100_000
        self.most_points = limits.max_text_points

    def strokes(self, element: Element) -> list[Tree]:
        """A trace that goes on from another is joined to it, wherever in the group that stands."""
        # A group may hold a trace, and a view of it too.
        traces = list({id(trace): trace for trace in _traces(self.ink(element))}.values())
        present = {trace.element for trace in traces}
        sequels: dict[Element | None, _Trace] = {}
        heads, unfinished = [], None
        for trace in traces:
            prior = self._prior(trace.element, unfinished)
            if prior is None or prior not in present or prior in sequels:
                heads.append(trace)
            else:
                sequels[prior] = trace
            if trace.element is not None and trace.element.get("continuation") in (
                "begin",
                "middle",
            ):
                unfinished = trace.element
        strokes = []
        for trace in heads:
            strokes.append(list(trace))
            last = trace
            while last.element in sequels:
                last = sequels.pop(last.element)
                strokes[-1] += last
        if sequels:
            raise InputError(f"{self.place(element)}: its traces continue each other in a ring")
        return strokes

    def _prior(self, trace: Element | None, unfinished: Element | None) -> Element | None:
        if trace is None or trace.get("continuation") not in ("middle", "end"):
            return None
        return target(self.markup, trace, "priorRef") if trace.get("priorRef") else unfinished

    def ink(self, element: Element) -> Tree:
        self.budget -= 20 + len(element.text or "")
        if self.budget < 0:
            raise LimitError(f"{self.place(element)}: its views repeat the same ink too often")
        if element.tag == "trace":
            if element not in self.traces:
                self.traces[element] = self._trace(element)
            return self.traces[element]
        if (source := target(self.markup, element, "traceDataRef")) is not None:
            tree = self.ink(source)
            with located(self.place(element)):
                return _between(tree, _indexes(element.get("from")), _indexes(element.get("to")))
        return _Group(self.ink(child) for child in element if child.tag in INK_TAGS)

    def _trace(self, element: Element) -> _Trace:
        text, trace = element.text or "", _Trace()
        trace.element = element
        context = self.contexts.of(element)
        with located(self.place(element)):
            if text.count(",") > self.most_points or len(text) > 200 * self.most_points:
                raise LimitError(f"the limit is {self.most_points:,} points")
            if context.is_highlighter:
                self.highlights.add(element)
            elif element.get("type") != "penUp":
                trace += parse_points(text, context.layout)
        return trace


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
            truth = f'    <annotation type="truth"{spaces}>{escape(sample.label)}</annotation>'
            lines.append(truth)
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
