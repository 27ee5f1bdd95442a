"""The line network's say on what the sorter or the finder let through: is it writing?"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from glyphmap.reading.layout.lines import Line
from glyphmap.reading.text import Word

# Any edge, grain, hole or arrow's head reads as one of these, or as a sign.
_SAY_LITTLE, _WORTH_OF_LITTLE = set("Iil1oO0"), 0.3
_LOOK_LIKE_DIRT = ("•", "°", "[ ]", "[x]")
_MOST_FROM_ONE_LABEL = 1.5  # a pattern, such as a fence of grain, is one letter over and over
# Evidence is counted in plain characters. The sorter's log odds count so much, up to so many.
_WEIGHT_OF_SORTER, _SUREST_SORTER = 0.25, 6.0
_NEEDED, _NEEDED_PER_CHARACTER = 1.0, 0.12
_MOST_NEEDED = 5.0
_LEAST_LEGIBLE_WORD, _LEAST_LEGIBLE_SIGN = 0.25, 0.5


def is_writing(words: Sequence[Word], logit: float) -> bool:
    """`logit` is the sorter's or the finder's, that their ink is writing."""
    count = sum(len(word.characters) for word in words)
    needed = min(_NEEDED + _NEEDED_PER_CHARACTER * count, _MOST_NEEDED)
    is_taught = any(word.has_taught_shape for word in words)
    return is_taught or evidence_in(words) + _WEIGHT_OF_SORTER * logit >= needed


def is_legible(word: Word) -> bool:
    """Beside plain writing, a drawing's remains may still pass for a sign or a few noughts."""
    odds = [piece.odds_of_drawing for character in word.characters for piece in character.pieces]
    if odds and min(odds) > 0 and evidence_in([word]) < _NEEDED:
        return word.text in _LOOK_LIKE_DIRT
    is_sign = not any(_worth(character.label) for character in word.characters)
    return word.legibility > (_LEAST_LEGIBLE_SIGN if is_sign else _LEAST_LEGIBLE_WORD)


def evidence_in(words: Sequence[Word]) -> float:
    """About how many characters plainly say that this is writing."""
    by_label: defaultdict[str, float] = defaultdict(float)
    for word in words:
        for character in word.characters:
            by_label[character.label] += word.legibility * character.candidates[0].confidence
    return sum(min(n, _MOST_FROM_ONE_LABEL) * _worth(label) for label, n in by_label.items())


def logit_of_writing(line: Line) -> float:
    """The sorter's, averaged along the line's strokes."""
    odds = np.clip([piece.odds_of_drawing for piece in line.pieces], -_SUREST_SORTER, None)
    return -float(
        np.average(odds, weights=[piece.length + line.frame.pixel for piece in line.pieces])
    )


def _worth(label: str) -> float:
    is_sign = label.isascii() and len(label) == 1 and not label.isalnum()
    return (
        0
        if is_sign or label in _LOOK_LIKE_DIRT
        else _WORTH_OF_LITTLE
        if label in _SAY_LITTLE
        else 1
    )
