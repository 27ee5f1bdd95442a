import io
import json
import string
from dataclasses import replace

import numpy as np
import pytest

import glyphmap
from benchmarks import camera, hands
from benchmarks.pictures import render, saved
from glyphmap import Drawing, InputError
from glyphmap.formats.shared.bundles import unzipped, zipped
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.reading.hand import learning
from glyphmap.reading.hand.learning import Learning
from glyphmap.reading.hand.matching import match
from glyphmap.reading.hand.stored import Hand
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.recognition.archive import HEADER, pack
from glyphmap.scribe.sentences import SENTENCES
from glyphmap.scribe.words import ACCENTED
from tests.reading.vote.test_teaching import with_shape
from tests.support import (
    HOUSE,
    ODD_LINES,
    UNTAUGHT_LINE,
    alphabet,
    in_odd_hand,
    line_of,
    sample,
    text_of,
    written,
)

ROWS = ("the first of these lines", "has nothing in common", "with what comes after it")


def picture_of(*rows):
    strokes = camera.stacked([list(map(np.array, row)) for row in rows])
    return saved(render(strokes, pen=3))


def taught(text, strokes):
    return TaughtLine(text, Drawing.parse(strokes))


def learned(lines):
    run = Learning(lines)
    list(run)
    return run


@pytest.fixture(scope="module")
def model():
    return glyphmap.adapt(glyphmap.load(), [(in_odd_hand(text), text) for text in ODD_LINES])


def test_a_few_lines_teach_a_writers_own_letter_and_leave_other_hands_readable(model):
    assert text_of(in_odd_hand(UNTAUGHT_LINE, 9)) != UNTAUGHT_LINE
    assert text_of(in_odd_hand(UNTAUGHT_LINE, 9), model) == UNTAUGHT_LINE
    assert text_of(line_of("Bring 12 green pears", 3), model) == "Bring 12 green pears"


def test_a_hand_changes_no_single_characters_answer(model):
    for letter in "axK7":
        assert model.recognize(written(letter)).to_dict() == (
            glyphmap.load().recognize(written(letter)).to_dict()
        )


@pytest.mark.parametrize("start", ["starter", "blank"])
def test_a_symbol_taught_to_the_map_counts_beside_a_hand(model, start):
    with_symbol = glyphmap.train([sample("⌂", HOUSE)], start=start)
    assert text_of(with_shape("GO ⌂ NOW", "⌂", HOUSE), replace(with_symbol, hand=model.hand)) == (
        "GO ⌂ NOW"
    )


def test_a_hand_reads_beside_a_historical_method(model):
    classic = replace(glyphmap.train(alphabet(), method="classic"), hand=model.hand)
    assert text_of(in_odd_hand(UNTAUGHT_LINE, 9), classic) == UNTAUGHT_LINE


def test_a_saved_hand_reads_exactly_as_before_and_only_it_needs_version_2(model, tmp_path):
    glyphmap.save(model, tmp_path / "hand.npz")
    strokes = in_odd_hand("a hard task", 4)
    assert glyphmap.read(glyphmap.load(tmp_path / "hand.npz"), strokes) == glyphmap.read(
        model, strokes
    )
    for one, version in ((model, 2), (glyphmap.load(), 1)):
        with np.load(io.BytesIO(pack(one))) as arrays:
            assert (
                json.loads(arrays[HEADER.removesuffix(".npy")].tobytes())["format_version"]
                == version
            )


