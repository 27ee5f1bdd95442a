"""The terms by which a line can be found, and where on the page each stands."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from glyphmap.formats.own.document_file import Line, Word
from glyphmap.ink.drawing import Box

MOST_TERMS = 12
"""In a query, and so in as much of the next line as a phrase can run on into."""
_LONGEST_TERM = 60
# The next three were chosen on people's own pages, so that most likely hits are true.
_SURE = 0.7  # a word's confidence, from which its other readings are seldom right
_SHORT_WORD = 4  # letters. Among ten readings of so short a word, many are words by chance.
_READINGS_OF_SHORT_WORD = 3
_HYPHENS = tuple("-‐‑¬⸗\u00ad")
_TERM = re.compile(r"[^\W_]+|[^\x00-\x7f]")
# Unicode does not take these apart into a letter and its accent.
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


class Source(Enum):
    """Where a term comes from. Its value goes before the term in the index."""

    TEXT = "t"
    NEXT_LINE = "n"
    READING = "r"
    UNSURE = "u"


class Term(NamedTuple):
    text: str
    source: Source
    start: int
    end: int
    """It stands for the line's places from `start` up to this."""

    @property
    def token(self) -> str:
        return self.source.value + self.text


@dataclass(frozen=True)
class LineTerms:
    boxes: Sequence[Box]
    """One for each place, which is a term of the line's text. The next line's places have none."""
    terms: Sequence[Term]


def terms_in(text: str) -> list[str]:
    """Runs of letters and digits, without case or accents, and each symbol beyond ASCII."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
        text = "".join(c for c in parts if unicodedata.category(c) not in ("Mn", "Cf"))
    found = _TERM.findall(text.lower().translate(_LETTERS))
    return [t[:_LONGEST_TERM] for t in found if t.isalnum() or unicodedata.category(t)[0] == "S"]


def start_of(text: str) -> str:
    """As much of a line as a query can reach from the one before."""
    return " ".join(terms_in(text)[: MOST_TERMS - 1])


def terms_of(line: Line, following: str) -> LineTerms:
    boxes: list[Box] = []
    terms: list[Term] = []
    for placed, word in line.placed_words():
        start, own = len(boxes), terms_in(placed.text)
        boxes += [placed.box] * len(own)
        terms += (Term(text, Source.TEXT, n, n + 1) for n, text in enumerate(own, start))
        if len(own) > 1 and any(hyphen in placed.text for hyphen in _HYPHENS):
            terms.append(_joined("".join(own), Source.TEXT, start, len(boxes)))
        if own and word and not line.confirmed and word.confidence < _SURE:
            terms += _guesses(word, own, start)
    places = [term for term in terms if term.source is Source.TEXT and term.end == term.start + 1]
    if not line.confirmed:  # a wide gap within a word is read as a space
        pairs = pairwise(places)
        terms += (_joined(a.text + b.text, Source.READING, a.start, b.end) for a, b in pairs)
    later = [
        Term(t, Source.NEXT_LINE, n, n + 1) for n, t in enumerate(following.split(), len(boxes))
    ]
    if places and later and line.text.rstrip().endswith(_HYPHENS):
        head, tail = places[-1], later[0]
        terms.append(_joined(head.text + tail.text, Source.TEXT, head.start, tail.end))
    return LineTerms(boxes, terms + later)


def _joined(text: str, source: Source, start: int, end: int) -> Term:
    return Term(text[:_LONGEST_TERM], source, start, end)


def _guesses(word: Word, own: list[str], start: int) -> Iterator[Term]:
    for place, text in enumerate(own, start):
        yield Term(text, Source.UNSURE, place, place + 1)
    for rank, reading in enumerate(word.alternatives[1:]):
        for text in terms_in(reading):
            if text not in own and (len(text) > _SHORT_WORD or rank < _READINGS_OF_SHORT_WORD):
                yield Term(text, Source.READING, start, start + len(own))
