"""Which English word follows which. Where the ink leaves doubt, a word's neighbours can tell."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.language.lexicon import rows_from_books

# Notes are not books, so a pair counts for less than its figures say, and only so far.
_WEIGHT, _MOST_FOR = 0.7, 5.0
_MOST_AGAINST = 3.0  # or a name that is in no pair would beat a common word in an unusual one
_OPENING, _CLOSING = "\"'(", "\"'),.;:!?"


@dataclass(frozen=True, eq=False)
class Pairs:
    numbers: dict[str, int]
    keys: Ints
    """Sorted: each pair's two numbers, as one."""
    counts: Floats
    totals: Floats
    """(words,): in how many pairs each word is the first or the second, halved."""

    @classmethod
    def load(cls) -> Self:
        numbers: dict[str, int] = {}
        rows = np.fromiter(
            (
                (numbers.setdefault(a, len(numbers)), numbers.setdefault(b, len(numbers)), int(n))
                for a, b, n in rows_from_books("bigramdictionary_en_243_342")
            ),
            (np.int64, 3),
        )
        first, second, counts = rows[np.lexsort((rows[:, 1], rows[:, 0]))].T
        totals = sum(np.bincount(side, counts, len(numbers)) for side in (first, second)) / 2
        total = counts.sum()
        return cls(numbers, first * len(numbers) + second, counts / total, totals / total)

    def affinity(self, before: str, word: str) -> float:
        """The log of how much likelier the two are together than apart."""
        first = self.numbers.get(before.lstrip(_OPENING).lower())
        second = self.numbers.get(word.rstrip(_CLOSING).lower())
        if first is None or second is None:
            return 0.0
        key, apart = first * len(self.numbers) + second, self.totals[first] * self.totals[second]
        place = min(int(self.keys.searchsorted(key)), len(self.keys) - 1)
        # A pair that isn't listed is rarer than the rarest that is.
        together = self.counts[place] if self.keys[place] == key else min(apart, self._rarest / 2)
        return _WEIGHT * max(min(float(np.log(together / apart)), _MOST_FOR), -_MOST_AGAINST)

    @cached_property
    def _rarest(self) -> float:
        return float(self.counts.min())

    def support(self, choices: Sequence[Sequence[str]], scores: Sequence[Floats]) -> list[Floats]:
        """What the rest of a line adds to each score, given the texts that each part may have."""
        words = [[text.split() or [""] for text in texts] for texts in choices]
        within = [
            np.array([sum(self.affinity(*pair) for pair in pairwise(text)) for text in texts])
            for texts in words
        ]
        links = [
            np.array([[self.affinity(one[-1], other[0]) for other in right] for one in left])
            for left, right in pairwise(words)
        ]
        own = [score + inner for score, inner in zip(scores, within, strict=True)]
        from_left = _passed_on(own, links)
        from_right = _passed_on(own[::-1], [link.T for link in links[::-1]])[::-1]
        return [a + b + c for a, b, c in zip(within, from_left, from_right, strict=True)]


def _passed_on(scores: Sequence[Floats], links: Sequence[Floats]) -> list[Floats]:
    """For each part and each of its texts: the score of the best way to get there."""
    reached: list[Floats] = [np.zeros(len(scores[0]))]
    for score, link in zip(scores, links, strict=False):
        best = ((reached[-1] + score)[:, None] + link).max(axis=0)
        reached.append(best - best.max())
    return reached


@cache
def english_pairs() -> Pairs:
    return Pairs.load()
