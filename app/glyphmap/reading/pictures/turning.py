"""Which way up a page is: the way that a sample of it reads best."""

from dataclasses import replace

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.pictures.sheet import Sheet
from glyphmap.reading.readers import Reader

_SAMPLE_LINES, _SAMPLE_LENGTH = 4, 16
_PLAINLY_UPRIGHT, _PLAINLY_LEVEL, _LEAST_FOR_TURNING = 0.75, 0.55, 0.2
_TRUST_PER_CHARACTER = 0.005
_LONG_LINE = 14  # in characters. On its side, a page has no such lines.
# Most pictures are taken the right way, and a few characters often read either way, as 69 does.
_ADVANTAGE_OF_UPRIGHT, _DOUBT_OF_FEW = 0.04, 3.0


def upright(sheet: Sheet, reader: Reader) -> Sheet:
    counts, clarity = _glances(sheet, reader)
    # A column of single digits makes no lines to speak of, yet each of them is clear.
    best, best_score = sheet, max(_score(counts, clarity), 0.9 * float(clarity.mean()))
    if best_score < _PLAINLY_UPRIGHT - _TRUST_PER_CHARACTER * min(counts.sum(), 50):
        # Digits and capitals may read fairly well upside down, but not on their side.
        ways = (2,) if best_score > _PLAINLY_LEVEL or counts.max() >= _LONG_LINE else (1, 3, 2)
        best_score = 1.15 * best_score + _ADVANTAGE_OF_UPRIGHT
        for turned in (replace(sheet, turns=turns) for turns in ways):
            counts, clarity = _glances(turned, reader)
            score = _score(counts, clarity) - _DOUBT_OF_FEW / (counts.sum() + 1) ** 2
            if score > max(best_score, _LEAST_FOR_TURNING):
                best, best_score = turned, score
                if score > _PLAINLY_UPRIGHT:
                    break
    return best


def _glances(sheet: Sheet, reader: Reader) -> Floats:
    """(2, lines): how many characters the lines with most writing have, and how clear they are."""
    lines = sorted(sheet.lines, key=lambda line: -_writing_in(line) * sheet.darkness_of(line) ** 2)
    return np.array(
        [reader.glance(_middle_of(line), sheet.draw) for line in lines[:_SAMPLE_LINES]]
    ).T


def _score(counts: Floats, clarity: Floats) -> float:
    """From 0 to 1. Junk is junk either way up, so the better lines count for more."""
    # Across the lines of a page, or by chance, a character or two may read well.
    weights = (counts - 2).clip(0) * clarity
    return float(weights @ clarity / (weights.sum() + 0.7))


def _writing_in(line: Line) -> float:
    """About its number of letters."""
    heights = [piece.box[3] - piece.box[1] for piece in line.pieces]
    return (
        sum(
            p.length
            for p, height in zip(line.pieces, heights, strict=True)
            if height > 0.3 * line.height
        )
        / line.height
    )


def _middle_of(line: Line) -> Line:
    x = np.array([piece.box[0::2].mean() for piece in line.pieces])
    middle = np.quantile(x, 0.5, method="lower")
    is_near = np.abs(x - middle) < _SAMPLE_LENGTH * line.height / 2
    return replace(
        line, pieces=[piece for piece, near in zip(line.pieces, is_near, strict=True) if near]
    )
