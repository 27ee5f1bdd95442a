"""Take off a page what only holds its writing: rules, underlines, boxes and combs."""

from typing import NamedTuple

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import closed, largest
from glyphmap.paper.page import boxes, rules
from glyphmap.paper.page.blobs import Blobs
from glyphmap.paper.page.light import Contrast
from glyphmap.paper.page.litter import by_strength, darkest

# In heights of the writing.
_SHORTEST_RULE, _SHORTEST_UPRIGHT_RULE = 3.2, 5.0
_DARKNESS_OF_DRAWN = 0.7  # of the ink's
_REACH_OF_STRIKE, _SHARE_OF_STRIKE = 0.2, 0.45  # in heights of the writing; and of its length
_STROKES_OF_SCRIBBLE = 3.5
_MOST_DRAWN = 14  # each way. More are the paper's own.
# Before the writing's height is known: of the picture's side, and in pens.
_SURELY_RULE, _SURELY_RULE_IN_PENS = 0.3, 30
_BLOBS_OF_CHARACTER, _BLOBS_OF_TEXT = 5, 12  # at most, and at least
_LEAST_HEIGHT = 10  # pixels
_LONGEST_STEM = 1.6  # in heights, on a page that is known to be ruled or full of writing
_WIDEST_CUT, _FRINGE = 5, 3  # pixels
# A knot where two lines crossed lies so much along them, and is no larger than so many pens.
_ALONG_LINES, _LARGEST_KNOT = 0.8, 5


class Unprinted(NamedTuple):
    ink: Bools
    cells: Floats
    """(cells, 4): the boxes of a form or a table."""
    drawn: Bools
    """The lines that may be a pen's, whole."""


def without_print(ink: Bools, contrast: Contrast) -> Unprinted:
    cells = boxes.find_cells(ink, contrast.pen)
    # Rules tie the letters together, so their size shows only once the longest lines are gone.
    longest = max(_SURELY_RULE * max(ink.shape), _SURELY_RULE_IN_PENS * contrast.pen)
    level, upright = _runs(ink, longest, longest)
    rest = by_strength(_lifted(ink & ~cells.walls, level, upright, contrast), contrast.darkness)[0]
    is_ruled = _spans(level) or _spans(upright.T)
    if not is_ruled and len(rest) <= _BLOBS_OF_CHARACTER and len(rest.y) < (level | upright).sum():
        rest = Blobs.of(ink & ~cells.walls)  # the long strokes are those of a large character
    height = max(rest.text_height, darkest(rest, contrast.darkness).text_height, _LEAST_HEIGHT)
    lengths = height * np.array([_SHORTEST_RULE, _SHORTEST_UPRIGHT_RULE])
    if is_ruled or len(rest) > _BLOBS_OF_TEXT:
        lengths = np.minimum(lengths, max(longest, _LONGEST_STEM * rest.text_height))
    level, upright = _runs(ink, *lengths)
    comb = boxes.find_teeth(ink & ~cells.walls, level, contrast.pen)
    if (walls := cells.walls | comb.walls).any():
        level |= boxes.straight(walls, 2 * contrast.pen + _WIDEST_CUT, axis=1, slack=1)
        upright |= walls & ~level
    dark = np.median(contrast.darkness[rest.ink]) if rest else 0
    is_dark = contrast.darkness > _DARKNESS_OF_DRAWN * dark
    drawn = _drawn(level, is_dark) | _drawn(upright.T, is_dark.T).T
    strikes = _strikes(drawn & level & ~walls, ink & is_dark, contrast.pen, height)
    ink = _lifted(ink, level & ~strikes, upright, contrast)
    return Unprinted(ink, np.vstack([cells.places, comb.places]), drawn & ~strikes)


def _drawn(runs: Bools, is_dark: Bools) -> Bools:
    """Those level lines that are as dark as the ink, and don't run right across the page."""
    if not runs.any():
        return runs
    lines = Blobs.of(runs)
    is_inked = lines.sums(is_dark[lines.y, lines.x]) > lines.areas / 2
    is_across = (lines.low[:, 1] < _FRINGE) & (lines.high[:, 1] > runs.shape[1] - _FRINGE)
    return lines.only(is_inked & ~is_across & (is_inked.sum() <= _MOST_DRAWN)).ink


def _strikes(runs: Bools, ink: Bools, pen: int, height: float) -> Bools:
    """Those with ink close above and below. They cross words out, and stay to be seen doing so."""
    if not runs.any():
        return runs
    lines, reach = Blobs.of(runs), int(_REACH_OF_STRIKE * height)
    near = largest(ink, (reach, int(height)))
    above, below = (
        near[(lines.y + side * (pen + 2 + reach // 2)).clip(0, len(ink) - 1), lines.x]
        for side in (-1, 1)
    )
    is_through = lines.sums(above & below) > _SHARE_OF_STRIKE * lines.areas
    is_to_and_fro = lines.areas > _STROKES_OF_SCRIBBLE * pen * lines.sides[1]
    return lines.only(is_through | is_to_and_fro & (lines.sides[0] < 2 * height)).ink


def _runs(ink: Bools, level: float, upright: float) -> tuple[Bools, Bools]:
    return rules.straight_runs(ink, level), rules.straight_runs(ink.T, upright).T


def _lifted(ink: Bools, level: Bools, upright: Bools, contrast: Contrast) -> Bools:
    if not (printed := level | upright).any():
        return ink
    rest = ink & ~rules.lifted(level, ink, contrast.darkness, contrast.colours)
    sideways = upright.T, rest.T, contrast.darkness.T, contrast.colours.transpose(0, 2, 1)
    rest &= ~rules.lifted(*sideways).T
    # A fine stroke that crosses a line is cut by lifting it, and is joined again.
    left = Blobs.of(ink & closed(rest, _WIDEST_CUT))
    # Where lines cross they are thick, and so are left behind as if they were writing.
    along = left.sums(largest(printed, _FRINGE)[left.y, left.x]) / left.areas
    return left.only(
        (along < _ALONG_LINES) | (left.sides[0] > _LARGEST_KNOT * (contrast.pen + 2))
    ).ink


def _spans(runs: Bools) -> bool:
    return bool(runs[:, :_FRINGE].any() and runs[:, -_FRINGE:].any())
