"""The ink of composed pages, with their lines known. The numbers only spread the examples.

A page is set in the scribe's units, where a capital is 100 high, and then drawn at some size.
"""

import string
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from random import Random

import numpy as np
from PIL import Image, ImageChops, ImageDraw

from glyphmap.arrays import Floats, Points
from glyphmap.paper.extremes import largest
from glyphmap.reading.finder.network import CELL, USUAL_SPREAD, Map
from glyphmap.reading.network.strip import MARGIN, PIXELS_PER_SPREAD
from glyphmap.scribe.household import amount, number
from glyphmap.scribe.line import WrittenLine
from glyphmap.scribe.notes import Block, NoteTaker
from glyphmap.scribe.phrases import phrase
from glyphmap.training.finder.targets import NEAR, KnownLine, targets_of
from glyphmap.training.line_network.composing import Pens
from glyphmap.training.line_network.fonts import Fonts
from glyphmap.training.sources.paper_lines import PaperLine

SIDE = 416
_FINER = 2
_SPREAD = 27.0
_WIDEST_SPACE = 7.0  # spreads. The middle runs on through any gap that is narrower.
_WRITERS, _TEXTS, _TYPESET = 60, 16, 250  # kept ready, since writing is the slow part


@dataclass(frozen=True, eq=False)
class Layout:
    ink: np.ndarray
    """(SIDE, SIDE) of bytes."""
    targets: Floats
    spread: float
    """That of most of its writing, in pixels."""
    rules: tuple[complex, complex] | None
    """A point on one of the rules that it is written on, and the step to the next."""


