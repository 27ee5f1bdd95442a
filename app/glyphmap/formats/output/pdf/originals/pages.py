"""The pages of a PDF, taken over with their own text, links and annotations."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from fontTools.misc.transform import Transform
from pypdf import PdfReader
from pypdfium2.raw import FPDF_REMOVE_SECURITY

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, counted
from glyphmap.formats.output.pdf.binding import Part
from glyphmap.formats.output.pdf.objects import at
from glyphmap.formats.output.pdf.originals.belongings import belongings_of
from glyphmap.formats.output.pdf.originals.excerpt import Excerpt
from glyphmap.formats.output.pdf.originals.invisible import remove_invisible_text
from glyphmap.formats.output.pdf.originals.resources import FAULTS
from glyphmap.formats.output.pdf.originals.typed import Typed, typed_on
from glyphmap.formats.output.pdf.proofs import Placed, Proof, Row
from glyphmap.limits import Limits
from glyphmap.pacing import checkpoint, time_for_page
from glyphmap.paper.decoding.document import opened_pdf

_MOST_COVERED = 0.3  # of a word's box, by text that the page has already
_WORDS_AT_ONCE = 50  # each is compared with every run of that text, which takes memory
_REPLACED = "Replaced the old invisible text on {}."
_KEPT = "Kept the old invisible text on {}, and left out the new words that lie on it."
_UNREAD = "Kept the old invisible text on {} with no new words."
_BESIDE = "Some text that cannot be seen stays beside the new words, on {}."


def originals(
    data: bytes, proofs: Sequence[Proof], limits: Limits, keeps_invisible_text: bool
) -> tuple[Part, list[tuple[Transform, list[Row]]]]:
    """For each page, also the way to it from the page as it is shown, and the words it lacks."""
    ways, typed = zip(*(_looked_at(data, proof, limits) for proof in proofs), strict=True)
    with opened_pdf(data) as pdf:
        # PDFium mends what is damaged and opens what needs no password, as it did for reading.
        pdf.save(mended := io.BytesIO(), flags=FPDF_REMOVE_SECURITY)
    try:
        with time_for_page(limits):
            reader = PdfReader(mended)
            excerpt = Excerpt(reader, [proof.leaf.number for proof in proofs])
            fates = Counter(
                _KEPT if keeps_invisible_text else _replace(page, own, proof, excerpt)
                for page, own, proof in zip(excerpt.pages, typed, proofs, strict=True)
                if len(own.unseen)
            )
            excerpt.sweep(excerpt.pages)
            belongings, notes = belongings_of(excerpt, at(reader.trailer, "Info"))
    except InputError:
        raise
    except FAULTS:
        raise InputError("the PDF's pages cannot be copied: print it to a new PDF first") from None
    notes += (fate.format(counted(count, "page")) for fate, count in fates.items())
    in_the_way = (np.vstack([t.seen, t.unseen]) if keeps_invisible_text else t.seen for t in typed)
    rows = map(_without_typed, (proof.rows for proof in proofs), in_the_way)
    return Part(excerpt.pages, belongings, notes), list(zip(ways, rows, strict=True))


def _looked_at(data: bytes, proof: Proof, limits: Limits) -> tuple[Transform, Typed]:
    checkpoint()
    with opened_pdf(data) as pdf, closing(pdf[proof.leaf.number]) as page:
        to_page = _from_shown(page)
        return to_page, typed_on(page, to_page, limits)


def _replace(page: Any, typed: Typed, proof: Proof, excerpt: Excerpt) -> str:
    """Make way for the new words, and say what became of the text that cannot be seen."""
    if not any(row.words for row in proof.rows):
        return _UNREAD
    # Text in a layer may only be switched off, which is no reason to take it.
    has_layers = at(excerpt.root, "OCProperties") is not None
    try:
        is_removed = remove_invisible_text(page, typed.is_all_covered and not has_layers)
    except InputError:
        raise
    except FAULTS:
        return _BESIDE
    return _REPLACED if is_removed else _BESIDE


def _from_shown(page: Any) -> Transform:
    """From its top left corner as a viewer shows it, with y downward."""
    left, bottom, right, top = page.get_bbox()
    corners = ((left, top), (left, bottom), (right, bottom), (right, top))
    quarters = page.get_rotation() // 90
    return Transform().translate(*corners[quarters]).rotate(quarters * np.pi / 2).scale(1, -1)


def _without_typed(rows: Sequence[Row], typed: Floats) -> list[Row]:
    def uncovered(words: Sequence[Placed]) -> Iterator[Placed]:
        for some in (words[n : n + _WORDS_AT_ONCE] for n in range(0, len(words), _WORDS_AT_ONCE)):
            checkpoint()
            boxes = np.reshape([word.box for word in some], (-1, 1, 2, 2))
            low, high = boxes[:, :, 0] - 0.5, boxes[:, :, 1] + 0.5  # a dash has no area
            shared = np.minimum(typed[:, 1], high) - np.maximum(typed[:, 0], low)
            covered = (
                shared.clip(0).prod(axis=2).sum(axis=1) / (high - low).clip(1).prod(axis=2)[:, 0]
            )
            yield from compress(some, covered <= _MOST_COVERED)

    if not len(typed):
        return list(rows)
    return [replace(row, words=list(uncovered(row.words))) for row in rows]
