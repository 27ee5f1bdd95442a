"""Pages of notes as people keep them, with each stroke known as writing or as drawing.

The numbers here only spread the examples, and decide nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from random import Random
from typing import Self

import numpy as np

from glyphmap.arrays import Points
from glyphmap.scribe.characters import SCRIBBLE
from glyphmap.scribe.crossings import crossing_out
from glyphmap.scribe.figures import Sketcher, Strokes
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line
from glyphmap.scribe.phrases import LIST_MARKS, phrase
from glyphmap.scribe.sketches import doodle, sketch

_STOCK = 14  # of each kind of text that a writer has ready, since writing is the slow part
_LEAST_SPREAD = 17  # a dash has none of its own
_FORMULAS = (
    "a=9",
    "a = a+9",
    "A[a]",
    "a<9",
    "a(a)",
    "A>=A",
    "a - 9",
    "9 + a",
    "a++",
    "A=A*A",
    "a/9",
    "9-9",
)


@dataclass(frozen=True)
class Block:
    strokes: Sequence[Points] = ()
    is_drawn: Sequence[bool] = ()
    middles: Sequence[Points] = ()
    """For each run of writing: where its middle starts and ends, and a spread below its start."""

    @classmethod
    def written(cls, strokes: Strokes) -> Self:
        """Level, and of about the scribe's size."""
        steps = np.concatenate([np.abs(np.diff(s, prepend=s[0])) + 1 for s in strokes])
        points = np.concatenate(strokes)
        y = np.average(points.imag, weights=steps)
        spread = np.average((points.imag - y) ** 2, weights=steps) ** 0.5
        start, end = complex(points.real.min(), y), complex(points.real.max(), y)
        below = start + 1j * max(spread, _LEAST_SPREAD)
        return cls(strokes, [False] * len(strokes), [np.array([start, end, below])])

    @classmethod
    def drawn(cls, strokes: Strokes) -> Self:
        return cls(strokes, [True] * len(strokes))

    def __add__(self, other: "Block") -> "Block":
        return Block(
            [*self.strokes, *other.strokes],
            [*self.is_drawn, *other.is_drawn],
            [*self.middles, *other.middles],
        )

    def at(self, middle: complex, turn: complex = 1) -> "Block":
        strokes, middles = (
            [(points - self.middle) * turn + middle for points in kind]
            for kind in (self.strokes, self.middles)
        )
        return Block(strokes, self.is_drawn, middles)

    @cached_property
    def corners(self) -> tuple[complex, complex]:
        points = np.concatenate([*self.strokes] or [np.zeros(1, complex)])
        x, y = points.real, points.imag
        return complex(x.min(), y.min()), complex(x.max(), y.max())

    @property
    def middle(self) -> complex:
        return sum(self.corners) / 2

    @property
    def half(self) -> complex:
        return self.corners[1] - self.middle


