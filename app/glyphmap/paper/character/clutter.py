"""Remove what is on the paper but isn't writing: ruled lines, frames and specks."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.character.skew import sharpest_slope
from glyphmap.paper.masks import components, pen_width

_BARS_OF_E = 3
_MANY_RULES = 7


def without_rules(mask: Bools, strength: Floats) -> Bools:
    """Erase the lines of ruled or squared paper, keeping the ink that crosses them."""
    (across, rows), (down, columns) = _long_lines(mask), _long_lines(mask.T)
    # A few long lines are rules only if they run from edge to edge and the writing doesn't.
    writing = mask & ~across & ~down.T
    is_cropped = _spans((writing if columns > _BARS_OF_E else mask).T, within=0.06)
    has_margins = writing.any() and not is_cropped
    if rows < _MANY_RULES and not (_spans(across) and (rows > _BARS_OF_E or has_margins)):
        return mask
    mask = _erase(across, mask, strength)
    # Upright lines without level ones are the stems of letters.
    if columns >= _MANY_RULES or _spans(down):
        mask = _erase(down, mask.T, strength.T).T
    return _without_stubs(mask)


def _erase(rules: Bools, mask: Bools, strength: Floats) -> Bools:
    """Remove level rules, except where the ink is darker or thicker than they are."""
    darker = strength > np.quantile(strength[rules], 0.75) + 0.08
    thickness = round(pen_width(rules) / 1.2)
    thicker = ndimage.binary_opening(mask, np.ones((thickness + 3, 1), bool))
    kept: Bools = mask & (~rules | darker | thicker)
    return kept


def _long_lines(mask: Bools) -> tuple[Bools, int]:
    """The pixels of thin, nearly level lines that cross much of the picture, and how many."""
    height, width = mask.shape
    y, x = np.nonzero(mask)
    if len(x) == 0 or width < 40:
        return np.zeros_like(mask), 0
    level = np.rint(y - sharpest_slope(x, y, 1.0) * x).astype(np.intp)
    level -= level.min() - 1
    sheared = np.zeros((level.max() + 2, width), bool)
    sheared[level, x] = True
    thickened = ndimage.maximum_filter1d(sheared, 3, axis=0)
    length = int(0.55 * width) | 1
    runs = ndimage.minimum_filter1d(thickened, length, axis=1, mode="constant")
    runs = ndimage.maximum_filter1d(runs, length, axis=1)
    starts, ends = np.flatnonzero(np.diff(runs.any(axis=1), prepend=0, append=0)).reshape(-1, 2).T
    lengths = np.array(
        [runs[start:end].any(axis=0).sum() for start, end in zip(starts, ends, strict=True)]
    )
    # Rules are thin, and all about as long as each other.
    is_thick = ends - starts > 6 + max(height, width) / 100
    is_ink = is_thick | (lengths < 0.8 * lengths.max(initial=0))
    for start, end in zip(starts[is_ink], ends[is_ink], strict=True):
        runs[start:end] = False
    lines = np.zeros_like(mask)
    lines[y, x] = runs[level, x]
    return lines, int((~is_ink).sum())


def _spans(mask: Bools, within: float = 0.0) -> bool:
    """Whether there is ink at the left edge and at the right, or within that share of both."""
    reach = 3 + int(within * mask.shape[1])
    return bool(mask[:, :reach].any() and mask[:, -reach:].any())


def _without_stubs(mask: Bools) -> Bools:
    """Skew can cut a rule short at the picture's edge, so that it isn't found with the others."""
    numbers, places = components(mask)
    at_edge = np.concatenate([numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]])
    sizes = {number: numbers[places[number - 1]].shape for number in np.unique(at_edge) if number}
    return mask & ~np.isin(
        numbers, [n for n, size in sizes.items() if min(size) < 0.12 * max(size)]
    )


def without_frames(mask: Bools) -> Bools:
    """Erase boxes drawn around the writing, and the dark edges of a scan."""
    numbers, places = components(mask)
    areas = np.bincount(numbers.ravel())[1:]
    kept = mask.copy()
    for index in np.argsort(-areas)[:200]:
        blob = numbers[places[index]] == index + 1
        others = areas.sum() - areas[index]
        inside = mask[places[index]].sum() - areas[index]
        y, x = np.nonzero(blob)
        is_box = inside > 0.08 * areas[index] and _hugs_edges(y, x, blob.shape, 0.08, sides=4)
        top, left = (side.start for side in places[index])
        is_edge = (
            others > 0.2 * areas[index]
            and max(np.divide(blob.shape, mask.shape)) > 0.97
            and _hugs_edges(y + top, x + left, mask.shape, 0.04, sides=1)
            and not _spans(mask.T & (index + 1 != numbers.T), within=0.06)
        )
        if is_box or is_edge:
            kept[places[index]] &= ~blob
    return kept


def _hugs_edges(
    y: np.ndarray, x: np.ndarray, shape: tuple[int, ...], band: float, sides: int
) -> bool:
    """Whether nearly all pixels lie along the edges of a rectangle, and along enough of them."""
    height, width = shape
    depth_y, depth_x = band * height + 0.02 * width, band * width + 0.02 * height
    near = np.array([y < depth_y, y >= height - depth_y, x < depth_x, x >= width - depth_x])
    lengths = np.array([width, width, height, height])
    return bool(
        near.any(axis=0).mean() > 0.96 and (near.sum(axis=1) > 0.7 * lengths).sum() >= sides
    )


def without_specks(mask: Bools) -> Bools:
    """Erase blobs too small to be a dot made by the pen that wrote the rest."""
    numbers, places = components(mask)
    if not places:
        return mask
    areas = np.bincount(numbers.ravel())[1:]
    sides = np.array([max(r.stop - r.start, c.stop - c.start) for r, c in places])
    pen = pen_width(np.append(False, sides >= sides.max() / 4)[numbers])
    is_speck = areas < 0.45 * pen**2
    is_dot = sides < 2.5 * pen + 1
    if is_dot.all() and (len(places) > 3 or sides.max() < max(mask.shape) / 100):
        return np.zeros_like(mask)  # dust on blank paper
    # Writing has fewer dots than other marks. Where there are many more, they are dirt.
    if (is_dot & ~is_speck).sum() > 2 + 0.6 * (~is_dot).sum():
        is_speck |= is_dot & (areas < max(1.1 * pen**2, 10))
    kept: Bools = np.append(False, ~is_speck)[numbers]
    return kept
