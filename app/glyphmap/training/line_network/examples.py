"""A round's lines, from real pens and paper, the scribe and fonts, distorted and in batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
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
from glyphmap.scribe.household import household_phrase
from glyphmap.scribe.line import WrittenLine, write_line
from glyphmap.scribe.phrases import ALPHABET, phrase
from glyphmap.training.line_network.composing import Pens, with_fractions
from glyphmap.training.line_network.fonts import Fonts
from glyphmap.training.line_network.surroundings import boxes_in, no_writing, with_drawing
from glyphmap.training.sources.paper_lines import PaperLine, excerpt

LINES_PER_BATCH = 32
_OUTPUT_OF = {character: output for output, character in enumerate(ALPHABET)}
# Few widths, since PyTorch prepares its convolutions anew for each.
_WIDTH_STEP = 16
# Writing a line costs more than learning from it, so each comes back this many rounds later.
_RETURNS = (0, 2, 5, 9)
# The scribe bends its letters itself.
_WOBBLE_OF_SCRIBE, _WOBBLE_OF_PENS, _WOBBLE_OF_FONTS = 0.55, 0.7, 1.1
# The line finder is so many times less sure of a line's size and place than strokes are.
_MISFIT_OF_FINDER = 1.5
_WIDEST = 480  # pixels. One wider line would pad out its whole batch.
# A small set is drawn from more often than its size says, for the sake of its writers.
_EVENING_OUT = 0.7
_SHARE_OF_NUMBERS = 0.55  # of the others
_SHARE_OF_HOUSEHOLD = 0.45  # of the lines in real characters, which are mostly wanted for digits


@dataclass(frozen=True)
class Mix:
    """How many of a round's lines are of each kind."""

    pen_strokes: int = 100
    pen_pictures: int = 164
    character_strokes: int = 24
    character_pictures: int = 40
    boxed: int = 20
    bare: int = 16
    scribe_strokes: int = 120
    scribe_pictures: int = 48
    font_strokes: int = 12
    font_pictures: int = 56
    typeset: int = 24
    paper: int = 144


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
    """Each point's place in the text, or -1 if that is unknown."""

    @classmethod
    def of(cls, text: str, line: WrittenLine) -> Self:
        points = Frame.around(line.drawing).to_strip(line.drawing.points)
        return cls(text, Traced(points, line.drawing.starts), line.owners)


@dataclass(frozen=True, eq=False)
class _Stock:
    """Lines that are slow to write."""

    in_characters: list[_Written]
    by_scribe: list[_Written]
    in_fonts: list[_Written]
    typeset: list[tuple[str, Floats]]


@dataclass(frozen=True, eq=False)
class Course:
    """Every round follows from the seed and its number, so a run can be taken up anywhere."""

    seed: int
    fonts: Fonts
    pens: Pens
    paper: Sequence[Sequence[PaperLine]]
    mix: Mix = field(default_factory=Mix)

    def batches(self, number: int) -> list[Batch]:
        rng = np.random.default_rng([self.seed, number])
        examples = [one for one in self._examples(number, rng) if one.strip.shape[1] <= _WIDEST]
        examples.sort(key=lambda example: example.strip.shape[1])
        batches = [
            _batch(examples[first : first + LINES_PER_BATCH])
            for first in range(0, len(examples), LINES_PER_BATCH)
        ]
        return [batches[n] for n in rng.permutation(len(batches))]

    def _examples(self, number: int, rng: np.random.Generator) -> Iterator[Example]:
        mix, words = self.mix, Random(f"{self.seed} {number} words")
        stocks = [_new_lines(self, number - n) for n in _RETURNS]
        by_pen = [
            _Written.of(*self.pens.words(words)) for _ in range(mix.pen_strokes + mix.pen_pictures)
        ]
        others = [line.traced.drawn()[..., 0] for line in by_pen[:LINES_PER_BATCH]]
        for lines, strokes, wobble in (
            (by_pen, mix.pen_strokes, _WOBBLE_OF_PENS),
            (
                [one for s in stocks for one in s.in_characters],
                mix.character_strokes,
                _WOBBLE_OF_PENS,
            ),
            ([one for s in stocks for one in s.by_scribe], mix.scribe_strokes, _WOBBLE_OF_SCRIBE),
            ([one for s in stocks for one in s.in_fonts], mix.font_strokes, _WOBBLE_OF_FONTS),
        ):
            for line, turn in zip(lines, rng.permutation(len(lines)), strict=True):
                is_picture = turn >= strokes
                yield _picture(line, wobble, others, rng) if is_picture else _pen(line, wobble, rng)
        for _ in range(mix.boxed):
            text, written, boxes = self.pens.boxed(words)
            yield Example(text, strip.without_pen(boxes_in(written.drawing, boxes, rng)))
        for _ in range(mix.bare):
            yield Example("", strip.without_pen(no_writing(rng)))
        sizes = np.array([sum(len(line.text) for line in lines) for lines in self.paper])
        shares = sizes**_EVENING_OUT / (sizes**_EVENING_OUT).sum()
        real = [excerpt(self.paper[n], rng) for n in rng.choice(len(sizes), mix.paper, p=shares)]
        for text, greys in (*(one for s in stocks for one in s.typeset), *real):
            warped = strip.without_pen(warped_greys(greys, rng, _MISFIT_OF_FINDER))
            marked, crossed_out = wear.with_word_marked(warped, rng)
            worn = wear.rescanned(marked[..., 0], rng, others)
            yield Example(text, strip.without_pen(worn), None, crossed_out)


