"""Measures of ink and grain, which the paths for a character and for a page share."""

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Ints

EIGHT_WAYS = np.ones((3, 3), bool)


def pen_width(mask: Bools) -> float:
    """Twice the area over the outline, in pixels."""
    padded = np.pad(mask, 1)
    outline = (padded[1:] != padded[:-1]).sum() + (padded[:, 1:] != padded[:, :-1]).sum()
    # An outline of pixel edges is about a fifth longer than the curve that it follows.
    return float(2.4 * mask.sum() / max(outline, 1))


def components(mask: Bools) -> tuple[Ints, list[tuple[slice, slice]]]:
    """Each pixel's blob, numbered from 1, and each blob's rows and columns."""
    numbers, _ = ndimage.label(mask, EIGHT_WAYS)
    return numbers, ndimage.find_objects(numbers)  # type: ignore[return-value]


def resized(values: Floats | Bools, height: int, width: int, how: Image.Resampling) -> Floats:
    return np.asarray(Image.fromarray(values.astype(np.float32)).resize((width, height), how))


def usual_run(mask: Bools) -> int:
    """The median length of a run of ink. Unlike pen_width, a dark desk hardly changes it."""
    turns = [np.flatnonzero(np.diff(np.pad(m, ((0, 0), (1, 1))).ravel())) for m in (mask, mask.T)]
    return int(np.median(np.concatenate([[1], *(at[1::2] - at[::2] for at in turns)])))


def grain_of(grey: Floats) -> float:
    """The standard deviation of the grain, from how much neighbouring pixels usually differ."""
    rows = grey[:: max(len(grey) // 200, 1)]
    return float(np.median(np.abs(rows[:, 2:] - rows[:, :-2]))) * 1.05 if rows.shape[1] > 2 else 0.0
