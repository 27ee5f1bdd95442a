"""Find the dots and dashes of a broken rule, which would be read as full stops."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import EIGHT_WAYS
from glyphmap.paper.page.blobs import Blobs, quantiles

# An ellipsis has three dots in a row, and "ää" four.
_FEWEST_IN_ROW = 6
# In heights of the writing. A letter that stands on the rule hides about so much of it.
_WIDEST_BREAK = 1.3
# A full stop on the rule has this many times as much ink, for its width, as the rule's own dots.
_BOLDER = 1.9
_HEIGHT_OF_DOT = 1.8  # in the widths that Blobs gives its line
_STEEPEST = 0.1


def without_scraps(ink: Bools, lifted: Bools, darkness: Floats, pen: int) -> Bools:
    """`lifted` are the rules that have been taken off, whose rows the scraps may lie in too."""
    blobs = Blobs.of(ink)
    heights, widths = (blobs.high - blobs.low).T
    # No higher than the pen is wide, give or take a slope, and all of one piece as no letter is.
    thickest = np.minimum(pen, _HEIGHT_OF_DOT * blobs.pens)
    is_flat = heights <= thickest + np.maximum(2, _STEEPEST * widths)
    if is_flat.sum() < _FEWEST_IN_ROW and not (is_flat.any() and lifted.any()):
        return ink
    flat, reach = blobs.only(is_flat), int(_WIDEST_BREAK * blobs.only(~is_flat).text_height)
    rows, _ = ndimage.label(largest(flat.ink | lifted, (3, reach + 1)), EIGHT_WAYS)
    firsts = np.unique(flat.owners, return_index=True)[1]
    numbers, row_of = np.unique(rows[flat.y[firsts], flat.x[firsts]], return_inverse=True)
    is_ruled = (np.bincount(row_of) >= _FEWEST_IN_ROW) | np.isin(numbers, rows[lifted])
    boldness = flat.sums(darkness[flat.y, flat.x]) / widths[is_flat]
    usual = quantiles(boldness, row_of, 0.5, np.ones(len(flat)))
    if lifted.any():
        of_rules = darkness[lifted].sum() / (lifted[1:] & ~lifted[:-1]).sum().clip(1)
        usual = np.where(np.bincount(row_of)[row_of] >= _FEWEST_IN_ROW, usual, of_rules)
    is_kept = ~is_flat
    is_kept[is_flat] = ~is_ruled[row_of] | (boldness > _BOLDER * usual)
    return blobs.only(is_kept).ink
