"""A Xournal++ or Xournal notebook: pages of layers of strokes."""

from xml.etree.ElementTree import Element

from glyphmap.errors import InputError, located
from glyphmap.formats.ink.marks import Budget, as_contents, colour_of, numbers
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.formats.shared.markup import Markup
from glyphmap.ink.drawing import Box
from glyphmap.ink.notebook import WHITE, Look, Mark

_OPACITY_OF_HIGHLIGHTER = 0.5


def holds(file: File) -> bool:
    return file.root_tag == "xournal"


def read(file: File, wanted: Wanted) -> Contents:
    limits = wanted.limits
    markup = Markup(file, limits.max_pages * limits.max_text_pieces // 10)
    pages = markup.root.findall("page")
    return as_contents(
        file.name, "a notebook", (_look(page, markup, wanted) for page in pages), wanted
    )


def _look(page: Element, markup: Markup, wanted: Wanted) -> Look:
    background = page.find("background")
    paper = WHITE if background is None else colour_of(background.get("color"), WHITE)
    budget, marks = Budget(wanted.limits), []
    for stroke in page.iterfind("layer/stroke"):
        tool = stroke.get("tool")
        with located(markup.place(stroke)):
            points = numbers(stroke.text or "", budget)
            width = _width(stroke)
        # The eraser is saved as a stroke only in its whiteout mode.
        reach = width / 2 if tool == "eraser" else 0
        is_highlighter = tool == "highlighter"
        opacity = _OPACITY_OF_HIGHLIGHTER if is_highlighter else 1
        marks.append(
            Mark(points, opacity, is_highlighter, width, reach, colour_of(stroke.get("color")))
        )
    others = sum(one.tag != "stroke" for one in page.iterfind("layer/*"))
    others += background is not None and background.get("type") in ("pdf", "pixmap")
    return Look(tuple(marks), _box(page), paper, others)


def _box(page: Element) -> Box | None:
    try:
        width, height = float(page.get("width", "")), float(page.get("height", ""))
    except ValueError:
        return None
    return (0, 0, width, height) if 1 <= width < 1e6 and 1 <= height < 1e6 else None


def _width(stroke: Element) -> float:
    """The first number. The rest are the pressure's."""
    try:
        width = float(stroke.get("width", "1").split(maxsplit=1)[0])
    except (IndexError, ValueError):
        width = 0
    if not 1e-3 < width < 1e6:
        raise InputError("its width must be a number above 0")
    return width
