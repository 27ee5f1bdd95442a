"""A cleaned page held one way up: its lines, and their strips in grey."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components
from glyphmap.paper.page.cleaning import Page
from glyphmap.reading.layout.lines import Line, find_lines
from glyphmap.reading.layout.pieces import Piece, pieces_of_blobs
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import Frame

_DOT_INK = 1.5


@dataclass(frozen=True, eq=False)
class Sheet:
    page: Page
    as_shot: list[Piece]
    """In the file's pixels."""
    turns: int = 0
    """By how many quarters, clockwise, it is turned."""

    @cached_property
    def lines(self) -> list[Line]:
        return find_lines([self._turned(piece) for piece in self.as_shot])

    @cached_property
    def cells(self) -> Floats:
        return self._turned_boxes(self.page.cells)

    def is_enclosed(self, boxes: Floats) -> Bools:
        around = self._turned_boxes(self.page.rings)[:, None]
        is_inside = (around[..., :2] < boxes[:, :2]) & (boxes[:, 2:] < around[..., 2:])
        return np.asarray(is_inside.all(axis=2).any(axis=0))

    def in_pixels(self, drawing: Drawing) -> Floats:
        """(2, points): rows and columns of the page's arrays."""
        return drawing.turned(-self.turns).points.T[::-1] / self.page.scale - 0.5

    def darkness_of(self, line: Line) -> float:
        pixels = self.in_pixels(line.drawing)
        values = ndimage.map_coordinates(self.page.darkness, pixels, order=0, mode="nearest")
        return float(np.quantile(values, 0.7))

    def paper_under(self, drawing: Drawing) -> Floats:
        """(points, 3): its colour."""
        shares = self.in_pixels(drawing).T / self.page.ink.shape
        rows, columns = (shares.clip(0, 0.999) * self.page.paper.shape[:2]).astype(np.intp).T
        colours: Floats = self.page.paper[rows, columns]
        return colours

    def draw(self, line: Line, frame: Frame) -> Floats:
        """The page's own greys, wherever the line has ink, and none of its neighbours'."""
        finer = int(np.clip(np.ceil(frame.pixel / self.page.scale), 1, 8))
        drawn = strip.draw(line.drawing, frame)[..., 0] > 0.05
        pen = 1.5 * self.page.pen * self.page.scale / frame.pixel
        y, x = np.nonzero(largest(drawn, 2 * int(min(1.5 + pen / 2, 4)) + 1))
        # Several samples for each of the strip's pixels, or a thin line would slip between them.
        within = (np.arange(finer) + 0.5) / finer
        places = frame.to_page(
            ((x + 1j * y)[:, None] + (within + 1j * within[:, None]).ravel()).ravel()
        )
        samples = Drawing(np.stack([places.real, places.imag], axis=1), np.zeros(1, np.intp))
        greys = ndimage.map_coordinates(self.page.darkness, self.in_pixels(samples), order=1)
        ink: Floats = np.zeros(drawn.shape, np.float32)
        ink[y, x] = greys.reshape(len(x), finer**2).mean(axis=1)
        ink = strip.evenly_dark(ink)
        # A fine pen's dot would shrink to what the network has learned to take for a speck.
        if dots := [
            s for piece in line.pieces if piece.length < frame.pixel for s in piece.strokes
        ]:
            ink = np.maximum(
                ink, strip.draw(Drawing.from_arrays(dots), frame)[..., 0] * _DOT_INK
            ).clip(0, 1)
        return strip.without_pen(ink)

    def _turned_boxes(self, boxes: Floats) -> Floats:
        corners = Drawing(boxes.reshape(-1, 2), np.zeros(1, np.intp)).turned(self.turns).points
        return np.sort(corners.reshape(-1, 2, 2), axis=1).reshape(-1, 4)

    def _turned(self, piece: Piece) -> Piece:
        if not self.turns:
            return piece
        return replace(piece, strokes=Drawing.from_arrays(piece.strokes).turned(self.turns).strokes)


def traced(ink: Bools, page: Page, limits: Limits) -> list[Piece]:
    return pieces_of_blobs(ink, components(ink)[0], page.scale, limits)


def is_same_paper(one: Floats, other: Floats) -> Bools:
    """Whether colours, (..., 3), differ no more than light and shade would make them."""
    greys = [colour.mean(axis=-1, keepdims=True) + 0.02 for colour in (one, other)]
    is_same_tint = np.abs(one / greys[0] - other / greys[1]).max(axis=-1) < 0.15
    is_same: Bools = is_same_tint & (np.abs(np.log(greys[0] / greys[1]))[..., 0] < 0.8)
    return is_same
