"""Some pages of one file, as a searchable PDF by themselves."""

import logging
from collections.abc import Iterator, Sequence

from fontTools.misc.transform import Transform

from glyphmap.errors import counted
from glyphmap.formats.output.pdf.binding import Part
from glyphmap.formats.output.pdf.objects import as_pdf, as_stream, at, dictionary_at
from glyphmap.formats.output.pdf.originals.pages import originals
from glyphmap.formats.output.pdf.originals.resources import streams_of
from glyphmap.formats.output.pdf.pictures import page_of_picture
from glyphmap.formats.output.pdf.proofs import Proof, Row
from glyphmap.formats.output.pdf.strokes import page_of_strokes
from glyphmap.formats.output.pdf.text_layer import TextLayer
from glyphmap.limits import Limits
from glyphmap.pacing import checkpoint
from glyphmap.paper.decoding.photo import is_pdf
from glyphmap.reading.leaves import Inked, Scanned

logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every oddity of a user's file


def parts_of(
    proofs: Sequence[Proof], limits: Limits, keeps_invisible_text: bool = False
) -> Iterator[Part]:
    """Pictures come one to a part, which bounds the memory. Other pages share what they use."""
    first = proofs[0].leaf
    if isinstance(first, Scanned) and is_pdf(data := first.data):
        yield _searchable(*originals(data, proofs, limits, keeps_invisible_text), proofs)
    elif isinstance(first, Scanned):
        for proof in proofs:
            checkpoint()
            assert isinstance(proof.leaf, Scanned)
            page, to_page = page_of_picture(proof.leaf, limits)
            yield _searchable(Part([page]), [(to_page, proof.rows)], [proof])
    else:
        leaves = [proof.leaf for proof in proofs if isinstance(proof.leaf, Inked)]
        pages, ways = zip(*map(page_of_strokes, leaves), strict=True)
        others = sum(leaf.look.others for leaf in leaves if leaf.look)
        loss = f"Only its ink is in the PDF, which leaves out {counted(others, 'other item')}."
        words = [(to_page, proof.rows) for to_page, proof in zip(ways, proofs, strict=True)]
        yield _searchable(Part(pages, notes=[loss] if others else []), words, proofs)


def _searchable(
    part: Part, words: Sequence[tuple[Transform, Sequence[Row]]], proofs: Sequence[Proof]
) -> Part:
    """`words` has each page's rows, after the way to the page from their boxes."""
    layer = TextLayer(row for _, rows in words for row in rows)
    for page, (to_page, rows), proof in zip(part.pages, words, proofs, strict=True):
        checkpoint()
        if any(row.words for row in rows):
            resources = dictionary_at(page, "Resources")
            fonts = dictionary_at(resources, "Font")
            layer_contents = as_stream(layer.contents(rows, to_page, fonts))
            resources.update(as_pdf({"Font": fonts}))
            # The words go first, where nothing that the page does to its coordinates can move them.
            contents = [layer_contents, *streams_of(page)]
            page.update(as_pdf({"Resources": resources, "Contents": contents}))
        if proof.turns:
            rotation = found if isinstance(found := at(page, "Rotate"), int | float) else 0
            page.update(as_pdf({"Rotate": (int(rotation) + 90 * proof.turns) % 360}))
    return part