def test_a_hands_file_holds_none_of_its_text(model):
    assert Hand.unpack(model.hand).taught == ""
    assert not any(text.encode() in model.hand for text in ODD_LINES)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"format_version": 1', b'"format_version": 2', "upgrade Glyphmap"),
        (b"strip-1", b"strip-2", "upgrade Glyphmap"),
        (b"[32, [5, 5], [2, 2], 1", b"[32, [5, 5], [2, 2], 1000000000", "damaged"),
        (b"[32, [5, 5], [2, 2]", b"[32, [5, 5], [2, 1]", "damaged"),
        (b" abc", b" bc", "damaged"),
        (b'"taught": ""', b'"taught": 7', "damaged"),
    ],
)
def test_a_hand_that_is_newer_or_inconsistent_is_refused(model, tmp_path, old, new, cause):
    files, header = unzipped(model.hand, DEFAULT_LIMITS), io.BytesIO()
    text = np.load(io.BytesIO(files["glyphmap-hand.npy"])).tobytes()
    np.save(header, np.frombuffer(text.replace(old, new), np.uint8))
    damaged = zipped(files | {"glyphmap-hand.npy": header.getvalue()})
    glyphmap.save(replace(model, hand=damaged), tmp_path / "hand.npz")
    with pytest.raises(InputError, match=cause):
        glyphmap.load(tmp_path / "hand.npz")


def test_lines_on_paper_teach_too():
    pairs = [(picture_of(in_odd_hand(text)), text) for text in ODD_LINES]
    model = glyphmap.adapt(glyphmap.load(), pairs)
    assert text_of(picture_of(in_odd_hand(UNTAUGHT_LINE, 9)), model) == UNTAUGHT_LINE


def test_a_character_that_the_network_lacks_is_read_once_it_is_taught():
    texts = ("þe old house", "in þe woods", "with þorns")
    model = glyphmap.adapt(glyphmap.load(), [(in_odd_hand(text), text) for text in texts])
    assert text_of(in_odd_hand("þis is þe one"), model) == "þis is þe one"


def test_a_character_that_did_not_take_is_named(monkeypatch):
    monkeypatch.setattr(learning, "_RATE_BY_PEN", 0)
    with pytest.warns(UserWarning, match="cannot read þ yet"):
        glyphmap.adapt(glyphmap.load(), [(in_odd_hand("þe old house"), "þe old house")])


def test_a_line_whose_text_is_not_its_ink_is_set_aside():
    wrong = taught("quite another thing", line_of("this is what it says"))
    run = learned([taught(ROWS[0], line_of(ROWS[0])), wrong])
    assert run.doubtful == {wrong}
    assert run.hand.pack() == learned(run.lines[:1]).hand.pack()
    with pytest.raises(InputError, match="no line's text is what its ink says"):
        learned([wrong])


def test_the_gain_is_told_only_from_enough_lines_that_were_held_back(monkeypatch):
    lines = [taught(text, in_odd_hand(text)) for text in SENTENCES["en"]]
    assert learned(lines[:5]).gain is None
    first_course, tuned = [], learning._tuned

    def noting(untaught, course, *rest):
        first_course.extend(() if first_course else course)
        return tuned(untaught, course, *rest)

    monkeypatch.setattr(learning, "_tuned", noting)
    gain = learned(lines).gain
    assert gain.words == sum(len(line.text.split()) for line in lines if line not in first_course)
    assert gain.wrong_after < gain.wrong_before


@pytest.mark.parametrize(
    "texts",
    [
        SENTENCES["en"][:3],
        [*SENTENCES["en"][:3], "þe old house"],
        [f"þe {text}" for text in (*ODD_LINES, UNTAUGHT_LINE)],
    ],
    ids=["known characters", "a new one in one line", "a new one in every line"],
)
def test_a_hand_that_reads_its_writer_worse_is_not_kept(monkeypatch, texts):
    monkeypatch.setattr(learning, "_RATE_BY_PEN", 1.0)
    run = learned([taught(text, line_of(text.replace("þ", "&"))) for text in texts])
    assert run.hand is None
    assert "the untaught reader stays" in run.notes[-1]


def test_a_sentence_that_was_never_written_is_named_and_joins_no_line():
    page = camera.stacked([list(map(np.array, line_of(row))) for row in ROWS])
    matched = match(page, " ".join([*ROWS, "never on paper"]), DEFAULT_LIMITS)
    assert {line.text for line in matched.lines} <= set(ROWS)
    assert matched.left_out[-1].endswith("never on paper")


