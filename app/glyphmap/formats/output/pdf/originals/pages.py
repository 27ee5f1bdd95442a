"""The pages of a PDF, taken over with their own text, links and annotations."""

import io
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
from fontTools.misc.transform import Transform
from pypdf import PdfReader

from glyphmap.arrays import Floats
from glyphmap.errors import InputError
from glyphmap.formats.output.pdf.binding import Part
from glyphmap.formats.output.pdf.objects import at
from glyphmap.formats.output.pdf.originals.belongings import belongings_of
from glyphmap.formats.output.pdf.originals.excerpt import Excerpt
from glyphmap.formats.output.pdf.originals.resources import FAULTS
from glyphmap.formats.output.pdf.proofs import Placed, Proof, Row
from glyphmap.paper.decoding.document import opened_pdf

_MOST_COVERED = 0.3  # of a word's box, by text that the page has already


def originals(
    data: bytes, proofs: Sequence[Proof]
) -> tuple[Part, list[tuple[Transform, list[Row]]]]:
    """For each page, also the way to it from the page as it is shown, and the words it lacks."""
    from pypdfium2.raw import FPDF_REMOVE_SECURITY

    found = []
    with opened_pdf(data) as pdf:
        for proof in proofs:
            with closing(pdf[proof.leaf.number]) as page:
                to_page = _from_shown(page)
                found.append((to_page, _without_typed(proof.rows, _typed(page, to_page))))
        # PDFium mends what is damaged and opens what needs no password, as it did for reading.
        pdf.save(mended := io.BytesIO(), flags=FPDF_REMOVE_SECURITY)
    try:
        reader = PdfReader(mended)
        excerpt = Excerpt(reader, [proof.leaf.number for proof in proofs])
        excerpt.sweep(excerpt.pages)
        belongings, notes = belongings_of(excerpt, at(reader.trailer, "Info"))
    except InputError:
        raise
    except FAULTS:
        raise InputError("the PDF's pages cannot be copied: print it to a new PDF first") from None
    return Part(excerpt.pages, belongings, notes), found


def _from_shown(page: Any) -> Transform:
    """From its top left corner as a viewer shows it, with y downward."""
    left, bottom, right, top = page.get_bbox()
    corners = ((left, top), (left, bottom), (right, bottom), (right, top))
    quarters = page.get_rotation() // 90
    return Transform().translate(*corners[quarters]).rotate(quarters * np.pi / 2).scale(1, -1)


def _typed(page: Any, to_page: Transform) -> Floats:
    """(runs, 2, 2): the corners of each run of its own text, as it is shown."""
    with closing(page.get_textpage()) as text:
        runs = [text.get_rect(number) for number in range(text.count_rects())]
    corners = to_page.inverse().transformPoints(np.reshape(runs, (-1, 2)).tolist())
    return np.sort(np.reshape(corners, (-1, 2, 2)), axis=1)


def _without_typed(rows: Sequence[Row], typed: Floats) -> list[Row]:
    def is_new(word: Placed) -> bool:
        low, high = np.reshape(word.box, (2, 2)) + np.array([[-0.5], [0.5]])  # a dash has no area
        shared = np.minimum(typed[:, 1], high) - np.maximum(typed[:, 0], low)
        return bool(shared.clip(0).prod(axis=1).sum() <= _MOST_COVERED * (high - low).prod())

    return [replace(row, words=list(filter(is_new, row.words))) for row in rows]
