"""A cleaned picture as a surface: its lines have greys, and lie on paper."""

from collections.abc import Sequence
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
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import Piece, drawing_of, pieces_of_blobs
from glyphmap.reading.layout.walls import Walls, sides_of
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import Frame
from glyphmap.reading.surface import Surface

_DOT_INK = 1.5  # times what a stroke of one point leaves
_LEAST_DOT = 0.65  # in squares as wide and as dark as the pen's line
_TOUCHED = 0.05  # the least ink in a strip's pixel that a centre line runs through
# In a strip's pixels: the greys are taken this far beyond the pen's edge, and no further than so.
_HALO, _WIDEST_HALO = 1.5, 4
_MOST_SAMPLES = 8  # each way, for one of a strip's pixels
_DARKER_PIXELS = 0.7  # a quantile, since a centre line is not always in the middle of its ink
_EDGE = 0.012  # of the picture's side, where fingers and other sheets show
# Writing is like other writing within these ratios of height and of darkness.
_OTHER_HEIGHT, _FAINTER = 2.2, 0.6
# Light and shade change a colour's tint and its brightness, as a logarithm, by less than these.
_OTHER_TINT, _OTHER_BRIGHTNESS, _BLACK = 0.15, 0.8, 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet(Surface):
    page: Page
    is_traced: bool = True

    @cached_property
    def walls(self) -> Walls:
        printed = [
            Drawing.from_arrays([side]).turned(self.turns).points
            for side in sides_of(self.page.cells)
        ]
        return Walls.of([*printed, *(s for piece in self.sorted.drawing for s in piece.strokes)])

    def draw(self, line: Line, frame: Frame) -> Floats:
        return strip.without_pen(self._greys(line, frame))

    def teachable(self, line: Line) -> Cutout:
        return Cutout.of(self._greys(line, line.frame, FINENESS))

    def changes_paper(self, points: Floats) -> Bools:
        paper, between = (
            self._paper_under(points),
            self._paper_under((points[1:] + points[:-1]) / 2),
        )
        return ~(_is_same_paper(paper[1:], paper[:-1]) & _is_same_paper(between, paper[1:]))

    def odd_among(self, lines: Sequence[Line], leaders: Sequence[Line]) -> list[bool]:
        """In size, in ink or in the paper under it; or by touching the picture's edge."""
        looks = {
            line: (
                line.height,
                self.darkness_of(line),
                np.median(self._paper_under(line.drawing.points), axis=0),
            )
            for line in lines
        }

        def is_like(line: Line, other: Line) -> bool:
            (height, darkness, paper), (usual, dark, own) = looks[line], looks[other]
            is_same_size = usual / _OTHER_HEIGHT < height < usual * _OTHER_HEIGHT
            return is_same_size and darkness > _FAINTER * dark and bool(_is_same_paper(paper, own))

        def is_at_edge(line: Line) -> bool:
            shares = self._in_pixels(line.drawing.points).T / self.page.ink.shape
            return bool((np.minimum(shares, 1 - shares) < _EDGE).any())

        return [
            line is not leaders[0]
            and (
                (is_at_edge(line) and not is_at_edge(leaders[0]))
                or not any(is_like(line, one) for one in leaders if one is not line)
            )
            for line in lines
        ]

    def darkness_of(self, line: Line) -> float:
        pixels = self._in_pixels(line.drawing.points)
        values = ndimage.map_coordinates(self.page.darkness, pixels, order=0, mode="nearest")
        return float(np.quantile(values, _DARKER_PIXELS))

    def _in_pixels(self, points: Floats) -> Floats:
        """(2, points): rows and columns of the page's arrays."""
        as_shot = Drawing(points, np.zeros(1, np.intp)).turned(-self.turns).points
        return as_shot.T[::-1] / self.page.scale - 0.5

    def _paper_under(self, points: Floats) -> Floats:
        """(points, 3): its colour."""
        shape = np.array(self.page.paper.shape[:2])
        cells = self._in_pixels(points).T / self.page.ink.shape * shape
        colours: Floats = self.page.paper[tuple(cells.clip(0, shape - 1).astype(np.intp).T)]
        return colours

    def _greys(self, line: Line, frame: Frame, fineness: int = 1) -> Floats:
        """The page's greys wherever the line has ink, `fineness` times as fine as its strip."""
        drawn = strip.draw(line.drawing, frame)[..., 0] > _TOUCHED
        half_pen = self.page.pen * self.page.scale / frame.pixel / 2
        is_own = largest(drawn, 2 * int(min(_HALO * (1 + half_pen), _WIDEST_HALO)) + 1)
        y, x = np.nonzero(_enlarged(is_own, fineness))
        # Several samples for each pixel, or a thin line would slip between them.
        finer = int(np.clip(np.ceil(frame.pixel / self.page.scale / fineness), 1, _MOST_SAMPLES))
        within = (np.arange(finer) + 0.5) / finer
        samples: Points = (x + 1j * y)[:, None] + (within + 1j * within[:, None]).ravel()
        places = frame.to_page(samples.ravel() / complex(fineness))
        pixels = self._in_pixels(np.stack([places.real, places.imag], axis=1))
        greys = ndimage.map_coordinates(self.page.darkness, pixels, order=1)
        ink: Floats = np.zeros(np.multiply(drawn.shape, fineness), np.float32)
        ink[y, x] = greys.reshape(len(x), finer**2).mean(axis=1)
        ink = strip.evenly_dark(ink)
        # A fine pen's dot would shrink to what the network has learned to take for a speck.
        if dots := [p for p in line.pieces if p.length < frame.pixel and not p.is_speck]:
            bold = strip.draw(drawing_of(dots), frame)[..., 0] * _DOT_INK
            ink = np.maximum(ink, _enlarged(bold, fineness)).clip(0, 1)
        return ink


def pieces_on(page: Page, limits: Limits) -> list[Piece]:
    """The lines that were lifted off come too, for the sorter to make sense of what they touch."""
    pieces = traced(page.ink, page, limits)
    return pieces + [
        Piece([line], 0, is_traced=True, odds_of_drawing=np.inf) for line in page.drawn
    ]


def traced(ink: Bools, page: Page, limits: Limits) -> list[Piece]:
    if not ink.any():
        return []
    numbers = components(ink)[0]
    pieces = pieces_of_blobs(ink, numbers, page.scale, limits)
    masses = np.bincount(numbers[ink], page.darkness[ink])
    least = _LEAST_DOT * page.pen**2 * masses.sum() / ink.sum()
    return [replace(p, is_speck=p.source < 0 or masses[p.source] < least) for p in pieces]


def _enlarged(pixels: Pixels, times: int) -> Pixels:
    return pixels.repeat(times, axis=0).repeat(times, axis=1)  # type: ignore[return-value]


def _is_same_paper(one: Floats, other: Floats) -> Bools:
    """Whether colours, (..., 3), differ no more than light and shade would make them."""
    greys = [colour.mean(axis=-1, keepdims=True) + _BLACK for colour in (one, other)]
    is_same_tint = np.abs(one / greys[0] - other / greys[1]).max(axis=-1) < _OTHER_TINT
    is_same: Bools = is_same_tint & (
        np.abs(np.log(greys[0] / greys[1]))[..., 0] < _OTHER_BRIGHTNESS
    )
    return is_same
