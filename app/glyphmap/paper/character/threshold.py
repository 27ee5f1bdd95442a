"""Tell ink from paper, whatever their colours, through shadow and noise."""

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.character.sheet import without_desk
from glyphmap.paper.masks import EIGHT_WAYS, grain_of, usual_run

_FAINTEST_INK = 0.07


def ink_strength(colours: Floats) -> Floats:
    """(height, width, 3) to (height, width): 0 on paper, about 1 on the strongest ink."""
    grey = without_desk(_most_telling_channel(colours))
    noise = grain_of(grey)
    if noise > 0.012:
        blur = 0.7 if noise < 0.05 else 1.0
        grey, noise = ndimage.gaussian_filter(grey, blur), noise / (3 * blur)
    shrink = max(int((grey.size / 200_000) ** 0.5), 1)
    small = np.asarray(Image.fromarray(grey).reduce(shrink))
    if _is_light_on_dark(small):
        grey, small = 1 - grey, 1 - small
    # The paper is found by closing over the ink, which takes a window wider than the pen.
    widest = max(small.shape) // 3 + 2
    pen = usual_run(_against_paper(small, widest, noise) > 0.5)
    return _against_paper(grey, shrink * min(max(5 * pen, 15), widest), noise)


def ink_mask(strength: Floats) -> Bools:
    """Strong ink, and the weaker ink right beside it, which keeps a thin line whole."""
    strong = strength > 0.5
    mask: Bools = strong | (strength > 0.4) & ndimage.binary_dilation(strong, EIGHT_WAYS, 2)
    return mask


def _most_telling_channel(colours: Floats) -> Floats:
    """The mix of red, green and blue in which the picture's sharpest edges are strongest."""
    step = max(len(colours) // 300, 1)
    rows, columns = colours[::step], colours[:, ::step]
    edges = np.concatenate(
        [(rows[:, 2:] - rows[:, :-2]).reshape(-1, 3), (columns[2:] - columns[:-2]).reshape(-1, 3)]
    )
    direction = np.linalg.eigh((edges.T * (edges**2).sum(axis=1)) @ edges)[1][:, -1]
    mix = direction / np.abs(direction).sum() * np.copysign(1, direction.sum())
    grey: Floats = (colours @ mix - mix[mix < 0].sum()).astype(np.float32)
    return grey


def _is_light_on_dark(grey: Floats) -> bool:
    """A line departs from its surroundings one way; a shadow's edge both ways, which cancel."""
    surroundings = ndimage.gaussian_filter(grey, max(max(grey.shape) / 15, 4))
    return bool(((grey - surroundings) ** 3).sum() > 0)


def _against_paper(grey: Floats, window: int, noise: float) -> Floats:
    paper = ndimage.grey_closing(grey, size=(window, window))
    darkening = paper - grey
    # Closing lifts grainy paper to its lightest grains, and JPEG turns grain into blotches.
    low, usual = np.quantile(darkening[::3, ::3], [0.1, 0.3])
    noise = max(noise, 1.3 * (usual - low)) if noise else 0.0
    darkening -= usual + noise / 2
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
