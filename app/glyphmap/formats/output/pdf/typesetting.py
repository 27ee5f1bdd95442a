"""Set the invisible words so that a viewer finds their lines again, each word within its own box.

Poppler ignores the order in which words are stored. It rebuilds lines from their places, and
measures every distance in font sizes. Words share a line if their baselines are within half a size
and their gap is under about one, and they share a column only if their sizes agree. So the size is
set by the spacing of the lines, and the glyphs are made as high as the ink by a choice of fonts.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from glyphmap.formats.output.pdf.proofs import Placed

REACHES = (10, 60, 120, 240, 480)
"""How far a font's glyphs may reach above or below the baseline, in thousandths of its size."""
# The font size, in distances between lines. More mixes neighbouring lines; less breaks steep ones.
_SIZE_IN_PITCHES = 1.0
# Bounds on the font size, in heights of the usual word, for lines that are crowded or far apart.
_LEAST_SIZE, _MOST_SIZE = 1.5, 4.0
_OTHER_SIZE = 2.5  # a line of words so many times higher or lower than usual gets its own size
# In font sizes. Poppler joins words within 0.15 in its raw mode, and a line of single characters
# within 0.4.
_GAP, _GAP_OF_CHARACTERS = 0.16, 0.41
_NARROWEST = 0.2  # of its box, however a word must give way to its neighbours
_LINES_TO_LOOK_AHEAD = 4  # for the one below, past those beside it


class SetWord(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float
    ascent: int
    descent: int
    """Both are among the REACHES."""


def typeset(rows: Sequence[Sequence[Placed]], largest: float) -> Iterator[list[SetWord]]:
    """The rows stand upright, and none is empty. `largest` bounds the font size."""
    usual = _height([word for row in rows for word in row]) or largest / 100
    pitch = median(list(_pitches(rows)) or [_MOST_SIZE * usual])
    size = min(max(_SIZE_IN_PITCHES * pitch, _LEAST_SIZE * usual), _MOST_SIZE * usual)
    for row in rows:
        ratio = _height(row) / usual
        is_usual = 1 / _OTHER_SIZE < ratio < _OTHER_SIZE or not ratio
        yield list(_set_row(row, min(size if is_usual else size * ratio, largest)))


def _height(words: Sequence[Placed]) -> float:
    return median(word.box[3] - word.box[1] for word in words)


def _pitches(rows: Sequence[Sequence[Placed]]) -> Iterator[float]:
    """The distance from each line to the next that is below it."""
    spans = [
        (row[0].box[0], row[-1].box[2], median((w.box[1] + w.box[3]) / 2 for w in row))
        for row in rows
    ]
    for number, (left, right, middle) in enumerate(spans, 1):
        for next_left, next_right, next_middle in spans[number : number + _LINES_TO_LOOK_AHEAD]:
            if next_left < right and left < next_right and next_middle > middle:
                yield next_middle - middle
                break


def _set_row(row: Sequence[Placed], size: float) -> Iterator[SetWord]:
    # The level that passes through every box, or misses the furthest by least.
    level = (max(word.box[1] for word in row) + min(word.box[3] for word in row)) / 2
    for word, (left, right) in zip(row, _parted(row, size), strict=True):
        _, top, _, bottom = word.box
        margin = min(size * REACHES[1] / 1000, (bottom - top) / 2)
        baseline = min(max(level, top + margin), bottom - margin)
        ascent, descent = (_reach(room / size) for room in (baseline - top, bottom - baseline))
        yield SetWord(word.text, left, right, baseline, size, ascent, descent)


def _reach(room: float) -> int:
    return max((reach for reach in REACHES if reach <= round(1000 * room)), default=REACHES[0])


def _parted(row: Sequence[Placed], size: float) -> list[list[float]]:
    """Each word's left and right, drawn in where it touches or overlaps its neighbour."""
    gap = size * (_GAP if any(len(word.text) > 1 for word in row) else _GAP_OF_CHARACTERS)
    spans = [[word.box[0], word.box[2]] for word in row]
    least = [_NARROWEST * (right - left) for left, right in spans]
    for number, (one, other) in enumerate(pairwise(spans)):
        spare = one[1] - one[0] - least[number], other[1] - other[0] - least[number + 1]
        if (lack := one[1] + gap - other[0]) > 0 and sum(spare) > 0:
            share = min(lack / sum(spare), 1)
            one[1] -= share * spare[0]
            other[0] += share * spare[1]
    return spans
