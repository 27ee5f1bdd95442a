"""From strokes, a picture or a document to text."""

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import Any

from glyphmap.errors import LimitError
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import Notebook
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.paper.decoding.photo import check_bytes
from glyphmap.reading.layout.lines import find_lines
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.readers import Reader, reader_for
from glyphmap.reading.text import ReadPage, Text
from glyphmap.reading.vote.views import from_centre_lines, from_strokes
from glyphmap.recognition.model import Model


def read(
    model: Model,
    page: Any,
    only: str | None = None,
    labels: Iterable[str] | None = None,
    alternatives: int = 5,
    *,
    language: str = "en",
    vocabulary: Iterable[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Text:
    """Read a list of strokes, a Drawing, or the bytes of a picture or a PDF."""
    reader = reader_for(model, only, labels, alternatives, language=language, vocabulary=vocabulary)
    return Text.of(read_pages(reader, page, limits))


def read_pages(reader: Reader, source: Any, limits: Limits) -> Iterator[ReadPage]:
    """One page at a time, for whoever shows progress."""
    if isinstance(source, bytes):
        from glyphmap.reading.pictures.document import read_document  # SciPy is slow to import

        yield from read_document(reader, source, limits)
        return
    notebook = as_notebook(source, limits)
    count = len(notebook.pages)
    drawer = from_centre_lines if notebook.is_traced else from_strokes
    for page in notebook.pages:
        lines = find_lines(pieces_of_drawing(page, limits)) if page else []
        yield ReadPage(
            page.box if page else (0, 0, 0, 0), reader.read(lines, drawer) if lines else [], count
        )


def as_notebook(source: Any, limits: Limits) -> Notebook:
    if isinstance(source, str | PathLike):
        check_bytes(source, limits)
    if not isinstance(source, Drawing | Notebook):
        source = Drawing.parse(source, limits.max_text_points)
    notebook = source if isinstance(source, Notebook) else Notebook((source,))
    if (count := len(notebook.pages)) > limits.max_pages:
        raise LimitError(f"it has {count:,} pages; the limit is {limits.max_pages:,}")
    return notebook
