"""Tell ink from paper, whatever their colours, through shadow and noise."""

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Ints

_FAINTEST_INK = 0.07
_EIGHT_WAYS = np.ones((3, 3), bool)


def ink_strength(colours: Floats) -> Floats:
    """(height, width, 3) to (height, width): 0 on paper, about 1 on the strongest ink."""
    grey = _dark_on_light(colours)
    noise = _noise(grey)
    if noise > 0.012:
        blur = 0.7 if noise < 0.05 else 1.0
        grey, noise = ndimage.gaussian_filter(grey, blur), noise / (3 * blur)
    # The paper is found by closing over the ink, which takes a window wider than the pen.
    widest = max(grey.shape) // 3 + 2
    strength = _against_paper(grey, widest, noise)
    window = max(int(5 * pen_width(strength > 0.5)), 15)
    return _against_paper(grey, window, noise) if window < widest else strength


def ink_mask(strength: Floats) -> Bools:
    """Strong ink, and the weaker ink right beside it, which keeps a thin line whole."""
    strong = strength > 0.5
    mask: Bools = strong | (strength > 0.4) & ndimage.binary_dilation(strong, _EIGHT_WAYS, 2)
    return mask


def pen_width(mask: Bools) -> float:
    """Twice the area over the outline, in pixels."""
    padded = np.pad(mask, 1)
    outline = (padded[1:] != padded[:-1]).sum() + (padded[:, 1:] != padded[:, :-1]).sum()
    # An outline of pixel edges is about a fifth longer than the curve that it follows.
    return float(2.4 * mask.sum() / max(outline, 1))


def components(mask: Bools) -> tuple[Ints, list[tuple[slice, slice]]]:
    """Each pixel's blob, numbered from 1, and each blob's rows and columns."""
    numbers, _ = ndimage.label(mask, _EIGHT_WAYS)
    return numbers, ndimage.find_objects(numbers)  # type: ignore[return-value]


def resized(values: Floats | Bools, height: int, width: int, how: Image.Resampling) -> Floats:
    return np.asarray(Image.fromarray(values.astype(np.float32)).resize((width, height), how))


def _dark_on_light(colours: Floats) -> Floats:
    """One channel, mixed so that the ink is as dark as possible against the paper."""
    height, width, _ = colours.shape
    step = max(int((height * width / 250_000) ** 0.5), 1)
    some = colours[::step, ::step]
    coarse = max(max(some.shape) // 32, 1)
    paper = ndimage.median_filter(some[::coarse, ::coarse], (15, 15, 1), mode="reflect")
    if max(height, width) < 200:  # a small picture has no shadows, but may have very thick ink
        paper[:] = np.median(np.concatenate([some.reshape(-1, 3), some[0], some[-1]]), axis=0)
    paper = paper.repeat(coarse, axis=0).repeat(coarse, axis=1)[: len(some), : some.shape[1]]
    # Ink is what departs furthest from its surroundings, and always in the same direction.
    departures = (paper - some).reshape(-1, 3)
    direction = (departures**2).sum(axis=1) @ departures
    mix = direction / np.abs(direction).sum() if direction.any() else np.full(3, 1 / 3, np.float32)
    grey: Floats = colours @ mix - mix[mix < 0].sum()
    return grey


def _noise(grey: Floats) -> float:
    """The standard deviation of the grain, from how much neighbouring pixels usually differ."""
    rows = grey[:: max(len(grey) // 200, 1)]
    return float(np.median(np.abs(rows[:, 2:] - rows[:, :-2]))) * 1.05 if rows.shape[1] > 2 else 0.0


def _against_paper(grey: Floats, window: int, noise: float) -> Floats:
    paper = ndimage.grey_closing(grey, size=(window, window))
    darkening = paper - grey
    darkening -= min(np.median(darkening[::3, ::3]), 4 * noise)
    # Shadow dims ink and paper alike, so their ratio is what stays the same.
    contrast = darkening / np.maximum(paper, 0.15)
    clear = contrast[(darkening > 5 * noise) & (contrast > _FAINTEST_INK)]
    if len(clear) < 3:
        return np.zeros_like(grey)
    # The strongest ink, ignoring a few pixels. Ruled lines may cover far more than the writing.
    ignored = min(len(clear) // 10, max(grey.shape) // 4)
    strongest = np.partition(clear, -1 - ignored)[-1 - ignored]
    strength: Floats = np.where(darkening > 3 * noise, contrast / strongest, 0)
    return strength
