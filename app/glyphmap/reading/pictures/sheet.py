"""A cleaned page held one way up: its lines, and their strips in grey."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.paper.extremes import Pixels, largest
from glyphmap.paper.masks import components
from glyphmap.paper.page.cleaning import Page
from glyphmap.reading.hand.taught import FINENESS, Cutout
from glyphmap.reading.layout.lines import Line, find_lines
from glyphmap.reading.layout.pieces import Piece, drawing_of, pieces_of_blobs, turned
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import Frame

_DOT_INK = 1.5
_LEAST_DOT = 0.65  # in squares as wide and as dark as the pen's line


@dataclass(frozen=True, eq=False)
class Sheet:
    page: Page
    as_shot: list[Piece]
    """In the file's pixels."""
    turns: int = 0
    """By how many quarters, clockwise, it is turned."""

    @cached_property
    def lines(self) -> list[Line]:
        return find_lines(turned(self.as_shot, self.turns)) if self.as_shot else []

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
        return strip.without_pen(self.greys(line, frame))

    def cut_out(self, line: Line) -> Cutout:
        return Cutout.of(self.greys(line, line.frame, FINENESS))

    def greys(self, line: Line, frame: Frame, fineness: int = 1) -> Floats:
        """The page's greys wherever the line has ink, `fineness` times as fine as its strip."""
        drawn = strip.draw(line.drawing, frame)[..., 0] > 0.05
        pen = 1.5 * self.page.pen * self.page.scale / frame.pixel
        is_own = largest(drawn, 2 * int(min(1.5 + pen / 2, 4)) + 1)
        y, x = np.nonzero(_enlarged(is_own, fineness))
        # Several samples for each pixel, or a thin line would slip between them.
        finer = int(np.clip(np.ceil(frame.pixel / self.page.scale / fineness), 1, 8))
        within = (np.arange(finer) + 0.5) / finer
        samples: Points = (x + 1j * y)[:, None] + (within + 1j * within[:, None]).ravel()
        pixels = self._pixels_at(samples.ravel() / complex(fineness), frame)
        greys = ndimage.map_coordinates(self.page.darkness, pixels, order=1)
        ink: Floats = np.zeros(np.multiply(drawn.shape, fineness), np.float32)
        ink[y, x] = greys.reshape(len(x), finer**2).mean(axis=1)
        ink = strip.evenly_dark(ink)
        # A fine pen's dot would shrink to what the network has learned to take for a speck.
        if dots := [p for p in line.pieces if p.length < frame.pixel and not p.is_speck]:
            bold = strip.draw(drawing_of(dots), frame)[..., 0] * _DOT_INK
            ink = np.maximum(ink, _enlarged(bold, fineness)).clip(0, 1)
        return ink

    def _pixels_at(self, in_strip: Points, frame: Frame) -> Floats:
        places = frame.to_page(in_strip)
        xy = np.stack([places.real, places.imag], axis=1)
        return self.in_pixels(Drawing(xy, np.zeros(1, np.intp)))

    def _turned_boxes(self, boxes: Floats) -> Floats:
        corners = Drawing(boxes.reshape(-1, 2), np.zeros(1, np.intp)).turned(self.turns).points
        return np.sort(corners.reshape(-1, 2, 2), axis=1).reshape(-1, 4)


def traced(ink: Bools, page: Page, limits: Limits) -> list[Piece]:
    numbers = components(ink)[0]
    pieces = pieces_of_blobs(ink, numbers, page.scale, limits)
    masses = np.bincount(numbers[ink], page.darkness[ink])
    least = _LEAST_DOT * page.pen**2 * masses.sum() / ink.sum()
    return [replace(p, is_speck=p.source < 0 or masses[p.source] < least) for p in pieces]


def _enlarged(pixels: Pixels, times: int) -> Pixels:
    return pixels.repeat(times, axis=0).repeat(times, axis=1)  # type: ignore[return-value]


def is_same_paper(one: Floats, other: Floats) -> Bools:
    """Whether colours, (..., 3), differ no more than light and shade would make them."""
    greys = [colour.mean(axis=-1, keepdims=True) + 0.02 for colour in (one, other)]
    is_same_tint = np.abs(one / greys[0] - other / greys[1]).max(axis=-1) < 0.15
    is_same: Bools = is_same_tint & (np.abs(np.log(greys[0] / greys[1]))[..., 0] < 0.8)
    return is_same
