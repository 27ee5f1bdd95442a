"""What befalls a line on its way to the network: a pen, rules, dirt, a lens, a poor tablet."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.paper.extremes import closed, largest
from glyphmap.reading.network import strip
from glyphmap.reading.network.distortion import Traced
from glyphmap.reading.network.strip import HEIGHT, evenly_dark
from glyphmap.scribe.crossings import crossing_out, level_stroke

_CHANCE_OF_CROSSING_OUT, _CHANCE_OF_UNDERLINE = 0.025, 0.025
# In pixels.
_LEAST_SPACE, _SHORTEST_WORD, _LONGEST_WORD, _HALF_OF_LETTERS = 6, 14, 130, 7.0


def photographed(ink: Floats, rng: np.random.Generator) -> Floats:
    """(HEIGHT, width) of drawn ink, as a picture of it would reach the network."""
    ink = _with_pen(ink, rng)
    if rng.random() < 0.2:
        return evenly_dark(ink)
    if rng.random() < 0.5:
        pressure = _blotches(ink.shape, rng.uniform(1, 5), rng)
        ink = ink * (1 + rng.uniform(0.1, 0.45) * pressure).clip(0, 1.3)
    ink = _soiled(evenly_dark(ink), rng)
    if rng.random() < 0.4:
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.3, 0.8))
    if rng.random() < 0.4:
        grain = _blotches(ink.shape, rng.uniform(0.2, 1), rng) * rng.uniform(0.02, 0.1)
        ink = ink + grain * (largest(ink, 3) > 0.2)
    return evenly_dark(ink.clip(0, None) ** np.float32(rng.uniform(0.75, 1.4)))


def rescanned(ink: Floats, rng: np.random.Generator) -> Floats:
    """Ink that is a picture already, with perhaps a broader pen, and on other paper."""
    if rng.random() < 0.3:
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.35, 0.75))
        ink = (evenly_dark(ink) * rng.uniform(1, 1.7) - rng.uniform(0, 0.15)).clip(0, 1)
    return evenly_dark(_soiled(ink, rng))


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
    is_word = closed(drawn[..., 0].max(axis=0, keepdims=True) > 0.3, (1, _LEAST_SPACE))[0]
    words = np.flatnonzero(np.diff(is_word, prepend=False, append=False)).reshape(-1, 2)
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


def _soiled(ink: Floats, rng: np.random.Generator) -> Floats:
    """With what cleaning leaves of other lines, of rules and of dirt."""
    if rng.random() < 0.12:
        ink = np.maximum(ink, _neighbour(ink, rng))
    if rng.random() < 0.33:
        rules = _rules(ink, rng)
        if rng.random() < 0.25:  # dimmed, along with some of the ink that they crossed
            ink = np.maximum(ink, rules) * (1 - rules * rng.uniform(0.4, 0.9))
        else:
            stubs = largest(ink, rng.choice((5, 7, 9))).clip(0, 1) if rng.random() < 0.6 else 1
            ink = np.maximum(ink, rules * stubs * rng.uniform(0.25, 1.1))
    if rng.random() < 0.12:
        stubs = largest(ink, rng.choice((5, 7, 9, 13))) > 0.3
        ink = np.maximum(ink, _uprights(ink.shape, rng) * stubs * rng.uniform(0.12, 0.55))
    if rng.random() < 0.15:
        specks = rng.random(ink.shape) < rng.uniform(0, 0.002)
        ink = ink + ndimage.gaussian_filter(specks * rng.uniform(0.3, 1.2), 0.5)
    return ink


def _with_pen(ink: Floats, rng: np.random.Generator) -> Floats:
    """From a fine liner to a marker that fills the loops."""
    ink = ink.clip(0, rng.uniform(1, 1.6))
    if rng.random() < 0.35:
        return ink
    breadth = rng.uniform(0.35, 0.75) if rng.random() < 0.75 else rng.uniform(0.7, 1.15)
    soaked = ndimage.gaussian_filter(ink, breadth * rng.uniform(0.85, 1.15, 2))
    return (soaked * breadth * rng.uniform(2.5, 5) - rng.uniform(0, 0.25)).clip(0, 1)


def _blotches(shape: tuple[int, ...], size: float, rng: np.random.Generator) -> Floats:
    noise = ndimage.gaussian_filter(rng.standard_normal(shape, np.float32), size, truncate=2)
    blotches: Floats = noise / noise.std()
    return blotches


def _neighbour(ink: Floats, rng: np.random.Generator) -> Floats:
    """The tails of the line above, or the tops of the line below."""
    other = np.roll(ink[:, ::-1], rng.integers(ink.shape[1]), axis=1)
    return ndimage.shift(other, (rng.choice([-1, 1]) * rng.integers(19, 27), 0), order=0)


def _rules(ink: Floats, rng: np.random.Generator) -> Floats:
    """An underline, ruled or squared paper, or the teeth of a comb: whole, dotted or broken."""
    y, x = np.arange(HEIGHT, dtype=np.float32)[:, None], np.arange(ink.shape[1], dtype=np.float32)
    feet = ink.sum(axis=1).cumsum().searchsorted(0.9 * ink.sum())
    level = y - feet - rng.normal(1, 1.7) - rng.normal(0, 1.5) * np.sin(x / 80 + rng.uniform(0, 6))
    distance = np.abs(level)
    if rng.random() < 0.2:
        pitch = rng.uniform(12, 40)
        upright = np.abs((x + rng.normal(0, 0.2) * y + rng.uniform(0, pitch)) % pitch - pitch / 2)
        distance = np.minimum(np.abs((level + pitch / 2) % pitch - pitch / 2), upright + 0.45)
    rules: Floats = (rng.uniform(0.8, 1.5) - distance).clip(0, 1)
    chance = rng.random()
    if chance < 0.15:
        rules *= (0.3 + np.sin(x * rng.uniform(0.9, 2.2))).clip(0, 1)
    elif chance < 0.55:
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
