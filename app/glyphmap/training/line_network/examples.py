"""A round's lines, from the scribe, the fonts and real paper, distorted and sorted into batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from random import Random
from typing import Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.reading.network import strip, wear
from glyphmap.reading.network.distortion import Traced, warped_greys
from glyphmap.reading.network.layers import STEP
from glyphmap.reading.network.strip import Frame
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import WrittenLine, write_line
from glyphmap.scribe.phrases import ALPHABET, phrase
from glyphmap.training.line_network.fonts import Fonts
from glyphmap.training.line_network.real_lines import RealLine, excerpt

LINES_PER_BATCH = 32
_OUTPUT_OF = {character: output for output, character in enumerate(ALPHABET)}
# Few widths, since PyTorch prepares its convolutions anew for each.
_WIDTH_STEP = 16
# Writing a line costs more than learning from it, so each comes back this many rounds later.
_RETURNS = (0, 2, 5, 9)
# The scribe bends its letters itself.
_WOBBLE_OF_SCRIBE, _WOBBLE_OF_FONTS = 0.55, 1.1
# A small set is drawn from more often than its size says, for the sake of its writers.
_EVENING_OUT = 0.7


@dataclass(frozen=True)
class Mix:
    """How many of a round's lines are of each kind."""

    scribe_strokes: int = 220
    scribe_pictures: int = 72
    font_strokes: int = 56
    font_pictures: int = 152
    typeset: int = 20
    real: int = 248


@dataclass(frozen=True, eq=False)
class Example:
    text: str
    strip: Floats
    reach: Floats | None = None
    """(characters, 2): the strip's columns between which each is to be announced, if known."""
    crossed_out: tuple[int, int] = (0, 0)
    """Columns likewise."""


@dataclass(frozen=True, eq=False)
class Batch:
    strips: Floats
    """(lines, height, width, channels)"""
    outputs: Ints
    """The characters of all the lines, end to end."""
    lengths: list[int]
    in_place: Bools
    """(lines, steps, outputs): where each output may be given."""
    crossed_out: Bools
    """(lines, steps)"""


@dataclass(frozen=True, eq=False)
class _Written:
    text: str
    traced: Traced
    owners: Ints

    @classmethod
    def of(cls, text: str, line: WrittenLine) -> Self:
        points = Frame.around(line.drawing).to_strip(line.drawing.points)
        return cls(text, Traced(points, line.drawing.starts), line.owners)


@dataclass(frozen=True, eq=False)
class Course:
    """Every round follows from the seed and its number, so a run can be taken up anywhere."""

    seed: int
    fonts: Fonts
    real: Sequence[Sequence[RealLine]]
    mix: Mix = field(default_factory=Mix)

    def batches(self, number: int) -> list[Batch]:
        rng = np.random.default_rng([self.seed, number])
        examples = [_marked(example, rng) for example in self._examples(number, rng)]
        examples.sort(key=lambda example: example.strip.shape[1])
        batches = [
            _batch(examples[first : first + LINES_PER_BATCH])
            for first in range(0, len(examples), LINES_PER_BATCH)
        ]
        return [batches[n] for n in rng.permutation(len(batches))]

    def _examples(self, number: int, rng: np.random.Generator) -> Iterator[Example]:
        by_scribe, in_fonts, typeset = (
            [line for lines in kind for line in lines]
            for kind in zip(*(_new_lines(self, number - n) for n in _RETURNS), strict=True)
        )
        for lines, strokes, wobble in (
            (by_scribe, self.mix.scribe_strokes, _WOBBLE_OF_SCRIBE),
            (in_fonts, self.mix.font_strokes, _WOBBLE_OF_FONTS),
        ):
            for line, turn in zip(lines, rng.permutation(len(lines)), strict=True):
                yield _drawn(line, wobble, rng, is_picture=turn >= strokes)
        sizes = np.array([sum(len(line.text) for line in lines) for lines in self.real])
        shares = sizes**_EVENING_OUT / (sizes**_EVENING_OUT).sum()
        real = [excerpt(self.real[n], rng) for n in rng.choice(len(sizes), self.mix.real, p=shares)]
        for text, greys in (*typeset, *real):
            yield Example(text, strip.without_pen(wear.rescanned(warped_greys(greys, rng), rng)))


@lru_cache(maxsize=2 * _RETURNS[-1])
def _new_lines(
    course: Course, number: int
) -> tuple[list[_Written], list[_Written], list[tuple[str, Floats]]]:
    rng, mix = Random(f"{course.seed} {number}"), course.mix

    def phrases(count: int) -> list[str]:
        return [phrase(rng) for _ in range(count // len(_RETURNS))]

    return (
        [
            _Written.of(text, write_line(text, Hand.any(rng), rng))
            for text in phrases(mix.scribe_strokes + mix.scribe_pictures)
        ],
        [
            _Written.of(*course.fonts.write(text, rng))
            for text in phrases(mix.font_strokes + mix.font_pictures)
        ],
        [course.fonts.typeset(text, rng) for text in phrases(mix.typeset)],
    )


def _drawn(line: _Written, wobble: float, rng: np.random.Generator, is_picture: bool) -> Example:
    traced = line.traced.warped(rng, wobble)
    if is_picture:
        drawn = strip.without_pen(wear.photographed(traced.drawn()[..., 0], rng))
    else:
        drawn = strip.with_plain_pen(wear.as_sampled(traced, rng).drawn() * rng.uniform(0.9, 1.2))
    return Example(line.text, drawn, _reach(line.text, line.owners, traced.points.real))


def _marked(example: Example, rng: np.random.Generator) -> Example:
    marked, crossed_out = wear.with_word_marked(example.strip, rng)
    return replace(example, strip=marked, crossed_out=crossed_out)


def _reach(text: str, owners: Ints, columns: Floats) -> Floats:
    """About the middle of each character. A space may be anywhere between its neighbours."""
    counts = np.bincount(owners, minlength=len(text)) * [c != " " for c in text]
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
    crossed_out = np.zeros(in_place.shape[:2], bool)
    for line, example in enumerate(examples):
        strips[line, :, : example.strip.shape[1]] = example.strip
        crossed_out[line, slice(*(column // STEP for column in example.crossed_out))] = True
        if example.reach is None:
            in_place[line] = True
            continue
        steps = np.ceil(example.reach / STEP).clip(0).astype(np.intp).tolist()
        for character, (first, end) in zip(example.text, steps, strict=True):
            in_place[line, first:end, _OUTPUT_OF[character]] = True
    outputs = np.array([_OUTPUT_OF[c] for example in examples for c in example.text])
    lengths = [len(example.text) for example in examples]
    return Batch(strips, outputs, lengths, in_place, crossed_out)
