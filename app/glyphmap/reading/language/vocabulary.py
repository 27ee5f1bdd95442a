"""The caller's own words, such as names, which count as likely."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from math import exp, log, log1p
from typing import Any, Self

from glyphmap.errors import InputError, LimitError, quoted

MOST_WORDS = 10_000
LONGEST_WORD = 100
_SHARE_OF_TEXT = 0.3
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ud800-\udfff]")


@dataclass(frozen=True)
class Vocabulary:
    words: tuple[str, ...] = ()
    """Sorted: each as given, with a capital initial, and in capitals."""
    given: int = 0

    @classmethod
    def parse(cls, entries: Any) -> Self:
        words = parse_words(entries)
        forms = {form for w in words for form in (w, w[0].upper() + w[1:], w.upper())}
        return cls(tuple(sorted(forms)), len(words))

    def __or__(self, other: "Vocabulary") -> "Vocabulary":
        if not (self.given and other.given):
            return self if self.given else other
        return Vocabulary(tuple(sorted({*self.words, *other.words})), self.given + other.given)

    def credit(self, start: str, log_odds: float, is_whole: bool = False) -> float:
        """The log of how much likelier this start of a word becomes, given how likely it was."""
        end = start + ("\0" if is_whole else "\U0010ffff")
        count = bisect_left(self.words, end) - bisect_left(self.words, start)
        if not (start and count):
            return 0.0
        gain = log(_SHARE_OF_TEXT * count / (self.given + 10)) - log_odds
        return max(gain, 0) + log1p(exp(-abs(gain)))


def parse_words(entries: Any) -> list[str]:
    """Sorted, and each once. An entry of several words, such as a full name, counts as each."""
    if isinstance(entries, str | bytes) or not isinstance(entries, Iterable):
        raise InputError(f"vocabulary must be a list of words, not {quoted(entries)}")
    words: set[str] = set()
    for number, entry in enumerate(islice(entries, MOST_WORDS + 1), 1):
        if number > MOST_WORDS:
            raise LimitError(f"the vocabulary is past the limit of {MOST_WORDS:,} words")
        if not isinstance(entry, str):
            raise InputError(f"vocabulary: word {number} must be text, not {quoted(entry)}")
        if len(entry) > LONGEST_WORD:
            raise LimitError(
                f"vocabulary: word {number} has {len(entry):,} characters; "
                f"the limit is {LONGEST_WORD}"
            )
        if _NOT_TEXT.search(entry):
            raise InputError(f"vocabulary: word {number} holds a control character")
        words.update(unicodedata.normalize("NFC", entry).replace("’", "'").split())
    return sorted(words)
