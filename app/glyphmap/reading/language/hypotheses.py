"""What each stretch of a line might say, and the words of the best of that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.language import decoding
from glyphmap.reading.language.decoding import SPACE, Spelled
from glyphmap.reading.language.prior import State

_CERTAIN_SPACE = 0.99
_LONGEST_STRETCH = 400  # steps, which bounds the search
_TEMPERATURE = 1.3  # The network is surer of real writing than it has reason to be.


@dataclass(frozen=True, eq=False)
class AlignedWord:
    labels: Spelled
    steps: Ints
    """Where each of them is announced."""
    rivals: dict[Spelled, float]
    """What else the word might be, and itself, with the chance of each."""


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """The texts that a stretch of the line, between two certain spaces, might have."""

    steps: slice
    texts: list[Spelled]
    """The best first."""
    scores: Floats
    state: State
    """The language model's, after the best."""

    @property
    def chances(self) -> Floats:
        odds = np.exp((self.scores - self.scores[0]) / _TEMPERATURE)
        chances: Floats = odds / odds.sum()
        return chances

    def spelled(self, labels: Sequence[str]) -> list[str]:
        return ["".join(labels[label] for label in text) for text in self.texts]

    def supported(self, support: Floats) -> Self:
        scores = self.scores + support
        order = np.argsort(-scores, kind="stable")
        return replace(self, texts=[self.texts[n] for n in order], scores=scores[order])

    def words(self, log_odds: Floats) -> list[AlignedWord]:
        """Those of the best text. `log_odds` are the whole line's."""
        best = self.texts[0]
        words = _split(best)
        steps = self.steps.start + decoding.align(log_odds[self.steps], best)
        parts = np.split(
            steps[np.array(best, bool)], np.cumsum([len(word) for word in words[:-1]], dtype=int)
        )
        found = [AlignedWord(word, part, {}) for word, part in zip(words, parts, strict=False)]
        for text, chance in zip(self.texts, self.chances.tolist(), strict=True):
            others = _split(text)
            for place, word in enumerate(found):
                is_in_step = (
                    len(others) == len(words) and abs(len(others[place]) - len(word.labels)) <= 2
                )
                if len(words) == 1 or is_in_step:
                    rival = text if len(words) == 1 else others[place]
                else:  # the spaces differ, so only a word that is there unchanged can be matched
                    rival = word.labels if word.labels in others else ()
                if rival:
                    word.rivals[rival] = word.rivals.get(rival, 0) + chance
        return found


def stretches(log_odds: Floats) -> Iterator[slice]:
    """The steps between certain spaces. Each stretch is decoded by itself, so work stays linear."""
    spaces = np.exp(log_odds[:, SPACE])
    nearby = np.convolve(np.log1p(-spaces.clip(0, 1 - 1e-9)), np.ones(3))[1:-1]
    is_peak = (spaces > np.append(0, spaces[:-1])) & (spaces >= np.append(spaces[1:], 0))
    cuts = np.flatnonzero(is_peak & (nearby < np.log1p(-_CERTAIN_SPACE))).tolist()
    for before, end in pairwise([-1, *cuts, len(spaces)]):
        start = before + 1
        while end - start > _LONGEST_STRETCH:
            late = slice(start + _LONGEST_STRETCH // 2, start + _LONGEST_STRETCH)
            cut = late.start + int((log_odds[late, SPACE] + log_odds[late, -1] / 9).argmax())
            yield slice(start, cut)
            start = cut
        if end > start:
            yield slice(start, end)


def without_outer_spaces(log_odds: Floats) -> Floats:
    """The certain space at either end of a stretch may spill into it, and counts as a blank."""
    inked = np.flatnonzero(np.exp(log_odds[:, SPACE]) + np.exp(log_odds[:, -1]) < 0.9)
    outer = np.ones(len(log_odds), bool)
    if len(inked):
        outer[inked[0] : inked[-1]] = False
    merged = log_odds.copy()
    merged[outer, -1] = np.logaddexp(log_odds[outer, -1], log_odds[outer, SPACE])
    merged[outer, SPACE] = -50
    return merged


def _split(text: Spelled) -> list[Spelled]:
    return [tuple(word) for is_word, word in groupby(text, bool) if is_word]


def trimmed(text: Spelled) -> Spelled:
    return tuple(label for word in _split(text) for label in (SPACE, *word))[1:]
