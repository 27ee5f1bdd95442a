"""What befalls a line on its way to the network: a pen, rules, dirt, a lens, a poor tablet."""

from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Floats, Ints, runs_of
from glyphmap.paper.extremes import closed
from glyphmap.reading.network import strip
from glyphmap.reading.network.distortion import Traced
from glyphmap.reading.network.strip import HEIGHT, evenly_dark
from glyphmap.reading.pictures.strips import darkness
from glyphmap.scribe.crossings import crossing_out, level_stroke

_CHANCE_OF_CROSSING_OUT, _CHANCE_OF_UNDERLINE = 0.05, 0.04
# In pixels.
_LEAST_SPACE, _SHORTEST_WORD, _LONGEST_WORD, _HALF_OF_LETTERS = 6, 14, 130, 7.0


def photographed(ink: Floats, rng: np.random.Generator, others: Sequence[Floats] = ()) -> Floats:
    """(HEIGHT, width) of drawn ink, as a picture of it would reach the network.

    `others` are drawn likewise, to stand above it, below it and on the back of its page.
    """
    ink = _with_pen(_crowded(ink, others, rng), rng)
    if rng.random() < 0.12:
        return evenly_dark(ink)
    if rng.random() < 0.55:
        pressure = _blotches(ink.shape, rng.uniform(1, 6), rng)
        ink = ink * (1 + rng.uniform(0.1, 0.45) * pressure).clip(0.1, 1.3)
    return _through_lens(_on_paper(evenly_dark(ink), others, rng), rng)


def rescanned(ink: Floats, rng: np.random.Generator, others: Sequence[Floats] = ()) -> Floats:
    """Ink that is a picture already, with perhaps a broader pen, and on other paper."""
    if rng.random() < 0.5:
        ink = _crowded(ink, others, rng)
    if rng.random() < 0.35:
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.35, 0.75))
        ink = (evenly_dark(ink) * rng.uniform(1, 1.7) - rng.uniform(0, 0.15)).clip(0, 1)
    return ink if rng.random() < 0.3 else _through_lens(_on_paper(ink, others, rng), rng)


def as_sampled(traced: Traced, rng: np.random.Generator) -> Traced:
    """As a poor tablet or a mouse would report it: with tremor, in stairs, or with few points."""
    points, starts, chance = traced.points, traced.starts, rng.random()
    if chance < 0.15:
        tremor = rng.normal(0, rng.uniform(0.05, 0.25), (len(points), 2)) @ (1, 1j)
        return Traced(points + tremor, starts)
    if chance < 0.21:
        step = rng.uniform(0.4, 1.6)
        return Traced(np.round(points / step) * complex(step), starts)
    if chance < 0.27:
        kept = np.arange(len(points)) % 2 == 0
        kept[starts] = kept[starts - 1] = True
        return Traced(points[kept], (kept.cumsum() - 1)[starts])
    return traced


def with_word_marked(drawn: Floats, rng: np.random.Generator) -> tuple[Floats, tuple[int, int]]:
    """A strip with, now and then, a word underlined or crossed out; and the crossed columns."""
    chance = rng.random()
    if chance > _CHANCE_OF_CROSSING_OUT + _CHANCE_OF_UNDERLINE:
        return drawn, (0, 0)
    words = words_in(drawn[..., 0])
    widths = words[:, 1] - words[:, 0]
    if not len(words := words[(widths >= _SHORTEST_WORD) & (widths <= _LONGEST_WORD)]):
        return drawn, (0, 0)
    left, right = rng.choice(words).tolist()
    width, is_crossed = (right - left) / _HALF_OF_LETTERS, chance < _CHANCE_OF_CROSSING_OUT
    strokes = (
        crossing_out(width, rng) if is_crossed else [level_stroke(width, rng.uniform(1, 1.8), rng)]
    )
    points = np.concatenate(strokes) * _HALF_OF_LETTERS + complex(left, HEIGHT / 2)
    starts = np.cumsum([0, *map(len, strokes[:-1])])
    mark = strip.with_plain_pen(strip.inked(points, starts, drawn.shape[1]))
    if not drawn[..., 1:].any():
        mark = strip.without_pen(_with_pen(mark[..., 0], rng))
    return (drawn + mark).clip(-1, 1), (left, right) if is_crossed else (0, 0)


def words_in(ink: Floats) -> Ints:
    """(words, 2): the columns of each."""
    return runs_of(closed(ink.max(axis=0, keepdims=True) > 0.3, (1, _LEAST_SPACE))[0])


def _crowded(ink: Floats, others: Sequence[Floats], rng: np.random.Generator) -> Floats:
    """With the tails of the line above, and the tops of the line below."""
    pitch = int(rng.integers(17, 34))
    if pitch < HEIGHT and rng.random() < 0.65:
        ink = ink.copy()
        for own, theirs in ((np.s_[:-pitch], np.s_[pitch:]), (np.s_[pitch:], np.s_[:-pitch])):
            if rng.random() < 0.8:
                ink[own] = np.maximum(ink[own], _another(ink, others, rng)[theirs])
    return ink


