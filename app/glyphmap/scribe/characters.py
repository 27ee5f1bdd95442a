"""Write one character in a hand. Lengths are in capital heights, with y upward."""

import cmath
from dataclasses import dataclass
from itertools import pairwise
from random import Random

import numpy as np

from glyphmap.arrays import Floats, Points
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.letters import NO_DOT, SLASH, Letter, parts_of
from glyphmap.scribe.pen import Run

SCRIBBLE = "\N{REPLACEMENT CHARACTER}"
"""In a text, stands for a shape that is no character."""

_BORROWS_CAPITAL = "abefghlnrt"
_BORROWS_SMALL = "AEHIMNTUY"
_SET_BY_SMALL_LETTERS = ",.:;-"
# Each accent as strokes, within a square of side 1 about its middle.
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": [[-0.45 + 0.45j, 0.45 - 0.45j]],
    "\N{COMBINING ACUTE ACCENT}": [[0.45 + 0.5j, -0.4 - 0.45j]],
    "\N{COMBINING CIRCUMFLEX ACCENT}": [[-0.65 - 0.4j, -0.1 + 0.4j, 0.1 + 0.4j, 0.65 - 0.4j]],
    "\N{COMBINING TILDE}": [[-0.9 - 0.25j, -0.4 + 0.25j, 0.35 - 0.2j, 0.9 + 0.3j]],
    "\N{COMBINING DIAERESIS}": [[-0.5 + 0j], [0.5 + 0j]],
    "\N{COMBINING CEDILLA}": [[0.9j, 0.3j, 0.45 - 0.1j, -0.4 - 0.7j]],
    "\N{COMBINING COMMA BELOW}": [[0.15 + 0.2j, 0.1 - 0.3j, -0.25 - 0.8j]],
    "\N{COMBINING OGONEK}": [[0.8 + 0.8j, 0.25 + 0j, 0.45 - 0.6j, 1.1 - 0.5j]],
    "\N{COMBINING CARON}": [[-0.6 + 0.4j, -0.08 - 0.4j, 0.08 - 0.4j, 0.65 + 0.45j]],
    "\N{COMBINING BREVE}": [[-0.7 + 0.35j, -0.35 - 0.25j, 0.35 - 0.25j, 0.7 + 0.35j]],
    "\N{COMBINING RING ABOVE}": [[0.5j, -0.5 + 0j, -0.5j, 0.5 + 0j, -0.1 + 0.5j]],
    "\N{COMBINING DOT ABOVE}": [[0j]],
    "\N{COMBINING DOUBLE ACUTE ACCENT}": [
        [-0.15 + 0.55j, -0.55 - 0.45j],
        [0.7 + 0.55j, 0.3 - 0.45j],
    ],
    NO_DOT: [],
}
_BELOW = "\N{COMBINING CEDILLA}\N{COMBINING COMMA BELOW}\N{COMBINING OGONEK}"
# What hasty writers put instead: a bar for a hook or for two dots, and two ticks for two dots.
_HASTY_ACCENTS = {
    "\N{COMBINING CARON}": [[-0.6 + 0.3j, -0.1 - 0.25j, 0.7 + 0.3j]],
    "\N{COMBINING BREVE}": [[-0.7 + 0j, 0.7 + 0.1j]],
    "\N{COMBINING DIAERESIS}": [[-0.45 + 0.25j, -0.5 - 0.2j], [0.5 + 0.25j, 0.45 - 0.2j]],
}


@dataclass(frozen=True, eq=False)
class Written:
    """A character whose body starts at x = 0."""

    runs: list[Run]
    width: float
    exit_run: int
    """The run that the pen would leave for the next letter."""
    is_cursive: bool


