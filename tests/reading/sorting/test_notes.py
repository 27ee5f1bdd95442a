"""Notes with drawings, lists and crossings-out among their lines."""

import json

import numpy as np
import pytest

import glyphmap
from benchmarks import notes
from benchmarks.pictures import render, saved
from glyphmap import Drawing
from glyphmap.reading.sorting import sorter
from glyphmap.training.sorter.examples import examples_by
from tests.support import CASES, HOUSE, line_of, moved, page_of, sample, text_of

NOTES = CASES / "notes"
RIGHT = json.loads((NOTES / "right.json").read_text("utf-8"))
ROWS = ("water the plants", "then lock the door")


def strokes_of(name):
    found = json.loads((NOTES / f"{name}.json").read_text())
    return found["strokes"] if isinstance(found, dict) else found


def read(source, **options):
    return glyphmap.read(glyphmap.load(), source, **options)


@pytest.mark.parametrize("name", RIGHT)
def test_a_note_gives_its_writing_and_nothing_else(name):
    assert text_of((NOTES / name).read_bytes()) == RIGHT[name]


@pytest.mark.parametrize("name", ["drawn-table", "sketch-beside", "flow-chart", "checkboxes"])
def test_and_so_does_its_picture(name):
    assert text_of(saved(render(strokes_of(name), pen=4))) == RIGHT[f"{name}.json"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [("circled-word", "drawing"), ("sketch-beside", "drawing"), ("struck-once", "crossed-out")],
)
def test_every_stroke_is_in_a_word_or_listed_as_left_out_within_its_box(name, kind):
    strokes = strokes_of(name)
    text = read(strokes)
    assert {one.kind for one in text.left_out} == {kind}
    left_out = [n for one in text.left_out for n in one.strokes]
    in_words = {n for word in text.words for n in word.strokes}
    assert sorted([*left_out, *in_words]) == list(range(len(strokes)))
    for one in text.left_out:
        assert Drawing.parse([strokes[n] for n in one.strokes]).box == pytest.approx(one.box, abs=1)


def test_with_a_chosen_set_only_crossed_out_words_are_left_out():
    assert read(strokes_of("sketch-beside"), only="lower").left_out == ()
    text = read(strokes_of("struck-once"), only="upper,lower")
    assert (text.text, [one.kind for one in text.left_out]) == ("meet on Friday", ["crossed-out"])


def test_nothing_is_left_out_of_one_short_line():
    assert read([*page_of("AT"), *moved(HOUSE, 500, 0)]).left_out == ()


def test_a_taught_symbol_is_not_taken_for_a_drawing():
    page = page_of(*ROWS)
    house = moved([4 * np.array(HOUSE[0])], Drawing.parse(page).box[2] + 400, 0)
    assert [one.kind for one in read(page + house).left_out] == ["drawing"]
    model = glyphmap.train([sample("⌂", HOUSE)], start="starter")
    assert "⌂" in text_of(page + house, model)


def test_a_note_that_slopes_differently_is_read_by_itself():
    rows = [line_of(text) for text in (*ROWS, "call the bank first")]
    _, top, right, bottom = Drawing.parse(rows[0]).box
    cos, sin = np.cos(0.45), np.sin(0.45)
    sloped = [np.array(stroke) @ [[cos, -sin], [sin, cos]] for stroke in rows[2]]
    pitch = 1.8 * (bottom - top)
    page = rows[0] + moved(rows[1], 0, pitch) + moved(sloped, 0.2 * right, 7 * pitch)
    assert text_of(page).splitlines() == [*ROWS, "call the bank first"]


def test_the_shipped_sorter_fits_todays_features_and_sorts_a_writer_that_it_never_saw():
    pages = examples_by(10_000)
    wrong = [(sorter.scores(sorter._shipped(), graph) > 0) != drawn for graph, drawn in pages]
    assert np.concatenate(wrong).mean() < 0.05


def test_real_flow_charts_keep_their_writing_and_lose_their_drawing(corpus_folder):
    (_, writing), (_, others), _ = notes.flowcharts(corpus_folder)
    assert writing >= 90
    assert others <= 15
