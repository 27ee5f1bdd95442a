"""Give each character of a line its ink, from where along the strip it was announced."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Points, as_xy
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.reading.layout.pieces import Piece, divided, drawing_of
from glyphmap.reading.network.strip import Frame, strung

# Lengths are in the strip's pixels.
_DOT, _POINT = 3.5, 2.5
_LARGEST_STOP = 8
_FOOT = 23
_REACH_OF_DOT = 14
_WIDTHS = dict.fromkeys("iIlj1.,:;!|'`()[]", 0.45) | dict.fromkeys("mwMW@%", 1.45)


def borders_between(labels: Sequence[str], columns: Floats) -> Floats:
    """Where each character gives way to the next, given where each was announced."""
    widths = np.array([_WIDTHS.get(label, 1.0) for label in labels])
    borders: Floats = columns[:-1] + np.diff(columns) * widths[:-1] / (widths[:-1] + widths[1:])
    return borders


@dataclass(frozen=True, eq=False)
class Share:
    """The ink of one character."""

    pieces: list[Piece]
    left: float
    right: float
    is_whole: bool
    """Whether it shares no stroke or blob with another."""
    wholes: Sequence[Piece] = ()
    """The line's pieces that it has any of."""

    @cached_property
    def drawing(self) -> Drawing:
        return drawing_of(self.pieces)

    @property
    def box(self) -> Box:
        return self.drawing.box


@dataclass(frozen=True, eq=False)
class Laid:
    """A line's pieces as they lie along its strip, from left to right."""

    frame: Frame
    pieces: list[Piece]
    lefts: Floats
    rights: Floats
    middles: Floats
    heights: Floats

    @classmethod
    def of(cls, pieces: list[Piece], frame: Frame) -> Self:
        drawing = drawing_of(pieces)
        beads, strokes = strung(frame.to_strip(drawing.points), drawing.starts, 1.0)
        owners = np.arange(len(pieces)).repeat([len(p.strokes) for p in pieces])[strokes]
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        lefts, rights, tops, bottoms = (
            extreme.reduceat(values, firsts)
            for values in (beads.real, beads.imag)
            for extreme in (np.minimum, np.maximum)
        )
        middles = np.bincount(owners, beads.real) / np.bincount(owners)
        order = middles.argsort(kind="stable")
        pieces = [pieces[index] for index in order]
        return cls(
            frame, pieces, lefts[order], rights[order], middles[order], (bottoms - tops)[order]
        )

    @property
    def low_dots(self) -> Floats:
        """The columns of the dots that lie on the line."""
        is_small = np.maximum(self.heights, self.rights - self.lefts) < _POINT
        dots = np.flatnonzero(is_small)
        rows = np.array([self.frame.to_strip(self.pieces[dot].points).imag.mean() for dot in dots])
        columns: Floats = self.middles[dots[np.abs(rows - _FOOT) < _DOT]]
        return columns

    @property
    def small_marks(self) -> Floats:
        """The columns of the pieces that could be a full stop, wherever they lie."""
        is_small = np.maximum(self.heights, self.rights - self.lefts) < _LARGEST_STOP
        columns: Floats = self.middles[is_small]
        return columns

    def share(self, first: int, end: int) -> Share:
        """A run of whole pieces."""
        left, right = self.lefts[first:end].min(), self.rights[first:end].max()
        return Share(self.pieces[first:end], left, right, is_whole=True)

    def allot(self, labels: Sequence[str], columns: Floats) -> list[Share]:
        """Every piece goes to some character, whole or in parts, and every character gets some."""
        borders = borders_between(labels, columns)
        homes = borders.searchsorted(self.middles)
        is_flat = self.heights < _DOT
        dotted = np.flatnonzero([label in ("i", "j") for label in labels])
        for dot in (
            np.flatnonzero(is_flat & (self.rights - self.lefts < _DOT)) if len(dotted) else ()
        ):
            nearest = dotted[np.abs(columns[dotted] - self.middles[dot] + 2).argmin()]
            if (
                labels[homes[dot]].isalpha()
                and abs(columns[nearest] - self.middles[dot]) < _REACH_OF_DOT
            ):
                homes[dot] = nearest
        # A piece is cut only for a character that would otherwise have no body.
        bodies = np.bincount(homes, np.where(is_flat, 0, self.heights), len(labels))
        is_sign = np.array([not label.isalnum() for label in labels])
        is_bare = np.where(is_sign, np.bincount(homes, minlength=len(labels)) == 0, bodies == 0)
        firsts = np.minimum(columns.searchsorted(self.lefts - 1), homes)
        lasts = np.maximum(columns.searchsorted(self.rights + 1) - 1, homes)
        is_long = ~is_flat & ((lasts - firsts >= 2) | (self.rights - self.lefts > 30))

        owned: list[list[tuple[Piece, float, float, Piece]]] = [[] for _ in labels]
        for index, piece in enumerate(self.pieces):
            first, last, home = firsts[index], lasts[index], homes[index]
            is_wanted = not is_flat[index] and is_bare[first : last + 1].any()
            if first == last or not (is_wanted or is_long[index]):
                owned[home].append((piece, self.lefts[index], self.rights[index], piece))
                continue
            edges = [self.lefts[index], *borders[first:last], self.rights[index]]
            for part, cut in self._cut(piece, borders[first:last]).items():
                owned[first + part].append((cut, edges[part], edges[part + 1], piece))
        return [self._gathered(parts, column) for parts, column in zip(owned, columns, strict=True)]

    def _cut(self, piece: Piece, borders: Floats) -> dict[int, Piece]:
        fine = replace(piece, strokes=[self._finely(stroke) for stroke in piece.strokes])
        return divided(fine, borders.searchsorted(self.frame.to_strip(fine.points).real))

    def _finely(self, stroke: Floats) -> Floats:
        """With points added along any long leg, which a border could otherwise not cut."""
        points: Points = stroke[:, 0] + 1j * stroke[:, 1]
        if len(stroke) < 2 or np.abs(np.diff(points)).max() < 4 * self.frame.pixel:
            return stroke
        beads = strung(points / self.frame.pixel, np.zeros(1, np.intp), 1.0)[0] * self.frame.pixel
        return as_xy(beads)

    def _gathered(self, parts: list[tuple[Piece, float, float, Piece]], column: float) -> Share:
        if not parts:  # it was read into a neighbour's ink
            index = np.maximum(self.lefts - column, column - self.rights).argmin()
            cuts = self._cut(self.pieces[index], column + np.array([-4, 4]))
            whole = self.pieces[index]
            parts = [(cuts.get(1, replace(whole)), column - 4, column + 4, whole)]
        pieces, lefts, rights, wholes = zip(*parts, strict=True)
        return Share(list(pieces), min(lefts), max(rights), pieces == wholes, wholes)
