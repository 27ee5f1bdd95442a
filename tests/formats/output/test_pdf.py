import gzip
import io
import json

import numpy as np
import pikepdf
import pytest
from fpdf import FPDF
from PIL import ExifTags, Image, ImageOps

import glyphmap
from benchmarks import pictures
from benchmarks.pictures import render, saved
from glyphmap.formats.output.pdf.binding import bound
from glyphmap.formats.output.pdf.parts import parts_of
from glyphmap.formats.output.pdf.proofs import Placed, Proof, Row, proofs_of
from glyphmap.limits import DEFAULT_LIMITS
from tests.formats.output import pdfs
from tests.formats.output.making import leaves_in, pdf_of
from tests.support import CASES, page_of

NOTE = page_of("FRESH BREAD", "AND JAM")


def read(data):
    text = glyphmap.read(glyphmap.load(), data)
    pages = [
        (box[2], [(word.text, word.box) for line in text.lines_on(n) for word in line.words])
        for n, box in enumerate(text.pages)
    ]
    return proofs_of(leaves_in(data), text), pages


def test_pictures_pdfs_and_notebooks_make_one_pdf_with_every_word_on_its_ink():
    names = ("two-pages.pdf", "sideways.png", "note.xopp", "upside-down.png", "two-pages.tif")
    files = [pictures.exif_rotated(NOTE), *((CASES / name).read_bytes() for name in names)]
    proofs, pages = zip(*map(read, files), strict=True)
    pages = [page for some in pages for page in some]
    assert all(words for _, words in pages)
    pdfs.assert_words_lie_in_their_boxes(pdf_of(*proofs), pages)


def test_any_text_at_all_stays_text():
    words = ["żółw", "İstanbul", "Ærø", "猫", "🙂", "⌂", "(a\\b)", "%%EOF", "<b>", "endstream"]
    placed = [Placed(word, (20, 30 * n, 300, 30 * n + 20)) for n, word in enumerate(words)]
    [leaf] = leaves_in(saved(Image.new("L", (400, 400), 255)))
    pdf = pdf_of([Proof(leaf, [Row([word]) for word in placed])])
    pdfs.assert_words_lie_in_their_boxes(pdf, [(400, placed)])
    assert pdfs.rendered(pdf).getextrema() == ((255, 255),) * 3


@pytest.mark.parametrize("slope", [0, 0.04, -0.04])
@pytest.mark.parametrize("gap", [-6, 0, 15, 45])
def test_words_come_out_apart_and_in_order_however_they_are_spaced(gap, slope):
    lines = ["il est un footballeur belge", "né en mai - à ce que", "je sais , par la presse"] * 2
    rows = []
    for number, line in enumerate(lines):
        left, words = 40, []
        for word in line.split():
            base, right = 100 + 70 * number + slope * left, left + 20 * len(word)
            top = base - (40 if set(word) & set("bfilté") else 18)
            bottom = base + (20 if set(word) & set("fgjpq") else 0)
            top, bottom = {"-": (base - 9, base - 9), ",": (base - 3, base + 8)}.get(
                word, (top, bottom)
            )
            words.append(Placed(word, (left, top, right, bottom)))
            left = right + gap
        rows.append(Row(words))
    [leaf] = leaves_in(saved(Image.new("L", (800, 600), 255)))
    pdf = pdf_of([Proof(leaf, rows)])
    for text in pdfs.plain_texts(pdf):
        assert text.split() == " ".join(lines).split()
    pdfs.assert_words_lie_in_their_boxes(pdf, [(800, [w for row in rows for w in row.words])])


