"""Direction counts where labels differ by it, and nowhere else."""

from dataclasses import replace

import numpy as np
import pytest

import glyphmap
from benchmarks import corpus
from benchmarks.gestures import backwards
from benchmarks.pictures import render, saved
from glyphmap import Drawing, Picture, Sample
from glyphmap.ink import travel
from glyphmap.recognition.methods.som import empty_map, starter_map
from tests.support import GESTURES, HOUSE, alphabet, sample, wobbled

TAUGHT, TESTED = GESTURES
RIGHT, LEFT = [[[0, 0], [100, 3], [200, 0]]], [[[200, 0], [100, 3], [0, 0]]]
MAKERS = {
    "trained": glyphmap.train,
    "trained on the starter": lambda samples: glyphmap.train(samples, start="starter"),
    "taught to the starter": lambda samples: starter_map().with_lessons(samples, ()),
    "taught to nothing": lambda samples: empty_map().with_lessons(samples, ()),
}


def labels_for(model, samples, turn=lambda drawing: drawing):
    return [answer.label for answer in model.recognize_many([turn(s.glyph) for s in samples])]


def test_the_reversal_of_a_travel_is_that_of_the_reversed_drawing():
    drawing = Drawing.parse(HOUSE)
    onward, back = travel.travels([drawing, backwards(drawing)])
    assert travel.backwards(onward[None])[0] == pytest.approx(back, abs=0.01)


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_gestures_are_read_surely_and_so_they_are_from_a_file(make, tmp_path):
    glyphmap.save(make(TAUGHT), tmp_path / "model.npz")
    answers = glyphmap.load(tmp_path / "model.npz").recognize_many([s.glyph for s in TESTED])
    assert [(a.label, a.unsure) for a in answers] == [(one.label, False) for one in TESTED]


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_letters_beside_gestures_are_read_whichever_way_they_are_drawn(make):
    letters = alphabet("ALTXKE")
    model = make([*TAUGHT, *letters])
    assert model.directed == {one.label for one in TAUGHT}
    assert labels_for(model, letters, backwards) == [one.label for one in letters]


def test_real_writers_own_capitals_seldom_get_a_direction(corpus_folder):
    writers = corpus.grouped(corpus.load(corpus_folder, "upper-test"), lambda one: one.writer)
    directed = [len(empty_map().with_lessons(own, ()).directed) for own in writers.values()]
    assert np.mean(directed) < 0.3


def test_a_reversed_symbol_costs_the_others_of_its_alphabet_under_a_point(corpus_folder):
    for taught, tested in corpus.symbols(corpus_folder, 5):
        if taught[0].label.startswith("balinese"):
            first = [one.glyph for one in taught if one.label == "balinese-01"]
            samples = [*taught, *(Sample("reversed", backwards(glyph)) for glyph in first)]
            others = [one for one in tested if one.label != "balinese-01"]
    auto, off = (glyphmap.train(samples, direction=rule) for rule in ("auto", "off"))
    assert "reversed" in auto.directed
    assert corpus.percent_correct(auto, others) > corpus.percent_correct(off, others) - 1
    taught = empty_map().with_lessons(samples, ())
    by_shape = corpus.percent_correct(replace(taught, ways=None), others)
    assert corpus.percent_correct(taught, others) > by_shape - 1


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_gesture_that_retraces_much_of_itself_is_told_from_its_reversal(make):
    stem = [[0, 0], [0, 100], [0, 10], [20, 0], [40, 5]]
    model = make([sample("open", [stem]), sample("close", [stem[::-1]]), *alphabet("LT")])
    answers = model.recognize_many([wobbled([stem]), wobbled([stem[::-1]])])
    assert [(one.label, one.unsure) for one in answers] == [("open", False), ("close", False)]


def test_a_circle_may_be_begun_anywhere():
    model, turns = glyphmap.train(TAUGHT), np.linspace(0, 6.3, 40)
    for start in range(6):
        circle = np.stack([np.cos(turns + start), np.sin(turns + start)], axis=1)
        assert model.recognize([circle]).label == "clockwise"
        assert model.recognize([circle[::-1]]).label == "anticlockwise"


def test_a_picture_is_read_by_shape_and_names_the_label_that_it_could_as_well_be():
    answer = glyphmap.train(TAUGHT).recognize(Picture.open(saved(render(RIGHT))))
    assert ({answer.label, answer.twin}, answer.unsure) == ({"left", "right"}, True)


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_two_labels_that_were_taught_alike_are_unsure_and_named(make):
    twins = [sample(label, wobbled(HOUSE, n)) for n, label in enumerate(("home", "house"))]
    model = make([*twins, *alphabet("LT")])
    answer = model.recognize(wobbled(HOUSE, 0))
    assert (answer.label, answer.to_dict()["twin"], answer.unsure) == ("home", "house", True)
    assert model.recognize(alphabet("L")[0].glyph).twin is None


def test_the_setting_forces_it_off_or_on_and_lessons_follow_it():
    right, left = sample("right", RIGHT), sample("left", LEFT)
    off = glyphmap.train([right, left], direction="off")
    assert off.recognize(LEFT).unsure
    assert not off.with_lessons(TAUGHT, ()).directed
    assert not glyphmap.train([right]).recognize(LEFT).unsure
    on = glyphmap.train([right], direction="on")
    assert (on.recognize(RIGHT).unsure, on.recognize(LEFT).unsure) == (False, True)


def test_the_leanings_of_the_cells_add_up_to_the_winners_lead():
    model, drawing = starter_map(), alphabet("A")[0].glyph
    [distances] = model.distances(model.encode([drawing]))
    leanings = model.leanings(drawing, *model.weights[[3, 900]])
    assert leanings.sum() == pytest.approx(distances[900] - distances[3], abs=1e-3)


def test_a_model_without_direction_is_written_in_the_first_format():
    assert glyphmap.train(alphabet()).format_version == 1
