import numpy as np
import pytest

from glyphmap.reading.hand.taught import glimpse
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import line_network
from glyphmap.training.sources.paper_lines import SPARE_ROWS


def test_a_line_whose_text_is_not_its_ink_is_not_learned_from(sources):
    assert [line.text for line in sources.paper["lines"]] == ["these stand in", "for real lines"]


def test_alto_and_page_are_scaled_to_their_pictures(sources):
    for line, text in zip(
        sources.paper["pages"], ("written in ALTO", "written in PAGE"), strict=True
    ):
        ink = line.ink[SPARE_ROWS:-SPARE_ROWS] / 255
        assert glimpse(line_network(), strip.without_pen(ink)) == line.text == text


def test_a_line_by_pen_is_parted_into_words_on_one_baseline(sources):
    [writer] = sources.pens["words"]
    words = {word.text: np.concatenate(word.strokes) for word in writer.words}
    assert list(words) == ["parted", "at", "spaces", "apple", "garden"]
    assert np.ptp(words["at"].real) < np.ptp(words["spaces"].real) / 2
    for points in words.values():
        assert np.median(points.imag) == pytest.approx(-33, abs=12)
