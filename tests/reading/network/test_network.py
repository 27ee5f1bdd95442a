import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from glyphmap import Drawing
from glyphmap.reading.hand.taught import glimpse
from glyphmap.reading.network import layers as network
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import Layer, line_network
from glyphmap.reading.network.strip import Frame
from glyphmap.scribe.phrases import ALPHABET
from glyphmap.training.line_network import fonts, probes
from glyphmap.training.line_network.growing import grown
from tests.ink.test_drawings import any_strokes
from tests.support import page_of


def test_numpy_gives_what_pytorch_gave_when_the_weights_were_saved():
    with np.load(str(network.WEIGHTS)) as saved:
        ours, theirs = line_network().scores(saved["probe"]), saved["probe_scores"]
    assert np.ptp(theirs) > 10
    assert ours == pytest.approx(theirs, abs=0.1)  # the weights are rounded to 16 bits


def test_the_strip_is_still_the_one_that_the_weights_were_trained_on():
    with np.load(str(network.WEIGHTS)) as saved:
        assert probes.probe_strip() == pytest.approx(saved["probe"], abs=1e-3)


def test_the_weights_record_the_fonts_and_the_real_writing_that_they_have_seen():
    with np.load(str(network.WEIGHTS)) as saved:
        made_from = json.loads(saved["settings"].item())
    assert made_from["fonts"] == fonts.listed()
    by_pen = {"pen-characters", "pen-words", "pen-lines"}
    assert set(made_from["sources"]) == {"dhsd", "wills", "letters", "pages", *by_pen}


def test_a_grown_network_answers_nearly_as_before():
    small = line_network()
    *others, last = small.layers
    wider = [
        replace(one, channels=256) if one.channels == last.channels else one
        for one in (*others, last)
    ]
    large = grown(
        small, [*wider, Layer(256, (1, 3), dilation=5, is_residual=True)], np.random.default_rng(0)
    )
    drawn = strip.with_plain_pen(strip_of(page_of("Hello")))
    assert glimpse(large, drawn) == glimpse(small, drawn) != ""
    assert sum(k.size for k in large.kernels) > sum(k.size for k in small.kernels)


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
