"""A page's pieces, parted into writing and drawing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.layout.clusters import clusters
from glyphmap.reading.layout.pieces import Piece, boxes_of, parts_of
from glyphmap.reading.layout.tracks import usual_height
from glyphmap.reading.sorting.sorter import odds_of_drawing

# In log odds. A lost letter is worse than a stray mark, which may yet be left out as unreadable.
_SURELY_DRAWN = 2.0
_MOST_STROKES_OF_SYMBOL = 24
_GAP_IN_SYMBOL = 0.1  # of the size of each of its strokes
_GAP_IN_DRAWING = 0.3  # in the page's usual heights

KnowsSymbols = Callable[[Sequence[Drawing]], Bools]


@dataclass(frozen=True, eq=False)
class Sorted:
    writing: list[Piece]
    drawing: list[Piece]

    @classmethod
    def of(cls, pieces: list[Piece], is_traced: bool, knows: KnowsSymbols | None) -> Self:
        """`knows` says which drawings are symbols that have been taught."""
        if not pieces:
            return cls([], [])
        ink = parts_of(pieces)
        odds = odds_of_drawing(ink, is_traced)
        counts = [len(piece.parts) for piece in pieces]
        if knows and (odds > _SURELY_DRAWN).any():
            odds[_in_symbols(ink, odds > _SURELY_DRAWN, knows)] = -np.inf
        writing: list[Piece] = []
        drawing: list[Piece] = []
        odds = np.maximum(odds, np.repeat([piece.odds_of_drawing for piece in pieces], counts))
        for piece, own in zip(pieces, np.split(odds, np.cumsum(counts[:-1])), strict=True):
            writing += _taken_from(piece, own <= _SURELY_DRAWN, own)
            drawing += _taken_from(piece, own > _SURELY_DRAWN, own)
        return cls(writing, drawing)

    @classmethod
    def unasked(cls, pieces: list[Piece]) -> Self:
        """All is writing, but for what is known not to be."""
        drawing = [piece for piece in pieces if piece.odds_of_drawing > _SURELY_DRAWN]
        return cls([piece for piece in pieces if piece not in drawing], drawing)

    def figures(self) -> Iterator[list[Piece]]:
        """The drawing, in groups that hang together."""
        if self.drawing:
            reach = _GAP_IN_DRAWING * usual_height(boxes_of(self.writing or self.drawing))
            for members in clusters(boxes_of(self.drawing), reach):
                yield [self.drawing[n] for n in members]


def _taken_from(piece: Piece, is_taken: Bools, odds: Floats) -> Iterator[Piece]:
    """Letters that a frame had tied into one blob come apart without it."""
    if is_taken.all():
        yield replace(piece, odds_of_drawing=float(odds.mean()), as_drawn=None)
        return
    taken = np.flatnonzero(is_taken)
    for group in (taken[members] for members in clusters(_boxes(piece.parts)[taken])):
        strokes, own = [piece.parts[n] for n in group], float(odds[group].mean())
        yield replace(piece, strokes=strokes, odds_of_drawing=own, as_drawn=None)


def _boxes(strokes: Sequence[Floats]) -> Floats:
    return np.array([[*stroke.min(axis=0), *stroke.max(axis=0)] for stroke in strokes])


def _in_symbols(ink: Drawing, is_drawn: Bools, knows: KnowsSymbols) -> Bools:
    """A symbol may be one of those strokes, several, or partly taken for writing."""
    strokes, drawn = ink.strokes, np.flatnonzero(is_drawn)
    boxes = _boxes(strokes)
    reach = _GAP_IN_SYMBOL * (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    groups = [
        *(drawn[members] for members in clusters(boxes[drawn], reach[drawn])),
        *(members for members in clusters(boxes, reach) if is_drawn[members].any()),
    ]
    groups = [np.sort(members) for members in groups if len(members) <= _MOST_STROKES_OF_SYMBOL]
    found = np.zeros(len(strokes), bool)
    tried = [Drawing.from_arrays([strokes[n] for n in members]) for members in groups]
    for members, is_known in zip(groups, knows(tried) if tried else (), strict=True):
        found[members] |= is_known
    return found
