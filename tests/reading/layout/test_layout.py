import numpy as np
import pytest

from glyphmap import Drawing
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.reading.layout.lines import find_lines
from glyphmap.reading.layout.pieces import pieces_of_drawing
from tests.support import moved, page_of, text_of


def sizes_of_lines(strokes):
    pieces = pieces_of_drawing(Drawing.parse(strokes, 10**6), DEFAULT_LIMITS)
    return [len(line.pieces) for line in find_lines(pieces)]


def test_a_level_page_of_200_lines_and_20000_strokes_keeps_its_lines():
    row = [np.array([[x, 0], [x + 10, 40]]) for x in range(0, 3000, 30)]
    assert (
        sizes_of_lines([s + np.array([0, 60 * n]) for n in range(200) for s in row]) == [100] * 200
    )


@pytest.mark.parametrize(("slope", "slant"), [(0.08, 0), (-0.08, 0), (0, -0.3), (0.35, -0.35)])
def test_lines_may_slope_and_letters_lean(slope, slant):
    lines = ("THE RED HEN RAN", "AFTER THE BEAR", "AND THE MARE")
    strokes = [stroke @ np.array([[1, slope], [slant, 1]]) for stroke in page_of(*lines)]
    assert text_of(strokes) == "\n".join(lines)


def test_lines_may_curve():
    lines = ("THE RED HEN RAN AFTER THE BEAR", "AND THE MARE RAN AFTER THE HEN")
    strokes = [np.array(stroke) for stroke in page_of(*lines)]
    bent = [s + np.outer(160 * np.sin(s[:, 0] / 900), [0, 1]) for s in strokes]
    assert text_of(bent) == "\n".join(lines)


def test_lines_may_differ_in_size():
    small = [np.multiply(stroke, 0.35) + np.array([0, 300]) for stroke in page_of("EGGS AND BREAD")]
    assert text_of(page_of("MENU") + small) == "MENU\nEGGS AND BREAD"


def test_columns_are_read_one_after_the_other_under_their_heading():
    left, right = ("THE RED HEN", "RAN AFTER", "THE BEAR"), ("AND THE MARE", "RAN HOME", "TO BED")
    heading = moved(page_of("WHAT HAPPENED ON THE FARM"), 0, -350)
    strokes = heading + page_of(*left) + moved(page_of(*right), 1900, 0)
    assert text_of(strokes).split("\n") == ["WHAT HAPPENED ON THE FARM", *left, *right]


def test_a_list_with_its_numbers_is_read_row_by_row():
    strokes = page_of("BREAD", "MILK", "EGGS") + moved(page_of("24", "36", "58"), 1200, 0)
    assert [line.split()[0] for line in text_of(strokes).split("\n")] == ["BREAD", "MILK", "EGGS"]


def test_scattered_notes_are_each_read_whole():
    notes = (("CALL THE", "BANK"), 0, 0), (("FEED THE", "HORSE"), 1700, 110), (("BREAD",), 700, 900)
    strokes = [stroke for lines, x, y in notes for stroke in moved(page_of(*lines), x, y)]
    assert text_of(strokes) == "CALL THE\nBANK\nFEED THE\nHORSE\nBREAD"
