import string
import zipfile

import numpy as np
import pytest

import glyphmap
from glyphmap.recognition import starter
from glyphmap.recognition.starter import build
from tests.support import LETTER_L, written

CHARACTERS = string.ascii_letters + string.digits + string.punctuation


def test_the_shipped_weights_are_not_stale():
    """If this fails, the shapes, the recipe or the features have changed: run `make starter`."""
    with zipfile.ZipFile(str(starter.WEIGHTS)) as archive:
        assert archive.comment == build.fingerprint()


def test_every_character_is_known_and_read_back():
    model = glyphmap.load()
    assert set(model.labels) == set(CHARACTERS)
    for character in CHARACTERS:
        only = "punctuation" if character == "|" else None  # five other bars come before it
        answer = model.recognize(written(character, seed=7, sloppiness=0.3), only=only)
        assert character in [candidate.label for candidate in answer.candidates]


@pytest.mark.parametrize(("drawn", "order"), [("O", "O0o"), ("S", "Ss5"), ("C", "Cc")])
def test_look_alikes_lead_the_candidates_and_do_not_make_the_answer_unsure(drawn, order):
    answer = glyphmap.load().recognize(written(drawn, sloppiness=0))
    labels = "".join(candidate.label for candidate in answer.candidates)
    assert labels[0] == order[0]
    assert set(labels[: len(order)]) == set(order)
    assert not answer.unsure


def test_shapes_drawn_as_with_a_ruler_are_read_without_doubt():
    answers = glyphmap.load().recognize_many([written(sign, sloppiness=0) for sign in "i!:-=+/LTE"])
    assert [(answer.label, answer.unsure) for answer in answers] == [
        (c, False) for c in "i!:-=+/LTE"
    ]


def test_a_bar_is_offered_as_l_1_and_capital_i():
    answer = glyphmap.load().recognize([[[0, 0], [0, 100]]], alternatives=3)
    assert [candidate.label for candidate in answer.candidates] == ["l", "1", "I"]


def test_sets_and_literal_labels_add_up():
    answer = glyphmap.load().recognize(LETTER_L, "digits", ["L"], alternatives=99)
    assert {candidate.label for candidate in answer.candidates} == set("0123456789L")
    assert sum(candidate.confidence for candidate in answer.candidates) == pytest.approx(1)


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"only": "greek"}, "unknown label set"),
        ({"labels": ["猫"]}, "no label"),
        ({"only": ["upper"]}, "must be text"),
    ],
)
def test_an_impossible_choice_is_an_error(choice, cause):
    with pytest.raises(glyphmap.InputError, match=cause):
        glyphmap.load().recognize(LETTER_L, **choice)


def test_most_scribbles_are_unsure():
    scribbles = np.random.default_rng(0).uniform(0, 200, (100, 1, 14, 2))
    assert sum(answer.unsure for answer in glyphmap.load().recognize_many(scribbles)) > 80
