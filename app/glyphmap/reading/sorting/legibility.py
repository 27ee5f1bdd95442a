"""The line network's say on what the sorter or the finder let through: is it writing?"""

from collections.abc import Sequence

import numpy as np

from glyphmap.reading.layout.lines import Line
from glyphmap.reading.text import Word

# Any edge, grain, hole or arrow's head reads as one of these, or as a sign.
_SAY_LITTLE, _WORTH_OF_LITTLE = set("Iil1oO0"), 0.3
_LOOK_LIKE_DIRT = ("•", "°", "[ ]", "[x]")
# Evidence is counted in plain characters. Asking for none would make 1.5 more in 100 words false.
_NEEDED = 1.2
_WEIGHT_OF_SORTER, _SUREST_SORTER = 0.25, 6.0  # Its logit counts so much, up to so far.
_LEAST_LEGIBLE_WORD, _LEAST_LEGIBLE_SIGN = 0.25, 0.5  # which keep out 0.3 in 100 false words


def is_writing(words: Sequence[Word], logit: float) -> bool:
    """`logit` is the sorter's or the finder's, that their ink is writing."""
    is_taught = any(word.has_taught_shape for word in words)
    return is_taught or evidence_in(words) + _WEIGHT_OF_SORTER * logit >= _NEEDED


def is_legible(word: Word) -> bool:
    """Beside plain writing, a drawing's remains may still pass for a sign or a few noughts.

    On flow charts those would be a quarter of the drawing that is read.
    """
    odds = [piece.odds_of_drawing for character in word.characters for piece in character.pieces]
    if odds and min(odds) > 0 and evidence_in([word]) < 1:
        return word.text in _LOOK_LIKE_DIRT
    is_sign = not any(_worth(character.label) for character in word.characters)
    return word.legibility > (_LEAST_LEGIBLE_SIGN if is_sign else _LEAST_LEGIBLE_WORD)


def evidence_in(words: Sequence[Word]) -> float:
    """About how many characters plainly say that this is writing."""
    return sum(
        word.legibility * character.candidates[0].confidence * _worth(character.label)
        for word in words
        for character in word.characters
    )


def logit_of_writing(line: Line) -> float:
    """The sorter's, averaged along the line's strokes."""
    odds = np.clip([piece.odds_of_drawing for piece in line.pieces], -_SUREST_SORTER, None)
    return -float(
        np.average(odds, weights=[piece.length + line.frame.pixel for piece in line.pieces])
    )


def _worth(label: str) -> float:
    is_sign = label.isascii() and len(label) == 1 and not label.isalnum()
    if is_sign or label in _LOOK_LIKE_DIRT:
        return 0
    return _WORTH_OF_LITTLE if label in _SAY_LITTLE else 1
