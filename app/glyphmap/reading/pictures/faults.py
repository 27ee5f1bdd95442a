"""Which of a picture's words are left out, once they have been read."""

from collections.abc import Sequence

import numpy as np

from glyphmap.reading.pictures.line import PictureLine
from glyphmap.reading.sorting import legibility
from glyphmap.reading.text import Kind, Word

_CROSSED_OUT = 0.3  # the network's probability. It is less sure of that in a picture than by pen.
# Dotted rules and a screen's status bar are far smaller than the writing, and read doubtfully.
# Reading them would double the errors on ruled French lines.
_SMALL_PRINT = 0.4  # of the page's usual spread
_SURE_OF_SMALL_PRINT = 0.75  # the mean confidence of its words


def faults_of(
    lines: Sequence[PictureLine], readings: Sequence[Sequence[Word]], takes_all: bool
) -> list[list[Kind | None]]:
    """For each word of each line: why it is left out, or None."""
    if takes_all or not lines:
        return [[None] * len(words) for words in readings]
    spreads = np.array([abs(line.frame.unit) for line in lines])
    areas = spreads * [legibility.evidence_in(words) + 1e-9 for words in readings]
    usual = np.quantile(spreads, 0.5, weights=areas, method="inverted_cdf")
    faults = []
    for line, words, spread in zip(lines, readings, spreads, strict=True):
        is_sure = np.mean([word.confidence for word in words]) > _SURE_OF_SMALL_PRINT
        is_writing = legibility.is_writing(words, line.logit)
        is_writing &= bool(is_sure or spread > _SMALL_PRINT * usual)
        faults.append([_fault_of(word, is_writing) for word in words])
    return faults


def _fault_of(word: Word, is_in_writing: bool) -> Kind | None:
    if word.crossed_out > _CROSSED_OUT:
        return "crossed-out"
    return None if is_in_writing and legibility.is_legible(word) else "unreadable"