@lru_cache(maxsize=2 * _RETURNS[-1])
def _new_lines(course: Course, number: int) -> _Stock:
    rng, mix = Random(f"{course.seed} {number}"), course.mix

    def phrases(count: int) -> list[str]:
        return [phrase(rng) for _ in range(count // len(_RETURNS))]

    def in_characters(text: str) -> _Written:
        if rng.random() < _SHARE_OF_HOUSEHOLD:
            text = household_phrase(lambda: rng.choice(text.split()), rng)
        elif rng.random() < _SHARE_OF_NUMBERS:
            text = str(rng.randrange(10 ** rng.randint(4, 9)))
        return _Written.of(*course.pens.characters(text, rng))

    return _Stock(
        list(map(in_characters, phrases(mix.character_strokes + mix.character_pictures))),
        [
            _Written.of(text, with_fractions(text, write_line(text, Hand.any(rng), rng), rng))
            for text in phrases(mix.scribe_strokes + mix.scribe_pictures)
        ],
        [
            _Written.of(*course.fonts.write(text, rng))
            for text in phrases(mix.font_strokes + mix.font_pictures)
        ],
        [course.fonts.typeset(text, rng) for text in phrases(mix.typeset)],
    )


def _pen(line: _Written, wobble: float, rng: np.random.Generator) -> Example:
    traced = line.traced.warped(rng, wobble)
    drawn = strip.with_plain_pen(wear.as_sampled(traced, rng).drawn() * rng.uniform(0.9, 1.2))
    marked, crossed_out = wear.with_word_marked(drawn, rng)
    return Example(line.text, marked, _reach(line, traced.points.real), crossed_out)


def _picture(
    line: _Written, wobble: float, others: Sequence[Floats], rng: np.random.Generator
) -> Example:
    traced = line.traced.warped(rng, wobble, _MISFIT_OF_FINDER)
    marked, (left, right) = wear.with_word_marked(strip.without_pen(traced.drawn()[..., 0]), rng)
    ink, shift = with_drawing(marked[..., 0], rng)
    worn = strip.without_pen(wear.photographed(ink, rng, others))
    reach = _reach(line, traced.points.real + shift)
    return Example(line.text, worn, reach, (left + shift, right + shift))


def _reach(line: _Written, columns: Floats) -> Floats | None:
    """About the middle of each character. A space may be anywhere between its neighbours."""
    text, owners = line.text, line.owners
    if owners.min() < 0:
        return None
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
    outputs = np.array([_OUTPUT_OF[c] for example in examples for c in example.text], np.intp)
    lengths = [len(example.text) for example in examples]
    return Batch(strips, outputs, lengths, in_place, crossed_out)
