from dataclasses import replace
from random import Random

import numpy as np
import pytest

from glyphmap.reading.finder.lines import lines_in
from glyphmap.reading.finder.network import Map
from glyphmap.training.finder import camera
from glyphmap.training.finder.layouts import Compositor
from glyphmap.training.finder.targets import NEAR, KnownLine, targets_of, turned
from glyphmap.training.line_network.composing import Pens
from glyphmap.training.line_network.examples import Course, Mix
from glyphmap.training.line_network.fonts import Fonts


def test_batches_follow_from_the_seed_and_leave_every_character_a_place(folder, sources):
    mix = Mix(2, 2, 2, 2, 2, 1, 6, 2, 2, 2, 4, 4)
    course = Course(0, Fonts(folder), Pens(sources.writers), list(sources.paper.values()), mix)
    [one], [again] = course.batches(5), replace(course).batches(5)
    assert np.array_equal(one.strips, again.strips)
    lines = np.arange(len(one.lengths)).repeat(one.lengths)
    assert one.in_place[lines, :, one.outputs].any(axis=1).all()
    assert one.strips[..., 1:].any(axis=(1, 2, 3)).sum() == 2 + 2 + 6 + 2


def test_fractions_are_level_slanted_and_stacked(sources):
    pens, rng = Pens(sources.writers), Random(0)
    apart = []
    for _ in range(100):
        strokes = pens.characters("1/2", rng)[1].drawing.strokes
        apart.append(strokes[-1].mean(axis=0) - strokes[0].mean(axis=0))
    steepness = np.degrees(np.arctan2(*np.array(apart).T[::-1]))
    assert np.histogram(steepness, (-20, 20, 60, 120))[0].min() >= 3


@pytest.mark.parametrize("quarters", [0, 2])
def test_the_finders_targets_give_back_the_line_that_they_were_made_from(quarters):
    targets = targets_of([KnownLine(np.array([20 + 40j, 220 + 70j]), 6.0)], (120, 240))
    maps = turned(targets, quarters)[:NEAR]
    maps[Map.MIDDLE] = 10 * maps[Map.MIDDLE] - 5
    [line] = lines_in(maps)
    ends = [20 + 50j, 220 + 80j] if quarters else [20 + 40j, 220 + 70j]
    assert line.middle[[0, -1]] == pytest.approx(ends, abs=4.5)
    assert (line.spread, line.upside_down) == pytest.approx((6, quarters / 2))


def test_a_composed_page_has_its_ink_where_its_lines_are(folder, sources):
    rng = np.random.default_rng(0)
    compositor = Compositor(Pens(sources.writers), Fonts(folder), sources.paper["lines"], rng)
    layouts = [compositor.layout() for _ in range(6)]
    cells = np.array([one.ink.reshape(-1, 4, len(one.ink) // 4, 4).mean((1, 3)) for one in layouts])
    targets = np.array([one.targets for one in layouts])
    bare = (targets[:, NEAR] == 0) & (targets[:, Map.DRAWING] == 0)
    assert cells[targets[:, Map.MIDDLE] > 0].mean() > 4 * cells[bare].mean()
    greys, cropped = camera.photographed(layouts, rng)
    assert greys.shape == tuple(4 * side for side in cropped.shape[1:])
