"""Light writing on a dark band, turned dark on light like the rest of the page."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components

_LOOKED_AT = 500_000  # pixels
_PAPER, _DARKEST_PAPER = 0.8, 0.6  # the quantile that is paper; and a band has less of its light
# Of the picture's area: less is a blot or a bold letter, and more is a desk or a blackboard.
_SMALLEST, _LARGEST = 0.002, 0.5
_LEAST_FLATNESS = 1.5
_LEAST_SQUARENESS = 0.88  # how much of its own rectangle it fills
_FEWEST_MARKS, _LEAST_MARKED, _MOST_MARKED = 2, 0.02, 0.45
_FRINGE = 3  # in the pixels that are looked at: the blur along its edge


def with_headings_inverted(colours: Floats) -> Floats:
    step = int((colours[..., 0].size / _LOOKED_AT) ** 0.5) + 1
    small = colours[::step, ::step]
    grey = small.mean(axis=2)
    paper = np.quantile(grey[::2, ::2], _PAPER)
    numbers, places = components(grey < _DARKEST_PAPER * paper)
    areas = np.bincount(numbers.ravel())[1:] / grey.size
    for number in np.flatnonzero((areas > _SMALLEST) & (areas < _LARGEST)).tolist():
        dark = numbers[places[number]] == number + 1
        if dark.mean() < _LEAST_SQUARENESS * (1 - _MOST_MARKED) / 2:
            continue  # not even if it slopes
        if not _is_band(dark, band := ndimage.binary_fill_holes(dark)):
            continue
        whole = np.zeros_like(grey, bool)
        whole[places[number]] = band
        covered, inner = (
            mask.repeat(step, axis=0).repeat(step, axis=1)[: len(colours), : colours.shape[1]]
            for mask in (largest(whole, 2 * _FRINGE + 1), ~largest(~whole, _FRINGE))
        )
        ground = np.median(grey[places[number]][dark])
        light = (colours[covered].mean(axis=1) - ground) / (paper - ground) * inner[covered]
        around = small[largest(whole, 4 * _FRINGE + 1) & ~whole]
        colours = colours.copy()
        colours[covered] = np.median(around, axis=0) * (1 - light.clip(0, 1))[:, None]
    return colours


def _is_band(dark: Bools, filled: Bools) -> bool:
    marks = filled & ~dark
    is_written_on = _LEAST_MARKED < marks.sum() / filled.sum() < _MOST_MARKED
    if not is_written_on or len(components(marks)[1]) < _FEWEST_MARKS:
        return False
    points = np.argwhere(filled)
    short, long = np.ptp(points @ np.linalg.eigh(np.cov(points.T))[1], axis=0) + 1
    return bool(long > _LEAST_FLATNESS * short and filled.sum() > _LEAST_SQUARENESS * short * long)
