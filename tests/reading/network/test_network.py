import numpy as np
import pytest
from hypothesis import given

from glyphmap import Drawing
from glyphmap.reading.network import layers as network
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.network.strip import Frame
from glyphmap.reading.network.training import examples
from glyphmap.scribe.phrases import ALPHABET
from tests.ink.test_drawings import any_strokes
from tests.support import page_of


def test_numpy_gives_what_pytorch_gave_when_the_weights_were_saved():
    with np.load(str(network.WEIGHTS)) as saved:
        ours, theirs = line_network().log_odds(saved["probe"]), saved["probe_log_odds"]
    assert np.ptp(theirs) > 10
    assert ours == pytest.approx(theirs, abs=0.1)  # the weights are rounded to 16 bits


def test_the_weights_are_for_the_scribes_alphabet_and_under_10_megabytes():
    assert line_network().alphabet == ALPHABET
    assert len(network.WEIGHTS.read_bytes()) < 10_000_000


def test_a_long_strip_reads_the_same_in_windows_as_whole(monkeypatch):
    ink = (np.random.default_rng(0).random((strip.HEIGHT, 1001, 4)) > 0.95).astype(np.float32)
    whole = line_network().log_odds(ink)
    monkeypatch.setattr(network, "_WINDOW", 256)
    assert line_network().log_odds(ink) == pytest.approx(whole, abs=1e-3)


def strip_of(strokes):
    drawing = Drawing.parse(strokes)
    return strip.draw(drawing, Frame.around(drawing))


def test_a_strip_does_not_depend_on_the_units_or_the_place():
    strokes = page_of("Hello there")
    moved = [np.multiply(stroke, 1e-3) + 5000 for stroke in strokes]
    assert strip_of(moved) == pytest.approx(strip_of(strokes), abs=0.02)


def test_a_point_comes_back_from_the_strip_across_a_closed_gap():
    far = [np.add(stroke, (9000, 300)) for stroke in page_of("right")]
    drawing = Drawing.parse(page_of("left") + far)
    frame = Frame.around(drawing)
    back = frame.to_page(frame.to_strip(drawing.points))
    assert frame.width < 250
    assert np.stack([back.real, back.imag], axis=1) == pytest.approx(drawing.points, abs=1e-6)


@given(any_strokes)
def test_any_ink_makes_a_strip_with_ink_in_it(strokes):
    drawn = strip_of(strokes)
    assert np.isfinite(drawn).all()
    assert drawn[..., 0].max() > 0
    assert drawn.shape[1] < 5000


def test_training_batches_follow_from_the_seed_and_leave_every_character_a_place(monkeypatch):
    monkeypatch.setattr(examples, "BATCHES_PER_ROUND", 2)
    (one, _), (again, _) = (examples.round_of_batches(0, 5) for _ in range(2))
    assert np.array_equal(one.strips, again.strips)
    lines = np.arange(len(one.lengths)).repeat(one.lengths)
    assert one.in_place[lines, :, one.outputs].any(axis=1).all()
    has_pen = one.strips[..., 1:].any(axis=(1, 2, 3))
    assert has_pen.sum() == len(has_pen) / 2
