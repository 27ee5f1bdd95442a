"""A PDF's earlier reading gives way to the new one, and its visible text stays as it is."""

import pytest

from glyphmap.formats.output.pdf.proofs import Placed, Proof, Row
from tests.formats.output import pdfs
from tests.formats.output.making import (
    as_bytes,
    everything_in,
    form,
    leaves_in,
    pages_of,
    pdf_and_notes,
    typed,
)
from tests.support import CASES

OLD = b"BT /F 40 Tf 40 100 Td (stale) Tj ET"
FOOTER = b" BT 0 Tr /F 12 Tf 40 20 Td (footer) Tj ET "
SCAN = b" q 300 0 0 200 0 0 cm BI /W 2 /H 1 /CS /G /BPC 8 ID \xc0\xe0 EI Q "
REPLACED = ["Replaced the old invisible text on 1 page."]


def saved_with(data, word="new", box=(40, 70, 120, 100), **options):
    """The PDF with a word on its first page, which must look as it did; its words; the notes."""
    first, *others = pages_of(data)
    proofs = [Proof(first.leaf, [Row([Placed(word, box)])]), *others]
    pdf, notes = pdf_and_notes(proofs, **options)
    assert pdfs.rendered(pdf, 0, 2).tobytes() == pdfs.rendered(data, 0, 2).tobytes()
    words = sorted(text for text, _ in pdfs.by_pdfium(pdf)[0])
    return pdf, words, notes


def document_with(*contents):
    document = typed(*contents)
    resources = document.pages[0].Resources
    resources.ExtGState = {"/Clear": {"/ca": 0}}
    resources.XObject.Plain = form(document, OLD)
    resources.XObject.Reading = form(document, b"3 Tr /Plain Do", Resources=resources)
    return document


@pytest.mark.parametrize(
    ("contents", "visible"),
    [
        (SCAN + b"3 Tr " + OLD, []),
        (SCAN + b"q 3 Tr " + OLD + b" Q BT /F 12 Tf 40 20 Td (footer) Tj ET", ["footer"]),
        (b"/Reading Do" + FOOTER, ["footer"]),
        (b"q 3 Tr /Plain Do Q" + FOOTER, ["footer"]),
        (
            b"BT /F 20 Tf 40 TL 40 150 Td 3 Tr (stale) ' 0 2 (stale) \" 0 Tr (seen) ' ET",
            ["seen"],
        ),
        (OLD + SCAN, []),
        (b"1 g " + OLD + SCAN, []),
        (SCAN + b"/Clear gs " + OLD, []),
    ],
)
def test_invisible_text_is_replaced_and_visible_text_stays(contents, visible):
    pdf, words, notes = saved_with(as_bytes(document_with(contents)))
    assert (words, notes) == (sorted(["new", *visible]), REPLACED)
    assert b"stale" not in everything_in(pdf)


def test_a_pdf_that_glyphmap_saved_takes_a_correction():
    stale = (CASES / "pages/stale-layer.pdf").read_bytes()
    first, words, notes = saved_with(stale, "FRESH", (30, 40, 270, 100))
    assert (words, notes) == (["FRESH"], REPLACED)
    assert saved_with(first, "FLESH", (30, 40, 270, 100))[1:] == (["FLESH"], REPLACED)


def test_invisible_text_can_be_kept_and_new_words_then_go_only_beside_it():
    data = as_bytes(typed(b"3 Tr " + OLD))
    _, words, [note] = saved_with(data, keeps_invisible_text=True)
    assert words == ["stale"]
    assert "left out the new words that lie on it" in note
    assert saved_with(data, box=(40, 9, 99, 30), keeps_invisible_text=True)[1] == ["new", "stale"]


def test_a_page_without_new_words_keeps_its_text_even_from_a_form_that_it_shares():
    pdf, words, notes = saved_with(as_bytes(document_with(b"/Reading Do", b"/Reading Do")))
    assert (words, [text for text, _ in pdfs.by_pdfium(pdf)[1]]) == (["new"], ["stale"])
    assert notes == [*REPLACED, "Kept the old invisible text on 1 page with no new words."]


def test_no_word_is_laid_on_visible_text():
    assert saved_with(as_bytes(typed(SCAN + OLD)))[1:] == (["stale"], [])


@pytest.mark.parametrize(
    "contents",
    [
        OLD + SCAN + FOOTER,
        b"BT /F 40 Tf 40 100 Td 3 Tr (stale ) Tj 0 Tr (seen) Tj ET",
        b"1 0 0 1 0 110 cm " + OLD + b" 1 0 0 1 0 -110 cm" + SCAN,
    ],
    ids=["beneath the scan, beside visible text", "it places visible text", "off the page"],
)
def test_unseen_text_that_cannot_safely_go_stays_with_a_note_and_costs_no_new_word(contents):
    pdf, words, [note] = saved_with(as_bytes(typed(contents)))
    assert any("new" in word for word in words)
    assert b"stale" in everything_in(pdf)
    assert "stays beside the new words" in note


def test_the_text_of_a_hidden_layer_stays_in_it_and_costs_no_new_word():
    data = (CASES / "pages/hidden-layer.pdf").read_bytes()
    pdf, _, _ = saved_with(data, "FRESH", (30, 40, 230, 80))
    assert [text for text, _ in pdfs.by_poppler(pdf)[0]].count("FRESH") == 1
    assert b"(DRAFT)" in everything_in(pdf)


def test_a_form_that_draws_itself_comes_to_an_end():
    document = typed(b"/Loop Do")
    document.pages[0].Resources.XObject.Loop = form(document, b"3 Tr " + OLD + b" /Loop Do")
    [leaf] = leaves_in(as_bytes(document))
    assert pdf_and_notes([Proof(leaf, [Row([Placed("new", (9, 9, 50, 30))])])])[1] == REPLACED
