"""Read one page of ink, or a part of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glyphmap.ink.drawing import Box, Drawing
from glyphmap.limits import Limits
from glyphmap.reading.hand.taught import FINENESS, Cutout
from glyphmap.reading.layout.lines import Line, find_lines
from glyphmap.reading.layout.pieces import Piece, drawing_of, pieces_of_drawing, turned
from glyphmap.reading.leaves import Inked
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage, Word
from glyphmap.reading.vote.views import from_centre_lines, from_strokes


@dataclass(frozen=True)
class Asked:
    """What a proofreader may want of a page."""

    turns: int | None = None
    """By how many quarters, clockwise, it must be turned to stand upright, if that is known."""
    region: Box | None = None
    """Only what is in here is read, and all of it, as one line."""
    with_ink: bool = False
    """Whether to give each line's ink as it can be taught."""


PLAINLY = Asked()


def read_ink(reader: Reader, leaf: Inked, limits: Limits, asked: Asked) -> ReadPage:
    pieces = pieces_of_drawing(leaf.drawing, limits) if leaf.drawing else []
    if asked.region:
        pieces = [piece for piece in pieces if _is_within(piece, asked.region)]
    if not pieces:
        return ReadPage(leaf.box, [])
    pieces = turned(pieces, turns := asked.turns or 0)
    lines = [Line(pieces, 0.0)] if asked.region else find_lines(pieces)
    read = reader.read(lines, from_centre_lines if leaf.is_traced else from_strokes)
    inks = [teachable(line, leaf.is_traced) for line in lines if asked.with_ink]
    words = [[word.on_page(turns) for word in line] for line in read]
    return ReadPage(leaf.box, words, turns=turns, inks=inks, has_ink=True)


def teachable(line: Line, is_traced: bool) -> Drawing | Cutout:
    if not is_traced:
        return drawing_of(sorted(line.pieces, key=lambda piece: piece.source))
    greys = from_centre_lines(line, line.frame)[..., 0]
    return Cutout.of(greys.repeat(FINENESS, axis=0).repeat(FINENESS, axis=1))


def line_of(words: Sequence[Word], slope: float) -> Line:
    """The ink that went into them, and no other."""
    characters = (character for word in words for character in word.characters)
    return Line([Piece(c.drawing.strokes, n) for n, c in enumerate(characters)], slope)


def _is_within(piece: Piece, region: Box) -> bool:
    """Most of it."""
    is_inside = (np.array(region[:2]) <= piece.points) & (piece.points <= region[2:])
    return bool(is_inside.all(axis=1).mean() > 0.5)
