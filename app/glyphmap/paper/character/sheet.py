"""Find a sheet of paper on a darker desk, and carry its tone on to the picture's edges."""

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats

_SIDE = 400


def without_desk(grey: Floats) -> Floats:
    """Unchanged, unless the picture plainly shows a written sheet with desk around most of it."""
    if min(grey.shape) < _SIDE:
        return grey
    shrink = max(grey.shape) // _SIDE
    small = np.asarray(Image.fromarray(grey).reduce(shrink))
    if (sheet := _sheet(small)) is None:
        return grey
    inner = ndimage.binary_erosion(sheet, iterations=3)
    nearest_inside = ndimage.distance_transform_edt(
        ~inner, return_distances=False, return_indices=True
    )
    paper = ndimage.median_filter(small, 5)[tuple(nearest_inside)]
    enlarge = np.ix_(*(np.arange(length) // shrink for length in grey.shape))
    return np.where(inner[enlarge], grey, ndimage.uniform_filter(paper, 9)[enlarge])


def _sheet(grey: Floats) -> Bools | None:
    rim = np.ones(grey.shape, bool)
    rim[1:-1, 1:-1] = False
    is_light = grey > (np.median(grey[rim]) + np.quantile(grey, 0.9)) / 2
    numbers, count = ndimage.label(is_light)
    if count == 0:
        return None
    light = numbers == np.bincount(numbers[is_light]).argmax()
    sheet: Bools = ndimage.binary_fill_holes(light)
    is_sheet = (
        0.1 < sheet.mean() < 0.97
        and sheet[rim].mean() < 0.35
        and is_light[~sheet].mean() < 0.2  # not the inside of an O
        and light[sheet].mean() > 0.75  # nor a light O on a dark ground
        and (sheet & ~light).any()  # and something is written on it
    )
    if not is_sheet:
        return None
    # A sheet has a sharp edge, where a pool of light has none.
    inside = sheet & ~ndimage.binary_erosion(sheet, iterations=3)
    outside = ndimage.binary_dilation(sheet, iterations=3) & ~sheet
    return sheet if np.median(grey[inside]) - np.median(grey[outside]) > 0.15 else None