def test_columns_come_out_one_after_the_other():
    rows = [
        Row(
            [
                Placed(f"{side}{n}{x}", (left + x, 50 * n, left + x + 90, 50 * n + 25))
                for x in (0, 110)
            ]
        )
        for side, left in (("left", 40), ("right", 340))
        for n in range(1, 6)
    ]
    [leaf] = leaves_in(saved(Image.new("L", (600, 400), 255)))
    for text in pdfs.plain_texts(pdf_of([Proof(leaf, rows)])):
        assert text.split() == [word.text for row in rows for word in row.words]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_is_kept_byte_for_byte_and_stands_as_its_camera_says(orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    corners = Image.fromarray(np.uint8([[0, 80], [160, 240]])).resize((80, 40), 0)
    jpeg = saved(corners, "JPEG", exif=exif)
    pdf = pdf_of([Proof(leaves_in(jpeg)[0], [])])
    wanted, shown = (
        ImageOps.exif_transpose(Image.open(io.BytesIO(jpeg))),
        pdfs.rendered(pdf, 0, 4 / 3),
    )
    assert jpeg in pdf
    assert shown.size == wanted.size
    assert (
        np.abs(
            np.subtract(*(np.int16(i.convert("L").resize((2, 2), 0)) for i in (wanted, shown)))
        ).max()
        < 9
    )


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA"])
def test_any_other_picture_is_kept_pixel_for_pixel_at_its_own_size(mode):
    noise = Image.fromarray(np.random.default_rng(0).integers(256, size=(300, 603, 3), dtype="u1"))
    pdf = pdf_of([Proof(leaves_in(saved(noise.convert(mode), dpi=(300, 150)))[0], [])])
    assert pdfs.sizes_of(pdf) == [pytest.approx((144.72, 144), abs=0.1)]
    with pikepdf.open(io.BytesIO(pdf)) as document:
        kept = pikepdf.PdfImage(document.pages[0].Resources.XObject.Picture).as_pil_image()
        assert kept.convert("RGB").tobytes() == noise.convert(mode).convert("RGB").tobytes()


@pytest.mark.parametrize("way", ["white on transparent", "16-bit", "CMYK", "palette"])
def test_a_picture_looks_as_it_did_to_the_reader(way):
    [leaf] = leaves_in(pictures.WAYS[way](NOTE))
    seen = Image.fromarray(np.uint8(255 * leaf.photo(DEFAULT_LIMITS).colours))
    shown = pdfs.rendered(pdf_of([Proof(leaf, [])])).resize(seen.size)
    assert np.corrcoef(np.ravel(seen), np.ravel(shown))[0, 1] > 0.9


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_pdf_keeps_its_pages_and_text_and_no_word_is_laid_over_that(rotation):
    typed = FPDF(unit="pt", format=(500, 400))
    typed.add_page()
    typed.start_section("A bookmark")
    typed.set_font("Helvetica", size=30)
    typed.text(60, 80, "Typed heading")
    typed.image(render(NOTE), 60, 140, w=380)
    with pikepdf.open(io.BytesIO(typed.output())) as document:
        document.pages[0].Rotate, document.pages[0].CropBox = rotation, [20, 10, 480, 390]
        locked = pikepdf.Encryption(owner="no copying", user="")
        document.save(file := io.BytesIO(), encryption=locked)
    proofs, [(width, words)] = read(file.getvalue())
    pdf = pdf_of(proofs)
    assert pdfs.rendered(pdf).tobytes() == pdfs.rendered(file.getvalue()).tobytes()
    assert pdfs.bookmarks_of(pdf) == [(0, "A bookmark", 0)]
    for again in (pdf, pdf_of(read(pdf)[0])):
        found = sorted(text for text, _ in pdfs.by_pdfium(again)[0])
        assert found == ["AND", "BREAD", "FRESH", "JAM", "Typed", "heading"]
    pdfs.assert_words_lie_in_their_boxes(pdf, [(width, [w for w in words if w[0].isupper()])])


def test_a_notebook_is_drawn_as_vectors_in_its_colours_on_its_own_paper():
    stroke = '<stroke tool="pen" color="#ff0000ff" width="10">100 50 300 50</stroke>'
    page = f'<page width="595" height="842"><layer>{stroke}<text>typed</text></layer></page>'
    [leaf] = leaves_in(gzip.compress(f"<xournal>{page}</xournal>".encode()))
    [part] = parts_of([Proof(leaf, [])], DEFAULT_LIMITS)
    _, pdf, notes = bound(None, part)
    assert pdfs.sizes_of(pdf) == [(595, 842)]
    assert [pdfs.rendered(pdf).getpixel((200, y)) for y in (50, 60)] == [
        (255, 0, 0),
        (255,) * 3,
    ]
    assert b"/Image" not in pdf
    assert "leaves out 1 other item" in notes[0]


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_bare_strokes_in_any_unit_get_a_page_of_a_usual_size(unit):
    data = json.dumps([(unit * np.array(stroke)).tolist() for stroke in NOTE]).encode()
    pdf = pdf_of(read(data)[0])
    assert 100 < pdfs.sizes_of(pdf)[0][0] < 600
    assert [text for text, _ in pdfs.by_poppler(pdf)[0]] == ["FRESH", "BREAD", "AND", "JAM"]


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("one too three", [(0, 30), (40, 70), (80, 130)]),
        ("onetwo three", [(0, 70), (80, 130)]),
        ("one two th ee", [(0, 30), (40, 70), (80, 100), (110, 130)]),
        ("one three", [(0, 30), (80, 130)]),
        ("a one two three", [(0, 6), (12, 30), (40, 70), (80, 130)]),
        ("one two three abcd", [(0, 30), (40, 70), (80, 105), (110, 130)]),
        ("", []),
    ],
)
def test_corrected_words_take_the_places_of_those_that_they_stand_for(text, spans):
    words = [("one", 0, 30), ("two", 40, 70), ("three", 80, 130)]
    row = Row([Placed(word, (left, 0, right, 9)) for word, left, right in words]).saying(text)
    assert [(word.text, word.box[::2]) for word in row.words] == list(
        zip(text.split(), spans, strict=True)
    )
