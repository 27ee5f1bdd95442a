"""Tell writing from what else a picture shows, by how well it reads and how like the rest it is."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.pictures.sheet import Sheet, is_same_paper
from glyphmap.reading.text import Word

# Any edge, grain or hole reads as one of these.
_SAY_LITTLE = set("Iil1oO0")
_LOOK_LIKE_DIRT = ("•", "°", "[ ]", "[x]")
_STRAY_MARKS = "\"'`,.:;"
_CONVINCING = 2.5
_LEAST_LEGIBLE_WORD = 0.25


@dataclass(frozen=True, eq=False)
class Reading:
    """A phrase as it was read, and what its ink is like."""

    words: list[Word]
    height: float
    darkness: float
    paper: Floats
    """Its colour."""
    is_at_edge: bool
    is_enclosed: bool

    @classmethod
    def of(cls, line: Line, words: list[Word], sheet: Sheet) -> Self:
        shares = sheet.in_pixels(line.drawing).T / sheet.page.ink.shape
        is_at_edge = bool((np.minimum(shares, 1 - shares) < 0.012).any())
        paper = np.median(sheet.paper_under(line.drawing), axis=0)
        is_enclosed = bool(sheet.is_enclosed(np.array([line.drawing.box]))[0])
        return cls(words, line.height, sheet.darkness_of(line), paper, is_at_edge, is_enclosed)

    @cached_property
    def weight(self) -> float:
        """About how many characters plainly say that this is writing."""
        by_label: defaultdict[str, float] = defaultdict(float)
        for word in self.words:
            for character in word.characters:
                by_label[character.label] += (
                    word.legibility * character.candidates[0].confidence ** 1.5
                )
        # A pattern, such as a fence of grain, reads as a few letters over and over.
        most = max(1.5, 0.4 * len(by_label))
        return sum(min(weight, most) * _telling(label) for label, weight in by_label.items())

    @property
    def length(self) -> int:
        return sum(len(word.characters) for word in self.words)

    @property
    def legibility(self) -> float:
        return sum(word.legibility * len(word.characters) for word in self.words) / self.length

    @property
    def is_convincing(self) -> bool:
        least = max(_CONVINCING, 0.33 * self.length)
        return self.weight >= least * (1.3 if self.is_at_edge else 1)

    def is_like(self, other: Self) -> bool:
        """In size, in ink, and in the paper under it."""
        return bool(
            0.45 < self.height / other.height < 2.2
            and self.darkness > 0.6 * other.darkness
            and is_same_paper(self.paper, other.paper)
        )


def writing_among(readings: Sequence[Reading]) -> list[Reading]:
    """What is convincing by itself, and what is legible and like it. Failing those, the best."""
    sure = [reading for reading in readings if reading.is_convincing]
    legible = [r for r in readings if r.legibility > (0.4 if r.length > 3 else 0.6)]
    if not sure:
        telling = [r for r in legible if r.weight > 0.25 or len(readings) == 1]
        sure = sorted(telling, key=lambda r: r.weight * (0.3 if r.is_at_edge else 1))[-1:]
    leaders = sorted(sure, key=lambda reading: -reading.weight)[:12]

    def is_writing(reading: Reading) -> bool:
        if reading in sure:
            return True
        least = (
            1
            if reading.is_enclosed
            else 1.5
            if reading.is_at_edge
            else min(0.12 * reading.length, 0.04 * reading.length**2)
        )
        return reading in legible and reading.weight > least and any(map(reading.is_like, leaders))

    return list(filter(is_writing, readings))


def worth_keeping(words: list[Word]) -> list[Word]:
    """Less what is no writing at all, and a stray mark before or after the rest."""
    kept = [word for word in words if word.legibility > _LEAST_LEGIBLE_WORD]
    if len(kept) > 1 and (not kept[0].text.strip(_STRAY_MARKS) or _is_stray(kept[0])):
        del kept[0]
    if len(kept) > 1 and _is_stray(kept[-1]):
        del kept[-1]
    return kept


def _is_stray(word: Word) -> bool:
    """A lone bar or dot that is hard to make out. A number would be missed, so 1 and 0 stay."""
    return word.text in ("i", "l", "I", *_STRAY_MARKS) and word.confidence < 0.5


def _telling(label: str) -> float:
    is_sign = label.isascii() and len(label) == 1 and not label.isalnum()
    return 0.3 if label in _SAY_LITTLE else 0.0 if is_sign or label in _LOOK_LIKE_DIRT else 1.0
