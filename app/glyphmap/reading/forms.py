"""Neighbouring boxes that hold one character each make one word."""

from dataclasses import replace
from math import prod

import numpy as np

from glyphmap.reading.layout.phrases import Phrase
from glyphmap.reading.layout.pieces import boxes_of
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import Word

_GAP_BETWEEN_CELLS = 1.3  # in spreads, as a Frame has it
_MOST_CHARACTERS = 1.5  # for each box, since a character by itself is now and then read as two


def joined_in_cells(phrase: Phrase, words: list[Word], reader: Reader) -> list[Word]:
    """Each run of such boxes is read again, with its characters set close."""
    x = boxes_of(phrase.line.pieces)[:, 0::2].mean(axis=1)
    cells = phrase.cells[((phrase.cells[:, :1] < x) & (x < phrase.cells[:, 1:])).any(axis=1)]
    # An empty box is a space.
    skips = cells[1:, 0] - cells[:-1, 1] > (cells[1:, 1] - cells[1:, 0]) / 2
    for run in np.split(cells, np.flatnonzero(skips) + 1):
        if len(run) < 2:
            continue
        left, right = run[0, 0], run[-1, 1]
        sides = np.searchsorted([left, right], [sum(word.box[0::2]) / 2 for word in words])
        before, within, after = ([words[n] for n in np.flatnonzero(sides == s)] for s in range(3))
        if 0 < sum(len(word.characters) for word in within) < _MOST_CHARACTERS * len(run):
            pieces = [phrase.line.pieces[n] for n in np.flatnonzero((left < x) & (x < right))]
            [close] = reader.read(
                [replace(phrase.line, pieces=pieces, widest_gap=_GAP_BETWEEN_CELLS, walls=None)]
            )
            words = [*before, _as_one_word(close), *after]
    return words


def _as_one_word(words: list[Word]) -> Word:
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
        float(np.mean([word.legibility for word in words])),
    )
