"""Read one page: sort its writing from the rest, find the lines, and read them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from glyphmap.ink.drawing import Box, turned_box
from glyphmap.limits import Limits
from glyphmap.reading.forms import joined_in_cells
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.phrases import phrases_of
from glyphmap.reading.layout.pieces import Piece, drawing_of, pieces_of_drawing, stroke_indexes
from glyphmap.reading.leaves import Inked
from glyphmap.reading.readers import Reader
from glyphmap.reading.sorting import legibility
from glyphmap.reading.surface import Surface
from glyphmap.reading.text import Kind, LeftOut, ReadPage, Word

# One line with no more than this is what a pad holds, and all of it is meant to be read.
_SHORT_LINE, _PIECES_IN_SHORT_LINE = 10, 24  # characters, and strokes or blobs
# By pen, the bar of a t may run on over its word. In a picture, the network is less sure.
_CROSSED_OUT_BY_PEN, _CROSSED_OUT_IN_PICTURE = 0.65, 0.3
_LEADERS = 12  # the phrases by which it is judged what the page's writing is like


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


def surface_of(reader: Reader, leaf: Inked, limits: Limits, asked: Asked = PLAINLY) -> Surface:
    pieces = pieces_of_drawing(leaf.drawing, limits) if leaf.drawing else []
    if asked.region:
        pieces = [piece for piece in pieces if _is_within(piece, asked.region)]
    return Surface(
        pieces=pieces,
        reader=reader,
        is_traced=leaf.is_traced,
        turns=asked.turns or 0,
        takes_all=reader.takes_all,
    )


def read_surface(surface: Surface, box: Box, asked: Asked) -> ReadPage:
    if asked.region:
        surface, lines, left_out = _read_whole(surface)
    else:
        lines, left_out = _read(surface)
        is_short = sum(len(word.characters) for line in lines for word in line) <= _SHORT_LINE
        has_doubts = any(one.kind != "crossed-out" for one in left_out)
        if is_short and has_doubts and len(surface.pieces) <= _PIECES_IN_SHORT_LINE:
            whole = replace(surface, takes_all=True)
            if len(whole.lines) == 1:
                surface, (lines, left_out) = whole, _read(whole)
    slope = surface.lines[0].slope if lines else 0
    inks = [surface.teachable(_line_of(words, slope)) for words in lines if asked.with_ink]
    on_page = [[word.on_page(surface.turns) for word in words] for words in lines]
    return ReadPage(
        box,
        on_page,
        turns=surface.turns,
        inks=inks,
        left_out=left_out,
        has_ink=bool(surface.pieces),
    )


def _read_whole(surface: Surface) -> tuple[Surface, list[list[Word]], list[LeftOut]]:
    """A region's longest line: its writing if it has any, and otherwise whatever it has."""
    surface = surface if surface.lines else replace(surface, takes_all=True)
    longest = sorted(surface.lines, key=lambda line: line.length)[-1:]
    return surface, surface.reader.read(longest, surface.draw), []


def _read(surface: Surface) -> tuple[list[list[Word]], list[LeftOut]]:
    phrases = [
        phrase
        for line in surface.lines
        for phrase in phrases_of(line, surface.walls, surface.changes_paper)
    ]
    first_read = surface.reader.read([phrase.line for phrase in phrases], surface.draw)
    read = [joined_in_cells(*pair, surface) for pair in zip(phrases, first_read, strict=True)]
    ranked = sorted(range(len(read)), key=lambda n: -legibility.evidence_in(read[n]))
    odd = surface.odd_among([p.line for p in phrases], [phrases[n].line for n in ranked[:_LEADERS]])
    lines: list[list[Word]] = []
    left_out = list(_drawings(surface))
    for phrase, words, is_odd in zip(phrases, read, odd, strict=True):
        if phrase.starts_line:
            lines.append([])
        is_writing = legibility.is_writing(phrase.line, words, is_odd)
        is_writing |= any(word.has_taught_shape for word in words)
        for word in words:
            if word.crossed_out > (
                _CROSSED_OUT_IN_PICTURE if surface.is_traced else _CROSSED_OUT_BY_PEN
            ):
                left_out.append(_left_out("crossed-out", word.box, word.strokes, surface))
            elif (is_writing and legibility.is_legible(word)) or (surface.takes_all and not is_odd):
                lines[-1].append(word)
            elif not surface.takes_all:  # otherwise it is dirt, and no mark of anyone's
                left_out.append(_left_out("unreadable", word.box, word.strokes, surface))
    return list(filter(None, lines)), _without_shared_strokes([*left_out, *_strays(surface)], lines)


def _left_out(kind: Kind, box: Box, strokes: tuple[int, ...], surface: Surface) -> LeftOut:
    return LeftOut(kind, turned_box(box, -surface.turns), strokes)


def _drawings(surface: Surface) -> Iterator[LeftOut]:
    for pieces in () if surface.takes_all else surface.sorted.figures():
        yield _left_out("drawing", drawing_of(pieces).box, stroke_indexes(pieces), surface)


def _strays(surface: Surface) -> Iterator[LeftOut]:
    """Dots and dashes that stand by no line. In a picture they are dirt."""
    placed = {piece for line in surface.lines for piece in line.pieces}
    for piece in surface.sorted.writing:
        if piece not in placed and not piece.is_traced and not surface.takes_all:
            yield _left_out("unreadable", drawing_of([piece]).box, (piece.source,), surface)


def _without_shared_strokes(left_out: list[LeftOut], lines: list[list[Word]]) -> list[LeftOut]:
    """A stroke that runs on into a word which is kept is that word's."""
    kept = {stroke for line in lines for word in line for stroke in word.strokes}
    return [
        replace(one, strokes=tuple(n for n in one.strokes if n not in kept)) for one in left_out
    ]


def _line_of(words: Sequence[Word], slope: float) -> Line:
    """The ink that went into them, and no other."""
    pieces = dict.fromkeys(piece for word in words for c in word.characters for piece in c.pieces)
    return Line(list(pieces), slope)


def _is_within(piece: Piece, region: Box) -> bool:
    """Most of it."""
    is_inside = (np.array(region[:2]) <= piece.points) & (piece.points <= region[2:])
    return bool(is_inside.all(axis=1).mean() > 0.5)
