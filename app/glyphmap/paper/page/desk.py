"""Find where a sheet ends and the desk begins, and drop the desk's grain and the sheet's edge."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.page.blobs import Blobs
from glyphmap.paper.page.litter import darkest

_LEAST_DIFFERENCE = 0.1
_SMALLEST_PICTURE, _WINDOW = 12, (5, 5)  # in the pixels of the very small picture
_SMALLEST_SHEET = 0.05  # of the picture
_SHARP_EDGE = 0.45  # of the whole difference, within that window
_LEAST_WRITING = 0.03  # its outline, over the picture's side
# Like the writing: at least so dark, and at most so broad and so high. A letter is also curly.
_DARK, _BROAD, _HIGH, _CURLY = 0.7, 1.7, 4, 2.6
_SHARE_OF_LETTERS = 0.4  # of such marks off the sheet, if they are writing in a shadow


def off_the_sheet(colours: Floats) -> Bools:
    """Of a very small picture without its ink: what is like its rim and unlike its middle."""
    rim = np.ones(colours.shape[:2], bool)
    rim[1:-1, 1:-1] = False
    if min(rim.shape) < _SMALLEST_PICTURE:
        return np.zeros_like(rim)
    rows, columns = (slice(length // 4, -length // 4) for length in colours.shape[:2])
    middle = colours[rows, columns].reshape(-1, 3)
    desk = np.median(colours[rim], axis=0)
    apart = np.linalg.norm(middle - desk, axis=1)
    towards_paper = np.median(middle[apart >= np.median(apart)], axis=0) - desk
    if (difference := np.linalg.norm(towards_paper)) < _LEAST_DIFFERENCE:
        return np.zeros_like(rim)
    is_paper = (colours - desk) @ towards_paper > difference**2 / 2
    sheet = ndimage.binary_fill_holes(ndimage.binary_opening(is_paper, np.ones(_WINDOW, bool)))
    inner = ndimage.binary_erosion(sheet, border_value=1)
    # A sheet has a sharp edge, where a pool of light has none.
    steps = ndimage.morphological_gradient(colours @ towards_paper, _WINDOW)[sheet & ~inner]
    is_sheet = (
        sheet.mean() > _SMALLEST_SHEET
        and len(steps) > 0
        and np.median(steps) > _SHARP_EDGE * difference**2
    )
    return ~inner if is_sheet else np.zeros_like(rim)


def without_desk_marks(blobs: Blobs, darkness: Floats, is_off: Bools) -> Blobs:
    """A hard shadow can pass for a desk, so marks there that are like the writing are kept."""
    rows, columns = (
        pixels * small // whole
        for pixels, small, whole in zip(
            (blobs.y, blobs.x), is_off.shape, darkness.shape, strict=True
        )
    )
    is_outside = blobs.sums(is_off[rows, columns]) > blobs.areas / 2
    writing = darkest(blobs.only(~is_outside), darkness)
    if not is_outside.any() or writing.outlines.sum() < _LEAST_WRITING * max(darkness.shape):
        return blobs
    strengths = blobs.strengths(darkness) / np.median(writing.strengths(darkness))
    breadths = blobs.areas / blobs.outlines / (writing.areas.sum() / writing.outlines.sum())
    is_alike = (
        (strengths > _DARK) & (breadths < _BROAD) & (blobs.sides[0] < _HIGH * writing.text_height)
    )
    is_letter = is_alike & ~blobs.are_solid & (blobs.outlines > _CURLY * blobs.sides.sum(axis=0))
    has_writing = (
        blobs.outlines[is_outside & is_letter].sum()
        > _SHARE_OF_LETTERS * blobs.outlines[is_outside & is_alike].sum()
    )
    return blobs.only(~is_outside | is_alike & has_writing)
