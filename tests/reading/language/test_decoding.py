from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest

from glyphmap import InputError
from glyphmap.reading.language import decoding, recurrence
from glyphmap.reading.language.prior import Prior, State
from glyphmap.reading.language.spelling import Spelling, spelling_of
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.scoring import TextScore
from glyphmap.scribe.words import ACCENTED, ALWAYS_LISTED

LABELS = (" ", *"abcdefghijklmnopqrstuvwxyzKZ0123456789")


def test_likelihoods_are_the_sums_over_every_path():
    odds = np.random.default_rng(0).dirichlet(np.ones(3), 5)
    totals = Counter()
    for path in product(range(3), repeat=5):
        text = tuple(label for label, _ in groupby(path) if label != 2)
        totals[text] += odds[range(5), path].prod()
    found = np.exp(decoding.likelihoods(np.log(odds), list(totals)))
    assert found == pytest.approx(list(totals.values()))


def seen(*characters):
    """The output of a network that sees each character as one of those given, with those odds."""
    odds = np.full((2 * len(characters), len(LABELS) + 1), 1e-9)
    odds[1::2, -1] = 1
    for row, choices in zip(odds[::2], characters, strict=True):
        for label, chance in (choices if isinstance(choices, dict) else {choices: 1}).items():
            row[LABELS.index(label)] = chance
    return np.log(odds)


def best(log_odds, language="en", vocabulary=()):
    prior = Prior(language and spelling_of(language), Vocabulary.parse(vocabulary))
    texts = decoding.search(log_odds, LABELS, prior, State())
    expected = [decoding.expectation(text, LABELS, prior, State())[1] for text in texts]
    winner = texts[(decoding.likelihoods(log_odds, texts) + expected).argmax()]
    return "".join(LABELS[label] for label in winner)


def test_spelling_breaks_a_tie_in_its_own_language():
    ink = seen("h", {"a": 0.45, "o": 0.55}, "u", "s", "e")
    assert best(ink) == "house"
    assert best(ink, "de") == "hause"
    assert best(seen("t", {"b": 0.6, "h": 0.4}, "e"), None) == "tbe"


def test_doubtful_ink_is_not_guessed_to_be_a_slur():
    assert best(seen("s", "l", {"u": 0.8, "o": 0.2}, "t")) == "slot"


def test_spelling_does_not_overrule_clear_ink():
    assert best(seen("t", "h", {"c": 0.9995, "e": 0.0005}, "x", "7")) == "thcx7"


def test_a_vocabularys_word_wins_a_tie_but_its_start_earns_nothing():
    ink = seen("K", "r", "a", {"z": 0.3, "f": 0.7}, "t")
    assert best(ink) == "Kraft"
    assert best(ink, vocabulary=["Anna Krazt"]) == "Krazt"
    assert best(ink, vocabulary=["Kraztopol"]) == "Kraft"


def test_each_character_is_aligned_with_its_step():
    text = tuple(map(LABELS.index, "see"))
    assert decoding.align(seen(*"see"), text).tolist() == [0, 2, 4]


@pytest.mark.parametrize("language", ACCENTED)
def test_what_may_follow_a_words_start_sums_to_one(language):
    spelling = spelling_of(language)
    assert sum(spelling.listed("de")) == pytest.approx(1)
    assert sum(spelling.spelled(" de")) == pytest.approx(1)
    assert sum(spelling.listed("qqqq")) == 0
    assert sum(Spelling(language).listed("de")) == pytest.approx(1)


def test_no_language_is_loaded_twice_however_many_take_turns():
    first = [spelling_of(language) for language in ALWAYS_LISTED]
    assert [spelling_of(language) for language in ALWAYS_LISTED] == first


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("Anna", "must be a list"),
        (["Anna", 7], "word 2 must be text"),
        (["a" * 101], "the limit is 100"),
        (map(str, range(10**9)), "limit of 10,000 words"),
    ],
)
def test_a_bad_vocabulary_is_refused_with_the_cause(words, cause):
    with pytest.raises(InputError, match=cause):
        Vocabulary.parse(words)


def test_scores_count_edits_and_take_any_blanks_as_one_space():
    score = TextScore()
    score.add("the  red hen", "the\nrod hen")
    score.add("Cafe\u0301 open", "Café")
    assert score.to_dict() == {"total": 2, "character_error": 6 / 20, "word_error": 2 / 5}


def test_a_word_is_supported_by_its_other_places_on_the_page_but_a_code_is_not():
    choices = [["Pasta,"], ["paste", "pasta"], ["AX4725"], ["AX4726", "AX4725"], ["sauce"]]
    chances = [np.full(len(texts), 1 / len(texts)) for texts in choices]
    first, doubtful, *others = recurrence.support(choices, chances)
    assert doubtful[0] == 0
    assert doubtful[1] == 2 * first[0] > 0
    assert not np.concatenate(others).any()
