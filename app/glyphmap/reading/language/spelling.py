"""How likely each next letter of a word is, by a language's word list and by its spelling."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.scribe.words import ACCENTED, word_counts

CONTEXT = 4
"""How many letters say what the next will be."""
_ORDER = CONTEXT + 1
_BITS = 6
_ENCODING = "cp1252"
_LONGEST_WORD = 24
_MOST_WORDS_FOR_SPELLING = 120_000
# The lists are counted in film subtitles, where the common words are commoner than in notes.
_FLATTENING = 0.8
_SMOOTHING = 6.0
_MOST_REMEMBERED = 10_000


@dataclass(frozen=True, eq=False)
class Spelling:
    """Distributions are over the end of the word, at index 0, and then `letters`."""

    letters: str
    words: np.ndarray
    """Sorted, as bytes."""
    words_before: Floats
    """The probability of all the words before each."""
    grams: Ints
    """Every run of _ORDER letters in the words, packed into an integer; sorted."""
    _spelled: dict[str, list[float]] = field(default_factory=dict)

    @classmethod
    def of(cls, language: str) -> Self:
        letters = "'abcdefghijklmnopqrstuvwxyz" + ACCENTED[language].strip("¿¡")
        letters = "".join(sorted(letters, key=lambda letter: letter.encode(_ENCODING)))
        counts = {w: n for w, n in word_counts(language).items() if len(w) < _LONGEST_WORD - 1}
        words = np.array("\n".join(counts).encode(_ENCODING).split(), f"S{_LONGEST_WORD}")
        weights = np.fromiter(counts.values(), float) ** _FLATTENING
        order = words.argsort()
        words, weights = words[order], weights[order]
        is_common = weights > np.median(weights)
        sampled = is_common | (
            np.arange(len(words)) % (len(words) // _MOST_WORDS_FOR_SPELLING + 1) == 0
        )
        before = np.append(0, weights.cumsum()) / weights.sum()
        return cls(letters, words, before, _grams(words[sampled], letters))

    def listed(self, start: str) -> list[float]:
        """What follows in the listed words that start so. All 0 if there are none."""
        prefix = start.encode(_ENCODING)
        bounds = np.array([prefix + step for step in self._steps], self.words.dtype)
        before = self.words_before[self.words.searchsorted(bounds)].tolist()
        total = (before[-1] - before[0]) or 1
        return [(high - low) / total for low, high in pairwise(before)]

    def spelled(self, context: str) -> list[float]:
        """What follows these last letters, of which a space is the word's start, in any word.

        Each longer context corrects the shorter one's guess, as far as it has been seen.
        """
        size = len(self.letters) + 1
        if (known := self._spelled.get(context)) is None:
            shorter = self.spelled(context[1:]) if context else [1 / size] * size
            packed = sum(
                self.letters.find(c) + 1 << _BITS * n for n, c in enumerate(context[::-1], 1)
            )
            bounds = np.arange(packed, packed + size + 1, dtype=np.int32) << _BITS * (
                CONTEXT - len(context)
            )
            places = self.grams.searchsorted(bounds).tolist()
            total, doubt = places[-1] - places[0], _SMOOTHING * len(set(places))
            counts = (high - low for low, high in pairwise(places))
            known = (
                [(n + doubt * p) / (total + doubt) for n, p in zip(counts, shorter, strict=True)]
                if total
                else shorter
            )
            if len(self._spelled) > _MOST_REMEMBERED:
                self._spelled.clear()
            self._spelled[context] = known
        return known

    @cached_property
    def _steps(self) -> list[bytes]:
        """Added to a word's start, these find where each next letter begins, and the last ends."""
        return [b"", *(letter.encode(_ENCODING) for letter in self.letters), b"\xff\xff"]


@lru_cache(maxsize=4)
def spelling_of(language: str) -> Spelling:
    return Spelling.of(language)


def _grams(words: np.ndarray, letters: str) -> Ints:
    codes = np.zeros(256, np.int32)
    codes[list(letters.encode(_ENCODING))] = np.arange(1, len(letters) + 1)
    text = codes[np.frombuffer(b"\0".join([b"", *words.tolist(), b""]), np.uint8)]
    length = len(text) - _ORDER + 1
    grams = np.zeros(length, np.int32)
    for offset in range(_ORDER):
        grams = grams << _BITS | text[offset : offset + length]
    return np.sort(grams)
