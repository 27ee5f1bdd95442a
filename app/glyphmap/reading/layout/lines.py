"""Sort a page's pieces into lines of writing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints, Points, as_xy
from glyphmap.ink.drawing import LARGEST_COORDINATE, Drawing
from glyphmap.reading.layout.columns import blocks
from glyphmap.reading.layout.pieces import Piece, boxes_of, drawing_of
from glyphmap.reading.layout.rows import find_tracks, owners_of, rows_of
from glyphmap.reading.layout.slopes import notes_askew, turn_of
from glyphmap.reading.layout.tracks import Marks, usual_height
from glyphmap.reading.layout.walls import NO_WALLS, Walls
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import WIDEST_GAP, Frame, as_points, strung

# Lengths are in the page's usual heights of letters.
_SPACING = 0.05
_PLAIN_SLOPE = 0.12
_TALLER_LETTERS = 0.7  # a quantile
_FINEST_DETAIL = 1e-9  # of the page, or its letters would be lost in the rounding of coordinates
_LOWEST_LETTER = 0.18  # What is lower, a dot or a bar, says little about where its line runs.


@dataclass(frozen=True, eq=False)
class Line:
    pieces: list[Piece]
    slope: float
    """dy/dx along the page's lines."""
    widest_gap: float = WIDEST_GAP
    """Wider gaps are closed to this in its strip."""
    walls: Floats | None = None
    """(n, 2): where drawn lines cross it. They part words, however close those are."""
    is_traced: bool = False
    """Its strokes are the centre lines of shapes, as in some SVG files."""

    @cached_property
    def drawing(self) -> Drawing:
        return drawing_of(self.pieces)

    @cached_property
    def frame(self) -> Frame:
        slope = self.slope if abs(self.slope) > _PLAIN_SLOPE else 0
        return Frame.around(self.drawing, self.widest_gap, slope, self.walls)

    def strip(self, stretch: float = 1.0) -> Floats:
        drawn = strip.draw(self.drawing, self.frame.stretched(stretch))
        if self.is_traced:  # tracing doesn't know which way the pen went
            return strip.without_pen(strip.evenly_dark(drawn[..., 0]))
        return strip.with_plain_pen(drawn)

    @cached_property
    def length(self) -> float:
        """That of all its ink."""
        return sum(piece.length for piece in self.pieces)

    @cached_property
    def height(self) -> float:
        """Roughly that of its taller letters."""
        return usual_height(boxes_of(self.pieces), _TALLER_LETTERS)

    @cached_property
    def slant(self) -> float:
        """dx/dy along its stems."""
        moves = np.concatenate([np.diff(stroke, axis=0) for stroke in self.drawing.strokes])
        stems = moves[np.abs(moves[:, 0]) < np.abs(moves[:, 1])]
        return float((stems[:, 0] * np.sign(stems[:, 1])).sum() / (np.abs(stems[:, 1]).sum() or 1))


@dataclass(frozen=True, eq=False)
class _Level:
    """The page turned so that its lines are level, and measured in its usual heights."""

    origin: complex
    unit: complex

    @classmethod
    def of(cls, pieces: Sequence[Piece], turn: float | None = None) -> Self:
        boxes = boxes_of(pieces)
        least = _FINEST_DETAIL * np.ptp(boxes.reshape(-1, 2), axis=0).max()
        size = max(usual_height(boxes), least, 1 / LARGEST_COORDINATE)
        upright = cls(complex(*boxes[0, :2]), size)
        turn = turn_of(upright.beads(pieces)[0]) if turn is None else turn
        return cls(upright.origin, size * np.exp(1j * turn))

    @property
    def turn(self) -> float:
        return float(np.angle(self.unit))

    def place(self, xy: Floats) -> Points:
        return as_points(xy, self.origin, self.unit)

    def beads(self, pieces: Sequence[Piece]) -> tuple[Points, Ints]:
        """Points spread evenly along the ink, and the piece of each."""
        drawing = drawing_of(pieces)
        beads, strokes = strung(self.place(drawing.points), drawing.starts, _SPACING)
        return beads, np.arange(len(pieces)).repeat([len(p.strokes) for p in pieces])[strokes]

    def marks(self, pieces: Sequence[Piece]) -> Marks:
        return _marks_of(*self.beads(pieces))


def _marks_of(beads: Points, owners: Ints) -> Marks:
    counts = np.bincount(owners)
    firsts = counts.cumsum() - counts
    xy = as_xy(beads)
    boxes = np.hstack([np.minimum.reduceat(xy, firsts), np.maximum.reduceat(xy, firsts)])
    y = np.bincount(owners, beads.imag) / counts
    variance = np.bincount(owners, (beads.imag - y[owners]) ** 2) / counts
    return Marks(boxes, _SPACING * (counts - 1), y, variance)


def find_lines(pieces: Sequence[Piece], walls: Walls = NO_WALLS) -> list[Line]:
    """The lines in reading order. Stray specks that belong to none are left out."""
    level = _Level.of(pieces)
    beads, owners = level.beads(pieces)
    marks = _marks_of(beads, owners)
    notes = list(notes_askew(marks.boxes, beads, owners))
    if not notes:
        return _lines_along(level, pieces, walls, marks)
    aside = {member for members, _ in notes for member in members.tolist()}
    rest = [piece for number, piece in enumerate(pieces) if number not in aside]
    lines = _lines_along(_Level.of(rest), rest, walls) if rest else []
    for members, turn in notes:
        own = [pieces[number] for number in members]
        note = _lines_along(_Level.of(own, level.turn + turn), own, walls)
        top = note[0].drawing.points[:, 1].mean()
        place = sum(line.drawing.points[:, 1].mean() < top for line in lines)
        lines[place:place] = note
    return lines


def _lines_along(
    level: _Level, pieces: Sequence[Piece], walls: Walls, marks: Marks | None = None
) -> list[Line]:
    if marks is None:
        marks = level.marks(pieces)
    letters = np.flatnonzero((marks.heights > _LOWEST_LETTER) & (marks.variance > 0))
    if len(letters) == 0:  # nothing but bars and dots
        return [Line(list(pieces), 0.0)]
    parts = blocks(find_tracks(letters, marks), walls.seen_from(level.origin, level.unit))
    rows = [row for block in parts for row in rows_of(block, marks)]
    small = np.setdiff1d(np.arange(len(pieces)), letters)
    owners = owners_of(small, rows, marks)
    return [
        Line(
            [pieces[i] for i in (*row.members, *small[owners == number])], float(np.tan(level.turn))
        )
        for number, row in enumerate(rows)
    ]
