import string

import numpy as np
import pytest
from hypothesis import given

import glyphmap
from benchmarks import reading
from benchmarks.accuracy import scribbles
from tests.ink.test_drawings import any_strokes
from tests.support import alphabet, font, line_of, page_of, text_of

NOTE = ("ROOM 105 IS OPEN", "Bring 20 cups")


@pytest.mark.parametrize(
    "lines",
    [
        NOTE,
        ("Coco Sows 500 Oats",),
        ("R2D2 A4b7",),
        ("I will fill 10",),
        ("a cat is ill",),
        ("It is done!",),
        ("HI",),
        ("A",),
    ],
    ids=str,
)
def test_place_and_neighbours_tell_look_alikes_apart(lines):
    assert text_of(page_of(*lines)) == "\n".join(lines)


def test_a_comma_and_an_apostrophe_differ_only_in_height():
    strokes = page_of("BED RED")
    left, top, right, bottom = glyphmap.Drawing.parse(strokes).box
    tick = np.array([[8, 0], [8, 12], [5, 24], [0, 34]])
    assert text_of([*strokes, tick + np.array([right + 20, bottom - 14])]) == "BED RED,"
    assert text_of([*strokes, tick + np.array([left - 30, top - 5])]) == "'BED RED"


def test_dots_and_bars_may_come_last_and_every_stroke_is_accounted_for():
    strokes = sorted(page_of("fit Tim"), key=lambda stroke: -np.ptp(np.array(stroke)[:, 1]))
    text = glyphmap.read(glyphmap.load(), strokes)
    assert text.text == "fit Tim"
    assert sorted(n for character in text.characters for n in character.strokes) == list(
        range(len(strokes))
    )


@pytest.mark.parametrize("seed", range(3))
def test_joined_up_writing_is_read(seed):
    text = "meet me after work tomorrow"
    assert text_of(line_of(text, seed, cursive=1, joins=1, gap=0.05, slant=0.3, haste=0.6)) == text


@pytest.mark.parametrize(
    "text",
    [
        "pay $12.50 by 03/04/2025",
        "ann@example.com",
        "https://glyph.org/page",
        "Code X7K-4R9 Nkechi",
        "only €25 or £30",
    ],
)
def test_codes_prices_and_addresses_come_through_as_written(text):
    assert text_of(line_of(text)) == text


def test_a_point_close_to_a_digits_foot_is_kept():
    assert sum(text_of(line_of("2.25 or 42.1", seed)) == "2.25 or 42.1" for seed in range(12)) >= 9


@pytest.mark.parametrize("sign", string.punctuation)
def test_every_ascii_sign_can_be_read_in_text(sign):
    text = f"red{sign} hen"
    readings = [
        text_of(line_of(text, seed), only="punctuation", labels="redhn") for seed in range(4)
    ]
    assert text in readings


@pytest.mark.parametrize(
    ("language", "text"),
    {
        "de": "schöne Grüße",
        "es": "mañana será otro día",
        "fr": "le garçon a déjà mangé",
        "it": "perché la città",
        "nl": "goede ideeën",
        "pt": "não há solução",
        "none": "schöne mañana",
    }.items(),
)
def test_each_language_has_its_accents_and_english_has_none(language, text):
    assert text_of(line_of(text), language=language) == text
    assert text_of(line_of(text)).isascii()


def test_a_tap_by_itself_is_a_full_stop():
    assert text_of([[[120, 80]]]) == "."


def test_the_map_does_not_vote_down_an_accent_that_is_tapped():
    line = line_of("schöne Grüße", slurs=0.01)  # whose ü, by itself, the map takes for an i
    strokes = [s[:1] if np.ptp(s, axis=0).max() < 4 else s for s in line]
    assert text_of(strokes, language="de") == "schöne Grüße"


def test_a_set_takes_in_its_languages_accents_and_a_vocabulary_brings_its_own():
    assert text_of(line_of("GRÜNE ÄPFEL"), only="upper", language="de") == "GRÜNE ÄPFEL"
    assert text_of(line_of("ask Zoë now"), vocabulary=["Zoë"]) == "ask Zoë now"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"language": "klingon"}, "unknown language 'klingon': choose from en, de"),
        ({"vocabulary": ["word"] * 10_001}, "limit of 10,000 words"),
        ({"alternatives": 0}, "at least 1"),
        ({"labels": ["猫"]}, "no label"),
    ],
)
def test_a_bad_option_is_refused_with_the_cause(options, cause):
    with pytest.raises(glyphmap.InputError, match=cause):
        text_of(page_of("HI"), **options)


@pytest.mark.parametrize("method", [None, "som"], ids=["the network", "cutting"])
def test_words_and_lines_say_where_they_are(method):
    model = glyphmap.train(alphabet("THERDNA", 6), method=method) if method else glyphmap.load()
    strokes = page_of("THE RED HEN", "RAN")
    answer = glyphmap.read(model, strokes, alternatives=3).to_dict()
    assert [(w["text"], w["line"]) for w in answer["words"]] == [
        ("THE", 0),
        ("RED", 0),
        ("HEN", 0),
        ("RAN", 1),
    ]
    assert [(line["text"], line["page"]) for line in answer["lines"]] == [
        ("THE RED HEN", 0),
        ("RAN", 0),
    ]
    assert [n for word in answer["words"] for n in word["strokes"]] == list(range(len(strokes)))
    for word in answer["words"]:
        assert word["box"] == list(
            glyphmap.Drawing.parse([strokes[n] for n in word["strokes"]]).box
        )
        assert word["alternatives"][0] == word["text"]
        assert len(word["alternatives"]) <= 3
        assert not word["unsure"]


def test_joined_letters_share_their_stroke_and_each_has_its_part_of_it():
    characters = glyphmap.read(glyphmap.load(), line_of("hello", cursive=1, joins=1)).characters
    assert [(character.label, character.strokes) for character in characters] == [
        (c, (0,)) for c in "hello"
    ]
    middles = [character.box[0] + character.box[2] for character in characters]
    assert middles == sorted(set(middles))


def test_scribbles_are_unsure():
    words = [word for ink in scribbles()[:40] for word in glyphmap.read(glyphmap.load(), ink).words]
    assert [word.text for word in words if not word.unsure and len(word.text) > 1] == []
    assert np.mean([word.unsure for word in words]) > 0.9


def test_a_map_trained_on_a_font_reads_typeset_text():
    model = glyphmap.train(glyphmap.load_samples(font("DejaVuSerif")))
    lines = ["Oscar owes Zoe 350", "Flight 608 is late"]
    assert glyphmap.read(model, reading.typeset_page(lines, "DejaVuSerif")).text == "\n".join(lines)


@given(any_strokes)
def test_any_ink_reads_as_something_or_is_all_listed_as_left_out(strokes):
    text = glyphmap.read(glyphmap.load(), strokes)
    listed = {stroke for one in text.left_out for stroke in one.strokes}
    assert text.text or listed == set(range(len(strokes)))
