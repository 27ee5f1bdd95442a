"""What is drawn or printed about a line, which its raw strip shows and its text doesn't have.

Lengths are a strip's pixels. The numbers only spread the examples.
"""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.network import strip, wear
from glyphmap.reading.network.strip import HEIGHT, MARGIN, Frame
from glyphmap.reading.pictures.strips import darkness

_MIDDLE = 0.5j * HEIGHT


def with_drawing(ink: Floats, rng: np.random.Generator) -> tuple[Floats, int]:
    """With other margins, and now and then a ring, walls or an arrow; and how far it has moved."""
    chance = rng.random()
    left, right = rng.integers(0, 7, 2).tolist()
    left += int(rng.integers(18, 40)) * (chance < 0.025 or rng.random() < 0.1)
    right += int(rng.integers(10, 40)) * (rng.random() < 0.1)
    ink = np.pad(ink, ((0, 0), (left, right)))
    words = wear.words_in(ink)
    if chance > 0.12 or not len(words):
        return ink, left
    if chance < 0.025:
        strokes = _arrow(rng.uniform(0, 5), words[0, 0] - rng.uniform(4, 10), rng)
    elif chance < 0.08:
        start, end = words[0 if rng.random() < 0.4 else rng.integers(len(words))]
        strokes = _frame(start, words[-1, 1] if rng.random() < 0.3 else end, rng)
    else:
        ends = np.concatenate([[-rng.uniform(0, 8)], words.ravel(), [ink.shape[1] + 4]])
        gaps = ends.reshape(-1, 2)[rng.random(len(words) + 1) < 0.6]
        lean = rng.normal(0, 0.2) + 1j
        strokes = [gap.mean() + _MIDDLE + lean * np.array([-20, 20]) for gap in gaps]
    return np.maximum(ink, _drawn(strokes, ink.shape[1]) * rng.uniform(0.5, 1.1)), left


def boxes_in(drawing: Drawing, boxes: Points, rng: np.random.Generator) -> Floats:
    """The strip of a form's field. `boxes` is (boxes, 2): opposite corners, on the page."""
    frame = Frame.around(drawing).stretched(rng.uniform(0.9, 1.4))
    # A picture's gaps are not closed.
    ends = frame.columns[0][[0, -1]]
    frame = Frame(
        frame.origin, frame.unit, frame.middle, rng.normal(0, 0.05), (ends, ends - ends[0]),
        frame.stretch, rng.lognormal(0, 0.12),
    )  # fmt: skip
    teeth, strokes = rng.choice((1, 1, rng.uniform(0.15, 0.6))), []
    for low, high in boxes:
        top = high.imag + teeth * (low - high).imag
        x, y = [low.real, low.real, high.real, high.real], [top, high.imag, high.imag, top]
        corners = frame.to_strip(np.stack([x, y], axis=1))
        strokes.append(np.append(corners, corners[0]) if teeth == 1 else corners)
    printed = _drawn(strokes, frame.width) * rng.uniform(0.3, 1.2)
    return wear.photographed(np.maximum(strip.draw(drawing, frame)[..., 0], printed), rng)


def no_writing(rng: np.random.Generator) -> Floats:
    """What the finder may take for a line: a rule, an edge, a row of holes, grain or a dither."""
    y, x = np.indices((HEIGHT, int(rng.integers(40, 220))), np.float32)
    below = np.abs(y - HEIGHT / 2 - rng.normal(0, 2) - rng.normal(0, 0.02) * x)
    grain = ndimage.gaussian_filter(rng.normal(size=x.shape), rng.uniform(0.3, 2.2, 2))
    grain /= grain.std()
    band = (rng.uniform(0.8, 4) - below).clip(0, 1)
    pitch = rng.uniform(2.5, 22)
    marks = rng.choice(
        [band, *[band * (x % pitch < rng.uniform(0.2, 0.7) * pitch)] * 2, grain / 3, grain > 0.8]
    )
    return darkness(0.8 - 0.4 * ndimage.gaussian_filter(marks, 0.5) + rng.uniform(0, 0.02) * grain)


def _arrow(start: float, end: float, rng: np.random.Generator) -> list[Points]:
    tip, barb = end + _MIDDLE + 1j * rng.normal(0, 2), complex(*rng.uniform(2.5, 6, 2))
    tail = start + _MIDDLE + 1j * rng.normal(0, 3)
    bend = [tail - rng.uniform(6, 20) * 1j] * (rng.random() < 0.3)
    return [np.array([*bend, tail, tip]), np.array([tip - barb, tip, tip - barb.conjugate()])]


def _frame(start: float, end: float, rng: np.random.Generator) -> list[Points]:
    """From a ring to a box."""
    turns, roundness = np.exp(1j * np.linspace(0, 6.4, 40)), rng.choice((1, 0.6, 0.1))
    x, y = (np.sign(part) * np.abs(part) ** roundness for part in (turns.real, turns.imag))
    half = (end - start) / 2 + rng.uniform(3, MARGIN + 2)
    height = rng.uniform(10, 19) * y + rng.normal(0, 1.5) * x
    return [(start + end) / 2 + _MIDDLE + half * x + 1j * height]


def _drawn(strokes: list[Points], width: int) -> Floats:
    if not strokes:
        return np.zeros((HEIGHT, width), np.float32)
    starts = np.cumsum([0, *map(len, strokes[:-1])])
    # What lies beyond the strip's ends would pile up in its first and last columns.
    drawn = strip.inked(np.concatenate(strokes) + 1, starts, width + 2)[:, 1:-1, 0]
    drawn[[0, -1]] = drawn[[1, -2]]
    return drawn.clip(0, 1)
