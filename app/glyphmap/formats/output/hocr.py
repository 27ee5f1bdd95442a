"""hOCR 1.2: the text with its boxes, as XHTML, for tools that make searchable PDFs and indexes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.metadata import version
from typing import NamedTuple

import numpy as np

from glyphmap.ink.drawing import Box
from glyphmap.reading.text import Text, TextLine
from glyphmap.reading.text import Word as ReadWord

# Boxes are whole numbers, so ink in large units, such as metres, is enlarged to this.
_SMALLEST_PAGE = 16
_ENLARGED_PAGE = 1000
_START = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
<title></title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
<meta name="ocr-system" content="glyphmap {version}"/>
<meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf"/>
</head>
<body>"""
_END = "</body>\n</html>"


class Word(NamedTuple):
    text: str
    box: Box
    confidence: float


class Line(NamedTuple):
    words: Sequence[Word]
    box: Box
    turns: int


def write(texts: Iterable[Text]) -> str:
    """One document with all the pages of all the texts."""
    pages = (
        (box, text.lines_on(page))
        for text in texts
        for page, box in zip(text.page_numbers, text.pages, strict=True)
    )
    return "\n".join(rows_of(pages))


def rows_of(pages: Iterable[tuple[Box, Sequence[Line | TextLine]]]) -> Iterator[str]:
    """The document's rows of markup, for which a page at a time is enough."""
    yield _START.format(version=version("glyphmap"))
    for number, page in enumerate(pages):
        yield from _page(number, *page)
    yield _END


def _page(number: int, page: Box, lines: Sequence[Line | TextLine]) -> Iterator[str]:
    left, top, right, bottom = page
    size = max(right - left, bottom - top)
    scale = _ENLARGED_PAGE / size if 0 < size < _SMALLEST_PAGE else 1

    def bbox(box: Box) -> str:
        within = np.clip(np.reshape(box, (2, 2)), page[:2], page[2:])
        low, high = (within - page[:2]) * scale
        return "bbox {} {} {} {}".format(*map(math.floor, low), *(math.ceil(n) or 1 for n in high))

    yield f'<div class="ocr_page" id="page_{number + 1}" title="{bbox(page)}; ppageno {number}">'
    for row, line in enumerate(lines, 1):
        name, place = f"{number + 1}_{row}", bbox(line.box)
        # Nothing is known of paragraphs, but some tools look for lines only within them.
        yield f'<div class="ocr_carea" title="{place}"><p class="ocr_par" title="{place}">'
        angle = f"; textangle {90 * line.turns}" if line.turns else ""
        yield f'<span class="ocr_line" id="line_{name}" title="{place}; baseline 0 0{angle}">'
        words: Sequence[Word | ReadWord] = line.words
        for count, word in enumerate(words, 1):
            title = f"{bbox(word.box)}; x_wconf {round(100 * word.confidence)}"
            tag = f'<span class="ocrx_word" id="word_{name}_{count}" title="{title}">'
            yield f"{tag}{escape(word.text)}</span>"
        yield "</span></p></div>"
    yield "</div>"
