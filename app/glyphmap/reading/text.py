"""What reading gives: characters, words and lines, each with its place."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from glyphmap.errors import InputError, counted
from glyphmap.ink.drawing import Box, Drawing, box_around, turned_box
from glyphmap.reading.baseline import baseline_of
from glyphmap.reading.hand.taught import Cutout, record_of
from glyphmap.reading.layout.pieces import Piece
from glyphmap.recognition.answer import Candidate

if TYPE_CHECKING:
    from glyphmap.reading.pictures.line import Slice
    from glyphmap.reading.vote.allotting import Share

Kind = Literal["drawing", "crossed-out", "unreadable"]
_NOUNS: dict[Kind, str] = {
    "drawing": "drawing",
    "crossed-out": "crossed-out word",
    "unreadable": "unreadable mark",
}


@dataclass(frozen=True)
class Character:
    candidates: tuple[Candidate, ...]
    unsure: bool
    strokes: tuple[int, ...]
    """The indexes of the strokes that make it; none for a picture."""
    before: str
    """What parts it from the previous character: nothing, a space, a line break or form feeds."""
    ink: "Share | Slice" = field(repr=False, compare=False)
    """On the page turned upright."""
    turns: int = field(default=0, repr=False)
    """By how many quarters, clockwise, the page was turned for that."""
    aspect: float = field(default=1.0, repr=False)
    """The height of the page's pixels over their width. Those of the ink are square."""

    @property
    def drawing(self) -> Drawing:
        """Its strokes, upright. A picture's are traced only now."""
        return self.ink.drawing

    @property
    def is_whole(self) -> bool:
        """Whether its ink is all its own, and no slice of a stroke that runs through others."""
        return self.ink.is_whole

    @property
    def pieces(self) -> Sequence[Piece]:
        """The whole strokes that it has any of."""
        return self.ink.wholes

    @property
    def label(self) -> str:
        return self.candidates[0].label

    @cached_property
    def box(self) -> Box:
        left, top, right, bottom = turned_box(self.ink.box, -self.turns)
        return left, top / self.aspect, right, bottom / self.aspect

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.candidates[0].to_dict(),
            "unsure": self.unsure,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "box": list(self.box),
            "strokes": list(self.strokes),
            "before": self.before,
        }


@dataclass(frozen=True)
class Word:
    characters: tuple[Character, ...] = field(repr=False)
    alternatives: tuple[str, ...]
    """The best first, which is the word's text."""
    confidence: float
    unsure: bool
    legibility: float = field(default=1.0, repr=False)
    """From 0 to 1: how plainly it is writing at all, whatever it says."""
    line: int = 0
    crossed_out: float = field(default=0.0, repr=False)
    """From 0 to 1."""
    has_taught_shape: bool = field(default=False, repr=False)

    @property
    def text(self) -> str:
        return self.alternatives[0]

    @property
    def box(self) -> Box:
        return box_around(character.box for character in self.characters)

    @property
    def strokes(self) -> tuple[int, ...]:
        return tuple(sorted({n for character in self.characters for n in character.strokes}))

    @property
    def upright_box(self) -> Box:
        return box_around(character.ink.box for character in self.characters)

    def on_page(self, turns: int, aspect: float = 1.0) -> Self:
        """For a word that was read on a page so turned, and with its pixels made square."""
        characters = tuple(replace(c, turns=turns, aspect=aspect) for c in self.characters)
        return replace(self, characters=characters)

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "confidence": round(self.confidence, 4),
            "unsure": self.unsure,
            "alternatives": list(self.alternatives),
            "box": list(self.box),
            "strokes": list(self.strokes),
            "line": self.line,
        }


