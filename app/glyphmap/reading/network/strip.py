"""A line of writing as the network sees it: level, upright, and of a fixed height.

Points are complex numbers, with y downward. The shipped network was trained on these strips, so
a change here means training it again.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints, Points
from glyphmap.ink.drawing import Drawing

NAME = "strip-1"
"""A stored hand names the strip that it was tuned on, so a changed one needs another name."""
HEIGHT = 32
CHANNELS = ("ink", "rightward", "downward", "landing")
MARGIN = 8
INK = 0.4
"""The darkness from which a picture's pixel counts as ink."""

# Lengths in a Frame are in spreads: standard deviations of the ink's height.
PIXELS_PER_SPREAD = HEIGHT / 7
WIDEST_GAP = 9.0
# A letter may reach a little over its cell's wall. One with no gap by it runs through a word.
_PAST_WALL, _LEAST_GAP_AT_WALL = 0.5, 0.6
_BASELINE_REACH = 8
_USUAL_DENSITY = 1.6
_MOST_SPREADS_PER_STROKE = 500
_MOST_BEADS = 400_000


@dataclass(frozen=True, eq=False)
class Frame:
    """The way from the page to the strip, and back."""

    origin: complex
    unit: complex
    """One spread along the line, on the page."""
    middle: tuple[Floats, Floats]
    """The line's curve: some x, and the y of the ink's middle at each."""
    slant: float
    columns: tuple[Floats, Floats]
    """Some x, and where each is once wide gaps are closed."""
    stretch: float = 1.0
    zoom: float = 1.0

    @classmethod
    def around(
        cls,
        drawing: Drawing,
        widest_gap: float = WIDEST_GAP,
        slope: float = 0,
        walls: Floats | None = None,
    ) -> Self:
        """`slope` is the page's, which a short line follows. A gap is opened at each wall."""
        origin, unit = _level(drawing, slope)
        beads, strokes = strung(as_points(drawing.points, origin, unit), drawing.starts, 0.5)
        middle = middle_of(beads)
        beads = beads - 1j * np.interp(beads.real, *middle)
        shrink = max(float(beads.imag.std()), 0.6)
        beads, unit, middle = (
            beads / shrink,
            unit * shrink,
            (middle[0] / shrink, middle[1] / shrink),
        )
        moves = np.diff(beads)[np.diff(strokes) == 0]
        slant = slant_of(moves)
        x = np.sort(beads.real - slant * beads.imag)
        stretch = stretch_of(np.abs(moves.imag).sum(), x)
        parted = as_points(np.zeros((0, 2)) if walls is None else walls, origin, unit).real
        return cls(origin, unit, middle, slant, _with_even_gaps(x, widest_gap, parted), stretch)

    @classmethod
    def along(cls, middle: Points, spread: float) -> Self:
        """For a line whose middle runs through those points, from its start to its end."""
        heading = middle[-1] - middle[0] or 1
        unit = spread * heading / abs(heading)
        level = (middle - middle[0]) / unit
        ends = np.array([0, max(level[-1].real, 1e-3)])
        curve = np.maximum.accumulate(level.real), level.imag
        return cls(complex(middle[0]), complex(unit), curve, 0.0, (ends, ends))

    @property
    def ends(self) -> tuple[complex, complex]:
        """Of its middle, on the page."""
        first, last = (self.columns[0][[0, -1]] + 1j * self.middle[1][[0, -1]]).tolist()
        return first * self.unit + self.origin, last * self.unit + self.origin

    @property
    def width(self) -> int:
        return int(self.columns[1][-1] * self._pixels_along) + 2 * MARGIN + 1

    @property
    def pixel(self) -> float:
        """The height of one of the strip's pixels, on the page."""
        return abs(self.unit) / (PIXELS_PER_SPREAD * self.zoom)

    def stretched(self, factor: float) -> Self:
        return replace(self, stretch=self.stretch * factor)

    def to_strip(self, xy: Floats) -> Points:
        """(n, 2) on the page to the strip's pixels."""
        level = as_points(xy, self.origin, self.unit)
        y = level.imag - np.interp(level.real, *self.middle)
        x = _extrapolated(level.real - self.slant * y, *self.columns)
        pixels: Points = x * self._pixels_along + 1j * y * PIXELS_PER_SPREAD * self.zoom
        return pixels + complex(MARGIN, HEIGHT / 2)

    def to_page(self, pixels: Points) -> Points:
        y = (pixels.imag - HEIGHT / 2) / (PIXELS_PER_SPREAD * self.zoom)
        closed = (pixels.real - MARGIN) / self._pixels_along
        x = _extrapolated(closed, *self.columns[::-1]) + self.slant * y
        page: Points = (x + 1j * (y + np.interp(x, *self.middle))) * self.unit + self.origin
        return page

    @property
    def _pixels_along(self) -> float:
        return PIXELS_PER_SPREAD * self.zoom * self.stretch


