"""XML as a tree that knows its lines. No entity is expanded, and nothing is fetched."""

from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from glyphmap.errors import InputError, LimitError
from glyphmap.formats.shared.file import File

XML = "{http://www.w3.org/XML/1998/namespace}"
_DEEPEST = 200


class Markup(TreeBuilder):
    """Tags lose their namespaces."""

    def __init__(self, file: File, most_elements: int):
        super().__init__()
        if file.text.count("<") > 2 * most_elements:
            raise LimitError(
                f"{file.name}: it has more than the limit of {most_elements:,} elements",
                setting="max_text_points",
            )
        self.name = file.name
        self.by_id: dict[str, Element] = {}
        self._lines: dict[Element, int] = {}
        self._depth = 0
        self._parser = DefusedXMLParser(target=self)
        source = file.text.lstrip()
        self._lines_before = file.text.count("\n", 0, len(file.text) - len(source))
        try:
            self._parser.feed(source)
            self.root: Element = self._parser.close()
        except ParseError as error:
            line, cause = error.position[0] + self._lines_before, str(error).rpartition(":")[0]
            raise InputError(f"{file.name}, line {line}: not valid XML ({cause})") from None
        except DefusedXmlException:
            advice = "save it without them, as a plain SVG is"
            raise InputError(f"{file.name}: XML entities are not allowed: {advice}") from None

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        element = super().start(tag.rpartition("}")[2], attributes)
        self._lines[element] = self._parser.parser.CurrentLineNumber + self._lines_before
        self._depth += 1
        if self._depth > _DEEPEST:
            raise LimitError(f"{self.place(element)}: it is nested more than {_DEEPEST} deep")
        if identifier := attributes.get(f"{XML}id") or attributes.get("id"):
            self.by_id[identifier] = element
        return element

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])

    def place(self, element: Element) -> str:
        return f"{self.name}, line {self._lines[element]}"
