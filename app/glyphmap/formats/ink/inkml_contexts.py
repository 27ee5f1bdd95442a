"""What InkML says about a trace elsewhere than in it: its channels and its brush."""

from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from glyphmap.errors import InputError, quoted
from glyphmap.formats.ink.inkml_values import Layout, values_in
from glyphmap.formats.shared.markup import Markup

INK_TAGS = ("trace", "traceGroup", "traceView")


@dataclass(frozen=True)
class Context:
    layout: Layout
    is_highlighter: bool = False


def target(markup: Markup, element: Element, attribute: str) -> Element | None:
    reference = element.get(attribute, "").removeprefix("#")
    if not reference or (reference.startswith("Default") and reference not in markup.by_id):
        return None
    if reference not in markup.by_id:
        raise InputError(f"{markup.place(element)}: nothing has the id {quoted(reference)}")
    return markup.by_id[reference]


class Contexts:
    def __init__(self, markup: Markup):
        self._markup = markup
        # Some files have more channels than X and Y without saying so. Their commas show how many.
        texts = (trace.text or "" for trace in markup.root.iter("trace"))
        point = next((text.partition(",")[0] for text in texts if "," in text), "")
        self._default = Context(Layout(channels=max(len(values_in(point[:500])), 2)))
        self._of: dict[Element, Context] = {}
        self._assign(markup.root, self._default)

    def of(self, trace: Element) -> Context:
        return self._of.get(trace, self._default)

    def _assign(self, parent: Element, current: Context) -> None:
        """A context holds for what follows it, unless a trace or a group names another."""
        for child in parent:
            if child.tag in ("context", "traceFormat", "brush") and parent is self._markup.root:
                current = self._within(child, current)
            elif child.tag in (*INK_TAGS, "definitions"):
                self._of[child] = self._within(child, current)
                self._assign(child, self._of[child])

    def _within(self, element: Element, inherited: Context) -> Context:
        context = inherited
        if element.get("contextRef"):
            named = target(self._markup, element, "contextRef")
            context = self._default if named is None else self._within(named, self._default)
        if (layout := self._layout(element)) is not None:
            context = replace(context, layout=layout)
        brush = element if element.tag == "brush" else self._brush_of(element)
        if brush is not None or element.get("brushRef"):
            context = replace(context, is_highlighter=self._is_highlighter(brush))
        return context

    def _layout(self, element: Element) -> Layout | None:
        if element.tag == "traceFormat":
            channels = element.findall("channel")
            names = [channel.get("name", "").upper() for channel in channels]
            if "X" not in names or "Y" not in names:
                place = self._markup.place(element)
                raise InputError(f"{place}: the trace format needs channels X and Y")
            x, y = names.index("X"), names.index("Y")
            sign_x, sign_y = (-1 if channels[i].get("orientation") == "-ve" else 1 for i in (x, y))
            optional = len(element.findall("intermittentChannels/channel"))
            return Layout((x, y), (sign_x, sign_y), len(channels), optional)
        if element.tag in ("context", "inkSource"):
            for tag in ("traceFormat", "inkSource"):
                for source in (element.find(tag), target(self._markup, element, f"{tag}Ref")):
                    if source is not None:
                        return self._layout(source)
        return None

    def _brush_of(self, element: Element) -> Element | None:
        """One that is named but missing is taken for a pen."""
        own = element.find("brush") if element.tag == "context" else None
        named = self._markup.by_id.get(element.get("brushRef", "").removeprefix("#"))
        return named if own is None else own

    def _properties(self, brush: Element | None) -> dict[str | None, str]:
        if brush is None:
            return {}
        own = {p.get("name"): p.get("value", "") for p in brush.iterfind("brushProperty")}
        return self._properties(self._brush_of(brush)) | own

    def _is_highlighter(self, brush: Element | None) -> bool:
        """As OneNote and Windows Ink save one."""
        properties = self._properties(brush)
        is_clear = properties.get("transparency", "").strip("0. ") != ""
        is_chisel = properties.get("tip") == "rectangle"
        return (is_clear and is_chisel) or properties.get("rasterOp") == "maskPen"
