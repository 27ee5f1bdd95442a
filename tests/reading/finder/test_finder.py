"""The finder by itself: where it puts lines, with no reading."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

from benchmarks.pictures import render
from glyphmap import Drawing
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.finder import network
from glyphmap.reading.finder.lines import FoundLine, joined
from glyphmap.reading.finder.segmentation import segment
from glyphmap.reading.network.strip import Frame
from tests.support import line_of

STROKES = line_of("please bring the garden chairs")
SPREAD = abs(Frame.around(Drawing.parse(STROKES, 10**5)).unit)


def written(scale, degrees=0):
    image = render(STROKES, pen=max(7 * scale, 1.5), scale=scale, margin=30)
    return image.rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255)


def test_numpy_gives_what_pytorch_gave_when_the_weights_were_saved():
    with np.load(str(network.WEIGHTS)) as saved:
        ours, theirs = network.forward(network.planes_of(saved["probe"])), saved["probe_maps"]
    assert np.ptp(theirs) > 5
    assert ours == pytest.approx(theirs, abs=0.1)  # the weights are rounded to 16 bits


@pytest.mark.parametrize("scale", [0.12, 0.3, 1.5])
@pytest.mark.parametrize("degrees", [0, 25, -25])
def test_a_line_has_its_middle_its_size_and_its_direction(scale, degrees):
    image = written(scale, degrees)
    [line] = segment(Pyramid.of(image)).level
    assert line.spread == pytest.approx(scale * SPREAD, rel=0.25)
    assert -np.degrees(np.angle(line.direction)) == pytest.approx(degrees, abs=3)
    assert line.length == pytest.approx(written(scale).width - 60, abs=3 * scale * SPREAD)
    assert abs(line.middle.mean() - complex(*image.size) / 2) < 2 * scale * SPREAD


def test_lines_of_very_different_sizes_are_found_on_one_page():
    page = Image.new("L", (2400, 900), 255)
    page.paste(large := written(1.3), (0, 0))
    page.paste(written(0.2), (0, large.height + 50))
    spreads = sorted(line.spread for line in segment(Pyramid.of(page)).level)
    assert spreads == pytest.approx([0.2 * SPREAD, 1.3 * SPREAD], rel=0.25)


def test_it_says_what_is_upside_down_on_its_side_or_light():
    [upright], [inverted] = (segment(Pyramid.of(written(0.3, turn))).level for turn in (0, 180))
    assert upright.upside_down < 0 < inverted.upside_down
    [light] = segment(Pyramid.of(ImageOps.invert(written(0.3)))).level
    assert (light.is_light, upright.is_light) == (True, False)
    on_side = segment(Pyramid.of(written(0.3, 90)))
    assert (len(on_side.level), len(on_side.sideways)) == (0, 1)


def test_a_drawing_has_a_box_and_no_line():
    page = Image.new("L", (900, 600), 255)
    page.paste(written(0.3), (0, 0))
    ImageDraw.Draw(page).ellipse((300, 180, 600, 500), width=2, outline=0)
    found = segment(Pyramid.of(page))
    assert len(found.level) == 1
    assert found.drawings == pytest.approx(np.array([[300, 180, 600, 500]]), abs=12)


def test_parts_are_joined_only_if_near_level_and_alike_in_size():
    def part(left, y=0, spread=5):
        return FoundLine(np.array([left, left + 100]) + 1j * y, spread, 1.0)

    assert [line.length for line in joined([part(120), part(0)])] == [220]
    for other in (part(150), part(120, y=12), part(120, spread=10)):
        assert len(joined([part(0), other])) == 2
