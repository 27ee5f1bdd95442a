import numpy as np
import pytest
from PIL import ExifTags, Image, ImageDraw, ImageOps

import glyphmap
from benchmarks import camera
from benchmarks.pictures import WAYS, render, saved
from tests.formats.test_samples import INK_CASES, RIGHT
from tests.support import CASES, line_of, moved, page_of, text_of, written

NOTE = ("ROOM 105 IS OPEN", "Bring 20 cups")


@pytest.mark.parametrize(
    ("name", "text"),
    [(name, text) for name, text in RIGHT["text"].items() if CASES / name not in INK_CASES],
)
def test_forms_and_documents_read_exactly(name, text):
    assert text_of((CASES / name).read_bytes()) == text


@pytest.mark.parametrize("scene", camera.SCENES)
def test_a_photographed_note_is_read(scene):
    lines = ("please water the garden", "before dinner on Sunday")
    strokes = camera.stacked(
        [list(map(np.array, line_of(line, cursive=0.5, joins=0.6))) for line in lines]
    )
    assert text_of(camera.photograph(strokes, scene, np.random.default_rng(1))) == "\n".join(lines)


@pytest.mark.parametrize("layout", [{"comb": True}, {"apart": 12}], ids=str)
def test_characters_in_cells_make_one_word(layout):
    characters = [list(map(np.array, written(character))) for character in "AX4725"]
    assert text_of(camera.in_cells(characters, np.random.default_rng(0), **layout)) == "AX4725"


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("tagged", [False, True])
def test_boxes_are_in_the_picture_as_a_viewer_shows_it(degrees, tagged):
    page = Image.new("L", (2600, 1900), 255)
    page.paste(render(page_of("FRESH BREAD")), (300, 1200))
    shown = page.rotate(degrees, expand=True)
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6 if tagged else 1
    data = saved(shown.rotate(90 * tagged, expand=True), "JPEG", exif=exif)
    text = glyphmap.read(glyphmap.load(), data)
    assert text.text == "FRESH BREAD"
    assert text.lines[0].box == pytest.approx(
        shown.point(lambda grey: grey < 128).getbbox(), abs=10
    )
    assert text.pages == ((0, 0, *shown.size),)
    assert glyphmap.load().recognize(text.characters[0].drawing).label == "F"


def test_a_ring_around_some_words_does_not_hide_them():
    image = render(page_of("CALL THE BANK"), margin=170)
    ImageDraw.Draw(image).ellipse([20, 20, image.width - 20, image.height - 20], outline=0, width=7)
    assert text_of(saved(image)) == "CALL THE BANK"


def test_small_and_faint_lines_are_read_under_a_marker_heading():
    page = Image.new("L", (1500, 620), 250)
    page.paste(render(line_of("Good news"), pen=16, scale=1.8, margin=15), (30, 20))
    body = ("the garden is open", "bring your own lunch", "meet at the gate")
    for row, (line, grey) in enumerate(zip(body, (0, 150, 0), strict=True)):
        page.paste(grey, (40, 340 + 80 * row), ImageOps.invert(render(line_of(line), 2, 0.36, 8)))
    assert text_of(saved(page)).split("\n") == ["Good news", *body]


@pytest.mark.parametrize("lines", [("12",), ("69",), ("3", "7", "4", "2")], ids=str)
def test_a_few_upright_digits_are_not_turned(lines):
    assert text_of(saved(render(page_of(*lines))), only="digits") == "\n".join(lines)


def test_a_fine_pens_decimal_point_is_kept():
    whole, cents = page_of("12"), page_of("50")
    _, _, right, foot = glyphmap.Drawing.parse(whole).box
    strokes = [
        *whole,
        [[right + 22, foot]],
        *moved(cents, right + 45 - np.concatenate(cents)[:, 0].min(), 0),
    ]
    assert text_of(saved(render(strokes, pen=5))) == "12.50"


def test_notes_side_by_side_on_a_board_are_lines_of_their_own():
    board = Image.new("RGB", (2000, 420), (130, 90, 55))
    for left, colour, line in (
        (60, (255, 240, 130), "call the bank"),
        (1150, (255, 170, 200), "feed the horse"),
    ):
        board.paste(colour, (left, 50, left + 790, 370))
        board.paste(0, (left + 30, 150), ImageOps.invert(render(line_of(line), 4, 0.6, 8)))
    assert text_of(saved(board)) == "call the bank\nfeed the horse"


def test_lines_that_touch_are_parted():
    upper, lower = line_of("happy young puppy"), moved(line_of("held the little ball"), 0, 128)
    assert text_of(saved(render(upper + lower, pen=5))) == "happy young puppy\nheld the little ball"


def test_a_picture_of_a_scribble_gives_no_fluent_text():
    tangle = np.random.default_rng(0).uniform(0, 500, (3, 30, 2))
    assert all(word.unsure for word in glyphmap.read(glyphmap.load(), saved(render(tangle))).words)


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
