"""Find where a sheet ends and the desk begins, and drop the desk's grain and the sheet's edge."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.page.blobs import Blobs, darkest

_LEAST_DIFFERENCE = 0.1


def off_the_sheet(colours: Floats) -> Bools:
    """Of a very small picture without its ink: what is like its rim and unlike its middle."""
    rim = np.ones(colours.shape[:2], bool)
    rim[1:-1, 1:-1] = False
    if min(rim.shape) < 12:
        return np.zeros_like(rim)
    rows, columns = (slice(length // 4, -length // 4) for length in colours.shape[:2])
    middle = colours[rows, columns].reshape(-1, 3)
    desk = np.median(colours[rim], axis=0)
    apart = np.linalg.norm(middle - desk, axis=1)
    towards_paper = np.median(middle[apart >= np.median(apart)], axis=0) - desk
    if (difference := np.linalg.norm(towards_paper)) < _LEAST_DIFFERENCE:
        return np.zeros_like(rim)
    is_paper = (colours - desk) @ towards_paper > difference**2 / 2
    sheet = ndimage.binary_fill_holes(ndimage.binary_opening(is_paper, np.ones((5, 5), bool)))
    inner = ndimage.binary_erosion(sheet, border_value=1)
    # A sheet has a sharp edge, where a pool of light has none.
    steps = ndimage.morphological_gradient(colours @ towards_paper, (5, 5))[sheet & ~inner]
    is_sheet = sheet.mean() > 0.05 and len(steps) > 0 and np.median(steps) > 0.45 * difference**2
    return ~inner if is_sheet else np.zeros_like(rim)


def without_desk_marks(blobs: Blobs, darkness: Floats, is_off: Bools) -> Blobs:
    """A hard shadow can pass for a desk, so marks there that are like the writing are kept."""
    rows, columns = (
        pixels * small // whole
        for pixels, small, whole in zip(
            (blobs.y, blobs.x), is_off.shape, darkness.shape, strict=True
        )
    )
    is_outside = blobs.sums(is_off[rows, columns]) > 0.5 * blobs.areas
    writing = darkest(blobs.only(~is_outside), darkness)
    if not is_outside.any() or writing.outlines.sum() < 0.03 * max(darkness.shape):
        return blobs
    strengths = blobs.strengths(darkness) / np.median(writing.strengths(darkness))
    breadths = blobs.areas / blobs.outlines / (writing.areas.sum() / writing.outlines.sum())
    is_alike = (strengths > 0.7) & (breadths < 1.7) & (blobs.sides[0] < 4 * writing.text_height)
    is_letter = is_alike & ~blobs.are_solid & (blobs.outlines > 2.6 * blobs.sides.sum(axis=0))
    has_writing = (
        blobs.outlines[is_outside & is_letter].sum()
        > 0.4 * blobs.outlines[is_outside & is_alike].sum()
    )
    return blobs.only(~is_outside | is_alike & has_writing)
