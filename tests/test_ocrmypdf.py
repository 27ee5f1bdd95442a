"""The plugin, under the OCRmyPDF that is installed and under version 16."""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image

import glyphmap
from benchmarks.pictures import render
from tests.formats.output import pdfs
from tests.formats.output.making import HELVETICA
from tests.reading.hand.test_learning import picture_of
from tests.support import ODD_LINES, UNTAUGHT_LINE, in_odd_hand, need, page_of, program

LINES = ("FRESH BREAD AND JAM", "THE RED HEN IS HERE")
WORDS = " ".join(LINES).split()


@pytest.fixture(params=[16, 17])
def ocrmypdf(request, tmp_path, monkeypatch):
    """Runs it on in.pdf, and gives the result."""
    program("gs")
    monkeypatch.chdir(tmp_path)
    if request.param == 16:
        name = "GLYPHMAP_TEST_OCRMYPDF_16"
        folder = need(os.environ.get(name), f"{name} names no folder with OCRmyPDF 16")
        assert list(Path(folder).glob("ocrmypdf-16.*"))
        monkeypatch.setenv("PYTHONPATH", folder, prepend=os.pathsep)

    def run(*options):
        command = [sys.executable, "-m", "ocrmypdf", "--plugin", "glyphmap.ocrmypdf", *options]
        subprocess.run([*command, "--jobs", "1", "in.pdf", "out.pdf"], check=True)
        return Path("out.pdf").read_bytes()

    return run


def scan(*angles):
    page = render(page_of(*LINES)).convert("L")
    first, *others = (page.rotate(a, Image.BICUBIC, True, fillcolor=255) for a in angles)
    first.save("in.pdf", resolution=150, quality=95, save_all=True, append_images=others)


def test_it_makes_a_searchable_pdf_with_a_hand_and_sets_its_page_upright(ocrmypdf, hand):
    with Image.open(io.BytesIO(picture_of(*[in_odd_hand(UNTAUGHT_LINE, 9)] * 2))) as page:
        page.rotate(90, expand=True).save("in.pdf", resolution=150, quality=95)
    pdf = ocrmypdf("--glyphmap-model", hand, "--rotate-pages")
    [(width, height)] = pdfs.sizes_of(pdf)
    assert width > height
    assert [text for text, _ in pdfs.by_poppler(pdf)[0]] == UNTAUGHT_LINE.split() * 2


@pytest.fixture(scope="module")
def hand(tmp_path_factory):
    path = tmp_path_factory.mktemp("hand") / "hand.npz"
    lines = [(picture_of(in_odd_hand(text)), text) for text in ODD_LINES]
    glyphmap.save(glyphmap.adapt(glyphmap.load(), lines), path)
    return path


def test_a_page_that_is_left_sideways_or_upside_down_has_each_word_on_its_ink(ocrmypdf):
    scan(0, 90, 180, 270)
    pdf = ocrmypdf("--output-type", "pdf")
    for number, words in enumerate(pdfs.by_poppler(pdf)):
        assert sorted(text for text, _ in words) == sorted(WORDS)
        is_ink = np.asarray(pdfs.rendered(pdf, number).convert("L")) < 160
        for _, box in words:
            left, top, right, bottom = np.rint(box).clip(0).astype(int)
            assert is_ink[top:bottom, left:right].mean() > is_ink.mean()


def test_deskewing_levels_the_lines(ocrmypdf):
    scan(4, -4)
    pdf = ocrmypdf("--deskew", "--output-type", "pdf")
    for number in range(2):
        page = Image.eval(pdfs.rendered(pdf, number, 2).convert("L"), lambda grey: 255 - grey)
        # Level lines put their ink into the fewest rows.
        angles = np.arange(-6, 6.5, 0.5)
        spreads = [np.asarray(page.rotate(a), float).sum(axis=1).var() for a in angles]
        assert abs(angles[np.argmax(spreads)]) <= 1


# Version 16 refuses --redo-ocr beside the Ghostscript that Debian 12 has.
@pytest.mark.parametrize("ocrmypdf", [17], indirect=True)
def test_a_page_with_a_scanning_apps_footer_is_read_with_redo_ocr(ocrmypdf):
    scan(0)
    with pikepdf.open("in.pdf", allow_overwriting_input=True) as document:
        [page] = document.pages
        page.Resources.Font = {"/F": HELVETICA}
        page.contents_add(b"BT /F 5 Tf 2 2 Td (Scanned) Tj ET")
        document.save()
    [words] = pdfs.by_poppler(ocrmypdf("--redo-ocr", "--output-type", "pdf"))
    assert sorted(text for text, _ in words) == sorted([*WORDS, "Scanned"])
