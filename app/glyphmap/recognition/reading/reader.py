"""From strokes or a picture to text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.lines import Line, find_lines
from glyphmap.ink.pieces import pieces_of_drawing, pieces_of_picture
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.recognition.answer import Candidate
from glyphmap.recognition.model import Model
from glyphmap.recognition.reading import context
from glyphmap.recognition.reading.grouping import Groups
from glyphmap.recognition.reading.placement import Zones

_POINT = Drawing.parse([[[0, 0]]])
_COST_OF_MISFIT = 3.5
_COST_OF_TINY_CHARACTER = 12.0
_COST_OF_IGNORING_DOT = 7.0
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
    is_picture = isinstance(page, bytes)
    reader = _LineReader(model, model.allowed(only, labels), alternatives, is_picture)
    if is_picture:
        pieces = pieces_of_picture(page, limits)
    else:
        drawing = page if isinstance(page, Drawing) else Drawing.parse(page, limits.max_text_points)
        pieces = pieces_of_drawing(drawing, limits)
    lines = find_lines(pieces)
    if is_picture:
        lines = _without_figures(lines, reader)
    characters: list[Character] = []
    for line in lines:
        characters += reader.read(line, before="\n" if characters else "")
    return Text(tuple(characters))


class _LineReader:
    def __init__(self, model: Model, allowed: Bools, alternatives: int, is_picture: bool):
        self.model, self.allowed = model, allowed
        self.alternatives, self.is_picture = alternatives, is_picture
        self.labels = [label for label, ok in zip(model.labels, allowed, strict=True) if ok]
        self.zones, self.kinds = Zones.of(self.labels), context.kinds_of(self.labels)

    def read(self, line: Line, before: str) -> list[Character]:
        groups = Groups.of(line, cut_blobs=self.is_picture)
        misfits = self._misfits(groups)
        # Labels compete by the model's own odds; groups by how well their best label fits.
        best = misfits.min(axis=1, keepdims=True)
        odds = np.log((misfits + 0.05) / (best + 0.05)) * self.model.sharpness
        sizes = (groups.boxes[:, 2:] - groups.boxes[:, :2]).max(axis=1)
        shape_costs = odds + _COST_OF_MISFIT * best * sizes.clip(0.5, None)[:, None]
        shape_costs += context.label_costs(self.labels)

        # A first reading by shape shows where the baseline is. The second uses that too.
        flatness = np.maximum(0.5 - (groups.boxes[:, 3] - groups.boxes[:, 1]), 0)
        rough = groups.cheapest(shape_costs.min(axis=1) + _COST_OF_TINY_CHARACTER * flatness)
        x = groups.boxes[:, 0::2].mean(axis=1)
        baseline, height = self.zones.fit(groups.boxes[rough], shape_costs[rough], x)
        costs = shape_costs + self.zones.costs(groups.boxes, baseline, height)
        cheapest = costs.min(axis=1)
        is_stray = groups.are_dots & (cheapest > _COST_OF_IGNORING_DOT)
        cover = groups.cheapest(np.where(is_stray, _COST_OF_IGNORING_DOT, cheapest))
        chosen = np.array([group for group in cover if not is_stray[group]] or cover)

        characters = []
        words = np.split(chosen, context.word_starts(groups.boxes[chosen], height))
        for number, word in enumerate(words):
            word_costs = context.in_context(costs[word], self.kinds)
            if len(word) == 1:
                word_costs += context.lone_character_costs(
                    self.labels, number == 0, number == len(words) - 1
                )
            for group, label_costs in zip(word, word_costs, strict=True):
                characters.append(
                    self._character(groups, group, label_costs, best[group, 0], before)
                )
                before = ""
            before = " "
        return characters

    def _misfits(self, groups: Groups) -> Floats:
        """(groups, allowed labels)"""
        # Enlarged to fill the grid, the wobble of a dot would look like a letter.
        drawings = [_POINT if dot else groups.drawing(g) for g, dot in enumerate(groups.are_dots)]
        blocks = [
            self.model.weigh(drawings[first : first + 256], self.allowed).misfits[:, self.allowed]
            for first in range(0, len(drawings), 256)
        ]
        return np.concatenate(blocks)

    def _character(
        self, groups: Groups, group: int, costs: Floats, misfit: float, before: str
    ) -> Character:
        shares = np.exp(costs.min() - costs)
        shares /= shares.sum()
        ranks = costs.argsort(kind="stable")[: self.alternatives]
        candidates = tuple(Candidate(self.labels[rank], float(shares[rank])) for rank in ranks)
        strokes = () if self.is_picture else tuple(sorted(p.source for p in groups.members(group)))
        unsure = bool(misfit >= 1 or candidates[0].confidence < 0.5)
        return Character(candidates, unsure, strokes, before, groups.drawing(group))


def _without_figures(lines: Sequence[Line], reader: _LineReader) -> list[Line]:
    """Leave out drawings, and what is in them: very tall lines that don't read as text."""
    usual = np.median(
        np.repeat([line.height for line in lines], [len(line.pieces) for line in lines])
    )

    def is_figure(line: Line) -> bool:
        if line.height < _FIGURE_HEIGHT * usual:
            return False
        doubts = [character.unsure for character in reader.read(line, "")]
        return len(doubts) < 3 or sum(doubts) > 0.4 * len(doubts)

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
