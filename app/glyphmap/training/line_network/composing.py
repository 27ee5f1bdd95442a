"""Lines put together from real words and characters by pen, and fractions set as people set them.

Lengths are the scribe's, where a capital is 100 high. The numbers only spread the examples.
"""

import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random

import numpy as np

from glyphmap.arrays import Points, as_xy
from glyphmap.ink.drawing import Drawing
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.household import amount
from glyphmap.scribe.line import WrittenLine, write_line
from glyphmap.training.sources.pens import Writer, Written

_FRACTION = re.compile(r"(?<![\d/])\d/\d(?![\d/])")
_TIDY = Hand(sloppiness=0.4, unevenness=0.4)
_MODELS = 12  # of each character, kept since the scribe is slow
_EVENING_OUT = 0.5  # a writer of few words comes up more often than their number says


@dataclass(frozen=True, eq=False)
class Pens:
    writers: Sequence[Writer]

    def words(self, rng: Random) -> tuple[str, WrittenLine]:
        """One writer's, now and then with signs and numbers in other hands among them."""
        [words] = rng.choices([writer.words for writer in self.writers], self._shares)
        length = rng.randint(2, 6) if rng.random() < 0.1 else rng.randint(10, 19)
        place, row = rng.randrange(len(words)), []
        if rng.random() < 0.12:
            price = f"{rng.randint(0, 99)}.{rng.randint(0, 99)}"
            row = self._spelled(
                rng.choice((amount(rng), f"{rng.randint(1, 20)}.", "-", "•", price)), rng
            )
        while sum(len(word.text) + 1 for word in row) <= length:
            # Writers copied the same sentences, which the network must not learn by heart.
            place = (place + 1) % len(words) if rng.random() < 0.3 else rng.randrange(len(words))
            word = words[place]
            if word.text.isalpha() and rng.random() < 0.12:
                sign = rng.choices(".,-:;!?)", (8, 8, 3, 2, 1, 1, 1, 1))[0]
                word = _joined([word, *self._spelled(sign, rng)], rng.uniform(4, 25))
            row.append(word)
            if rng.random() < 0.04:
                row += self._spelled(rng.choice(("&", "&", "+", "+", "@", "-", amount(rng))), rng)
        return _line(row, rng)

    def characters(self, text: str, rng: Random) -> tuple[str, WrittenLine]:
        """The text, printed in real characters."""
        return _line(self._spelled(text, rng), rng)

    def boxed(self, rng: Random) -> tuple[str, WrittenLine, Points]:
        """A field of a form, and the top left and bottom right of each box."""
        symbols = rng.choice(
            (string.digits, string.ascii_uppercase, string.ascii_uppercase + "0123456789")
        )
        text = " ".join(
            "".join(rng.choices(symbols, k=rng.randint(2, 6))) for _ in range(rng.randint(1, 2))
        )
        pitch, writer = rng.uniform(105, 230), rng.choice(self._printers)
        half = complex(pitch / 2 - rng.choice((0, 0, 0.06 * pitch)), rng.uniform(62, 115))
        strokes = []
        for place, character in enumerate(text):
            for stroke in (
                (own := self._character(character, writer, rng)) if character != " " else ()
            ):
                middle = max(s.real.max() for s in own) / 2
                strokes.append((place, stroke - middle + place * pitch))
        places = np.arange(-(rng.random() < 0.2), len(text) + rng.choice((0, 0, 1, 2)))
        middles = places * pitch + rng.gauss(0, 0.05 * pitch) - 50j
        return text, _written(strokes), middles[:, None] + np.array([-half, half])

    @cached_property
    def _shares(self) -> list[float]:
        return [len(writer.words) ** _EVENING_OUT for writer in self.writers]

    @cached_property
    def _printers(self) -> list[Writer]:
        return [writer for writer in self.writers if writer.characters]

    def _spelled(self, text: str, rng: Random) -> list[Written]:
        writer, gap = rng.choice(self._printers), rng.uniform(2, 28)
        words = []
        for word in text.split():
            letters = [Written(c, self._character(c, writer, rng)) for c in word]
            if _FRACTION.fullmatch(word):
                words.append(Written(word, _fraction([one.strokes for one in letters], rng)))
            else:
                touches = word.isdigit() and rng.random() < 0.35
                words.append(_joined(letters, rng.uniform(-22, 0) if touches else gap))
        return words

    def _character(self, character: str, writer: Writer, rng: Random) -> list[Points]:
        """A real one, at the size and height that the scribe gives it; else the scribe's own."""
        model = _by_scribe(character, rng.randrange(_MODELS))
        for other in (writer, *rng.choices(self._printers, k=4)):
            if character in other.characters:
                real = rng.choice(other.characters[character]).strokes
                (low, high), (_, size) = _corners(model), _corners(real)
                is_flat = character in "-_=~.,'\"`"
                scale = (
                    abs(high - low) / (abs(size) + 1e-3)
                    if is_flat
                    else (high - low).imag / (size.imag + 1e-3)
                )
                top = (low + high).imag / 2 - scale * size.imag / 2
                return [scale * stroke + 1j * top for stroke in real]
        return [stroke - _corners(model)[0].real for stroke in model]


