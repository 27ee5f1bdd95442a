"""Model and workspace files. Those in tests/fixtures must open in every later release."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

import glyphmap
from glyphmap import InputError
from glyphmap.formats.shared.bundles import unzipped, zipped
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.recognition.archive import HEADER
from tests.formats.test_samples import contents_of

FIXTURES = Path(__file__).parents[2] / "fixtures"
ANSWERS = json.loads((FIXTURES / "answers-1.json").read_text("utf-8"))
OPPOSITES = json.loads((FIXTURES / "answers-opposites.json").read_text("utf-8"))
HAND_ANSWER = json.loads((FIXTURES / "answers-2.json").read_text("utf-8"))
"""What the hand in the fixtures reads. Its network is tiny, and unlike any that has shipped."""


def assert_answers_as_stored(model, name):
    for strokes, stored in zip(ANSWERS["drawings"], ANSWERS[name], strict=True):
        answer = model.recognize(strokes)
        assert [answer.label, answer.neuron, answer.confidence] == pytest.approx(stored, abs=0.01)


def test_the_model_file_of_version_1_answers_as_it_did():
    assert_answers_as_stored(glyphmap.load(FIXTURES / "model-1.npz"), "som")


def test_the_workspace_file_of_version_1_answers_as_it_did_with_every_method():
    contents = contents_of((FIXTURES / "workspace-1.glyphmap").read_bytes())
    assert [type(one.glyph).__name__ for one in contents.samples()[-3:]] == [
        "Picture",
        "Grid",
        "Drawing",
    ]
    assert len(contents.models) == 6
    for kept in contents.models:
        assert_answers_as_stored(kept.model, kept.model.method)
    assert_answers_as_stored(contents.answering_model(), "workspace")


@pytest.mark.parametrize("name", ["model-2.npz", "workspace-3.glyphmap"])
def test_a_stored_hand_reads_as_it_did(name):
    text = glyphmap.read(glyphmap.load(FIXTURES / name), HAND_ANSWER["strokes"]).text
    assert text == HAND_ANSWER["text"]


def test_the_workspace_file_of_version_3_has_its_lines_and_what_was_known_of_them():
    contents = contents_of((FIXTURES / "workspace-3.glyphmap").read_bytes())
    lines = [(k.line.text, type(k.line.ink).__name__, k.learned) for k in contents.lines]
    assert lines == [("þy", "Drawing", True), ("on paper", "Cutout", False)]
    assert (contents.hand.gain.words, contents.hand.imported) == (24, False)


@pytest.mark.parametrize("name", ["model-3.npz", "workspace-4.glyphmap"])
def test_a_stored_direction_answers_as_it_did(name):
    stored = json.loads((FIXTURES / "answers-3.json").read_text("utf-8"))
    answers = glyphmap.load(FIXTURES / name).recognize_many(stored["drawings"])
    for answer, wanted in zip(answers, stored[name], strict=True):
        got = [answer.label, answer.neuron, answer.confidence, answer.twin]
        assert got == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize(
    ("name", "right_before", "right_now"),
    [("workspace-1-opposites.glyphmap", 40, 41), ("workspace-4-opposites.glyphmap", 29, 38)],
)
def test_stored_opposites_swallow_fewer_labels_and_right_answers_stay(
    name, right_before, right_now
):
    """The stored answers are from when direction could favour a label of any shape."""
    answers = glyphmap.load(FIXTURES / name).recognize_many(OPPOSITES["drawings"])
    rows = list(zip(answers, OPPOSITES[name], OPPOSITES["labels"], strict=True))
    right = [(answer, stored) for answer, stored, label in rows if stored[0] == label]
    for answer, stored in right:
        assert [answer.label, answer.neuron, answer.confidence] == pytest.approx(stored, abs=0.01)
    assert len(right) == right_before
    assert sum(answer.label == label for answer, _, label in rows) >= right_now


def test_the_workspace_file_of_version_4_has_its_name_its_start_and_its_authors():
    contents = contents_of((FIXTURES / "workspace-4.glyphmap").read_bytes())
    assert (contents.workspace.name, contents.workspace.start) == ("Gestures", "blank")
    assert [one.author for one in contents.samples()] == ["Ada", "Bo", None, None]


def test_numpy_opens_a_model_without_pickle():
    with np.load(FIXTURES / "model-1.npz", allow_pickle=False) as arrays:
        assert arrays["model.weights"].ndim == 2
        assert json.loads(arrays["glyphmap-model"].tobytes())["format_version"] == 1


def altered(name, change):
    files = unzipped((FIXTURES / "model-1.npz").read_bytes(), DEFAULT_LIMITS)
    file = io.BytesIO()
    np.save(file, change(np.load(io.BytesIO(files[name]))))
    return zipped(files | {name: file.getvalue()})


def in_header(old, new):
    return lambda header: np.frombuffer(header.tobytes().replace(old, new), np.uint8)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        (HEADER, in_header(b'"format_version": 1', b'"format_version": 9'), "upgrade Glyphmap"),
        (HEADER, in_header(b"directions-1", b"directions-9"), "upgrade Glyphmap"),
        (HEADER, in_header(b'"A"', b'"\\u0007"'), "control characters"),
        ("model.weights.npy", lambda weights: weights.astype(object), "damaged"),
        ("model.weights.npy", lambda weights: weights * np.nan, "damaged"),
        ("model.weights.npy", lambda weights: weights[:3], "damaged"),
        ("model.weights.npy", lambda weights: weights[:, :5], "damaged"),
    ],
)
def test_a_model_that_is_newer_pickled_or_inconsistent_is_refused(name, change, cause):
    with pytest.raises(InputError, match=cause):
        contents_of(altered(name, change))
