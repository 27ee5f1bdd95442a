"""What real paper has besides its writing."""

import base64
import json

import numpy as np
import pytest
from PIL import Image, ImageDraw

import glyphmap
from benchmarks import camera, paper, wild
from benchmarks.pictures import render, saved
from glyphmap import InputError
from glyphmap.formats.output.copies import copy_of
from glyphmap.ink.drawing import box_around
from glyphmap.limits import Limits
from glyphmap.reading.leaves import leaves_of
from tests.paper.decoding.test_documents import document
from tests.support import CASES, line_of, text_of

BASELINE = 110
PAGES = CASES / "pages"


def sheet(text, height=170):
    image = Image.new("L", (1100, height), 255)
    draw = ImageDraw.Draw(image)
    for stroke in line_of(text):
        points = [(40 + 0.6 * x, BASELINE + 0.6 * y) for x, y in stroke]
        draw.line(points, 0, 4, "curve")
        draw.circle(points[0], 2, 0)
    return image


def dithered(size):
    shades = np.add.outer(np.linspace(40, 140, size[1]), 60 + 50 * np.sin(np.arange(size[0]) / 70))
    return Image.fromarray(shades.astype(np.uint8)).convert("1").convert("L")


@pytest.mark.parametrize(("dash", "pitch"), [(2, 7), (2, 14), (9, 16)])
@pytest.mark.parametrize("text", ["born in 1886", "it costs 12.50"])
def test_a_broken_rule_neither_invents_a_point_nor_hides_one(text, dash, pitch):
    image = sheet(text)
    for x in range(0, image.width, pitch):
        ImageDraw.Draw(image).rectangle((x, BASELINE + 1, x + dash - 1, BASELINE + 2), 60)
    assert text_of(saved(image)) == text


def test_a_speck_between_digits_is_no_point():
    image = sheet("1886")
    gaps = np.flatnonzero(np.diff((np.asarray(image) < 128).any(axis=0).astype(int)) < 0)
    ImageDraw.Draw(image).rectangle((gaps[2] + 5, BASELINE, gaps[2] + 7, BASELINE + 1), 70)
    assert text_of(saved(image)) == "1886"


def test_a_dithered_picture_leaves_the_line_beside_it_alone():
    image = sheet("fresh bread", height=800)
    image.paste(dithered((900, 520)), (60, 230))
    assert text_of(saved(image)) == "fresh bread"


def test_a_page_that_cannot_be_read_is_named_and_the_others_are_given():
    data = document("TIFF", sheet("bread"), dithered((600, 600)), sheet("jam"))
    text = glyphmap.read(glyphmap.load(), data)
    assert text.text == "bread\f\fjam"
    assert [note[:25] for note in text.to_dict()["notes"]] == ["Page 2 could not be read:"]
    with pytest.raises(InputError, match="page 1: it is dithered"):
        text_of(document("TIFF", dithered((600, 600)), dithered((600, 600))))


@pytest.mark.parametrize(
    "ink", [saved(sheet("bread")), line_of("bread")], ids=["picture", "strokes"]
)
def test_a_page_has_a_limit_on_its_time(ink):
    with pytest.raises(InputError, match="GLYPHMAP_MAX_PAGE_SECONDS"):
        text_of(ink, limits=Limits(max_page_seconds=1e-9))


@pytest.mark.parametrize(
    ("name", "every", "most"),
    [("en-lines", 4, 9), ("en-pages", 1, 3.2), ("fr-lines", 4, 17.5), ("fr-pages", 6, 9)],
)
def test_real_paper_is_read(corpus_folder, name, every, most):
    scans = paper.load(corpus_folder, f"{name}-test")[::every]
    texts = [paper.text_in(scan.glyph, language=name[:2]) for scan in scans]
    assert paper.error_of(scans, texts) <= most
    if name == "fr-lines":
        assert paper.years_right(scans, texts) >= 70


@pytest.mark.parametrize("name", ["fax.tif", "sideways-margin.png"])
def test_a_fax_and_a_note_in_the_margin_are_read(name):
    assert (
        text_of((PAGES / name).read_bytes()) == json.loads((PAGES / "right.json").read_text())[name]
    )


def test_a_fax_has_its_boxes_in_its_own_pixels_and_its_copy_reads_alike():
    data = (PAGES / "fax.tif").read_bytes()
    text = glyphmap.read(glyphmap.load(), data)
    with Image.open(PAGES / "fax.tif") as image:
        ink = image.convert("L").point(lambda grey: grey < 128).getbbox()
    assert box_around(line.box for line in text.lines) == pytest.approx(ink, abs=6)
    copy = copy_of(leaves_of(data, Limits())[0], Limits())
    assert text_of(base64.b64decode(copy["picture"])) == text.text


def test_the_front_showing_through_a_blank_back_gives_no_text_and_is_listed():
    text = glyphmap.read(glyphmap.load(), (PAGES / "blank-back.jpg").read_bytes())
    assert text.text == ""
    assert "unreadable" in {one.kind for one in text.left_out}


def test_a_scan_of_few_pixels_is_read():
    rows = ("we walked along the river", "and came home before dark", "to a pot of hot tea")
    image = render(camera.stacked([list(map(np.array, line_of(row))) for row in rows]))
    small = image.resize((330, 330 * image.height // image.width), Image.Resampling.BOX)
    assert text_of(saved(small, "JPEG")) == "\n".join(rows)


def test_only_blank_paper_is_called_blank():
    image = Image.new("L", (900, 600), 240)
    with pytest.raises(InputError, match="blank paper"):
        text_of(saved(image))
    ImageDraw.Draw(image).polygon([(200, 500), (700, 480), (430, 90)], outline=0, width=4)
    text = glyphmap.read(glyphmap.load(), saved(image))
    assert (text.text, len(text.left_out) > 0) == ("", True)


def test_peoples_own_pages_are_read(corpus_folder):
    pages = wild.load(corpus_folder)[::3]
    scores = wild.found_and_true(pages, [wild.reading_of(page).text for page in pages])
    assert (scores.mean(axis=0) >= (70, 72)).all()
    assert scores[:, 0].min() >= 35


@pytest.mark.parametrize("text", ["we had a long conver-", "we had a long conversation"])
def test_a_hyphen_at_a_lines_end_is_kept_even_at_the_edge_of_a_crop(text):
    image = render(line_of(text), pen=4, scale=0.5)
    right = image.point(lambda grey: grey < 128).getbbox()[2]
    assert text_of(saved(image.crop((0, 0, right - 1, image.height)))) == text