@dataclass(frozen=True, eq=False)
class Compositor:
    pens: Pens
    fonts: Fonts
    paper: Sequence[PaperLine]
    rng: np.random.Generator
    _takers: dict[int, NoteTaker] = field(default_factory=dict)
    _written: dict[int, list[Block]] = field(default_factory=dict)

    def layout(self) -> Layout:
        rng = self.rng
        spread = float(np.clip(rng.lognormal(np.log(USUAL_SPREAD), 0.42), 2.0, 13))
        spread = rng.uniform(13, 36) if rng.random() < 0.07 else spread
        slope = rng.uniform(-0.62, 0.62) if rng.random() < 0.22 else rng.normal(0, 0.035)
        turn = spread / _SPREAD * np.exp(1j * slope)
        half, pitch = 0.62 * SIDE / abs(turn), _SPREAD * (3.3 + 7 * rng.random() ** 1.7)
        kind = rng.choice(("rows", "strips", "notes", "few"), p=(0.27, 0.15, 0.36, 0.22))
        rules = SIDE * (0.5 + 0.5j) + (1j * _SPREAD * rng.uniform(1, 2) - 1j * half) * turn
        if kind == "strips":
            ink, lines = self._strips(half, pitch, turn)
            return Layout(ink, targets_of(lines, ink.shape), spread, (rules, 1j * pitch * turn))
        if kind == "rows":
            page = self._rows(half, pitch)
            page = page.at(SIDE * (0.5 + 0.5j) + page.middle * turn, turn)
        else:
            page = self._taker().page(5) if kind == "notes" else self._few(half)
            aside = complex(*rng.uniform(-0.7, 0.7, 2) * (page.half.real, page.half.imag))
            page = page.at(SIDE * (0.5 + 0.5j) + aside * turn, turn)
        pen = np.clip(spread * rng.lognormal(-1.15, 0.4), 0.6, 1.1 * spread)
        writing, drawing = (_drawn(page, is_drawn, pen) for is_drawn in (False, True))
        targets = targets_of(list(_lines_of(page)), writing.shape)
        cells = largest(drawing, CELL)[CELL // 2 :: CELL, CELL // 2 :: CELL]
        targets[Map.DRAWING] = (cells > 40) & ~((targets[NEAR] > 0) & (targets[Map.MIDDLE] > 0))
        ruled = (rules, 1j * pitch * turn) if kind == "rows" else None
        return Layout(np.maximum(writing, drawing), targets, spread, ruled)

    def _rows(self, half: float, pitch: float) -> Block:
        """Running text, or a list, perhaps in two columns."""
        rng, texts = self.rng, self._texts(int(self.rng.integers(4 * _WRITERS)))
        is_list, gap = rng.random() < 0.4, rng.uniform(45, 120)
        left = rng.uniform(-1.2, -0.2) * half
        gutter = left + rng.uniform(900, 2200) if rng.random() < 0.3 else np.inf
        indent, blocks = rng.uniform(40, 260), []
        for y in np.arange(-half, half, pitch)[:: 1 if rng.random() < 0.85 else 2]:
            x, drift = left + rng.normal(0, 20), rng.normal(0, 0.008)
            end = x + rng.uniform(200, 2 * half) if is_list or rng.random() < 0.2 else half
            row = [self._one_of(self._marks)] * (is_list and rng.random() < 0.85)
            while x < end:
                text = row.pop() if (is_mark := bool(row)) else self._one_of(texts)
                if x < gutter < x + 2 * text.half.real:
                    x = gutter + 350
                middle = complex(x + text.half.real, y + text.middle.imag + 33 + drift * x)
                blocks.append(text.at(middle + 1j * rng.normal(0, 4), np.exp(1j * drift)))
                x += 2 * text.half.real + (indent if is_mark else gap * rng.lognormal(0, 0.3))
        return sum(blocks, Block())

    def _few(self, half: float) -> Block:
        """A word or some characters by themselves, perhaps far apart."""
        rng, page = self.rng, Block()
        texts = self._marks if rng.random() < 0.75 else self._texts(int(rng.integers(_WRITERS)))
        gap, pitch = rng.uniform(30, 400), rng.uniform(140, 420)
        for column in np.arange(rng.choice((1, 1, 2, 4))) * rng.uniform(0.4, 0.8) * half:
            count, indent = rng.choice((1, 1, 1, 2, 6)), rng.choice((10, 10, half / 4))
            for y in np.arange(rng.integers(1, 9)) * pitch:
                x = column + rng.uniform(0, indent)
                for text in (self._one_of(texts) for _ in range(count)):
                    page += text.at(complex(x + text.half.real, y + text.middle.imag))
                    x += 2 * text.half.real + gap
            if x > column + 0.3 * half:
                break
        return page

    def _strips(
        self, half: float, pitch: float, turn: complex
    ) -> tuple[np.ndarray, list[KnownLine]]:
        """Lines on real paper, or in type."""
        rng, page, lines = self.rng, Image.new("L", (SIDE, SIDE)), []
        is_type, first = rng.random() < 0.35, int(rng.integers(len(self.paper)))
        slant, left = (
            rng.normal(0, 0.1) if is_type else rng.uniform(-0.8, 0.2),
            -rng.uniform(0.3, 1.2) * half,
        )
        for y in np.arange(-half, half, max(pitch, 4 * _SPREAD)):
            x = left + rng.normal(0, 30)
            while x < half and rng.random() < 0.9:
                first += 1
                ink = (
                    self._typeset[first % _TYPESET]
                    if is_type
                    else self.paper[first % len(self.paper)].ink
                )
                unit = turn * _SPREAD / PIXELS_PER_SPREAD
                start = SIDE * (0.5 + 0.5j) + complex(x, y) * turn
                page = ImageChops.lighter(page, _placed(ink, start, unit, slant))
                ends = start + unit * np.array([MARGIN, ink.shape[1] - MARGIN])
                lines.append(np.append(ends, ends[0] + 1j * turn * _SPREAD))
                x += (ink.shape[1] - MARGIN) * _SPREAD / PIXELS_PER_SPREAD + rng.uniform(0, 50)
        return np.asarray(page), list(_lines_of(Block(middles=lines)))

    def _one_of(self, blocks: Sequence[Block]) -> Block:
        return blocks[int(self.rng.integers(len(blocks)))]

    def _taker(self) -> NoteTaker:
        writer = int(self.rng.integers(_WRITERS))
        if writer not in self._takers:
            self._takers[writer] = NoteTaker(np.random.default_rng(writer))
            if writer % 3:
                self._takers[writer].borrow("phrase", self._texts(writer))
        return self._takers[writer]

    def _texts(self, writer: int) -> list[Block]:
        if writer not in self._written:
            rng = Random(writer)
            [own] = rng.choices([one for one in self.pens.writers if one.words])
            pens = Pens([own, *(one for one in self.pens.writers if not one.words)])
            self._written[writer] = [_block(pens.words(rng)[1]) for _ in range(_TEXTS)]
        return self._written[writer]

    @cached_property
    def _marks(self) -> list[Block]:
        """What begins the items of a list, or stands alone."""
        rng = Random(0)
        alone = string.digits * 3 + string.ascii_uppercase + "abdeghmpy"
        kinds: list[Callable[[Random], str]] = [number, amount]
        kinds += [lambda r: f"{r.randint(1, 20)}.", lambda r: r.choice("•-☐☑*")]
        kinds += [lambda r: r.choice(alone)] * 6
        texts = (rng.choice(kinds)(rng) for _ in range(40 * _TEXTS))
        return [_block(self.pens.characters(text, rng)[1]) for text in texts]

    @cached_property
    def _typeset(self) -> list[np.ndarray]:
        rng = Random(0)
        inks = (self.fonts.typeset(phrase(rng), rng)[1] for _ in range(_TYPESET))
        return [(255 * ink).astype(np.uint8) for ink in inks]


def _block(line: WrittenLine) -> Block:
    return Block.written([stroke @ (1, 1j) for stroke in line.drawing.strokes])


def _lines_of(page: Block) -> Iterator[KnownLine]:
    """Its runs of writing, and bridges over the spaces between those that follow each other."""
    for start, end, below in page.middles:
        yield KnownLine(np.array([start, end + (start - below) * 0.01j]), abs(below - start))
    for (start, end, below), (following, _, next_below) in pairwise(page.middles):
        spread = (abs(below - start) + abs(next_below - following)) / 2
        gap = (following - end) / (below - start) * 1j
        if 0 < gap.real < _WIDEST_SPACE and abs(gap.imag) < min(1.2, 0.6 * gap.real):
            yield KnownLine(np.array([end, following]), spread)


def _drawn(page: Block, is_drawn: bool, pen: float) -> np.ndarray:
    image = Image.new("L", (_FINER * SIDE, _FINER * SIDE))
    draw, width = ImageDraw.Draw(image), max(round(_FINER * pen), 1)
    strokes: Iterator[Points] = (
        s for s, kind in zip(page.strokes, page.is_drawn, strict=True) if kind == is_drawn
    )
    for stroke in strokes:
        if is_drawn or abs(stroke[0] - SIDE * (0.5 + 0.5j)) < SIDE:
            path = (_FINER * stroke).astype(complex).view(float).tolist()
            draw.line([*path, path[-2] + width / 2, path[-1] + width / 2], 255, width)
    return np.asarray(image.reduce(_FINER))


def _placed(ink: np.ndarray, start: complex, unit: complex, slant: float) -> Image.Image:
    """A strip on a page, with the start of its middle there."""
    origin, right, down = (np.array([0, 1, 1j]) - np.array([start, 0, 0])) / unit
    x = [(p.real - slant * p.imag) for p in (right, down, origin)]
    matrix = (*x, right.imag, down.imag, origin.imag + len(ink) / 2)
    image = Image.fromarray(ink)
    return image.transform((SIDE, SIDE), Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR)