def draw(drawing: Drawing, frame: Frame) -> Floats:
    """(HEIGHT, width, CHANNELS): how much ink each pixel has, and how the pen moved there."""
    return inked(frame.to_strip(drawing.points), drawing.starts, frame.width)


def inked(points: Points, starts: Ints, width: int) -> Floats:
    """Likewise, for strokes that are in the strip's pixels already."""
    beads, strokes = strung(points, starts, 0.6)
    lands = np.diff(strokes, prepend=-1) != 0
    lifts = np.roll(lands, -1)
    moves = np.where(lands, 0, beads - np.roll(beads, 1))
    # A stroke's ends are rounded, which is also what makes a dot visible.
    ink = np.abs(moves) + np.where(lands, 0.8, 0.5 * lifts)
    values = (ink, moves.real, moves.imag, 1.5 * lands - 1.5 * lifts)
    return np.stack(_spread(beads, values, width), axis=-1, dtype=np.float32)


def with_plain_pen(strip: Floats) -> Floats:
    """What `draw` gave, with no pixel darker than black however often the pen passed."""
    return (1.25 * strip).clip(-1, 1)


def evenly_dark(ink: Floats) -> Floats:
    """A picture's ink scaled so that its strokes are about black, be they pencil or marker."""
    dark = np.sort(ink[ink > 0.2 * ink.max()])
    return (ink / dark[int(0.85 * len(dark))]).clip(0, 1) if len(dark) else ink


def stretched(ink: Floats, factor: float) -> Floats:
    """(HEIGHT, width) of ink as a stretched frame would have drawn it: the margins stay."""
    columns = (np.arange(int((ink.shape[1] - 2 * MARGIN) * factor) + 2 * MARGIN) - MARGIN) / factor
    known = np.arange(ink.shape[1]) - MARGIN
    return np.array([np.interp(columns, known, row) for row in ink], np.float32)


def without_pen(ink: Floats) -> Floats:
    """(HEIGHT, width) of ink as a strip, for a picture, which can't say how the pen moved."""
    strip = np.zeros((*ink.shape, len(CHANNELS)), np.float32)
    strip[..., 0] = ink
    return strip


def _spread(beads: Points, values: tuple[Floats, ...], width: int) -> list[np.ndarray]:
    """Share each bead's values among the four pixels around it."""
    x, y = (beads.real - 0.5).clip(0, width - 1.001), (beads.imag - 0.5).clip(0, HEIGHT - 1.001)
    column, row = x.astype(np.intp), y.astype(np.intp)
    right, down = x - column, y - row
    pixels = (row * width + column + np.array([[0], [1], [width], [width + 1]])).ravel()
    shares = np.array(
        [(1 - right) * (1 - down), right * (1 - down), (1 - right) * down, right * down]
    )
    shares *= np.abs(beads.imag - HEIGHT / 2) < HEIGHT / 2 + 1
    return [
        np.bincount(pixels, (shares * value).ravel(), HEIGHT * width).reshape(HEIGHT, width)
        for value in values
    ]


def as_points(xy: Floats, origin: complex, unit: complex) -> Points:
    points: Points = (xy[:, 0] + 1j * xy[:, 1] - origin) / unit
    return points


def strung(points: Points, starts: Ints, spacing: float) -> tuple[Points, Ints]:
    """Evenly spaced beads along the strokes, two or more on each, and each one's stroke."""
    steps = np.abs(np.diff(points, prepend=points[0]))
    steps[starts] = 1
    travelled = steps.cumsum()
    begins = travelled[starts]
    lengths = travelled[np.append(starts[1:], 0) - 1] - begins
    counts = (lengths / max(spacing, lengths.sum() / _MOST_BEADS)).astype(np.intp) + 2
    strokes = np.arange(len(starts)).repeat(counts)
    along = np.arange(len(strokes)) - (counts.cumsum() - counts)[strokes]
    stops = begins[strokes] + along * (lengths / (counts - 1))[strokes]
    return np.interp(stops, travelled, points), strokes


