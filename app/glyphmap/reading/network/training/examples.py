"""Batches of the scribe's lines as strips, with where each character stands."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import STEP
from glyphmap.reading.network.strip import Frame
from glyphmap.reading.network.training.wear import photographed
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import WrittenLine, write_line
from glyphmap.scribe.phrases import ALPHABET, phrase

BATCHES_PER_ROUND = 32
LINES_PER_BATCH = 24
_OUTPUT_OF = {character: output for output, character in enumerate(ALPHABET)}
# Few widths, since PyTorch prepares its convolutions anew for each.
_WIDTH_STEP = 16


@dataclass(frozen=True, eq=False)
class Example:
    text: str
    strip: Floats
    reach: Floats
    """(characters, 2): the strip's columns between which each one is to be announced."""


@dataclass(frozen=True, eq=False)
class Batch:
    strips: Floats
    """(lines, height, width, channels)"""
    outputs: Ints
    """The characters of all the lines, end to end."""
    lengths: list[int]
    in_place: Bools
    """(lines, steps, outputs): where each output may be given."""


def round_of_batches(seed: int, number: int) -> list[Batch]:
    """Each line is written once, and used as strokes and as a picture, in different batches."""
    rng, noise = Random(f"{seed} {number}"), np.random.default_rng([seed, number])
    halves: tuple[list[Example], list[Example]] = [], []
    for line in range(BATCHES_PER_ROUND * LINES_PER_BATCH // 2):
        text = phrase(rng)
        written = write_line(text, Hand.any(rng), rng)
        frame = Frame.around(written.drawing)
        for half, examples in enumerate(halves):
            examples.append(_example(text, written, frame, noise, is_picture=half == line % 2))
    by_width = [sorted(half, key=lambda example: example.strip.shape[1]) for half in halves]
    batches = [
        _batch(examples[first : first + LINES_PER_BATCH])
        for examples in by_width
        for first in range(0, len(examples), LINES_PER_BATCH)
    ]
    rng.shuffle(batches)
    return batches


def _example(
    text: str, written: WrittenLine, frame: Frame, rng: np.random.Generator, is_picture: bool
) -> Example:
    frame = replace(
        frame,
        origin=frame.origin + 1j * frame.unit * rng.normal(0, 0.15),
        slant=frame.slant + rng.normal(0, 0.07),
        stretch=frame.stretch * rng.lognormal(0, 0.1),
        zoom=rng.lognormal(0, 0.08),
    )
    drawn = strip.draw(_as_sampled(written.drawing, frame.pixel, rng), frame)
    if is_picture:
        drawn = strip.without_pen(photographed(drawn[..., 0], rng))
    else:
        drawn = strip.with_plain_pen(drawn * rng.uniform(0.9, 1.2))
    columns = frame.to_strip(written.drawing.points).real
    return Example(text, drawn, _reach(text, written.owners, columns))


def _as_sampled(drawing: Drawing, pixel: float, rng: np.random.Generator) -> Drawing:
    """As a poor tablet or a mouse would report it: with tremor, in stairs, or with few points."""
    chance = rng.random()
    if chance < 0.15:
        tremor = rng.normal(0, rng.uniform(0.05, 0.25) * pixel, drawing.points.shape)
        return replace(drawing, points=drawing.points + tremor)
    if chance < 0.21:
        step = rng.uniform(0.4, 1.6) * pixel
        return replace(drawing, points=step * np.rint(drawing.points / step))
    if chance < 0.27:
        kept = np.arange(len(drawing.points)) % 2 == 0
        kept[drawing.starts] = kept[drawing.starts - 1] = True
        return Drawing(drawing.points[kept], (kept.cumsum() - 1)[drawing.starts])
    return drawing


def _reach(text: str, owners: Ints, columns: Floats) -> Floats:
    """About the middle of each character. A space may be anywhere between its neighbours."""
    counts = np.bincount(owners, minlength=len(text))
    inked = np.flatnonzero(counts)
    means = np.bincount(owners, columns)[inked] / counts[inked]
    middles = np.interp(np.arange(len(text)), inked, np.maximum.accumulate(means))
    pitch = np.gradient(middles) if len(text) > 1 else np.array([12.0])
    slack = np.maximum(np.where(counts, 0.25, 0.5) * pitch, 1.2 * STEP)
    return np.stack([middles - slack, middles + slack], axis=1)


def _batch(examples: list[Example]) -> Batch:
    width = -(-examples[-1].strip.shape[1] // _WIDTH_STEP) * _WIDTH_STEP
    strips = np.zeros((len(examples), strip.HEIGHT, width, len(strip.CHANNELS)), np.float32)
    in_place = np.zeros((len(examples), width // STEP, len(ALPHABET) + 1), bool)
    in_place[..., -1] = True
    for line, example in enumerate(examples):
        strips[line, :, : example.strip.shape[1]] = example.strip
        steps = np.ceil(example.reach / STEP).clip(0).astype(np.intp).tolist()
        for character, (first, end) in zip(example.text, steps, strict=True):
            in_place[line, first:end, _OUTPUT_OF[character]] = True
    outputs = np.array([_OUTPUT_OF[c] for example in examples for c in example.text])
    return Batch(strips, outputs, [len(example.text) for example in examples], in_place)
