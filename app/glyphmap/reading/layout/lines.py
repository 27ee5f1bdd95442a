"""Sort a page's pieces into lines of writing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glyphmap.arrays import Floats, Ints, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.layout.columns import blocks
from glyphmap.reading.layout.pieces import Piece, divided, drawing_of
from glyphmap.reading.layout.tracks import (
    Marks,
    Track,
    find_tracks,
    owners_of,
    rows_of,
    usual_height,
)
from glyphmap.reading.network.strip import WIDEST_GAP, Frame, as_points, strung

# Lengths are in the page's usual heights of letters.
_SPACING = 0.05
_TILE = 16
_TURNS = np.radians(np.arange(-30, 31, 1.0))
_MOST_BEADS, _MOST_TILES = 40_000, 200
_OVERSIZED = 1.7
_PLAIN_SLOPE = 0.12


@dataclass(frozen=True, eq=False)
class Line:
    pieces: list[Piece]
    slope: float
    """dy/dx along the page's lines."""
    widest_gap: float = WIDEST_GAP
    """Wider gaps are closed to this in its strip."""

    @cached_property
    def drawing(self) -> Drawing:
        return drawing_of(self.pieces)

    @cached_property
    def frame(self) -> Frame:
        slope = self.slope if abs(self.slope) > _PLAIN_SLOPE else 0
        return Frame.around(self.drawing, self.widest_gap, slope)

    @cached_property
    def length(self) -> float:
        """That of all its ink."""
        return sum(piece.length for piece in self.pieces)

    @cached_property
    def height(self) -> float:
        """Roughly that of its taller letters."""
        return usual_height(np.array([piece.box for piece in self.pieces]), 0.7)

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

    def place(self, xy: Floats) -> Points:
        return as_points(xy, self.origin, self.unit)

    def beads(self, pieces: Sequence[Piece]) -> tuple[Points, Ints]:
        """Points spread evenly along the ink, and the piece of each."""
        drawing = drawing_of(pieces)
        beads, strokes = strung(self.place(drawing.points), drawing.starts, _SPACING)
        return beads, np.arange(len(pieces)).repeat([len(p.strokes) for p in pieces])[strokes]

    def marks(self, pieces: Sequence[Piece]) -> Marks:
        beads, owners = self.beads(pieces)
        counts = np.bincount(owners)
        firsts = counts.cumsum() - counts
        xy = np.stack([beads.real, beads.imag], axis=1)
        boxes = np.hstack([np.minimum.reduceat(xy, firsts), np.maximum.reduceat(xy, firsts)])
        y = np.bincount(owners, beads.imag) / counts
        variance = np.bincount(owners, (beads.imag - y[owners]) ** 2) / counts
        return Marks(boxes, _SPACING * (counts - 1), y, variance)


def find_lines(pieces: Sequence[Piece]) -> list[Line]:
    """The lines in reading order. Stray specks that belong to none are left out."""
    boxes = np.array([piece.box for piece in pieces])
    # No page is so large that its letters are lost in the rounding of its coordinates.
    size = max(usual_height(boxes), 1e-9 * np.ptp(boxes.reshape(-1, 2), axis=0).max(), 1e-100)
    upright = _Level(complex(*boxes[0, :2]), size)
    turn = _turn(upright.beads(pieces)[0])
    level = _Level(upright.origin, upright.unit * np.exp(1j * turn))
    marks = level.marks(pieces)
    if pieces[0].is_traced and len(parted := _parted_between_lines(pieces, marks, level)) > len(
        pieces
    ):
        pieces, marks = parted, level.marks(parted)
    letters = _letters(marks)
    if len(letters) == 0:  # nothing but bars and dots
        return [Line(list(pieces), 0.0)]
    rows = [row for block in blocks(find_tracks(letters, marks)) for row in rows_of(block, marks)]
    small = np.setdiff1d(np.arange(len(pieces)), letters)
    owners = owners_of(small, rows, marks)
    return [
        Line([pieces[i] for i in (*row.members, *small[owners == number])], float(np.tan(turn)))
        for number, row in enumerate(rows)
    ]


def _letters(marks: Marks) -> Ints:
    """The pieces that are neither dots nor bars, which say little about where a line runs."""
    is_bar = (
        (marks.heights < 0.5)
        & (marks.heights < 0.3 * marks.widths)
        & (marks.ink < 1.25 * marks.widths)
    )
    is_tall = marks.heights > 0.18
    # Small writing under a large heading is told from dots by being so much, and so curly.
    is_curly = (
        ~is_tall
        & (marks.heights > 0.05)
        & (marks.ink > 1.6 * np.maximum(marks.heights, marks.widths) + _SPACING)
    )
    if is_curly.sum() > 4 + 0.25 * is_tall.sum():
        is_tall = marks.heights > 0.5 * np.median(marks.heights[is_curly])
    return np.flatnonzero(is_tall & (marks.variance > 0) & ~is_bar)


def _turn(beads: Points) -> float:
    """The angle along which the ink piles up in the fewest rows.

    Each tile of the page counts by itself, so that a long line cannot slip into the next one.
    """
    if np.ptp(beads.real) < 4:
        return 0.0
    corners = np.floor(beads.real / _TILE) + 1j * np.floor(beads.imag / _TILE)
    tiles = np.unique(corners, return_inverse=True)[1]
    step = max(len(beads) // _MOST_BEADS, tiles.max() // _MOST_TILES) + 1
    is_sampled = tiles % step == 0
    within, tiles = (beads - _TILE * corners)[is_sampled], tiles[is_sampled] // step
    # Or a patch of the desk's grain, having so much ink, would outweigh all the writing.
    weights = (np.bincount(tiles)[tiles] + 400) ** -0.75

    def sharpness(turn: float) -> float:
        rows = (4 * ((within * np.exp(-1j * turn)).imag + _TILE)).astype(np.intp)
        counts = np.convolve(np.bincount(12 * _TILE * tiles + rows, weights), [1, 2, 1])
        return float(counts @ counts) * (1 - 0.3 * abs(turn))  # in doubt, level

    return float(max(_TURNS, key=sharpness))


def _parted_between_lines(pieces: Sequence[Piece], marks: Marks, level: _Level) -> list[Piece]:
    """Cut each very tall blob that the middles of two lines run through."""
    is_oversized = marks.heights > _OVERSIZED
    letters = _letters(marks)
    ordinary = letters[~is_oversized[letters]]
    if not is_oversized.any() or len(ordinary) == 0:
        return list(pieces)
    rows = [row for row in rows_of(find_tracks(ordinary, marks), marks) if row.ink > 8 * row.height]
    parted = [piece for piece, is_tall in zip(pieces, is_oversized, strict=True) if not is_tall]
    for index in np.flatnonzero(is_oversized).tolist():
        crossed = [row for row in rows if _runs_through(row, marks.boxes[index])]
        if not 2 <= len(crossed) <= 4:
            parted.append(pieces[index])
            continue
        points = level.place(pieces[index].points)
        distances = [np.abs(points.imag - row.middle_at(points.real)) for row in crossed]
        parted += divided(pieces[index], np.argmin(distances, axis=0)).values()
    return parted


def _runs_through(row: Track, box: Floats) -> bool:
    left, top, right, bottom = box
    is_beside = row.box[0] - 3 * row.height < right and left < row.box[2] + 3 * row.height
    return bool(is_beside and top < row.middle_at(box[0::2]).mean() < bottom)