def _level(drawing: Drawing, expected: float) -> tuple[complex, complex]:
    """The ink's centre, and one spread along its slope."""
    left, top, right, bottom = drawing.box
    corner, size = complex(left, top), max(right - left, bottom - top, 1e-100)
    spacing = max((bottom - top) / size / 24, 1e-4)
    beads, strokes = strung(as_points(drawing.points, corner, size), drawing.starts, spacing)
    centre = beads.mean()
    x, y = (beads - centre).real, (beads - centre).imag
    slope = expected
    for _ in range(3):
        # A short word's tall and hanging letters would pass for a slope.
        doubt = 10 * ((y - slope * x) ** 2).sum() + 1e-30
        slope = (x @ y + doubt * expected) / (x @ x + doubt)
    heading = np.exp(1j * np.arctan(slope))
    moves = np.diff(beads / heading)[np.diff(strokes) == 0]
    across, down = np.abs(moves.real).sum(), np.abs(moves.imag).sum()
    # Dashes and dots have no height to go by.
    least = max(across - 4 * down, np.abs(moves).sum() * 2 / _MOST_SPREADS_PER_STROKE)
    spread = max(((beads - centre) / heading).imag.std(), least / 2 / len(drawing.starts))
    has_size = np.ptp(drawing.points, axis=0).any()
    return corner + centre * size, heading * max(spread, 1e-5) * size if has_size else 1


def middle_of(beads: Points) -> tuple[Floats, Floats]:
    """The mean height of the ink nearby, at every spread along the line that has any."""
    x, bins = np.unique(np.rint(beads.real), return_inverse=True)
    offsets = np.arange(-3 * _BASELINE_REACH, 3 * _BASELINE_REACH + 1)
    bell = np.exp(-0.5 * (offsets / _BASELINE_REACH) ** 2)
    moment, mass = (
        np.convolve(np.bincount(bins, values), bell)[offsets[-1] : offsets[0]]
        for values in (beads.imag, None)
    )
    return x, moment / mass


def slant_of(moves: Points) -> float:
    """dx/dy along the stems. A stroke or two say little, or / could not be told from l."""
    slant = 0.0
    for _ in range(2):
        stems = moves[np.abs(moves.real - slant * moves.imag) < 0.8 * np.abs(moves.imag)]
        slant = float(stems.real @ np.sign(stems.imag) / (np.abs(stems.imag).sum() + 12))
    return slant


def stretch_of(stems: float, x: Floats) -> float:
    """What brings a narrow or a wide hand halfway to the usual.

    `stems` is how far its strokes rise and fall in all, and `x` has their places, sorted.
    """
    covered = np.minimum(np.diff(x), 1.5).sum()
    density = (stems + 10 * _USUAL_DENSITY) / (covered + 10)
    return float(np.clip(np.sqrt(density / _USUAL_DENSITY), 0.7, 1.6))


def _with_even_gaps(x: Floats, widest: float, walls: Floats) -> tuple[Floats, Floats]:
    """Any that is wider than `widest`, or has a wall in it, is made that wide."""
    gaps = np.diff(x)
    is_wide = gaps > widest
    for wall in walls.tolist():
        beside = np.maximum(x[:-1] - wall, wall - x[1:]) < _PAST_WALL
        if (gaps * beside).max() > _LEAST_GAP_AT_WALL:
            is_wide[(gaps * beside).argmax()] = True
    wide = np.flatnonzero(is_wide)
    edges = np.sort(np.concatenate([x[:1], x[wide], x[wide + 1], x[-1:]]))
    lengths = np.diff(edges)
    lengths[1::2] = widest
    return edges, np.append(0, lengths.cumsum())


def _extrapolated(values: Floats, known: Floats, images: Floats) -> Floats:
    """As np.interp, but carrying on at the same rate beyond either end."""
    beyond: Floats = values - values.clip(known[0], known[-1])
    return np.interp(values, known, images) + beyond
