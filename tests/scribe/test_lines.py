import string
from random import Random

import numpy as np
import pytest

from glyphmap.scribe import letters
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line
from glyphmap.scribe.phrases import ALPHABET, phrase

TIDY = Hand(sloppiness=0, unevenness=0)


def test_every_character_of_the_alphabet_can_be_written_by_any_hand():
    rng = Random(0)
    text = ALPHABET.strip()
    for _ in range(20):
        written = write_line(text, Hand.any(rng), rng)
        assert np.isfinite(written.drawing.points).all()
        assert set(written.owners) == set(range(len(text)))


def test_phrases_use_the_whole_alphabet_and_nothing_else():
    rng = Random(0)
    seen = set("".join(phrase(rng) for _ in range(40_000)))
    assert set(string.ascii_letters + string.punctuation + "äéñçßÉ¿€") < seen <= set(ALPHABET)


def test_the_same_seed_writes_the_same_line():
    one, other = (write_line("Hello there", Hand.any(Random(3)), Random(3)) for _ in range(2))
    assert np.array_equal(one.drawing.points, other.drawing.points)


@pytest.mark.parametrize(("letter", "top", "bottom"), [("o", 55, 0), ("H", 100, 0), ("g", 55, -40)])
def test_a_tidy_hand_keeps_each_letter_in_its_zone(letter, top, bottom):
    _, high, _, low = write_line(letter, TIDY, Random(0)).drawing.box
    assert (-high, -low) == pytest.approx((top, bottom), abs=14)


def test_a_joined_word_is_one_stroke_and_a_printed_one_is_not():
    joined = Hand(cursive=1, joins=1)
    assert len(write_line("moon", joined, Random(0)).drawing.starts) == 1
    assert len(write_line("moon", TIDY, Random(0)).drawing.starts) >= 4


def test_every_letter_has_joined_up_forms():
    assert set(letters.cursive()) == set(string.ascii_letters)