@dataclass(frozen=True)
class TextLine:
    words: tuple[Word, ...]
    page: int
    turns: int = field(default=0, repr=False)
    """By how many quarters, clockwise, its page must be turned for it to stand upright."""
    ink: Drawing | Cutout | None = field(default=None, repr=False, compare=False)
    """As it can be taught, if that was asked for."""

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def box(self) -> Box:
        return box_around(word.box for word in self.words)

    @property
    def baseline(self) -> list[tuple[float, float]]:
        """Points on the page, from its start to its end."""
        characters = [character for word in self.words for character in word.characters]
        upright = baseline_of([c.label for c in characters], [c.ink.box for c in characters])
        points = Drawing.from_arrays([np.array(upright)]).turned(-self.turns).points
        return [(x, y / characters[0].aspect) for x, y in points.tolist()]

    def to_dict(self) -> dict[str, Any]:
        baseline = list(map(list, self.baseline))
        described = {
            "text": self.text,
            "box": list(self.box),
            "baseline": baseline,
            "page": self.page,
        }
        return described | ({"turns": self.turns, "ink": record_of(self.ink)} if self.ink else {})


@dataclass(frozen=True)
class LeftOut:
    """Ink that is in no word."""

    kind: Kind
    box: Box
    strokes: tuple[int, ...]
    """Their indexes; none for a picture."""
    page: int = 0

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"box": list(self.box), "strokes": list(self.strokes)}


@dataclass(frozen=True)
class ReadPage:
    box: Box
    lines: Sequence[Sequence[Word]]
    of: int = 1
    """How many pages the document has."""
    fault: InputError | None = None
    """Why it could not be read."""
    number: int = 0
    """In its document, from 0."""
    turns: int = 0
    inks: Sequence[Drawing | Cutout] = ()
    """For each line, if they were asked for."""
    has_ink: bool = False
    left_out: Sequence[LeftOut] = ()


@dataclass(frozen=True)
class Text:
    characters: tuple[Character, ...]
    lines: tuple[TextLine, ...] = ()
    pages: tuple[Box, ...] = ()
    """The bounds of each page: the whole picture, a notebook's paper, or a drawing's ink."""
    notes: tuple[str, ...] = ()
    """What was left out, in sentences."""
    page_numbers: tuple[int, ...] = ()
    """Of those pages, from 0, as each line's `page` has them."""
    left_out: tuple[LeftOut, ...] = ()

    @classmethod
    def of(cls, pages: Iterable[ReadPage]) -> Self:
        """Number the lines, and put the breaks before their words."""
        lines: list[TextLine] = []
        boxes: list[Box] = []
        left_out: list[LeftOut] = []
        notes, numbers, last_with_text = [], [], 0
        for count, page in enumerate(pages):
            numbers.append(max(page.number, count))  # several files may each begin at 0
            for (first, *others), ink in zip_longest(page.lines, page.inks):
                start = "\f" * (count - last_with_text) or ("\n" if lines else "")
                words = (
                    _placed(first, start, len(lines)),
                    *(_placed(word, " ", len(lines)) for word in others),
                )
                lines.append(TextLine(words, numbers[-1], first.characters[0].turns, ink))
                last_with_text = count
            boxes.append(page.box)
            left_out += (replace(one, page=numbers[-1]) for one in page.left_out)
            if page.fault:
                notes.append(f"Page {numbers[-1] + 1} could not be read: {page.fault}.")
        characters = tuple(c for line in lines for word in line.words for c in word.characters)
        return cls(
            characters, tuple(lines), tuple(boxes), tuple(notes), tuple(numbers), tuple(left_out)
        )

    def remarks(self) -> list[str]:
        """Its notes, and how much was left out, for the command line."""
        counts = Counter(one.kind for one in self.left_out)
        told = ", ".join(
            counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts[kind]
        )
        return [*self.notes, *([f"Left out {told}."] if told else [])]

    def lines_on(self, page: int) -> list[TextLine]:
        return [line for line in self.lines if line.page == page]

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        blank_at_end = (
            sum(n > self.lines[-1].page for n in self.page_numbers)
            if self.lines
            else len(self.pages) - 1
        )
        return "".join(c.before + c.label for c in self.characters) + "\f" * blank_at_end

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "characters": [character.to_dict() for character in self.characters],
            "words": [word.to_dict() for word in self.words],
            "lines": [line.to_dict() for line in self.lines],
            "left_out": [one.to_dict() for one in self.left_out],
        } | ({"notes": list(self.notes)} if self.notes else {})


def _placed(word: Word, before: str, line: int) -> Word:
    first, *others = word.characters
    return replace(word, characters=(replace(first, before=before), *others), line=line)
