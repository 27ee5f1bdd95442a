"""What reading gives: characters, words and lines, each with its place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from glyphmap.errors import InputError
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.recognition.answer import Candidate


@dataclass(frozen=True)
class Character:
    candidates: tuple[Candidate, ...]
    unsure: bool
    strokes: tuple[int, ...]
    """The indexes of the strokes that make it; none for a picture."""
    before: str
    """What parts it from the previous character: nothing, a space, a line break or form feeds."""
    drawing: Drawing = field(repr=False, compare=False)
    turns: int = field(default=0, repr=False)
    """By how many quarters, clockwise, the page was turned to make that drawing upright."""
    is_whole: bool = field(default=True, repr=False)
    """Whether its ink is all its own, rather than a slice of a stroke that runs through others."""

    @property
    def label(self) -> str:
        return self.candidates[0].label

    @property
    def box(self) -> Box:
        return self.drawing.turned(-self.turns).box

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

    @property
    def text(self) -> str:
        return self.alternatives[0]

    @property
    def box(self) -> Box:
        return _around(character.box for character in self.characters)

    @property
    def strokes(self) -> tuple[int, ...]:
        return tuple(sorted({n for character in self.characters for n in character.strokes}))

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

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def box(self) -> Box:
        return _around(word.box for word in self.words)

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, "box": list(self.box), "page": self.page}


@dataclass(frozen=True)
class ReadPage:
    box: Box
    lines: Sequence[Sequence[Word]]
    of: int = 1
    """How many pages the document has."""
    fault: InputError | None = None
    """Why it could not be read."""


@dataclass(frozen=True)
class Text:
    characters: tuple[Character, ...]
    lines: tuple[TextLine, ...] = ()
    pages: tuple[Box, ...] = ()
    """The bounds of each page: the whole picture, or the ink of a drawing."""
    notes: tuple[str, ...] = ()
    """What was left out, in sentences."""

    @classmethod
    def of(cls, pages: Iterable[ReadPage]) -> Self:
        """Number the lines, and put the breaks before their words."""
        lines: list[TextLine] = []
        boxes: list[Box] = []
        notes = []
        for page in pages:
            for first, *others in filter(None, page.lines):
                turned = len(boxes) - (lines[-1].page if lines else 0)
                start = "\f" * turned or ("\n" if lines else "")
                words = (
                    _placed(first, start, len(lines)),
                    *(_placed(word, " ", len(lines)) for word in others),
                )
                lines.append(TextLine(words, len(boxes)))
            boxes.append(page.box)
            if page.fault:
                notes.append(f"Page {len(boxes)} could not be read: {page.fault}.")
        characters = tuple(c for line in lines for word in line.words for c in word.characters)
        return cls(characters, tuple(lines), tuple(boxes), tuple(notes))

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        blank_at_end = len(self.pages) - 1 - (self.lines[-1].page if self.lines else 0)
        return "".join(c.before + c.label for c in self.characters) + "\f" * blank_at_end

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "characters": [character.to_dict() for character in self.characters],
            "words": [word.to_dict() for word in self.words],
            "lines": [line.to_dict() for line in self.lines],
        } | ({"notes": list(self.notes)} if self.notes else {})


def _placed(word: Word, before: str, line: int) -> Word:
    first, *others = word.characters
    return replace(word, characters=(replace(first, before=before), *others), line=line)


def _around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
