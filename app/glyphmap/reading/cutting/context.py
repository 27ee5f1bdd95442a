"""What a character's neighbours say about it. There is no dictionary."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats, Ints

_UPPER, _LOWER, _DIGIT, _OTHER = range(4)
# The cost of one kind of character after another within a word. None is high enough to
# overrule a clear shape, so that codes such as A4b survive.
_AFTER = np.array(
    [
        [0.0, 5.0, 3.8, 2.0],
        [6.5, 0.0, 3.8, 2.0],
        [3.8, 3.8, 0.0, 2.0],
        [2.5, 2.5, 2.5, 2.5],
    ]
)
_AFTER_CAPITAL_INITIAL = 0.3
# Digits lose a little against look-alikes as single characters, yet 100 is likelier than IOO.
_DIGIT_BONUS = 0.65
# Signs are rare in text, and a bent 1 or a flat C is easily taken for one.
_RARE_SIGNS = "()/@&#%$*+="
_COST_OF_RARE_SIGN = 3.0


def _kinds(labels: Sequence[str]) -> Ints:
    def kind(label: str) -> int:
        if label.isupper():
            return _UPPER
        return _LOWER if label.islower() else _DIGIT if label.isdigit() else _OTHER

    return np.array([kind(label) for label in labels])


def label_costs(labels: Sequence[str]) -> Floats:
    """(labels,): what each costs before any ink is seen."""
    return _COST_OF_RARE_SIGN * np.isin(labels, list(_RARE_SIGNS))


def in_words(costs: Floats, word_starts: Ints, labels: Sequence[str]) -> Floats:
    """(characters, labels) costs of a line, with what each character's word says added."""
    kinds = _kinds(labels)
    costs = costs - _DIGIT_BONUS * (kinds == _DIGIT)
    costs[0] += 0.9 * np.equal(labels, "l")  # a line more often begins with I
    costs[word_starts] += 0.6 * np.equal(labels, "I")  # within a line, more words begin with l
    words = [_in_word(word, kinds) for word in np.split(costs, word_starts)]
    for number, word in enumerate(words):
        if len(word) == 1:
            # A bar by itself is never l. It is 1 in "Room 1", and I in "I am".
            word[0] += 3.0 * np.equal(labels, "l")
            word[0] += 2.0 * np.equal(labels, "1") * (number == 0 or number < len(words) - 1)
    return np.concatenate(words)


def _in_word(costs: Floats, kinds: Ints) -> Floats:
    """(characters, labels) costs of one word, each with the best reading of the rest added."""
    by_kind = np.stack([costs[:, kinds == k].min(axis=1, initial=np.inf) for k in range(4)], axis=1)
    steps = np.repeat(_AFTER[None], len(costs), axis=0)
    steps[0, _UPPER, _LOWER] = _AFTER_CAPITAL_INITIAL
    before, after = np.zeros((2, len(costs), 4))
    for i in range(1, len(costs)):
        before[i] = ((before[i - 1] + by_kind[i - 1])[:, None] + steps[i - 1]).min(axis=0)
    for i in range(len(costs) - 2, -1, -1):
        after[i] = (steps[i] + after[i + 1] + by_kind[i + 1]).min(axis=1)
    total: Floats = costs + (before + after)[:, kinds]
    return total