def write(
    character: str, index: int, hand: Hand, rng: Random, *, height: float, is_joined: bool
) -> Written:
    """`height` scales it, and `is_joined` says that the pen arrives from the letter before."""
    base, *accents = list(parts_of(character))
    letter, heights = _letter(base, hand, rng, is_joined)
    knots = _sized(letter.knots, heights, base, hand, rng)
    knots = knots.real * height**0.5 + 1j * knots.imag * height
    bounds = list(pairwise([*letter.starts, len(knots)]))
    is_dotted = base in "ij" and len(bounds) > 1
    if is_dotted and (accents or rng.random() < (0.07 + 0.1 * hand.cursive) * hand.sloppiness):
        bounds, is_dotted = bounds[:-1], False

    body = knots[: bounds[0][1] if letter.is_cursive and base.islower() else bounds[-1][1]]
    # Loops, tails and bars reach over and under their neighbours.
    level = body[(body.imag > -0.1) & (body.imag < hand.x_height + 0.1)]
    reach = (level if base.islower() and len(level) > 1 else body).real
    knots = knots - reach.min()
    width = float(np.ptp(reach))

    size = hand.x_height if base.islower() else 0.8
    strokes = [(knots[start:end], letter.sharp[start:end]) for start, end in bounds]
    for number, (points, sharp) in enumerate(strokes[1:], 1):
        if is_dotted:
            drift = complex(rng.gauss(0.04, 0.08) * (1 + hand.cursive), rng.gauss(0.02, 0.08))
            strokes[number] = points + drift * hand.sloppiness, sharp
        else:
            strokes[number] = _misplaced(points, base in "tfT", size, hand, rng), sharp
    for accent in accents:
        marks = _accent(accent, width, float(body.imag.max()), base, hand, rng)
        strokes += [(points, np.zeros(len(points), bool)) for points in marks]

    if hand.serif and base.isalpha():
        strokes += [
            (serif, np.ones(2, bool)) for points, _ in strokes for serif in _serifs(points, hand)
        ]

    runs = []
    for points, sharp in strokes:
        inked = _dot(points[0], hand, rng) if len(points) == 1 else points
        corners = sharp if len(inked) == len(sharp) else np.zeros(len(inked), bool)
        runs.append(Run(inked, corners, np.full(len(inked), index)))
    runs_on_from_bar = base in "tf" and rng.random() < 0.3
    leaves_first = is_dotted or (letter.is_cursive and base.islower() and not runs_on_from_bar)
    return Written(runs, width, 0 if leaves_first else len(bounds) - 1, letter.is_cursive)


def _letter(base: str, hand: Hand, rng: Random, is_joined: bool) -> tuple[Letter, list[float]]:
    """The form, and the heights at which its -10, 0, 10 and 20 are written."""
    if base == SCRIBBLE:
        return _scribble(rng), [-0.5, 0, 0.5, 1]
    small = [-hand.descender, 0, hand.x_height, max(hand.ascender, hand.x_height + 0.18)]
    heights = small if base.islower() or base in _SET_BY_SMALL_LETTERS else [-0.45, 0, 0.5, 1]
    if rng.random() < hand.mixes_case:
        if base in _BORROWS_CAPITAL and not is_joined:
            top = 1.1 * hand.x_height if base in "aenr" else 0.9
            base, heights = base.upper(), [-0.3, 0, top / 2, top]
        elif base in _BORROWS_SMALL:
            base, heights = base.lower(), [-0.2, 0, 0.6 if base in "HIT" else 0.9, 1]
    bare, full = hand.form_of(base, rng)
    chance = (1 if is_joined else hand.flourish) if bare.is_cursive else 0.4
    return full if rng.random() < chance else bare, heights


def _sized(knots: Points, heights: list[float], base: str, hand: Hand, rng: Random) -> Points:
    """The form's knots in the hand's proportions, and differently every time."""
    sloppy, uneven, gauss = hand.sloppiness, hand.unevenness, rng.gauss
    low, _, middle, high = heights
    noise: Floats = np.array([gauss(0, 1) for _ in range(2 * len(knots))]).reshape(2, -1)
    extent = np.array([[np.ptp(knots.real)], [np.ptp(knots.imag)]]).clip(0, 16)
    x, y = np.array([knots.real, knots.imag]) + noise * sloppy * 0.014 * (extent + extent.max())
    middle *= 1 + gauss(0, 0.1 * uneven if base.islower() else 0.09 * sloppy)
    low, high = low * (1 + gauss(0, 0.15 * uneven)), high * (1 + gauss(0, 0.07 * uneven))
    y = np.interp(
        y, [-20, 0, 10, 20, 30], [2 * low, 0, middle, max(high, middle + 0.1), high + 0.5]
    )
    unit = hand.width * (0.012 + heights[2] / 13) if base.islower() else hand.capital_width / 20
    x = x * unit * rng.lognormvariate(0, 0.06 + 0.09 * sloppy)
    x += gauss(0, 0.09 * sloppy) * (y - middle / 2)
    y += gauss(hand.climb, 0.07 * sloppy) * (x - x.mean()) + gauss(0, 0.03 * uneven)
    if not base.isalnum():
        y += gauss(0, 0.05 * uneven)
    sized: Points = x + 1j * y
    return sized


