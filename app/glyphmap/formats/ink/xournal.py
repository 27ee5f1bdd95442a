"""A Xournal++ or Xournal notebook: pages of layers of strokes."""

from xml.etree.ElementTree import Element

from glyphmap.errors import InputError, located
from glyphmap.formats.ink.marks import Budget, Mark, as_contents, numbers
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.formats.shared.markup import Markup


def holds(file: File) -> bool:
    return file.root_tag == "xournal"


def read(file: File, wanted: Wanted) -> Contents:
    limits = wanted.limits
    markup = Markup(file, limits.max_pages * limits.max_text_pieces // 10)
    pages = markup.root.findall("page")
    return as_contents(
        file.name, "a notebook", (_marks(page, markup, wanted) for page in pages), wanted
    )


def _marks(page: Element, markup: Markup, wanted: Wanted) -> list[Mark]:
    budget, marks = Budget(wanted.limits), []
    for stroke in page.iterfind("layer/stroke"):
        tool = stroke.get("tool")
        with located(markup.place(stroke)):
            points = numbers(stroke.text or "", budget)
            width = _width(stroke)
        # The eraser is saved as a stroke only in its whiteout mode.
        reach = width / 2 if tool == "eraser" else 0
        marks.append(Mark(points, is_highlighter=tool == "highlighter", width=width, erases=reach))
    return marks


def _width(stroke: Element) -> float:
    """The first number. The rest are the pressure's."""
    try:
        width = float(stroke.get("width", "1").split(maxsplit=1)[0])
    except (IndexError, ValueError):
        width = 0
    if not 1e-3 < width < 1e6:
        raise InputError("its width must be a number above 0")
    return width
