"""Part a picture's line into phrases that are read, and believed, each by itself.

A sheet's edge or a hole can lie level with the writing, and would spoil the strip of both.
"""

from dataclasses import dataclass, replace
from math import prod

import numpy as np

from glyphmap.ink.drawing import Drawing
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.pictures.sheet import Sheet, is_same_paper
from glyphmap.reading.text import Word

# In the line's heights.
_WIDEST_SPACE = 3.5
_WIDEST_SPACE_BETWEEN_SIZES, _OTHER_SIZE = 0.7, 2.8
_GAP_BETWEEN_CELLS = 1.3  # in spreads, as a Frame has it


@dataclass(frozen=True, eq=False)
class Phrase:
    line: Line
    is_boxed: bool
    """Its characters stand in neighbouring boxes of a form, and so make one word."""
    starts_line: bool
    """It is the first of its line, or stands on another piece of paper than the one before."""


def phrases_of(line: Line, sheet: Sheet) -> list[Phrase]:
    cells = sheet.cells
    pieces = sorted(line.pieces, key=lambda piece: piece.box[0])
    boxes = np.array([piece.box for piece in pieces])
    gaps = (boxes[1:, 0] - np.maximum.accumulate(boxes[:-1, 2])) / line.height
    middles = (boxes[:, None, :2] + boxes[:, None, 2:]) / 2
    is_in_cell = ((cells[:, :2] < middles) & (middles < cells[:, 2:])).all(axis=2)
    is_boxed = is_in_cell.any(axis=1)
    parts = (gaps > _WIDEST_SPACE) | (is_boxed[1:] != is_boxed[:-1]) & (gaps > 0.4)
    if is_boxed.any():
        left, _, right, _ = cells[is_in_cell.argmax(axis=1)].T
        skips_a_cell = left[1:] - right[:-1] > 0.7 * (right - left)[1:]
        parts = np.where(is_boxed[1:] & is_boxed[:-1], skips_a_cell, parts)
    is_within = sheet.is_enclosed(boxes)
    parts |= (is_within[1:] != is_within[:-1]) & (gaps > _WIDEST_SPACE_BETWEEN_SIZES)
    paper = sheet.paper_under(Drawing.from_arrays([middles[:, 0]]))
    between = sheet.paper_under(Drawing.from_arrays([(middles[1:, 0] + middles[:-1, 0]) / 2]))
    changes_paper = ~(is_same_paper(paper[1:], paper[:-1]) & is_same_paper(between, paper[1:]))
    starts_line = np.append(True, changes_paper & (gaps > _WIDEST_SPACE))
    parts |= changes_paper & (gaps > _WIDEST_SPACE_BETWEEN_SIZES)
    spaces = np.flatnonzero(gaps > _WIDEST_SPACE_BETWEEN_SIZES)
    tallest = np.maximum.reduceat(boxes[:, 3] - boxes[:, 1], np.append(0, spaces + 1))
    is_outsized = tallest > _OTHER_SIZE * np.median(tallest)
    parts[spaces[is_outsized[1:] != is_outsized[:-1]]] = True
    phrases = []
    for run in np.split(np.arange(len(pieces)), np.flatnonzero(parts) + 1):
        in_boxes = bool(is_boxed[run].mean() > 0.5)
        gap = _GAP_BETWEEN_CELLS if in_boxes else line.widest_gap
        phrases.append(
            Phrase(
                replace(line, pieces=[pieces[n] for n in run], widest_gap=gap),
                in_boxes,
                bool(starts_line[run[0]]),
            )
        )
    return phrases


def as_one_word(words: list[Word]) -> Word:
    texts = [word.text for word in words]
    place = min(range(len(words)), key=lambda n: words[n].confidence)
    others = (
        "".join([*texts[:place], other, *texts[place + 1 :]]) for other in words[place].alternatives
    )
    return Word(
        tuple(character for word in words for character in word.characters),
        tuple(dict.fromkeys(other.replace(" ", "") for other in others)),
        prod(word.confidence for word in words),
        any(word.unsure for word in words),
        min(word.legibility for word in words),
    )
