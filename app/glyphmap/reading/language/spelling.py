"""How likely each next letter of a word is, by a language's word list and by its spelling."""

import string
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.language import lexicon
from glyphmap.scribe.letters import unaccented
from glyphmap.scribe.words import ACCENTED

CONTEXT = 4
"""How many letters say what the next will be."""
_ORDER = CONTEXT + 1
_BITS = 6
_LONGEST_WORD = 24
_MOST_WORDS_FOR_SPELLING = 120_000
_SMOOTHING = 6.0
_MOST_REMEMBERED = 4_000
_VOWELS = "aeiouyæ"
# By what came last, in a language with no list: the word's end, a vowel, or another letter.
_AFTER_START, _AFTER_VOWEL, _AFTER_OTHER = (0, 0.25, 0.75), (0.26, 0.1, 0.64), (0.15, 0.57, 0.28)


@dataclass(frozen=True, eq=False)
class Spelling:
    """Distributions are over the end of the word, at index 0, and then `letters`.

    This one knows only that vowels and other letters tend to take turns.
    """

    language: str

    @cached_property
    def letters(self) -> str:
        return "'" + string.ascii_lowercase + ACCENTED[self.language]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The index of each letter, and of "" for the end."""
        return {letter: number for number, letter in enumerate(["", *self.letters])}

    def small(self, letter: str) -> str:
        if letter == "İ":  # which lower() makes into two
            return "i"
        return "ı" if letter == "I" and self.language == "tr" else letter.lower()

    def listed(self, start: str) -> list[float]:
        """What follows in the listed words that start so. All 0 if there are none."""
        return self.spelled(f" {start}")

    def spelled(self, context: str) -> list[float]:
        """What follows these last letters, of which a space is the word's start, in any word."""
        last = context[-1]
        end, vowel, other = (
            _AFTER_START if last == " " else _AFTER_VOWEL if last in self._vowels else _AFTER_OTHER
        )
        vowel, other = vowel / len(self._vowels), other / (len(self.letters) - len(self._vowels))
        return [end, *(vowel if letter in self._vowels else other for letter in self.letters)]

    @cached_property
    def _vowels(self) -> set[str]:
        return {letter for letter in self.letters if unaccented(letter) in _VOWELS}


@dataclass(frozen=True, eq=False)
class ListedSpelling(Spelling):
    words: np.ndarray
    """Sorted, with each letter as the byte of its index."""
    words_before: Floats
    """The probability of all the words before each."""
    grams: Ints
    """Every run of _ORDER letters in the words, packed into an integer; sorted."""
    _spelled: dict[str, list[float]] = field(default_factory=dict)

    @classmethod
    def of(cls, language: str) -> Self:
        letters = Spelling(language).letters
        known = {
            w: n for w, n in lexicon.word_weights(language).items() if len(w) < _LONGEST_WORD - 1
        }
        coded = " ".join(known).translate(_codes(letters) | {ord(" "): 0}).encode()
        words = np.array(coded.split(b"\0"), f"S{_LONGEST_WORD}")
        weights = np.fromiter(known.values(), float)
        order = words.argsort()
        words, weights = words[order], weights[order]
        is_common = weights > np.median(weights)
        sampled = is_common | (
            np.arange(len(words)) % (len(words) // _MOST_WORDS_FOR_SPELLING + 1) == 0
        )
        before = np.append(0, weights.cumsum()) / weights.sum()
        return cls(language, words, before, _grams(words[sampled]))

    def listed(self, start: str) -> list[float]:
        prefix = start.translate(_codes(self.letters)).encode()
        bounds = np.array([prefix + step for step in self._steps], self.words.dtype)
        before = self.words_before[self.words.searchsorted(bounds)].tolist()
        total = (before[-1] - before[0]) or 1
        return [(high - low) / total for low, high in pairwise(before)]

    def spelled(self, context: str) -> list[float]:
        """Each longer context corrects the shorter one's guess, as far as it has been seen."""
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
        return [b"", *(bytes([n + 1]) for n in range(len(self.letters))), b"\xff\xff"]


@cache
def spelling_of(language: str) -> Spelling:
    return ListedSpelling.of(language) if lexicon.has_list(language) else Spelling(language)


@cache
def _codes(letters: str) -> dict[int, int]:
    return {ord(letter): number for number, letter in enumerate(letters, 1)}


def _grams(words: np.ndarray) -> Ints:
    text = np.frombuffer(b"\0".join([b"", *words.tolist(), b""]), np.uint8)
    length = len(text) - _ORDER + 1
    grams = np.zeros(length, np.int32)
    for offset in range(_ORDER):
        grams = grams << _BITS | text[offset : offset + length]
    return np.sort(grams)
