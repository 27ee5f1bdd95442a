import json

import numpy as np
import pytest
from click.testing import CliRunner

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap.cli import main
from tests.support import HOUSE, alphabet, sample, wobbled, written

GUIDE = {"baseline": 300, "height": 100}


def placed(strokes, top, foot=0):
    """Between those heights above the baseline, in capitals."""
    points = np.concatenate(strokes)
    scale = 100 * (top - foot) / np.ptp(points[:, 1])
    return [
        ((stroke - points.min(axis=0)) * scale + (0, 300 - 100 * top)).tolist()
        for stroke in strokes
    ]


@pytest.mark.parametrize(
    ("shape", "top", "foot", "label"),
    [
        ("C", 1, 0, "C"),
        ("C", 0.55, 0, "c"),
        ("O", 0.6, 0.05, "o"),
        ("S", 0.5, 0, "s"),
        ("P", 0.55, -0.35, "p"),
        ("P", 1, 0, "P"),
        (",", 0.1, -0.2, ","),
        (",", 1, 0.7, "'"),
    ],
)
def test_size_and_place_tell_look_alikes_apart(shape, top, foot, label):
    model = glyphmap.load()
    answer = model.recognize(placed(written(shape, sloppiness=0.2), top, foot), guide=GUIDE)
    assert (answer.label, answer.unsure) == (label, False)
    assert label in {seat.label for seat in model.seats if seat.neuron == answer.neuron}


@pytest.mark.parametrize("shape", "Cagj+")
def test_ink_that_fills_the_pad_is_answered_as_without_lines(shape):
    strokes, model = placed(written(shape), 1.3, -0.4), glyphmap.load()
    assert model.recognize(strokes, guide=GUIDE).to_dict() == model.recognize(strokes).to_dict()


@pytest.mark.parametrize("label", ["house", "a", "?"])
@pytest.mark.parametrize(("top", "foot"), [(1, 0), (0.55, 0), (0.55, -0.35)])
def test_what_was_taught_is_known_anywhere_on_the_lines(label, top, foot):
    model = glyphmap.load().with_lessons([sample(label, HOUSE)], ())
    assert model.recognize(placed(wobbled(HOUSE), top, foot), guide=GUIDE).label == label


def test_a_taught_small_letter_does_not_take_its_capitals_place():
    model = glyphmap.load().with_lessons([sample("c", written("C", 1))], ())
    again = written("C", 2)
    assert [model.recognize(placed(again, top), guide=GUIDE).label for top in (1, 0.55)] == [*"Cc"]


@pytest.mark.parametrize("method", ["receptors", "backprop"])
def test_the_historical_methods_use_the_lines_too(method):
    twins = [sample(label, written("C")) for label in "Cc"]
    model = glyphmap.train([*alphabet("LT"), *twins], method=method)
    drawn = [placed(written("C"), top) for top in (1, 0.55)]
    assert [answer.label for answer in model.recognize_many(drawn, guide=GUIDE)] == [*"Cc"]


@pytest.mark.parametrize(
    ("guide", "cause"),
    [
        ({"baseline": 0}, "guide must be"),
        ([0, 100], "guide must be"),
        ({"baseline": 0, "height": 0}, "height must be above 0"),
        ({"baseline": "0", "height": 1}, "baseline must be a finite number"),
        ({"baseline": 0, "height": float("nan")}, "height must be a finite number"),
    ],
)
def test_a_bad_guide_is_refused(guide, cause):
    with pytest.raises(glyphmap.InputError, match=cause):
        glyphmap.load().recognize(HOUSE, guide=guide)


def test_the_api_and_the_command_line_take_a_guide(user):
    small = placed(written("C"), 0.55)
    assert (user.reads(small), user.reads(small, guide=GUIDE)) == ("C", "c")
    assert "guide" in user.answer(small, guide={"height": 1})["error"]["message"]
    picture = saved(render(written("C")))
    _, top, _, bottom = user.upload(picture, "recognize").json["crop"]
    guide = json.dumps({"baseline": bottom, "height": (bottom - top) / 0.55})
    assert user.upload(picture, "recognize", guide=guide).json["label"] == "c"
    words = ["recognize", "-", "--guide", "300,100"]
    assert CliRunner().invoke(main, words, json.dumps({"strokes": small})).stdout == "c\n"
