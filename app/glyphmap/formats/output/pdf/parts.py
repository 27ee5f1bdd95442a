"""Some pages of one file, as a searchable PDF by themselves."""

import io
import logging
from collections.abc import Iterator, Sequence
from itertools import count

from fontTools.misc.transform import Transform
from pypdf import PageObject, PdfWriter
from pypdf.generic import DictionaryObject, StreamObject

from glyphmap.errors import counted
from glyphmap.formats.output.pdf.objects import add_stream, as_pdf
from glyphmap.formats.output.pdf.originals import add_originals
from glyphmap.formats.output.pdf.pictures import add_picture
from glyphmap.formats.output.pdf.proofs import Proof, Row
from glyphmap.formats.output.pdf.strokes import add_strokes
from glyphmap.formats.output.pdf.text_layer import FONT, TextLayer
from glyphmap.formats.shared.contents import Written
from glyphmap.limits import Limits
from glyphmap.pacing import checkpoint
from glyphmap.paper.decoding.photo import is_pdf
from glyphmap.reading.leaves import Inked, Scanned

logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every oddity of a user's file


def parts_of(proofs: Sequence[Proof], limits: Limits) -> Iterator[Written]:
    """Pictures come one to a part, which bounds the memory. Other pages share what they use."""
    first = proofs[0].leaf
    if isinstance(first, Scanned) and is_pdf(data := first.data):
        writer = PdfWriter()
        yield Written(_searchable(writer, list(add_originals(writer, data, proofs)), proofs))
    elif isinstance(first, Scanned):
        for proof in proofs:
            checkpoint()
            assert isinstance(proof.leaf, Scanned)
            writer = PdfWriter()
            page = (*add_picture(writer, proof.leaf, limits), proof.rows)
            yield Written(_searchable(writer, [page], [proof]))
    else:
        leaves = [proof.leaf for proof in proofs if isinstance(proof.leaf, Inked)]
        writer = PdfWriter()
        pages = [
            (*add_strokes(writer, leaf), p.rows) for leaf, p in zip(leaves, proofs, strict=True)
        ]
        others = sum(leaf.look.others for leaf in leaves if leaf.look)
        loss = f"Only its ink is in the PDF, which leaves out {counted(others, 'other item')}."
        yield Written(_searchable(writer, pages, proofs), (loss,) if others else ())


def _searchable(
    writer: PdfWriter,
    pages: Sequence[tuple[PageObject, Transform, Sequence[Row]]],
    proofs: Sequence[Proof],
) -> bytes:
    layer = TextLayer(writer, (row for proof in proofs for row in proof.rows))
    for (page, to_page, rows), proof in zip(pages, proofs, strict=True):
        if any(row.words for row in rows):
            # Copies, since pages may share these. One may have words of ours already, too.
            resources = _copy_of(page, "/Resources")
            fonts = _copy_of(resources, "/Font")
            name = next(name for n in count() if f"/{(name := f'{FONT}{n}')}" not in fonts)
            fonts.update(as_pdf({name: layer.font}))
            resources.update(as_pdf({"Font": fonts}))
            # The words go first, where nothing that the page does to its coordinates can move them.
            words = add_stream(writer, layer.operators(rows, to_page, name))
            page.update(as_pdf({"Resources": resources, "Contents": [words, *_contents(page)]}))
        if proof.turns:
            page.rotation = (page.rotation + 90 * proof.turns) % 360
    writer.pdf_header = "%PDF-1.7"
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _copy_of(holder: DictionaryObject, key: str) -> DictionaryObject:
    found = holder[key] if key in holder else None  # noqa: SIM401 - `get` gives a bare reference
    return DictionaryObject(found if isinstance(found, dict) else {})


def _contents(page: PageObject) -> list[object]:
    """References to its streams."""
    found = page["/Contents"] if "/Contents" in page else None  # noqa: SIM401
    if isinstance(found, StreamObject):
        return [page.raw_get("/Contents")]
    return list(found) if isinstance(found, list) else []
