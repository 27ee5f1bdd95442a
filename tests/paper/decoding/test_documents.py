import io
import subprocess
import sys
from contextlib import suppress

import pypdfium2 as pdfium
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, TiffImagePlugin

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap import InputError, Picture
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.reading.leaves import leaves_of
from tests.formats.test_samples import damaged
from tests.support import CASES, page_of, text_of

BLANK = Image.new("L", (300, 200), 255)


def document(kind, first, *others):
    return saved(first, kind, save_all=True, append_images=others)


def empty_pdf(width, height, pages=1):
    file = io.BytesIO()
    with pdfium.PdfDocument.new() as pdf:
        for _ in range(pages):
            pdf.new_page(width, height).close()
        pdf.save(file)
    return file.getvalue()


def locked_pdf():
    """No password fits these hashes, the empty one included."""
    lock = b"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<%s>/U<%s>>>/ID[<00><00>]" % (
        b"11" * 32,
        b"22" * 32,
    )
    head, trailer, tail = saved(BLANK, "PDF").rpartition(b"trailer\n<<")
    return head + trailer + lock + tail


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_blank_pages_keep_their_place(kind):
    data = document(kind, BLANK, render(page_of("BREAD")), BLANK, render(page_of("JAM")), BLANK)
    text = glyphmap.read(glyphmap.load(), data)
    assert text.text.split("\f") == ["", "BREAD", "", "JAM", ""]
    assert [line.page for line in text.lines] == [1, 3]


def test_a_pdfs_boxes_are_in_points():
    image = render(page_of("BREAD"))
    text = glyphmap.read(glyphmap.load(), saved(image, "PDF", resolution=144))
    inked = image.point(lambda grey: grey < 128).getbbox()
    assert text.lines[0].box == pytest.approx([side / 2 for side in inked], abs=3)


def test_a_tiffs_preview_is_not_a_page():
    file = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(file, new=True) as writer:
        for is_preview in (0, 1):
            render(page_of("BREAD")).save(writer, "TIFF", tiffinfo={254: is_preview})
            writer.newFrame()
    assert text_of(file.getvalue()) == "BREAD"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (locked_pdf, "locked"),
        (lambda: saved(BLANK, "PDF")[:300], "damaged"),
        (lambda: empty_pdf(14_400, 14_400), "the page is 200 × 200 inches"),
        (lambda: empty_pdf(600, 800, pages=101), "limit of 100 pages"),
        (lambda: document("TIFF", *[BLANK] * 101), "limit of 100 pages"),
        (lambda: empty_pdf(600, 800, pages=2), "blank paper"),
        (lambda: document("TIFF", BLANK, BLANK)[:-40_000], "damaged"),
    ],
)
def test_a_document_that_cannot_be_read_gets_a_clear_message(make, cause):
    with pytest.raises(InputError, match=cause):
        text_of(make())


def test_a_picture_within_a_pdf_is_held_to_the_limit():
    with pytest.raises(InputError, match="holds a picture of 300 × 200"):
        text_of(saved(BLANK, "PDF"), limits=Limits(max_jpeg_pixels=50_000))


def test_a_picture_within_an_annotation_is_held_to_the_limit_too():
    objects = (
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Annots[4 0 R]>>",
        "<</Type/Annot/Subtype/Square/Rect[0 0 99 99]/AP<</N 5 0 R>>>>",
        "<</Subtype/Form/BBox[0 0 1 1]/Resources<</XObject<</I 6 0 R>>>>/Length 5>>"
        "stream\n/I Do\nendstream",
        "<</Subtype/Image/Width 30000/Height 20000/ColorSpace/DeviceGray/BitsPerComponent 8"
        "/Length 1>>stream\n0\nendstream",
    )
    body = "".join(f"{number} 0 obj\n{one}\nendobj\n" for number, one in enumerate(objects, 1))
    with pytest.raises(InputError, match="holds a picture of 30,000 × 20,000"):
        text_of(f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>".encode())


def test_a_pdf_is_no_single_character_but_an_avif_may_be():
    with pytest.raises(InputError, match="read it as text"):
        Picture.open(saved(BLANK, "PDF"))
    assert glyphmap.load().recognize(Picture.open(saved(render(page_of("R")), "AVIF"))).label == "R"


@pytest.mark.parametrize("name", ["two-pages.pdf", "two-pages.tif", "note.avif"])
@given(st.data())
def test_a_damaged_document_is_decoded_or_refused_but_never_crashes(name, choices):
    data = damaged((CASES / name).read_bytes(), choices.draw)
    with suppress(InputError):
        assert all(
            leaf.photo(DEFAULT_LIMITS).colours.ndim == 3 for leaf in leaves_of(data, DEFAULT_LIMITS)
        )


def test_recognising_strokes_loads_none_of_what_pages_need():
    code = (
        "import sys, glyphmap.cli; glyphmap.load().recognize([[[0, 0], [0, 9]]]);"
        "print(*{'scipy', 'pypdfium2', 'spellchecker', 'rapidfuzz', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
