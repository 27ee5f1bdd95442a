import json

import pytest

from glyphmap.reading.language import lexicon
from glyphmap.reading.language.names import LANGUAGES
from glyphmap.reading.language.pairs import english_pairs
from glyphmap.reading.language.prior import Prior, State
from glyphmap.reading.language.spelling import spelling_of
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.scribe.words import ACCENTED, spelled_in
from tests.support import CASES, line_of, text_of

RIGHT = json.loads((CASES / "letters" / "right.json").read_text("utf-8"))
CODES = {"nordic": "da", "polish": "pl", "czech": "cs", "turkish": "tr", "hungarian": "hu"}


@pytest.fixture(params=["with the extra", "plain"])
def install(request, monkeypatch):
    if request.param == "plain":
        monkeypatch.setattr("glyphmap.reading.readers.spelling_of", spelling_of.__wrapped__)
        monkeypatch.setattr(lexicon, "find_spec", lambda _name: None)


def odds_of(text, language="en"):
    prior, state, total = Prior(spelling_of(language), Vocabulary()), State(), 0
    for character in text + " ":
        state, chance = prior.step(state, character)
        total += chance
    return total


@pytest.mark.usefixtures("install")
@pytest.mark.parametrize("name", CODES)
def test_a_language_brings_its_own_letters(name):
    file = f"letters-{name}.json"
    assert text_of((CASES / "letters" / file).read_bytes(), language=CODES[name]) == RIGHT[file]


def test_other_languages_letters_come_only_with_a_word_that_has_them():
    strokes = (CASES / "letters" / "letters-polish.json").read_bytes()
    assert text_of(strokes).isascii()
    assert text_of(strokes, vocabulary=["mały", "żółw"]) == "mały żółw"


def test_every_language_that_can_be_chosen_has_its_letters():
    assert set(LANGUAGES) == {*ACCENTED, "none"}


def test_turkish_capitals_have_their_own_small_letters():
    assert odds_of("İÇİN", "tr") > odds_of("IÇIN", "tr") + 3


def test_an_english_slur_may_be_an_ordinary_word_elsewhere():
    for language, word in (("fr", "retard"), ("sv", "slut"), ("nb", "fag")):
        assert word in spelled_in(language, {word: 1})
        assert word not in spelled_in("en", {word: 1})


def test_a_capital_is_likelier_after_a_sentences_end_and_for_english_i():
    assert odds_of("go home. Then") > odds_of("go home. then")
    assert odds_of("go home, then") > odds_of("go home, Then")
    assert odds_of("example.com") > odds_of("example.Com")
    assert odds_of("so I think") > max(odds_of("so i think"), odds_of("so I Think")) + 1
    assert odds_of("con i gatti", "it") > odds_of("con I gatti", "it")


def test_a_lines_start_has_no_preference_for_a_capital_i():
    assert odds_of("I") - odds_of("i") == pytest.approx(odds_of("A") - odds_of("a"), abs=0.3)


def test_a_french_word_runs_on_from_an_elision():
    assert odds_of("l'arbre", "fr") > odds_of("larbre", "fr") + 5


def test_a_year_is_likelier_than_its_digits_with_a_point():
    assert odds_of("en 1886", "fr") > odds_of("en 188.6", "fr") + 3


def test_an_english_words_neighbours_on_either_side_count():
    support = english_pairs().support(
        [["a"], ["cup", "cap"], ["of"], ["tea", "ten"]], [[0], [0, 0], [0], [0, 0]]
    )
    assert support[1][0] > support[1][1]


def test_a_real_point_is_kept():
    assert text_of(line_of("pay 12.50 in 1986")) == "pay 12.50 in 1986"
