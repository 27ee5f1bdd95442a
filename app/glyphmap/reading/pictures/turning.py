"""Which way up a page is: the way that a sample of it reads best. Scores are from 0 to 1."""

from dataclasses import replace

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import boxes_of
from glyphmap.reading.pictures.sheet import Sheet

_SAMPLE_LINES, _SAMPLE_LENGTH = 4, 64  # the second in line heights, for them all together
_PLAINLY_UPRIGHT, _PLAINLY_LEVEL, _LEAST_FOR_TURNING = 0.75, 0.55, 0.2
# Much writing that reads fairly well is as good a sign as a little that reads very well.
_TRUST_PER_CHARACTER, _MOST_TRUST = 0.005, 0.25
_LONG_LINE = 14  # in characters. On its side, a page has no such lines.
# Most pictures are taken the right way, and a few characters often read either way, as 69 does.
_FACTOR_FOR_UPRIGHT, _ADVANTAGE_OF_UPRIGHT, _DOUBT_OF_FEW = 1.15, 0.04, 3.0
# A column of single digits makes no lines to speak of, yet each of them is clear.
_WORTH_OF_SINGLES = 0.9
# Across the lines of a page, or by chance, so many characters of a line may read well.
_BY_CHANCE, _LEAST_WEIGHT = 2, 0.7
_LOWEST_LETTER = 0.3  # of its line's height
_ALL_WAYS, _UPSIDE_DOWN = (1, 3, 2), (2,)


def upright(sheet: Sheet) -> Sheet:
    counts, clarity = _glances(sheet)
    best, best_score = (
        sheet,
        max(_score(counts, clarity), _WORTH_OF_SINGLES * float(clarity.mean())),
    )
    if best_score < _PLAINLY_UPRIGHT - min(_TRUST_PER_CHARACTER * counts.sum(), _MOST_TRUST):
        # Digits and capitals may read fairly well upside down, but not on their side.
        is_level = best_score > _PLAINLY_LEVEL or counts.max() >= _LONG_LINE
        best_score = _FACTOR_FOR_UPRIGHT * best_score + _ADVANTAGE_OF_UPRIGHT
        for turns in _UPSIDE_DOWN if is_level else _ALL_WAYS:
            counts, clarity = _glances(turned := replace(sheet, turns=turns))
            score = _score(counts, clarity) - _DOUBT_OF_FEW / (counts.sum() + 1) ** 2
            if score > max(best_score, _LEAST_FOR_TURNING):
                best, best_score = turned, score
                if score > _PLAINLY_UPRIGHT:
                    break
    return best


def _glances(sheet: Sheet) -> Floats:
    """(2, lines): how many characters the lines with most writing have, and how clear they are."""
    lines = sorted(sheet.lines, key=lambda line: -_writing_in(line) * sheet.darkness_of(line) ** 2)
    lines = lines[:_SAMPLE_LINES]
    parts = (_middle_of(line, _SAMPLE_LENGTH / max(len(lines), 2)) for line in lines)
    glances = [sheet.reader.glance(part, sheet.draw) for part in parts]
    return np.array(glances or [(0, 0)]).T


def _score(counts: Floats, clarity: Floats) -> float:
    """Junk is junk either way up, so the better lines count for more."""
    weights = (counts - _BY_CHANCE).clip(0) * clarity
    return float(weights @ clarity / (weights.sum() + _LEAST_WEIGHT))


def _writing_in(line: Line) -> float:
    """About its number of letters."""
    is_letter = np.ptp(boxes_of(line.pieces)[:, 1::2], axis=1) > _LOWEST_LETTER * line.height
    return float(is_letter @ [piece.length for piece in line.pieces]) / line.height


def _middle_of(line: Line, length: float) -> Line:
    x = boxes_of(line.pieces)[:, 0::2].mean(axis=1)
    is_near = np.abs(x - np.sort(x)[(len(x) - 1) // 2]) < length * line.height / 2
    return replace(line, pieces=[line.pieces[n] for n in np.flatnonzero(is_near)])
