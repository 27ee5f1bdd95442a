import numpy as np
import pytest
from hypothesis import given
from PIL import Image, ImageDraw

import glyphmap
from benchmarks import pages, reading
from benchmarks.pictures import WAYS, render, saved
from tests.ink.test_drawings import any_strokes
from tests.support import HOUSE, font, page_of, sample, written

NOTE = ("ROOM 105 IS OPEN", "Bring 20 cups")


def text_of(page, **options):
    return glyphmap.read(glyphmap.load(), page, **options).text


@pytest.mark.parametrize(
    "lines",
    [
        NOTE,
        ("Coco Sows 500 Oats",),
        ("R2D2 A4b7",),
        ("I will fill 10",),
        ("a cat is ill",),
        ("It is done!",),
        ("HI",),
        ("A",),
    ],
    ids=str,
)
def test_place_and_neighbours_tell_look_alikes_apart(lines):
    assert text_of(page_of(*lines)) == "\n".join(lines)


def test_a_comma_and_an_apostrophe_differ_only_in_height():
    strokes = page_of("BED RED")
    left, top, right, bottom = glyphmap.Drawing.parse(strokes).box
    tick = np.array([[8, 0], [8, 12], [5, 24], [0, 34]])
    assert text_of([*strokes, tick + np.array([right + 20, bottom - 14])]) == "BED RED,"
    assert text_of([*strokes, tick + np.array([left - 30, top - 5])]) == "'BED RED"


def test_dots_and_bars_may_come_last_and_every_stroke_is_accounted_for():
    strokes = sorted(page_of("fit Tim"), key=lambda stroke: -np.ptp(np.array(stroke)[:, 1]))
    text = glyphmap.read(glyphmap.load(), strokes)
    assert text.text == "fit Tim"
    assert sorted(n for character in text.characters for n in character.strokes) == list(
        range(len(strokes))
    )


@pytest.mark.parametrize(("slope", "slant"), [(0.08, 0), (-0.08, 0), (0, -0.3)])
def test_lines_may_slope_and_letters_lean(slope, slant):
    lines = ("THE RED HEN RAN", "AFTER THE BEAR", "AND THE MARE")
    assert text_of(
        [stroke @ np.array([[1, slope], [slant, 1]]) for stroke in page_of(*lines)]
    ) == "\n".join(lines)


def test_lines_may_differ_in_size():
    small = [np.multiply(stroke, 0.35) + np.array([0, 300]) for stroke in page_of("EGGS AND BREAD")]
    assert text_of(page_of("MENU") + small) == "MENU\nEGGS AND BREAD"


def test_a_taught_symbol_is_read_within_a_line():
    model = glyphmap.load().with_lessons([sample("⌂", HOUSE)], ())
    strokes = pages.compose(
        ["A⌂B"],
        lambda c: [np.array(s) for s in (HOUSE if c == "⌂" else written(c))],
        np.random.default_rng(0),
    )
    assert glyphmap.read(model, strokes).text == "A⌂B"


@pytest.mark.parametrize("way", sorted(set(WAYS) - {"28 pixels"}))
def test_a_note_reads_the_same_however_it_was_saved(way):
    lines = ("ROOM 205", "BEAR HUG")
    assert text_of(
        WAYS[way]([np.multiply(stroke, 2.2) for stroke in page_of(*lines)])
    ) == "\n".join(lines)


def test_a_drawing_beside_the_text_is_left_out():
    note = render(page_of(*NOTE))
    page = Image.new("L", (note.width + 700, 800), 255)
    page.paste(note, (0, 100))
    draw, left = ImageDraw.Draw(page), note.width + 50
    draw.ellipse([left, 50, left + 600, 650], outline=0, width=7)
    for x in (170, 380):
        draw.ellipse([left + x, 220, left + x + 60, 300], outline=0, width=7)
    draw.arc([left + 150, 300, left + 450, 550], 20, 160, fill=0, width=7)
    assert text_of(saved(page)) == "\n".join(NOTE)


@pytest.mark.parametrize("lines", [NOTE, ("A",)], ids=str)
def test_a_sheet_on_a_grained_desk_is_read(lines):
    sheet = Image.new("L", (1900, 1300), 225)
    sheet.paste(render(page_of(*lines)).point(lambda grey: 40 + grey * 185 / 255), (90, 90))
    grain = np.random.default_rng(0).uniform(50, 100, (1900, 1)).repeat(2600, axis=1)
    desk = Image.fromarray(grain.astype(np.uint8))
    turned = sheet.convert("LA").rotate(3, Image.Resampling.BICUBIC, expand=True)
    desk.paste(turned, (300, 250), turned)
    assert text_of(saved(desk, "JPEG")) == "\n".join(lines)


def test_letters_that_touch_in_a_picture_are_parted():
    letter_t = [[[0, 0], [90, 0]], [[45, 0], [45, 120]]]
    letter_e = [[[170, 0], [90, 0], [90, 120], [170, 120]], [[90, 60], [155, 60]]]
    letter_n = [[[170, 120], [170, 0], [250, 120], [250, 0]]]
    assert text_of(saved(render(letter_t + letter_e + letter_n)), only="upper") == "TEN"


def test_a_map_trained_on_a_font_reads_typeset_text():
    model = glyphmap.train(glyphmap.load_samples(font("DejaVuSerif")))
    lines = ["Oscar owes Zoe 350", "Flight 608 is late"]
    assert glyphmap.read(model, reading.typeset_page(lines, "DejaVuSerif")).text == "\n".join(lines)


@given(any_strokes)
def test_any_ink_reads_as_something(strokes):
    assert text_of(strokes)
