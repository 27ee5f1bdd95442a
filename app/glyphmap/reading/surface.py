"""A page's pieces of ink, held one way up. Here strokes and pictures meet, and take one way on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.hand.taught import FINENESS, Cutout
from glyphmap.reading.layout.lines import Line, find_lines
from glyphmap.reading.layout.pieces import Piece, drawing_of, turned
from glyphmap.reading.layout.walls import Walls
from glyphmap.reading.network.strip import Frame
from glyphmap.reading.readers import Reader
from glyphmap.reading.sorting.sorted import Sorted
from glyphmap.reading.vote.views import from_centre_lines, from_strokes


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface:
    """As it is for strokes. A picture's `Sheet` knows its greys and its paper as well."""

    pieces: list[Piece]
    """In the page's own units, before it is turned."""
    reader: Reader
    is_traced: bool = False
    turns: int = 0
    """By how many quarters, clockwise, it is turned."""
    takes_all: bool = False
    """Whether nothing is to be left out as a drawing or as unreadable."""

    @cached_property
    def sorted(self) -> Sorted:
        pieces = turned(self.pieces, self.turns)
        if self.takes_all:
            return Sorted.unasked(pieces)
        return Sorted.of(pieces, self.is_traced, self.reader.knows_symbols)

    @cached_property
    def walls(self) -> Walls:
        return Walls.of([stroke for piece in self.sorted.drawing for stroke in piece.strokes])

    @cached_property
    def lines(self) -> list[Line]:
        return find_lines(self.sorted.writing, self.walls) if self.sorted.writing else []

    def draw(self, line: Line, frame: Frame) -> Floats:
        return (from_centre_lines if self.is_traced else from_strokes)(line, frame)

    def teachable(self, line: Line) -> Drawing | Cutout:
        if not self.is_traced:
            return drawing_of(sorted(line.pieces, key=lambda piece: piece.source))
        greys = from_centre_lines(line, line.frame)[..., 0]
        return Cutout.of(greys.repeat(FINENESS, axis=0).repeat(FINENESS, axis=1))

    def changes_paper(self, points: Floats) -> Bools:
        return np.zeros(len(points) - 1, bool)

    def odd_among(self, lines: Sequence[Line], leaders: Sequence[Line]) -> list[bool]:  # noqa: ARG002
        """Whether each is unlike all of those, which are surely writing."""
        return [False] * len(lines)
