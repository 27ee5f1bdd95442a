"""From strokes or a picture to text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import InputError
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.reading import context
from glyphmap.reading.lines import Line, find_lines
from glyphmap.reading.pieces import pieces_of_drawing, pieces_of_picture
from glyphmap.reading.segmenting import Segmenter
from glyphmap.reading.spacing import word_starts
from glyphmap.recognition.answer import Candidate
from glyphmap.recognition.model import Model

_FIGURE_HEIGHT = 2.2


@dataclass(frozen=True)
class Character:
    candidates: tuple[Candidate, ...]
    unsure: bool
    strokes: tuple[int, ...]
    """The indexes of the strokes that make it; none for a picture."""
    before: str
    """What parts it from the previous character: nothing, a space or a line break."""
    drawing: Drawing = field(repr=False, compare=False)

    @property
    def label(self) -> str:
        return self.candidates[0].label

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.candidates[0].to_dict(),
            "unsure": self.unsure,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "box": list(self.drawing.box),
            "strokes": list(self.strokes),
            "before": self.before,
        }


@dataclass(frozen=True)
class Text:
    characters: tuple[Character, ...]

    @property
    def text(self) -> str:
        return "".join(character.before + character.label for character in self.characters)

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, "characters": [c.to_dict() for c in self.characters]}


def read(
    model: Model,
    page: Any,
    only: str | None = None,
    labels: Iterable[str] | None = None,
    alternatives: int = 5,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> Text:
    """Read a list of strokes, a Drawing, or the bytes of a picture file."""
    if isinstance(page, str | PathLike):
        raise InputError("give the picture file's bytes, as from Path(name).read_bytes()")
    is_picture = isinstance(page, bytes)
    segmenter = Segmenter(model, model.allowed(only, labels), cut_blobs=is_picture)
    if is_picture:
        lines = _without_figures(find_lines(pieces_of_picture(page, limits)), segmenter)
    else:
        drawing = page if isinstance(page, Drawing) else Drawing.parse(page, limits.max_text_points)
        lines = find_lines(pieces_of_drawing(drawing, limits))
    segmented = [segmenter.segment(line) for line in lines]
    characters: list[Character] = []
    for line, starts in zip(segmented, word_starts([line.gaps for line in segmented]), strict=True):
        costs = context.in_words(line.costs, starts, segmenter.labels)
        for index, group in enumerate(line.chosen):
            candidates = _candidates(costs[index], segmenter.labels, alternatives)
            sources = sorted(piece.source for piece in line.groups.members(group))
            characters.append(
                Character(
                    candidates,
                    unsure=bool(line.misfits[index] >= 1 or candidates[0].confidence < 0.5),
                    strokes=() if is_picture else tuple(sources),
                    before="\n" if characters and index == 0 else " " if index in starts else "",
                    drawing=line.groups.drawing(group),
                )
            )
    return Text(tuple(characters))


def _candidates(costs: Floats, labels: Sequence[str], count: int) -> tuple[Candidate, ...]:
    odds = np.exp(costs.min() - costs)
    shares = (odds / odds.sum()).tolist()
    return tuple(Candidate(labels[i], shares[i]) for i in costs.argsort(kind="stable")[:count])


def _without_figures(lines: Sequence[Line], segmenter: Segmenter) -> list[Line]:
    """Leave out drawings, and what is in them: very tall lines that don't read as text."""
    usual = np.median(
        np.repeat([line.height for line in lines], [len(line.pieces) for line in lines])
    )

    def is_figure(line: Line) -> bool:
        if line.height < _FIGURE_HEIGHT * usual:
            return False
        doubts = segmenter.segment(line).misfits >= 1
        return len(doubts) < 3 or bool(doubts.mean() > 0.3)

    figures = [line for line in lines if is_figure(line)]
    boxes = np.array([piece.box for line in figures for piece in line.pieces]).reshape(-1, 4)

    def lies_in_figure(box: Floats) -> bool:
        return bool(((boxes[:, :2] <= box[:2]) & (box[2:] <= boxes[:, 2:])).all(axis=1).any())

    text = [line for line in lines if line not in figures]
    outside = [
        replace(line, pieces=pieces)
        for line in text
        if (pieces := [piece for piece in line.pieces if not lies_in_figure(piece.box)])
    ]
    # A figure around most of the writing is a frame.
    kept, total = (sum(len(line.pieces) for line in some) for some in (outside, text))
    return outside if 2 * kept > total else text