def test_lines_that_read_like_nothing_are_matched_by_their_order():
    texts = [
        "we walked by the river",
        "and saw a banana canal",
        "a salad and a papaya",
        "it rained",
    ]
    hard = [
        text.replace("a", "x")
        .replace("n", "w")
        .replace("l", "k")
        .replace("p", "b")
        .replace("s", "z")
        for text in texts
    ]
    rows = [line_of(text) for text in (texts[0], *hard[1:3], texts[3])]
    page = camera.stacked([list(map(np.array, row)) for row in rows])
    matched = match(page, "\n".join(texts), DEFAULT_LIMITS)
    assert ([line.text for line in matched.lines], matched.left_out) == (texts, [])
    tops = [line.ink.box[1] for line in matched.lines]
    assert tops == sorted(tops)


def test_a_transcript_in_another_order_gives_no_line_of_ink_two_texts():
    rows = ["we walked by the river", "xqz kwv jxq zzkw", "the kettle has boiled"]
    page = camera.stacked([list(map(np.array, line_of(row))) for row in rows])
    texts = ["one sunny morning", rows[2], rows[0], "our summer house"]
    matched = match(page, "\n".join(texts), DEFAULT_LIMITS)
    assert len({line.ink.box for line in matched.lines}) == len(matched.lines) >= 2


@pytest.mark.parametrize("as_picture", [False, True])
@pytest.mark.parametrize(
    ("transcript", "found", "left_out"),
    [
        ("\r\n".join(ROWS), ROWS, ()),
        (" ".join(ROWS), ROWS, ()),
        (f"{ROWS[2]}\n\nZebra 12345 quizzed\n{ROWS[0]}", ROWS[::-2], ("Zebra 12345 quizzed",)),
        (ROWS[1], ROWS[1:2], ()),
    ],
)
def test_a_page_is_matched_with_its_transcript(as_picture, transcript, found, left_out):
    rows = list(map(line_of, ROWS))
    page = (
        picture_of(*rows) if as_picture else camera.stacked([list(map(np.array, r)) for r in rows])
    )
    matched = match(page, transcript, DEFAULT_LIMITS)
    assert (tuple(line.text for line in matched.lines), tuple(matched.left_out)) == (
        found,
        left_out,
    )
    assert matched.without_text == len(ROWS) - len(found)
    assert not any(line.is_doubtful() for line in matched.lines)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "no lines to learn from"),
        (["text"], "line 1: expected a pair"),
        ([([], "text")], "line 1: there is no ink"),
        ([(HOUSE, " \n")], "line 1: there is no text"),
        ([(HOUSE, "a\0b")], r"holds U\+0000"),
        ([(HOUSE, "far too many words for one small drawing")], "far more than its ink can hold"),
        ([("note.jpg", "text")], "give the picture file's bytes"),
    ],
)
def test_lines_that_cannot_be_learned_from_are_refused_with_the_cause(lines, cause):
    with pytest.raises(InputError, match=cause):
        glyphmap.adapt(glyphmap.load(), lines)


@pytest.mark.parametrize("language", SENTENCES)
def test_a_languages_dozen_sentences_cover_its_letters_and_the_digits(language):
    text = "".join(SENTENCES[language]).lower()
    assert len(SENTENCES[language]) == 12
    assert set(string.ascii_lowercase + string.digits + ACCENTED[language]) <= set(text)


@pytest.mark.parametrize(
    ("writers", "share", "most_lost"), [(hands.by_pen, 0.75, 1.5), (hands.on_paper, 0.65, 1.5)]
)
def test_real_writers_are_read_better_for_their_lines(corpus_folder, writers, share, most_lost):
    some = [(lines, rest[:12]) for lines, rest in writers(corpus_folder)[::3][:3]]
    before = np.array([hands.error_of(None, rest) for _, rest in some])
    after = np.array([hands.error_of(hands.adapted(lines), rest) for lines, rest in some])
    assert after.sum() <= share * before.sum()
    assert (after - before).max() <= most_lost
