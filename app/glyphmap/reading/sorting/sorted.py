"""A page's strokes, parted into writing and drawing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from glyphmap.arrays import Bools
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.layout.clusters import clusters
from glyphmap.reading.layout.pieces import Piece, boxes_of, drawing_of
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
        odds = odds_of_drawing(drawing_of(pieces), is_traced)
        if knows and (odds > _SURELY_DRAWN).any():
            odds[_in_symbols(pieces, odds > _SURELY_DRAWN, knows)] = -np.inf
        judged = [
            replace(p, odds_of_drawing=own) for p, own in zip(pieces, odds.tolist(), strict=True)
        ]
        return cls(
            [piece for piece in judged if piece.odds_of_drawing <= _SURELY_DRAWN],
            [piece for piece in judged if piece.odds_of_drawing > _SURELY_DRAWN],
        )

    def figures(self) -> Iterator[list[Piece]]:
        """The drawing, in groups that hang together."""
        if self.drawing:
            reach = _GAP_IN_DRAWING * usual_height(boxes_of(self.writing or self.drawing))
            for members in clusters(boxes_of(self.drawing), reach):
                yield [self.drawing[n] for n in members]


def _in_symbols(pieces: list[Piece], is_drawn: Bools, knows: KnowsSymbols) -> Bools:
    """A symbol may be one of those strokes, several, or partly taken for writing."""
    boxes, drawn = boxes_of(pieces), np.flatnonzero(is_drawn)
    reach = _GAP_IN_SYMBOL * (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    groups = [
        *(drawn[members] for members in clusters(boxes[drawn], reach[drawn])),
        *(members for members in clusters(boxes, reach) if is_drawn[members].any()),
    ]
    groups = [np.sort(members) for members in groups if len(members) <= _MOST_STROKES_OF_SYMBOL]
    found = np.zeros(len(pieces), bool)
    tried = [drawing_of(pieces[n] for n in members) for members in groups]
    for members, is_known in zip(groups, knows(tried) if tried else (), strict=True):
        found[members] |= is_known
    return found
