"""The way of strokes: sort their writing from the rest, find the lines, and read them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from glyphmap.ink.drawing import Box, Drawing, turned_box
from glyphmap.limits import Limits
from glyphmap.reading.forms import joined_in_cells
from glyphmap.reading.hand.taught import FINENESS, Cutout
from glyphmap.reading.layout.lines import Line, find_lines
from glyphmap.reading.layout.phrases import phrases_of
from glyphmap.reading.layout.pieces import (
    Piece,
    drawing_of,
    pieces_of_drawing,
    stroke_indexes,
    turned,
)
from glyphmap.reading.layout.walls import Walls
from glyphmap.reading.leaves import Inked
from glyphmap.reading.readers import Reader
from glyphmap.reading.sorting import legibility
from glyphmap.reading.sorting.sorted import Sorted
from glyphmap.reading.text import Kind, LeftOut, ReadPage, Word

# One line with no more than this is what a pad holds, and all of it is meant to be read.
_SHORT_LINE, _PIECES_IN_SHORT_LINE = 10, 24  # characters, and strokes
_CROSSED_OUT = 0.65  # the network's probability. The bar of a t may run on over its word.


@dataclass(frozen=True)
class Asked:
    """What a proofreader may want of a page."""

    turns: int | None = None
    """By how many quarters, clockwise, it must be turned to stand upright, if that is known."""
    region: Box | None = None
    """Only what is in here is read, as one line, even if it would otherwise be left out."""
    with_ink: bool = False
    """Whether to give each line's ink as it can be taught."""


PLAINLY = Asked()


@dataclass(frozen=True, eq=False)
class StrokeLayout:
    sorted: Sorted
    walls: Walls
    lines: list[Line]
    """In reading order."""
    takes_all: bool
    """Whether nothing is to be left out as a drawing or as unreadable."""

    @classmethod
    def of(cls, pieces: list[Piece], is_traced: bool, reader: Reader, takes_all: bool) -> Self:
        parted = (
            Sorted(pieces, []) if takes_all else Sorted.of(pieces, is_traced, reader.knows_symbols)
        )
        walls = Walls.of([stroke for piece in parted.drawing for stroke in piece.strokes])
        lines = find_lines(parted.writing, walls) if parted.writing else []
        return cls(parted, walls, [replace(x, is_traced=is_traced) for x in lines], takes_all)


def read_strokes(reader: Reader, leaf: Inked, limits: Limits, asked: Asked) -> ReadPage:
    pieces, turns = (
        pieces_of_drawing(leaf.drawing, limits) if leaf.drawing else [],
        asked.turns or 0,
    )
    pieces = turned([p for p in pieces if not asked.region or _is_within(p, asked.region)], turns)
    laid_out = partial(StrokeLayout.of, pieces, leaf.is_traced, reader)
    layout = laid_out(reader.takes_all)
    if asked.region:  # its longest line: of its writing if it has any, or else of whatever it has
        layout = layout if layout.lines else laid_out(True)
        longest = sorted(layout.lines, key=lambda line: line.length)[-1:]
        lines, left_out = reader.read(longest), list[LeftOut]()
    else:
        lines, left_out = _read(layout, reader)
        is_short = sum(len(word.characters) for line in lines for word in line) <= _SHORT_LINE
        has_doubts = any(one.kind != "crossed-out" for one in left_out)
        if (
            is_short
            and has_doubts
            and len(pieces) <= _PIECES_IN_SHORT_LINE
            and len((whole := laid_out(True)).lines) == 1
        ):
            layout, (lines, left_out) = whole, _read(whole, reader)
    return ReadPage(
        leaf.box,
        [[word.on_page(turns) for word in words] for words in lines],
        turns=turns,
        inks=[teachable(_line_of(words, layout.lines[0])) for words in lines if asked.with_ink],
        left_out=[replace(one, box=turned_box(one.box, -turns)) for one in left_out],
        has_ink=bool(pieces),
    )


def teachable(line: Line) -> Drawing | Cutout:
    if line.is_traced:
        return Cutout.of(line.strip()[..., 0].repeat(FINENESS, axis=0).repeat(FINENESS, axis=1))
    return drawing_of(sorted(line.pieces, key=lambda piece: piece.source))


def _read(layout: StrokeLayout, reader: Reader) -> tuple[list[list[Word]], list[LeftOut]]:
    rows = [list(phrases_of(line, layout.walls)) for line in layout.lines]
    first_read = iter(reader.read([phrase.line for row in rows for phrase in row]))
    lines: list[list[Word]] = []
    left_out = [_left_out("drawing", pieces) for pieces in layout.sorted.figures()]
    for row in rows:
        lines.append([])
        for phrase in row:
            words = joined_in_cells(phrase, next(first_read), reader)
            is_writing = legibility.is_writing(words, legibility.logit_of_writing(phrase.line))
            for word in words:
                if word.crossed_out > _CROSSED_OUT:
                    left_out.append(LeftOut("crossed-out", word.box, word.strokes))
                elif layout.takes_all or (is_writing and legibility.is_legible(word)):
                    lines[-1].append(word)
                else:
                    left_out.append(LeftOut("unreadable", word.box, word.strokes))
    # Dots and dashes may stand by no line.
    placed = {piece for line in layout.lines for piece in line.pieces}
    strays = [] if layout.takes_all else [p for p in layout.sorted.writing if p not in placed]
    left_out += [_left_out("unreadable", [piece]) for piece in strays]
    return list(filter(None, lines)), _without_shared_strokes(left_out, lines)


def _left_out(kind: Kind, pieces: Sequence[Piece]) -> LeftOut:
    return LeftOut(kind, drawing_of(pieces).box, stroke_indexes(pieces))


def _without_shared_strokes(left_out: list[LeftOut], lines: list[list[Word]]) -> list[LeftOut]:
    """A stroke that runs on into a word which is kept is that word's."""
    kept = {stroke for line in lines for word in line for stroke in word.strokes}
    return [
        replace(one, strokes=tuple(n for n in one.strokes if n not in kept)) for one in left_out
    ]


def _line_of(words: Sequence[Word], like: Line) -> Line:
    """The ink that went into them, and no other."""
    pieces = dict.fromkeys(piece for word in words for c in word.characters for piece in c.pieces)
    return replace(like, pieces=list(pieces))


def _is_within(piece: Piece, region: Box) -> bool:
    """Whether most of the piece lies inside the region."""
    is_inside = (np.array(region[:2]) <= piece.points) & (piece.points <= region[2:])
    return bool(is_inside.all(axis=1).mean() > 0.5)