def with_fractions(text: str, line: WrittenLine, rng: Random) -> WrittenLine:
    """The scribe's line with its fractions set anew. Its points then have no certain owners."""
    strokes = [stroke @ (1, 1j) for stroke in line.drawing.strokes]
    owners = line.owners[line.drawing.starts]
    for found in _FRACTION.finditer(text):
        parts = [[strokes[n] for n in np.flatnonzero(owners == at)] for at in range(*found.span())]
        spans = np.diff(np.append(line.drawing.starts, len(line.owners)))
        if (
            not all(parts)
            or (np.repeat(owners, spans) != line.owners)[
                np.isin(line.owners, range(*found.span()))
            ].any()
        ):
            continue  # the pen stayed down between them
        left, right = _corners(parts[0])[0].real, _corners(parts[-1])[1].real
        fraction = _fraction(parts, rng)
        shift = left + _corners(fraction)[1].real - right
        before, after = (
            np.flatnonzero(owners < found.start()),
            np.flatnonzero(owners >= found.end()),
        )
        strokes = [
            *(strokes[n] for n in before),
            *(stroke + left for stroke in fraction),
            *(strokes[n] + shift for n in after),
        ]
        return _written([(-1, stroke) for stroke in strokes])
    return line


@cache
def _by_scribe(character: str, seed: int) -> list[Points]:
    return [s @ (1, 1j) for s in write_line(character, _TIDY, Random(seed)).drawing.strokes]


def _fraction(parts: Sequence[list[Points]], rng: Random) -> list[Points]:
    """From a numerator, a slash and a denominator: level, slanted with small digits, or stacked."""

    def put(strokes: list[Points], middle: complex, size: float) -> Iterator[Points]:
        low, high = _corners(strokes)
        return ((s - (low + high) / 2) * size / ((high - low).imag + 1) + middle for s in strokes)

    kind, size = rng.choices(("level", "slanted", "stacked"), (2, 6, 3))[0], rng.uniform(42, 75)
    if kind == "stacked":
        size, bar = min(size, 62), complex(rng.uniform(22, 42), rng.gauss(-3, 6))
        apart = complex(rng.gauss(-2, 6), -size / 2 - rng.uniform(5, 16))
        divider = [np.linspace(-bar, bar, 4)]
    else:
        size = rng.uniform(75, 100) if kind == "level" else size
        apart = complex(
            -rng.uniform(0.5, 0.85) * size,
            -rng.uniform(*((0, 12) if kind == "level" else (18, 40))),
        )
        divider = list(put(parts[1], 0, rng.uniform(85, 145)))
    strokes = [
        *put(parts[0], apart, size),
        *divider,
        *put(parts[2], -apart, size * rng.uniform(0.85, 1.15)),
    ]
    corner = complex(_corners(strokes)[0].real, rng.gauss(46, 9))
    return [stroke - corner for stroke in strokes]


def _joined(parts: Sequence[Written], gap: float) -> Written:
    x, strokes = 0.0, []
    for part in parts:
        strokes += [stroke + x for stroke in part.strokes]
        x += _corners(part.strokes)[1].real + gap
    return Written("".join(part.text for part in parts), strokes)


def _line(words: Sequence[Written], rng: Random) -> tuple[str, WrittenLine]:
    space, x, strokes = rng.uniform(35, 115), 0.0, []
    for before, word in zip([None, *words], words, strict=False):
        if before and before.text.isdigit() and _FRACTION.fullmatch(word.text):
            x -= rng.uniform(0, 0.8) * space  # one and a half is written close
        shift = complex(x, rng.gauss(0, 4))
        strokes += [(-1, stroke + shift) for stroke in word.strokes]
        x += _corners(word.strokes)[1].real + space * rng.lognormvariate(0, 0.2)
        x += rng.uniform(50, 300) * (rng.random() < 0.03)
    return " ".join(word.text for word in words), _written(strokes)


def _written(strokes: Sequence[tuple[int, Points]]) -> WrittenLine:
    """From each stroke's place in the text, which is -1 if unknown, and its points."""
    drawing = Drawing.from_arrays([as_xy(s).astype(float) for _, s in strokes])
    return WrittenLine(drawing, np.concatenate([np.full(len(s), place) for place, s in strokes]))


def _corners(strokes: Sequence[Points]) -> tuple[complex, complex]:
    points = np.concatenate(strokes)
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())
