"""What two independent readers, Poppler and PDFium, find in a PDF."""

import re
import subprocess
from contextlib import closing

import numpy as np
import pypdfium2
from defusedxml import ElementTree

from tests.support import program


def by_poppler(pdf):
    """For each page: its size, and its words with their boxes, in points from the top left."""
    found = subprocess.run(
        [program("pdftotext"), "-bbox", "-cropbox", "-", "-"],
        input=pdf,
        capture_output=True,
        check=True,
    )
    assert b"Error" not in found.stderr
    return [
        [
            (word.text, [float(word.get(side)) for side in ("xMin", "yMin", "xMax", "yMax")])
            for word in page
        ]
        for page in ElementTree.fromstring(found.stdout).iterfind(".//{*}page")
    ]


def by_pdfium(pdf):
    """Likewise."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return list(map(_words_on, document))


def _words_on(page):
    text = page.get_textpage()
    units = [pypdfium2.raw.FPDFText_GetUnicode(text, n) for n in range(text.count_chars())]
    shown = pypdfium2.PdfPosConv(page, (0, 0, *(round(100 * side) for side in page.get_size()), 0))
    words = []
    # It marks a hyphen at a line's end with a code of its own, and puts no break after it.
    for word in re.finditer(r"[^\s\x02]+\x02?", "".join(map(chr, units))):
        boxes = [text.get_charbox(n) for n in range(*word.span())]
        corners = np.array([shown.to_bitmap(*xy) for xy in np.reshape(boxes, (-1, 2))]) / 100
        spelled = word[0].replace("\2", "-").encode("utf-16", "surrogatepass").decode("utf-16")
        words.append((spelled, [*corners.min(axis=0), *corners.max(axis=0)]))
    return words


def plain_texts(pdf):
    """Of its first page, as plain `pdftotext` and as PDFium give it."""
    found = subprocess.run(
        [program("pdftotext"), "-l", "1", "-", "-"], input=pdf, capture_output=True, check=True
    )
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return found.stdout.decode(), document[0].get_textpage().get_text_range()


def sizes_of(pdf):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return [page.get_size() for page in document]


def bookmarks_of(pdf):
    """Each one's depth, title and page."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return [
            (mark.level, mark.get_title(), (target := mark.get_dest()) and target.get_index())
            for mark in document.get_toc()
        ]


def rendered(pdf, page=0, scale=1):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return document[page].render(scale).to_pil().convert("RGB")


def assert_words_lie_in_their_boxes(pdf, pages):
    """`pages` has each one's width, and its words with their boxes, in any one unit."""
    for found in (by_poppler(pdf), by_pdfium(pdf)):
        for words, size, (width, wanted) in zip(found, sizes_of(pdf), pages, strict=True):
            for text, box in wanted:
                low, high = np.reshape(box, (2, 2)) * size[0] / width + [[-1], [1]]
                boxes = [np.reshape(at, (2, 2)) for one, at in words if one == text]
                assert any(((low <= at) & (at <= high)).all() for at in boxes), (text, boxes)
