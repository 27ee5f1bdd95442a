"""From strokes, a picture or a document to its pages of text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from glyphmap.errors import InputError, NoInkError, located
from glyphmap.limits import Limits
from glyphmap.pacing import checkpoint, time_for_page
from glyphmap.paper.decoding.photo import BLANK_PAPER
from glyphmap.reading.leaves import NOWHERE, Leaf, Scanned, leaves_of
from glyphmap.reading.page import PLAINLY, Asked, read_strokes
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage


def read_pages(reader: Reader, source: Any, limits: Limits) -> Iterator[ReadPage]:
    leaves = leaves_of(source, limits)
    return as_document((read_leaf(reader, leaf, limits) for leaf in leaves), leaves)


def read_leaf(reader: Reader, leaf: Leaf, limits: Limits, asked: Asked = PLAINLY) -> ReadPage:
    """A page that cannot be read comes with its fault."""
    checkpoint()
    try:
        with time_for_page(limits):
            if isinstance(leaf, Scanned):
                from glyphmap.reading.pictures.page import read_photo  # SciPy is slow to import

                page = read_photo(reader, leaf.photo(limits), limits, asked)
            else:
                page = read_strokes(reader, leaf, limits, asked)
    except InputError as fault:
        page = ReadPage(NOWHERE, [], fault=fault)
    return replace(page, number=leaf.number)


def as_document(pages: Iterable[ReadPage], leaves: Sequence[Leaf]) -> Iterator[ReadPage]:
    """The pages of one file. A page's fault is raised only if no page has any ink."""
    failed, has_ink = None, False
    for count, page in enumerate(pages, 1):
        if page.fault and len(leaves) == 1:
            raise page.fault
        failed = failed or (page if page.fault else None)
        has_ink |= page.has_ink
        if count == len(leaves) and not has_ink:
            if failed and failed.fault:
                with located(f"page {failed.number + 1}"):
                    raise failed.fault
            if isinstance(leaves[0], Scanned):
                raise NoInkError(BLANK_PAPER)
        yield replace(page, of=len(leaves))
