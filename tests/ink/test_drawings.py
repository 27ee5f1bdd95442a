import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glyphmap import Drawing, InputError
from glyphmap.ink import bits, receptors
from glyphmap.ink.directions import CHANNELS, direction_grids
from glyphmap.recognition.sample import as_cells
from tests.support import GRID_L, LETTER_L, LETTER_T, written

GRID_T = ["11111"] + ["00100"] * 6
coordinates = st.floats(-1e100, 1e100) | st.integers(-300, 300)
any_strokes = st.lists(
    st.lists(st.lists(coordinates, min_size=2, max_size=2), min_size=1, max_size=6),
    min_size=1,
    max_size=4,
)


def grid_of(strokes):
    return direction_grids([Drawing.parse(strokes)])[0]


def test_every_form_of_point_reads_the_same_and_empty_strokes_are_dropped():
    mixed = [[[0, 0, 5], {"x": 0, "y": 140, "t": 9}, (80.0, 140, 12, 0.5)], []]
    assert (
        Drawing.parse(mixed).to_lists()
        == Drawing.parse(np.float32(LETTER_L)).to_lists()
        == LETTER_L
    )


@pytest.mark.parametrize(
    ("strokes", "cause"),
    [
        ([], "no ink"),
        ([[]], "no ink"),
        ("A", "list of strokes"),
        ([5], "stroke 1 must be a list"),
        ([[[0, 0], [1]]], "stroke 1, point 2"),
        ([[[0, 0, 0, 0, 0]]], "a point must be"),
        ([[{"x": 1}]], "a point must be"),
        ([[[0, "1"]]], "must be a number"),
        ([[[0, True]]], "must be a number"),
        ([[[0, float("nan")]]], "finite"),
        ([[[0, float("inf")]]], "finite"),
        ([[[0, 10**400]]], "finite"),
        ([[[0, 0]] * 20_001], "limit is 20,000"),
    ],
)
def test_bad_strokes_are_refused_with_the_cause(strokes, cause):
    with pytest.raises(InputError, match=cause):
        Drawing.parse(strokes)


@pytest.mark.parametrize(
    ("strokes", "rows"),
    [
        (LETTER_L, GRID_L),
        (np.multiply(LETTER_T, 1e-3), GRID_T),
        (np.multiply(LETTER_T, 1e9) - 1e12, GRID_T),
        (LETTER_T, GRID_T),
        ([[[5, 0], [5, 90]]], ["11111"] * 7),
        # The last cell ends at ⌊⌊6 · 100/7⌋ + 100/7⌋ = 99, and so misses a bar along y = 100.
        ([[[0, 0], [0, 100], [60, 100]]], ["10000"] * 7),
        ([[[3, 3]]], ["11111"] * 7),
        # x = 20 is the last column of the first cell and the first of the second.
        (
            [[[0, 0]], [[20, 35]], [[100, 70]]],
            ["10000", "00000", "00000", "11000", "00000", "00000", "00001"],
        ),
    ],
)
def test_the_on_off_downsample(strokes, rows):
    assert bits.as_rows(as_cells(Drawing.parse(strokes))) == rows


@given(any_strokes)
def test_any_drawing_gives_a_direction_grid_of_length_one(strokes):
    assert np.linalg.norm(grid_of(strokes)) == pytest.approx(1, abs=1e-4)
    assert as_cells(Drawing.parse(strokes)).shape == (7, 5)


def test_directions_ignore_place_size_and_stroke_order():
    strokes = written("R")
    far_and_large = [np.multiply(stroke, 1e4) + 1e12 for stroke in strokes]
    backwards = [stroke[::-1] for stroke in strokes[::-1]]
    assert grid_of(far_and_large) @ grid_of(strokes) > 0.999
    assert grid_of(backwards) @ grid_of(strokes) > 0.99
    assert grid_of(written("X")) @ grid_of(strokes) < 0.9


def test_a_drawing_gives_the_same_grid_alone_as_among_others():
    drawings = [Drawing.parse(written(letter)) for letter in "Ai.Q" * 20]
    assert direction_grids(drawings)[-3] == pytest.approx(
        direction_grids([drawings[-3]])[0], abs=1e-5
    )


@pytest.mark.parametrize(
    ("end", "channel"),
    [((0, 9), "vertical"), ((9, 0), "horizontal"), ((9, -6), "rising"), ((9, 6), "falling")],
)
def test_each_direction_has_its_channel(end, channel):
    assert CHANNELS[(grid_of([[(0, 0), end]]).reshape(8, -1) ** 2).sum(axis=1).argmax()] == channel


def test_a_receptor_is_on_only_where_it_crosses_ink():
    two_bars = Drawing.parse([[[0, 0], [0, 100]], [[100, 0], [100, 100]]])
    across_the_left, between, beyond_the_end = (
        [0, 0.5, 0.5, 0.5],
        [0.5, 0, 0.5, 1],
        [0, 0.05, 1, 0.05],
    )
    lines = np.array([across_the_left, between, beyond_the_end])
    assert receptors.crossings([two_bars], lines, scaled=True).tolist() == [[True, False, False]]
