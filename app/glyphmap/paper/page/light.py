"""Take the lighting out of a page: how much darker than the paper around it each pixel is."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import closed, largest
from glyphmap.paper.masks import EIGHT_WAYS, grain_of, resized, usual_run

_FAINTEST_INK = 0.07
_SMALL = 160_000
# A line's pixel has this share of the darkness right by it, and of the darkest a few pens away.
_OF_OWN_LINE, _ABOVE_HAZE, _REACH_OF_HAZE = 0.45, 0.24, (6, 19)
_FAINTEST_PART = 0.65  # of the faintest ink, where a clearer part of the same stroke vouches for it
_ABOVE_GRAIN = 6.5  # standard deviations
# Grain from which a picture is smoothed, and by how many pixels; the second pair for much of it.
_GRAINY, _VERY_GRAINY, _BLUR, _MORE_BLUR, _BLUR_ENDS = 0.006, 0.04, 0.6, 0.9, 2.5
_SHOWS_LITTLE = 0.3  # of what the strongest colour shows
_BRIGHT, _DARKEST_INK, _DARKEST_PIXELS = 0.95, 0.998, 0.999  # quantiles
# The window that finds the paper spans so many pens and pixels, within these parts of the side.
_PENS_IN_WINDOW, _SMALLEST_WINDOW, _NARROW_WINDOW, _WIDE_WINDOW = 4, 13, 45, 6
# Likewise, those that judge whether lines are light: for their ground, and for being thin.
_GROUND_WINDOW, _THIN_WINDOW, _LEAST_WINDOW, _SAMPLES_ACROSS = 14, 25, 5, 7
# The paper counts as at least so bright: beside its best colour, beside the page, and at all.
_OF_BEST_COLOUR, _OF_BRIGHTEST, _DIMMEST = 0.6, 0.3, 0.02
_SMALLEST_BLOCK, _SAMPLES_IN_BLOCK = 32, 24  # each way
# Of a block's pixels. They are a standard deviation apart, and the second is 0.4 below the mean.
_LIGHT_PIXELS, _BELOW_MEAN = (0.08, 0.35), 0.4


@dataclass(frozen=True, eq=False)
class Contrast:
    colours: Floats
    """(3, height, width): the share of the paper's red, green and blue that is taken away.

    A grey picture has only one plane.
    """
    darkness: Floats
    """(height, width): the three as one, less what grain accounts for."""
    faintest: Floats
    """(height, width): anything fainter may be the grain of the paper, or of a desk."""
    pen: int
    """Roughly the width of the lines, in pixels."""

    @property
    def ink(self) -> Bools:
        """Every stroke at half its own darkness, so that a pencil counts as much as a marker."""
        peaks = largest(self.darkness, self.pen // 2 * 2 + 3)
        is_line = (self.darkness > _OF_OWN_LINE * peaks) & (peaks > _FAINTEST_PART * self.faintest)
        # The faint haze that JPEG and a soft focus leave between dark strokes is no stroke itself.
        is_line &= self.darkness > _ABOVE_HAZE * largest(
            peaks, int(np.polyval(_REACH_OF_HAZE, self.pen))
        )
        numbers, count = ndimage.label(is_line, EIGHT_WAYS)
        is_clear = np.zeros(count + 1, bool)
        is_clear[numbers[is_line & (self.darkness > self.faintest)]] = True
        ink: Bools = is_clear[numbers]
        return ink


def contrast_of(colours: Floats) -> Contrast:
    """From (height, width, 3). Light ink on a dark ground comes out like dark ink on paper."""
    planes = np.moveaxis(colours, 2, 0).astype(np.float32, order="C")
    grain = grain_of(planes[1])
    if np.array_equal(planes[0], planes[1]) and np.array_equal(planes[0], planes[2]):
        planes = planes[:1]
    if grain > _GRAINY:
        planes = ndimage.gaussian_filter(
            planes, _BLUR if grain < _VERY_GRAINY else _MORE_BLUR, axes=(1, 2), truncate=_BLUR_ENDS
        )
    shrink = max(round((planes[0].size / _SMALL) ** 0.5), 1)
    small = np.array([Image.fromarray(plane).reduce(shrink) for plane in planes])
    lightness = np.array([_lightness_of_lines(plane, shrink) for plane in planes])
    strongest = lightness[np.abs(lightness).argmax()]
    # Red on green is light in one colour and dark in another. A colour that shows little follows.
    is_light = (
        np.where(np.abs(lightness) > _SHOWS_LITTLE * abs(strongest), lightness, strongest) > 0
    )
    planes[is_light], small[is_light] = 1 - planes[is_light], 1 - small[is_light]
    brightest = float(np.quantile(small.max(axis=0), _BRIGHT))
    # The paper is found by closing over the ink, which takes a window wider than the pen.
    widest = max(small.shape) // _WIDE_WINDOW + _LEAST_WINDOW
    rough = _darkened(small, widest, brightest).mean(axis=0)
    broad = shrink * usual_run(rough > np.quantile(rough, _DARKEST_INK) / 2)
    window = min(
        max(_PENS_IN_WINDOW * broad, max(planes.shape) // _NARROW_WINDOW, _SMALLEST_WINDOW),
        shrink * widest,
    )
    taken = _darkened(planes, window, brightest)
    darkness = (taken.max(axis=0) + taken.mean(axis=0)) / 2
    usual, scatter = _texture(darkness, max(2 * window, _SMALLEST_BLOCK))
    darkness -= usual
    faintest = np.maximum(_ABOVE_GRAIN * scatter, _FAINTEST_INK)
    pen = usual_run(
        darkness > np.maximum(faintest, np.quantile(darkness[::2, ::2], _DARKEST_PIXELS) / 2)
    )
    return Contrast(taken, darkness.clip(0, out=darkness), faintest, pen)


def _lightness_of_lines(plane: Floats, shrink: int) -> float:
    """Above 0 if they are lighter than their ground.

    A line departs from the median around it. The edge of a shadow or of a screen does not.
    """
    # Reduced by its extremes rather than its mean, so that a thin line keeps its contrast.
    evidence = []
    for grey in (_pooled(plane, shrink), _pooled(-plane, shrink)):
        reach = max(grey.shape) // _GROUND_WINDOW * 2 + _LEAST_WINDOW
        step = reach // _SAMPLES_ACROSS + 1
        around = ndimage.median_filter(grey[::step, ::step], reach // step | 1, mode="nearest")
        departure = grey - resized(around, len(grey), grey.shape[1], Image.Resampling.BILINEAR)
        thin = grey + closed(-grey, max(grey.shape) // _THIN_WINDOW + _LEAST_WINDOW)
        evidence.append(float((np.minimum(departure, thin).clip(0) ** 3).sum()))
    return evidence[0] - evidence[1]


def _pooled(plane: Floats, side: int) -> Floats:
    for _ in range(2):
        whole = max(len(plane) // side, 1)
        plane = plane[: whole * side].reshape(whole, -1, plane.shape[1]).max(axis=1).T.copy()
    return plane


def _darkened(planes: Floats, window: int, brightest: float) -> Floats:
    """Shadow dims ink and paper alike, so their ratio is what stays the same."""
    paper = closed(planes, window)
    # Where there is little light, or little of one colour, a ratio would be all grain.
    floor = np.maximum(
        _OF_BEST_COLOUR * paper.max(axis=0), max(_OF_BRIGHTEST * brightest, _DIMMEST)
    )
    taken: Floats = paper - planes
    taken /= np.maximum(paper, floor, out=paper)
    return taken


def _texture(darkness: Floats, side: int) -> tuple[Floats, Floats]:
    """The usual darkness between the strokes, and its standard deviation, from block to block."""
    height, width = darkness.shape
    rows, columns = max(height // side, 1), max(width // side, 1)
    y, x = (
        np.linspace(0, length - 1, _SAMPLES_IN_BLOCK * count).astype(np.intp)
        for length, count in ((height, rows), (width, columns))
    )
    blocks = darkness[np.ix_(y, x)].reshape(rows, _SAMPLES_IN_BLOCK, columns, _SAMPLES_IN_BLOCK)
    # Writing can cover half of a block, so only its lightest pixels are trusted.
    low, usual = ndimage.median_filter(
        np.quantile(blocks, _LIGHT_PIXELS, axis=(1, 3)), (1, 3, 3), mode="mirror"
    )
    scatter = usual - low
    return tuple(
        resized(values, height, width, Image.Resampling.BILINEAR)
        for values in (usual + _BELOW_MEAN * scatter, scatter)
    )  # type: ignore[return-value]