@dataclass
class NoteTaker:
    rng: np.random.Generator
    _stock: dict[str, list[Block]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        words = Random(int(self.rng.integers(2**32)))
        hand = Hand.any(words)
        texts: dict[str, Callable[[], str]] = {
            "phrase": lambda: phrase(words),
            "word": lambda: words.choice(phrase(words).split()),
            "formula": lambda: _filled(words.choice(_FORMULAS), words),
            "number": lambda: _filled("9" * words.randint(1, 3), words),
            "character": lambda: _filled(words.choice("9AAa"), words),
            "mark": lambda: words.choice((*LIST_MARKS * 2, "-", "*", "1.", "2)", "a)")),
        }
        for kind, text in texts.items():
            lines = (write_line(text().replace(SCRIBBLE, "x"), hand, words) for _ in range(_STOCK))
            strokes = ([stroke @ (1, 1j) for stroke in line.drawing.strokes] for line in lines)
            self._stock[kind] = list(map(Block.written, strokes))
        self.pen = Sketcher.any(self.rng)

    def page(self, most_blocks: int) -> Block:
        pen = self.pen = Sketcher.any(self.rng)
        kinds = (
            self._paragraph,
            self._framed,
            self._table,
            self._cells,
            self._diagram,
            self._sketch,
        )
        odds = pen.one_of(
            (1, 0, 0, 0, 0, 0), (3, 2, 1, 1, 2, 2), (3, 2, 1, 1, 2, 2), (0, 0, 0, 0, 2, 1)
        )
        page, corner, bottom = Block(), 0j, 0.0
        count = self.rng.integers(1, most_blocks + 1)
        for kind in self.rng.choice(len(kinds), count, p=np.divide(odds, sum(odds))):
            slope = self.rng.normal(0, 0.35 if pen.maybe(0.1) else 0.02)
            block = kinds[kind]().at(0, self.rng.lognormal(0, 0.22) * np.exp(1j * slope))
            if pen.maybe(0.25):
                block = self._headed(block)
            page += block.at(corner + block.half)
            bottom = max(bottom, corner.imag + 2 * block.half.imag)
            beside = corner + 2 * block.half.real + self.rng.uniform(60, 400)
            corner = beside if pen.maybe(0.4) else 1j * (bottom + self.rng.uniform(20, 250))
        return page.at(0, np.exp(1j * self.rng.normal(0, 0.2 if pen.maybe(0.15) else 0.03)))

    def borrow(self, kind: str, texts: Sequence[Block]) -> None:
        """Write that kind of text with these, rather than with the scribe's."""
        self._stock[kind] = list(texts)

    def _headed(self, block: Block) -> Block:
        """Under a heading, whose letters may well be larger than its frames."""
        heading = self._text("word", "word", "phrase").at(0, self.rng.uniform(1.5, 5))
        corner = block.corners[0] - 1j * self.rng.uniform(30, 250)
        return heading.at(corner + heading.half.conjugate()) + block

    def _text(self, *kinds: str) -> Block:
        """With its baseline at 0, and beginning there."""
        stock = self._stock[self.pen.one_of(*kinds)]
        return stock[self.rng.integers(len(stock))]

    def _row(self, length: int, mark: bool = False, adorned: float = 0) -> Block:
        row, x = Block(), 0.0
        for place in range(length + mark):
            if mark and not place:  # people draw these by eye, and often larger than they write
                text, size = self._text("mark"), self.pen.one_of(1, 1, 1.3, 1.7, 2.2)
            else:
                text, size = self._text("phrase", "phrase", "word", "formula"), 1
            text = text.at(x + size * text.half.real + 1j * text.middle.imag, size)
            if self.pen.maybe(0.03):  # a symbol of the writer's own
                symbol = Block.written(doodle(self.pen, 300))
                text = symbol.at(x + 60 - 45j, 55 / max(symbol.half.real, symbol.half.imag))
            elif self.pen.maybe(adorned) and not (mark and not place):
                text = self._adorned(text)
            row += text
            x = text.corners[1].real + self.rng.uniform(40, 130)
        return row

    def _adorned(self, text: Block) -> Block:
        pen, (low, high) = self.pen, text.corners
        kind = pen.one_of("under", "under", "round", "crossed", "crossed", "arrow")
        if kind == "crossed":  # the line network is to see that, so it counts as writing
            size = self.rng.uniform(25, 45)
            marks = crossing_out(max(2 * text.half.real / size, 1), self.rng)
            strokes = [
                s
                for m in marks
                for s in pen.stroke(m * size + low.real - 1j * self.rng.uniform(25, 45))
            ]
            return text + Block(strokes, [False] * len(strokes))
        if kind == "under":
            down = 1j * self.rng.uniform(8, 55)
            return text + Block.drawn(pen.underline(low.real - 15 + down, high.real + 15 + down))
        if kind == "round":
            return text + Block.drawn(pen.frame(text.middle, text.half + self._room(30))[0])
        start = high.real + 50 - 40j
        return text + Block.drawn(pen.link(start, start + self.rng.uniform(130, 500)))

    def _room(self, most: float) -> complex:
        return complex(*self.rng.uniform(0, most, 2)) + 5 + 5j

    def _lines(self, rows: Sequence[Block]) -> Block:
        pitch, lines = self.rng.uniform(125, 260), Block()
        for number, row in enumerate(rows):
            lines += row.at(row.middle + 1j * pitch * number + self.rng.normal(0, 15))
        return lines

    def _paragraph(self) -> Block:
        pen = self.pen
        length, mark, adorned = pen.one_of(1, 1, 2, 3), pen.maybe(0.3), pen.one_of(0, 0, 0.15, 0.5)
        lines = self._lines(
            [self._row(length, mark, adorned) for _ in range(pen.one_of(1, 1, 2, 3, 5))]
        )
        low, high = lines.corners
        if lines.half.imag > 130 and pen.maybe(0.25):
            ends = complex(high.real + 40, low.imag), high + 40
            return lines + Block.drawn(pen.brace(*ends) if pen.maybe(0.6) else pen.path(ends))
        return lines

    def _label(self) -> Block:
        rows = [
            self._text("word", "word", "formula", "phrase", "number")
            for _ in range(self.pen.one_of(1, 1, 1, 2, 3))
        ]
        return self._lines(rows)

    def _framed(self) -> Block:
        text = self._label() if self.pen.maybe(0.5) else self._paragraph()
        return text + Block.drawn(self.pen.frame(text.middle, text.half + self._room(80))[0])

    def _table(self) -> Block:
        rows, columns = self.rng.integers(2, 5, 2)
        kinds = [self.pen.one_of("word", "number", "phrase") for _ in range(columns)]
        return self._in_grid(
            [[self._text(kind) for kind in kinds] for _ in range(rows)], is_even=False
        )

    def _cells(self) -> Block:
        kind, shape = (
            self.pen.one_of("number", "character"),
            (self.pen.one_of(1, 1, 1, 3), self.rng.integers(3, 10)),
        )
        return self._in_grid(
            [[self._text(kind) for _ in range(shape[1])] for _ in range(shape[0])], is_even=True
        )

    def _in_grid(self, cells: list[list[Block]], is_even: bool) -> Block:
        pen, halves = (
            self.pen,
            np.array([[cell.half for cell in row] for row in cells]) + self._room(45),
        )
        widths = 2 * halves.real.max(axis=0)
        x = np.append(0, (np.full_like(widths, widths.max()) if is_even else widths).cumsum())
        y = 2 * halves.imag.max() * np.arange(len(cells) + 1)
        middles = (x[1:] + x[:-1]) / 2 + 1j * (y[1:] + y[:-1])[:, None] / 2
        if is_even and pen.maybe(0.3):
            half = complex(x[1], y[1]) / 2 - pen.one_of(0, 8) * (1 + 1j)
            lines = [stroke for middle in middles.ravel() for stroke in pen.box(middle, half)]
        else:
            lines = pen.grid(x.tolist(), y.tolist(), is_open=not is_even and pen.maybe(0.3))
        table, filled = Block.drawn(lines), pen.one_of(0, 0.7, 1, 1)
        for cell, middle in zip(
            (cell for row in cells for cell in row), middles.ravel(), strict=True
        ):
            table += cell.at(middle + pen.scatter(6)[0]) if pen.maybe(filled) else Block()
        return table

    def _diagram(self) -> Block:
        """A flow chart, a tree or a mind map."""
        pen = self.pen
        labelled, framed, headed = (
            pen.one_of(*shares) for shares in ((0, 0.8, 1, 1), (0.3, 1, 1), (0, 1, 1))
        )
        is_tree, usual_way = pen.maybe(0.3), pen.one_of(1j, 1)
        nodes: list[tuple[complex, complex]] = []
        diagram = Block()
        for _ in range(pen.one_of(2, 3, 5, 8, 12)):
            text = self._text("number", "character") if is_tree else self._label()
            room = text.half + self._room(70)
            outline, half = pen.frame(0, room)
            if is_tree or pen.maybe(0.1):
                outline = pen.ring(0, half := abs(text.half + self._room(30)) * (1 + 1j))
            middle = 0j
            if nodes:
                parent, extent = nodes[-1 if pen.maybe(0.6) else self.rng.integers(len(nodes))]
                way = (
                    usual_way if pen.maybe(0.5) else pen.one_of(1j, 1, -1, 0.7 + 0.7j, -0.7 + 0.7j)
                )
                start = parent + complex(way.real * extent.real, way.imag * extent.imag)
                end = (
                    start
                    + way * self.rng.uniform(60, pen.one_of(160, 450))
                    + pen.scatter(pen.one_of(5, 5, 150))[0]
                )
                middle = end + complex(way.real * half.real, way.imag * half.imag)
                if any(
                    abs((middle - m).real) < (half + h).real
                    and abs((middle - m).imag) < (half + h).imag
                    for m, h in nodes
                ):
                    continue
                diagram += Block.drawn(pen.link(start, end, pen.maybe(headed)))
                if pen.maybe(0.3 * labelled):
                    note = self._text("word", "character", "number")
                    aside = note.half.real + 35 if way.imag else -1j * (note.half.imag + 20)
                    diagram += note.at((start + end) / 2 + aside)
            is_labelled = pen.maybe(labelled)
            diagram += Block.drawn(
                [s + middle for s in outline] * (not is_labelled or pen.maybe(framed))
            )
            diagram += text.at(middle) if is_labelled else Block()
            nodes.append((middle, half))
        if len(nodes) > 2 and pen.maybe(0.5):  # a way back, round the side
            start, end = (middle - half.real for middle, half in (nodes[-1], nodes[0]))
            side = diagram.corners[0].real - self.rng.uniform(80, 300)
            diagram += Block.drawn(
                pen.path([start, turn := complex(side, start.imag)]) + pen.link(turn, end)
            )
        return diagram

    def _sketch(self) -> Block:
        drawing = Block.drawn(sketch(self.pen, self.rng.uniform(150, 750)))
        if self.pen.maybe(0.6):
            return drawing
        label = self._label()
        aside = self.pen.one_of(
            (drawing.half + label.half).real, 1j * (drawing.half + label.half).imag
        )
        return drawing + label.at(drawing.middle + aside * self.rng.uniform(0.95, 1.2))


def _filled(pattern: str, rng: Random) -> str:
    choices = {"9": "01123456789", "A": "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a": "abcdefijkmnprstxyz"}
    return "".join(rng.choice(choices.get(symbol, symbol)) for symbol in pattern)
