"""From strokes, a picture or a document to its pages of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from glyphmap.errors import InputError, LimitError, NoInkError, located
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import Notebook
from glyphmap.limits import Limits
from glyphmap.pacing import checkpoint, time_for_page
from glyphmap.paper.decoding.document import pages_of
from glyphmap.paper.decoding.photo import BLANK_PAPER, check_bytes
from glyphmap.reading.layout.lines import find_lines
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage
from glyphmap.reading.vote.views import Drawer, from_centre_lines, from_strokes

_NOWHERE = (0, 0, 0, 0)


def read_pages(reader: Reader, source: Any, limits: Limits) -> Iterator[ReadPage]:
    """One page at a time, for whoever shows progress.

    A page that cannot be read comes with its fault, which is raised only if no page has any ink.
    """
    pages = _ways_to_read(reader, source, limits)
    faults, has_ink = [], False
    for number, read in enumerate(pages, 1):
        checkpoint()
        try:
            with time_for_page(limits):
                page = replace(read(), of=len(pages))
        except InputError as fault:
            if len(pages) == 1:
                raise
            faults.append((number, fault))
            page = ReadPage(_NOWHERE, [], len(pages), fault)
        has_ink |= bool(page.lines)
        if number == len(pages) and not has_ink and faults:
            with located(f"page {faults[0][0]}"):
                raise faults[0][1]
        if number == len(pages) and not has_ink and isinstance(source, bytes):
            raise NoInkError(BLANK_PAPER)
        yield page


def as_notebook(source: Any, limits: Limits) -> Notebook:
    if isinstance(source, str | PathLike):
        check_bytes(source, limits)
    if not isinstance(source, Drawing | Notebook):
        source = Drawing.parse(source, limits.max_text_points, "max_text_points")
    notebook = source if isinstance(source, Notebook) else Notebook((source,))
    if (count := sum(page is not None for page in notebook.pages)) > limits.max_pages:
        cause = f"it has ink on {count:,} pages; the limit is {limits.max_pages:,}"
        raise LimitError(cause, setting="max_pages")
    return notebook


def _ways_to_read(reader: Reader, source: Any, limits: Limits) -> Sequence[Callable[[], ReadPage]]:
    if isinstance(source, bytes):
        from glyphmap.reading.pictures.document import read_photo  # SciPy is slow to import

        return [partial(read_photo, reader, decode, limits) for decode in pages_of(source, limits)]
    notebook = as_notebook(source, limits)
    drawer = from_centre_lines if notebook.is_traced else from_strokes
    return [partial(_read_ink, reader, page, drawer, limits) for page in notebook.pages]


def _read_ink(reader: Reader, page: Drawing | None, drawer: Drawer, limits: Limits) -> ReadPage:
    if page is None:
        return ReadPage(_NOWHERE, [])
    return ReadPage(page.box, reader.read(find_lines(pieces_of_drawing(page, limits)), drawer))
