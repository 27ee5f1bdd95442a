"""Take off a page what only holds its writing: rules, underlines, boxes, combs and rings."""

from typing import NamedTuple

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import closed, largest
from glyphmap.paper.page import boxes, rules
from glyphmap.paper.page.blobs import Blobs, by_strength, darkest
from glyphmap.paper.page.light import Contrast
from glyphmap.paper.page.rings import without_rings

# In heights of the writing.
_SHORTEST_RULE, _SHORTEST_UPRIGHT_RULE = 3.2, 5.0


class Unprinted(NamedTuple):
    ink: Bools
    cells: Floats
    """(cells, 4): the boxes of a form that hold one character each."""
    rings: Floats
    """(rings, 4): the bounds of what was drawn around other ink."""


def without_print(ink: Bools, contrast: Contrast) -> Unprinted:
    cells = boxes.find_cells(ink, contrast.pen)
    # Rings go first, or their flatter stretches would be taken for rules.
    ink, rings = without_rings(ink & ~cells.walls, contrast.darkness)
    ink |= cells.walls
    # Rules tie the letters together, so their size shows only once the longest lines are gone.
    longest = max(0.3 * max(ink.shape), 30 * contrast.pen)
    level, upright = _runs(ink, longest, longest)
    rest = by_strength(_lifted(ink & ~cells.walls, level, upright, contrast), contrast.darkness)[0]
    is_ruled = _spans(level) or _spans(upright.T)
    if not is_ruled and len(rest) <= 5 and len(rest.y) < (level | upright).sum():
        rest = Blobs.of(ink & ~cells.walls)  # the long strokes are those of a large character
    height = max(rest.text_height, darkest(rest, contrast.darkness).text_height, 10)
    lengths = height * np.array([_SHORTEST_RULE, _SHORTEST_UPRIGHT_RULE])
    if is_ruled or len(rest) > 12:
        lengths = np.minimum(lengths, max(longest, 1.6 * rest.text_height))
    level, upright = _runs(ink, *lengths)
    comb = boxes.find_teeth(ink & ~cells.walls, level, contrast.pen)
    if (walls := cells.walls | comb.walls).any():
        level |= boxes.straight(walls, 2 * contrast.pen + 5, axis=1, slack=1)
        upright |= walls & ~level
    return Unprinted(
        _lifted(ink, level, upright, contrast), np.vstack([cells.places, comb.places]), rings
    )


def _runs(ink: Bools, level: float, upright: float) -> tuple[Bools, Bools]:
    return rules.straight_runs(ink, level), rules.straight_runs(ink.T, upright).T


def _lifted(ink: Bools, level: Bools, upright: Bools, contrast: Contrast) -> Bools:
    if not (printed := level | upright).any():
        return ink
    rest = ink & ~rules.lifted(level, ink, contrast.darkness, contrast.colours)
    sideways = upright.T, rest.T, contrast.darkness.T, contrast.colours.transpose(0, 2, 1)
    rest &= ~rules.lifted(*sideways).T
    # A fine stroke that crosses a line is cut by lifting it, and is joined again.
    left = Blobs.of(ink & closed(rest, 5))
    # Where lines cross they are thick, and so are left behind as if they were writing.
    along = left.sums(largest(printed, 3)[left.y, left.x]) / left.areas
    return left.only((along < 0.8) | (left.sides[0] > 5 * contrast.pen + 10)).ink


def _spans(runs: Bools) -> bool:
    return bool(runs[:, :3].any() and runs[:, -3:].any())