def _misplaced(points: Points, is_bar: bool, size: float, hand: Hand, rng: Random) -> Points:
    """A later stroke never lands just where it should, and a bar tends to grow."""
    middle = points.mean()
    stretch = rng.lognormvariate(
        0.12 if is_bar else 0, (0.22 if is_bar else 0.06) * hand.sloppiness
    )
    shift = complex(rng.gauss(0, 0.05), rng.gauss(0, 0.04)) * size * hand.sloppiness
    if not is_bar and rng.random() < 0.08 * hand.sloppiness:  # it misses the stem
        shift += rng.uniform(0.05, 0.22) * size
    if is_bar and rng.random() < 0.1 * hand.cursive:
        stretch *= rng.uniform(1.5, 2.8)
    if is_bar and rng.random() < 0.15 * hand.cursive:  # dashed off afterwards, and late
        shift += complex(rng.uniform(0.05, 0.25), rng.uniform(0, 0.12))
    moved: Points = middle + (points - middle) * stretch + shift * (1.6 if is_bar else 1)
    return moved


def _serifs(stroke: Points, hand: Hand) -> list[Points]:
    """A short bar across each end of a stroke that ends steeply."""
    ends = (
        [(stroke[end], stroke[end] - stroke[inner]) for end, inner in ((0, 1), (-1, -2))]
        if len(stroke) > 1
        else []
    )
    bar = hand.serif * np.array([-0.5, 0.5])
    return [end + bar for end, move in ends if abs(move.imag) > max(2 * abs(move.real), 0.25)]


def _accent(
    accent: str, width: float, top: float, base: str, hand: Hand, rng: Random
) -> list[Points]:
    if accent == SLASH:
        return [_slash(width, top, base, rng)]
    size = rng.uniform(0.16, 0.3)
    y = -0.7 * size if accent in _BELOW else top + size / 2 + rng.uniform(0.06, 0.22)
    middle = complex(width / 2 + rng.gauss(0.02, 0.05 * hand.sloppiness), y)
    strokes = _ACCENTS[accent]
    if rng.random() < 0.2 * hand.sloppiness:
        strokes = _HASTY_ACCENTS.get(accent, strokes)
    if accent == "\N{COMBINING CARON}" and base in "dt" and rng.random() < 0.6:
        middle, strokes = complex(width + 0.17, top), [[0.15 + 0.5j, -0.1 - 0.5j]]
    turn = cmath.rect(size * (1 if base.islower() else 1.15), rng.gauss(0, 0.15))
    return [middle + turn * np.array(stroke) for stroke in strokes]


def _slash(width: float, top: float, base: str, rng: Random) -> Points:
    """Right through an o. On an l it is short and rises, or in joined-up Polish lies on top."""
    if base in "oO":
        middle, half = complex(width, top) / 2, complex(width, top) * rng.uniform(0.5, 0.7)
        return middle + half * np.array([1, -1])
    stem = width / 2 if base == "l" else 0.1 * width
    is_on_top = base == "l" and rng.random() < 0.25
    middle = complex(stem, top * (1.08 if is_on_top else rng.uniform(0.42, 0.68)))
    half = cmath.rect(
        rng.uniform(0.14, 0.3), rng.uniform(0.1, 0.4) if is_on_top else rng.uniform(0.25, 0.8)
    )
    return middle + half * np.array([-1, 1])


def _dot(at: complex, hand: Hand, rng: Random) -> Points:
    """A tap, a short stroke or a tiny ring."""
    length = hand.dot * rng.uniform(0.3, 1.3)
    if rng.random() < 0.12:
        ring: Points = at + length / 2 * np.exp(1j * (np.linspace(0, 7, 6) + rng.uniform(0, 6)))
        return ring
    # A full stop that runs downward would be a comma.
    angle = rng.gauss(-0.3, 0.7) if at.imag < 0.2 and length > 0.07 else rng.uniform(-3.1, 3.1)
    return at + cmath.rect(length / 2, angle) * np.array([-1, 1])


def _scribble(rng: Random) -> Letter:
    """A tangle, a zigzag, a coil, a star, or a long edge such as that of a sheet."""
    count = rng.randint(7, 22)
    turns = np.arange(count)
    points = rng.choice(
        [
            np.array([complex(rng.uniform(0, 22), rng.uniform(0, 20)) for _ in turns]),
            turns * rng.uniform(0.5, 1.5) + 20j * (turns % 2),
            20 * (turns % 2) + 20j * turns / count,
            10j + np.linspace(rng.uniform(1, 10), 10, count + 6) * 1j ** np.arange(count + 6),
            turns * 70 / count + 1j * np.cumsum([rng.gauss(0, 3) for _ in turns]),
            10j + 11j * np.exp(np.arange(6) * 0.8j * np.pi),
        ]
    )
    return Letter(points, np.full(len(points), rng.random() < 0.6), [0])