def _on_paper(ink: Floats, others: Sequence[Floats], rng: np.random.Generator) -> Floats:
    """Ruled, squared, dotted, dirty or thin."""
    marks = [ink]
    if rng.random() < 0.45:
        marks.append(_rules(ink, rng) * rng.uniform(0.3, 1.05) ** 2)
    if rng.random() < 0.08:
        marks.append(_uprights(ink.shape, rng) * rng.uniform(0.1, 0.55))
    if rng.random() < 0.15:
        back = np.roll(_another(ink, others, rng)[:, ::-1], rng.integers(HEIGHT), axis=0)
        marks.append(ndimage.gaussian_filter(back, rng.uniform(0.5, 1.3)) * rng.uniform(0.1, 0.5))
    if rng.random() < 0.12:
        specks = rng.random(ink.shape) < rng.uniform(0, 0.002)
        marks.append(ndimage.gaussian_filter(specks * rng.uniform(0.3, 1.2), 0.5))
    together: Floats = 1 - np.prod([1 - mark.clip(0, 1) for mark in marks], axis=0)
    return together.astype(np.float32)


def _through_lens(ink: Floats, rng: np.random.Generator) -> Floats:
    """Blurred, of few pixels, grainy or black and white, and then cut as any strip is."""
    chance = rng.random()
    if chance < 0.25:
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.3, 0.8))
    elif chance < 0.5:
        small = [max(int(side / rng.uniform(1.1, 1.9)), 1) for side in ink.shape[::-1]]
        image = Image.fromarray(ink).resize(small, Image.Resampling.BOX)
        if rng.random() < 0.12:
            image = Image.fromarray((evenly_dark(np.asarray(image)) > 0.4).astype(np.float32))
        ink = np.asarray(image.resize(ink.shape[::-1], Image.Resampling.BILINEAR))
    ink = ink.clip(0) ** np.float32(rng.uniform(0.75, 1.4))
    if rng.random() < 0.55:
        ink = ink + _blotches(ink.shape, rng.uniform(0.2, 1.2), rng) * rng.uniform(0.08, 0.25) ** 2
    return darkness(1 - np.float32(rng.uniform(0.2, 0.8)) * ink)


def _another(ink: Floats, others: Sequence[Floats], rng: np.random.Generator) -> Floats:
    """As wide as the ink. For want of any other, it is the ink itself, mirrored."""
    other = others[int(rng.integers(len(others)))] if len(others) else ink[:, ::-1]
    return other[:, (np.arange(ink.shape[1]) + rng.integers(999)) % other.shape[1]]


def _with_pen(ink: Floats, rng: np.random.Generator) -> Floats:
    """From a fine liner to a marker that fills the loops."""
    ink = ink.clip(0, rng.uniform(1, 1.6))
    if rng.random() < 0.35:
        return ink
    breadth = rng.uniform(0.35, 0.75) if rng.random() < 0.85 else rng.uniform(0.7, 1.1)
    soaked = ndimage.gaussian_filter(ink, breadth * rng.uniform(0.85, 1.15, 2))
    return (soaked * breadth * rng.uniform(2.5, 5) - rng.uniform(0, 0.25)).clip(0, 1)


def _blotches(shape: tuple[int, ...], size: float, rng: np.random.Generator) -> Floats:
    noise = ndimage.gaussian_filter(rng.standard_normal(shape, np.float32), size, truncate=2)
    blotches: Floats = noise / noise.std()
    return blotches


def _rules(ink: Floats, rng: np.random.Generator) -> Floats:
    """An underline, ruled or squared paper, or the teeth of a comb: whole, dotted or broken."""
    y, x = np.arange(HEIGHT, dtype=np.float32)[:, None], np.arange(ink.shape[1], dtype=np.float32)
    feet = ink.sum(axis=1).cumsum().searchsorted(0.9 * ink.sum())
    level = y - feet - rng.normal(1, 1.7) - rng.normal(0, 1.5) * np.sin(x / 80 + rng.uniform(0, 6))
    level = level + rng.uniform(0, 16) * (rng.random() < 0.15)  # not everybody keeps to the rules
    pitch = rng.uniform(16, 40)
    distance = np.abs((level + pitch / 2) % pitch - pitch / 2)
    if rng.random() < 0.2:
        pitch = rng.uniform(9, 30)
        upright = np.abs((x + rng.normal(0, 0.2) * y + rng.uniform(0, pitch)) % pitch - pitch / 2)
        distance = np.minimum(np.abs((level + pitch / 2) % pitch - pitch / 2), upright + 0.2)
    rules: Floats = (rng.uniform(0.8, 1.5) - distance).clip(0, 1)
    chance = rng.random()
    if chance < 0.2:
        rules *= (rng.uniform(-1, 1) + 2 * np.sin(x * rng.uniform(0.6, 2.6))).clip(0, 1)
    elif chance < 0.4:
        rules *= (rng.uniform(-0.3, 1) + _blotches(x.shape, rng.uniform(0.7, 5), rng)).clip(0, 1)
    return rules


def _uprights(shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Those of squared paper. They lean, since the strip sets the writing upright."""
    y, x = np.indices(shape, np.float32)
    pitch = rng.uniform(11, 40)
    distance = np.abs((x + rng.normal(-0.1, 0.25) * y + rng.uniform(0, pitch)) % pitch - pitch / 2)
    patchy = (rng.uniform(0.4, 1.2) + 0.4 * _blotches(shape, rng.uniform(2, 8), rng)).clip(0, 1.3)
    uprights: Floats = (rng.uniform(0.8, 1.4) - distance).clip(0, 1) * patchy
    return uprights
