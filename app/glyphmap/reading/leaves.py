"""The pages of whatever can be read, one by one, and a choice among them."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Self

from glyphmap.errors import InputError, LimitError, counted, quoted
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.ink.notebook import Look, Notebook
from glyphmap.limits import Limits
from glyphmap.paper.decoding import document
from glyphmap.paper.decoding.photo import Photo, check_bytes

NOWHERE: Box = (0, 0, 0, 0)
_SPAN = re.compile(r"([1-9][0-9]{0,5})(?:\s*([-–])\s*([1-9][0-9]{0,5})?)?")
_LAST = 10**6


@dataclass(frozen=True, eq=False)
class Scanned:
    """A page of a picture or a PDF."""

    number: int
    """From 0."""
    file: bytes | Path
    """A path lets a long stack wait on disk."""
    frame: int

    @property
    def data(self) -> bytes:
        return self.file if isinstance(self.file, bytes) else self.file.read_bytes()

    def photo(self, limits: Limits) -> Photo:
        return document.decode(self.data, limits, self.frame)


@dataclass(frozen=True, eq=False)
class Inked:
    """A page of strokes."""

    number: int
    drawing: Drawing | None
    is_traced: bool
    look: Look | None

    @property
    def box(self) -> Box:
        """The paper's, or failing that the ink's."""
        if self.look and self.look.box:
            return self.look.box
        return self.drawing.box if self.drawing else NOWHERE


Leaf = Scanned | Inked


@dataclass(frozen=True)
class PageChoice:
    spans: tuple[range, ...] = (range(_LAST),)
    """Of pages counted from 0."""

    @classmethod
    def parse(cls, text: str | None) -> Self:
        if not text:
            return cls()
        found = [_SPAN.fullmatch(part.strip()) for part in text.split(",", 1000)]
        spans = [range(int(m[1]) - 1, int(m[3] or (_LAST if m[2] else m[1]))) for m in found if m]
        if len(spans) < len(found) or not all(spans):
            raise InputError(f"pages must look like 3-7 or 1,4,9-, not {quoted(text)}")
        return cls(tuple(spans))

    def __contains__(self, number: int) -> bool:
        return any(number in span for span in self.spans)

    def check(self, count: int) -> None:
        if (first := min(span.start for span in self.spans)) >= count:
            raise InputError(f"there is no page {first + 1}, only {counted(count, 'page')}")


EVERY_PAGE = PageChoice()


def all_leaves(source: Any, limits: Limits) -> list[Leaf]:
    """Of strokes, a notebook, or the bytes of a picture or a PDF. None is decoded yet."""
    if isinstance(source, bytes):
        frames = document.frames_of(source, limits)
        return [Scanned(number, source, frame) for number, frame in enumerate(frames)]
    if isinstance(source, str | PathLike):
        check_bytes(source, limits)
    if not isinstance(source, Drawing | Notebook):
        source = Drawing.parse(source, limits.max_text_points, "max_text_points")
    book = source if isinstance(source, Notebook) else Notebook((source,))
    return [
        Inked(number, page, book.is_traced, book.looks[number] if book.looks else None)
        for number, page in enumerate(book.pages)
    ]


def leaves_of(source: Any, limits: Limits, chosen: PageChoice = EVERY_PAGE) -> list[Leaf]:
    leaves = all_leaves(source, limits)
    chosen.check(len(leaves))
    return within_limit([leaf for leaf in leaves if leaf.number in chosen], limits)


def within_limit(leaves: list[Leaf], limits: Limits) -> list[Leaf]:
    """A notebook's blank pages don't count."""
    most = limits.max_pages
    if sum(isinstance(leaf, Scanned) for leaf in leaves) > most:
        raise LimitError(f"the document is past the limit of {most:,} pages", setting="max_pages")
    if (count := sum(isinstance(leaf, Inked) and bool(leaf.drawing) for leaf in leaves)) > most:
        raise LimitError(f"it has ink on {count:,} pages; the limit is {most:,}", "max_pages")
    return leaves
