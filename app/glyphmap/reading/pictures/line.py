"""One line of a picture, cut out: its strip, and each character's part of its ink."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Self

import numpy as np
from PIL import Image

from glyphmap.arrays import Bools, Floats, as_xy
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.paper.extremes import largest, least
from glyphmap.paper.masks import components, pen_width
from glyphmap.paper.trace import trace
from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.hand.taught import FINENESS, Cutout
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import Piece
from glyphmap.reading.network import strip
from glyphmap.reading.network.strip import HEIGHT, MARGIN, Frame
from glyphmap.reading.pictures import strips
from glyphmap.reading.pictures.picture import OpenedPicture

# In a strip's pixels.
_SHORTEST_RULE = 44  # No letter has so long a level stroke.
_THINNEST_PEN = 0.75  # A finer one is broadened, which takes 0.8 off the photographs' errors.
_THICKEST_RULE = 2.5
_OWN_REACH = 10  # from the middle. Dots and accents come so near, and the neighbours' ink seldom.
_LEAST_GAP = 1.0  # between characters. Less is a crack in a stroke.
_WIDEST_HALF = 16  # of a character, beyond which ink is not its own


@dataclass(frozen=True, eq=False)
class PictureLine:
    ink: Floats
    """Its strip, `FINENESS` times as fine."""
    frame: Frame
    """On the page turned upright, in the file's pixels made square."""
    turns: int
    """By how many quarters, clockwise, the page is turned for that."""
    logit: float
    """The finder's, that it is writing."""

    @classmethod
    def cut(cls, picture: OpenedPicture, found: FoundLine) -> Self:
        ink_in = partial(strips.ink_along, picture.greys, is_light=found.is_light)
        frame = Frame.along(found.middle, found.spread)
        frame = strips.upright(frame, ink_in(frame))
        turns = round(-np.angle(found.direction) / (np.pi / 2)) % 4
        origin, unit = frame.origin * picture.scale + picture.corner, frame.unit * picture.scale
        upright = replace(frame, origin=origin * 1j**turns, unit=unit * 1j**turns)
        ink = ink_in(frame, FINENESS)
        if pen_width(ink > strip.INK) < _THINNEST_PEN * FINENESS:
            ink = largest(ink, 2)
        return cls(ink, upright, turns, found.logit)

    def mirrored(self) -> Self:
        return replace(self, ink=self.ink[:, ::-1])

    def strip(self, stretch: float = 1.0) -> Floats:
        """As a stretched frame would have cut it: the margins stay."""
        width = int((self.frame.width - 2 * MARGIN) * stretch) + 2 * MARGIN
        spare = round(FINENESS * MARGIN * (1 / stretch - 1))
        ink = np.pad(self.ink, ((0, 0), (max(spare, 0),) * 2))
        box = (max(-spare, 0), 0, ink.shape[1] - max(-spare, 0), len(ink))
        # A box averages evenly only where it holds a whole number of pixels.
        how = Image.Resampling.BOX if stretch == 1 else Image.Resampling.BILINEAR
        image = Image.fromarray(ink).resize((width, HEIGHT), how, box)
        return strip.without_pen(strip.evenly_dark(np.asarray(image)))

    def teachable(self, without: Sequence[Box] = ()) -> Cutout:
        """`without` are boxes on the upright page, whose columns are left blank."""
        ink = self.ink.copy()
        for left, top, right, bottom in without:
            sides = np.array([(left, top), (right, bottom), (left, bottom), (right, top)])
            first, last = FINENESS * self.frame.to_strip((sides[:2] + sides[2:]) / 2).real
            ink[:, max(int(first), 0) : max(int(last) + 1, 0)] = 0
        return Cutout.of(ink)

    @cached_property
    def own(self) -> "OwnInk":
        """Without the paper's rules, and without what only the neighbours reach into it."""
        is_ink = self.ink > strip.INK
        is_stem = largest(least(is_ink, (int(FINENESS * _THICKEST_RULE), 1)), (3 * FINENESS, 1))
        level = 1, FINENESS * _SHORTEST_RULE + 1
        is_rule = largest(least(np.pad(largest(is_ink, (3, 1)), ((0, 0), (1, 1))), level), level)
        numbers = components(is_ink & (is_stem | ~is_rule[:, 1:-1]))[0]
        near = np.s_[FINENESS * (HEIGHT // 2 - _OWN_REACH) : FINENESS * (HEIGHT // 2 + _OWN_REACH)]
        is_own = np.bincount(numbers[near].ravel(), minlength=numbers.max() + 1) > 0
        is_own[0] = False
        return OwnInk(np.packbits(is_own[numbers], axis=0), self.frame)

    def traced(self) -> Line:
        return Line(self.own.pieces, float(np.tan(np.angle(self.frame.unit))), is_traced=True)

    def slices(self, columns: Floats, borders: Floats) -> list["Slice"]:
        """For characters that were announced at those columns, and part at those borders."""
        x, y = np.nonzero(self.own.mask.T)
        inked = np.asarray((x + 0.5 + 1j * (y + 0.5)) / FINENESS, complex)
        borders = _in_gaps(borders, columns, np.unique(inked.real))
        lefts = np.maximum(np.append(0, borders), columns - _WIDEST_HALF)
        rights = np.minimum(np.append(borders, self.frame.width), columns + _WIDEST_HALF)
        points = self.frame.to_page(inked)
        bare = self.frame.to_page(columns[:, None] + 0.5j * HEIGHT + np.array([-2 - 2j, 2 + 2j]))
        slices = []
        for left, right, otherwise in zip(lefts, rights, bare, strict=True):
            own = points[slice(*inked.real.searchsorted([left, right]))]
            own, half = own if len(own) else otherwise, self.frame.pixel / FINENESS / 2
            low, high = (np.array([end(own.real), end(own.imag)]) for end in (np.min, np.max))
            slices.append(
                Slice(self.own, left, right, (*(low - half).tolist(), *(high + half).tolist()))
            )
        return slices


def _in_gaps(borders: Floats, columns: Floats, inked: Floats) -> Floats:
    """Each border moved to the widest gap between its two characters, if they have one."""
    moved = borders.copy()
    for number, (first, end) in enumerate(pairwise(inked.searchsorted(columns).tolist())):
        gaps = np.diff(between := inked[first:end])
        if gaps.max(initial=0) > _LEAST_GAP:
            moved[number] = between[gaps.argmax()] + gaps.max() / 2
    return moved


@dataclass(frozen=True, eq=False)
class OwnInk:
    """What is kept of a line once it is read, from which strokes can still be traced."""

    bits: np.ndarray
    frame: Frame

    @property
    def mask(self) -> Bools:
        return np.unpackbits(self.bits, axis=0).view(bool)

    @cached_property
    def pieces(self) -> list[Piece]:
        """The centre lines of each blob."""
        mask = self.mask
        if not mask.any():
            return []
        numbers = components(mask)[0]
        blobs: dict[int, list[Floats]] = {}
        for stroke in trace(mask):
            x, y = stroke[0].astype(int)
            points = self.frame.to_page(stroke @ (1, 1j) / FINENESS)
            strokes = blobs.setdefault(int(numbers[y, x]) or -len(blobs), [])
            strokes.append(as_xy(points))
        return [Piece(strokes, number, is_traced=True) for number, strokes in blobs.items()]

    @cached_property
    def strokes(self) -> list[tuple[Floats, Floats]]:
        """Each with the strip's columns at its points."""
        strokes = (stroke for piece in self.pieces for stroke in piece.strokes)
        return [(stroke, self.frame.to_strip(stroke).real) for stroke in strokes]


@dataclass(frozen=True, eq=False)
class Slice:
    """A character's ink: the line's, between two of its strip's columns."""

    line: OwnInk
    left: float
    right: float
    box: Box
    wholes: Sequence[Piece] = ()
    """It has none of a caller's strokes."""

    @cached_property
    def drawing(self) -> Drawing:
        runs = []
        for stroke, columns in self.line.strokes:
            is_within = (self.left <= columns) & (columns < self.right)
            edges = [0, *np.flatnonzero(np.diff(is_within)) + 1, len(stroke)]
            runs += [stroke[start:end] for start, end in pairwise(edges) if is_within[start]]
        return Drawing.from_arrays(runs or [np.reshape(self.box, (2, 2)).mean(0, keepdims=True)])

    @property
    def is_whole(self) -> bool:
        """Whether no stroke runs on into a neighbour."""
        mask = np.pad(self.line.mask, ((0, 0), (1, 1)))
        sides = [min(int(FINENESS * side), mask.shape[1] - 2) for side in (self.left, self.right)]
        return not any((mask[:, side] & mask[:, side + 1]).any() for side in sides)
