"""What a model was taught, and what it lacks, count in text."""

import string
from dataclasses import replace

import numpy as np
import pytest

import glyphmap
from benchmarks import lines, pages
from benchmarks.pictures import render, saved
from glyphmap.learn.lattice import Lattice
from tests.support import ARROW, HOUSE, line_of, page_of, sample, text_of, wobbled, written


def with_shape(text, character, shape):
    def write(one):
        return list(map(np.array, wobbled(shape, 1) if one == character else written(one)))

    return pages.compose([text], write, np.random.default_rng(0))


def first_starter():
    """As the first release had it, and as the models that were stored then still do."""
    now = glyphmap.load()
    seats = tuple(s for s in now.seats if s.neuron < 1600 and s.label not in "_|")
    return replace(
        now, lattice=Lattice(40, 40), weights=now.weights[:1600], seats=seats, starter_neurons=1600
    )


@pytest.mark.parametrize("label", ["⌂", "house"])
@pytest.mark.parametrize("text", ["A⌂B", "A⌂D", "GO ⌂ NOW", "⌂", "THE RED ⌂"])
def test_a_symbol_taught_once_is_read_within_a_line(text, label):
    model = glyphmap.load().with_lessons([sample(label, HOUSE)], ())
    strokes = with_shape(text, "⌂", HOUSE)
    assert (
        text_of(strokes, model)
        == text_of(saved(render(strokes)), model)
        == text.replace("⌂", label)
    )


def test_a_trained_symbol_is_read_too_and_leaves_ordinary_words_alone():
    model = glyphmap.train([sample("→", ARROW)], start="starter")
    assert text_of(with_shape("HERE → THERE", "→", ARROW), model) == "HERE → THERE"
    assert text_of(page_of("THE FIRST TEN"), model) == "THE FIRST TEN"
    assert "→" not in text_of(with_shape("HERE → THERE", "→", ARROW), model, only="upper")


def test_three_lines_in_four_with_a_taught_star_are_exactly_right():
    assert dict(lines.taught_star(None))["lines with a taught ★ exactly right"] >= 90


def test_an_odd_letter_once_corrected_is_read_in_the_next_word():
    first = glyphmap.read(glyphmap.load(), with_shape("KW", "K", HOUSE))
    model = glyphmap.load().with_lessons([glyphmap.Sample("K", first.characters[0].drawing)], ())
    word = with_shape("XKD7", "K", HOUSE)
    assert text_of(word) != "XKD7"
    assert text_of(word, model) == "XKD7"


@pytest.mark.parametrize("starter", [glyphmap.load, first_starter])
def test_a_switched_off_label_stays_off(starter):
    model = starter().with_lessons([], "E7")
    text = glyphmap.read(model, page_of("THE 77 TREES"), alternatives=200)
    assert len(text.text) == len("THE 77 TREES")
    assert not {c.label for one in text.characters for c in one.candidates} & set("E7")


def test_a_model_from_the_first_starter_reads_the_new_signs_unless_all_its_signs_are_off():
    strokes = line_of("red; [hen]")
    assert text_of(strokes, first_starter()) == "red; [hen]"
    for starter in (first_starter(), glyphmap.load()):
        without_signs = starter.with_lessons([], ".,?!-+=/():@&#%$*'")
        assert not set(text_of(strokes, without_signs)) & set(string.punctuation)
    assert ";" not in text_of(strokes, glyphmap.load().with_lessons([], ";"))


def test_accents_go_with_their_set():
    capitals = glyphmap.load().with_lessons([], string.ascii_lowercase)
    assert text_of(line_of("GRÜN"), capitals, language="de") == "GRÜN"
    assert not any(map(str.islower, text_of(line_of("grün"), capitals, language="de")))


@pytest.mark.parametrize("method", ["som", "classic"])
def test_a_model_trained_from_blank_reads_its_own_labels(method):
    shapes = {"⌂": HOUSE, "→": ARROW}
    samples = [
        sample(label, wobbled(shape, n)) for label, shape in shapes.items() for n in range(4)
    ]
    strokes = pages.compose(
        ["⌂→⌂"], lambda c: list(map(np.array, shapes[c])), np.random.default_rng(0)
    )
    model = glyphmap.train(samples, method=method)
    assert text_of(strokes, model) == text_of(saved(render(strokes)), model) == "⌂→⌂"
