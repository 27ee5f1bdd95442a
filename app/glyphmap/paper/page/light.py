"""Take the lighting out of a page: how much darker than the paper around it each pixel is."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import closed, largest
from glyphmap.paper.masks import grain_of, resized, usual_run

_FAINTEST_INK = 0.07
_SMALL = 160_000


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
        is_line = (self.darkness > 0.45 * peaks) & (peaks > 0.65 * self.faintest)
        # The faint haze that JPEG and a soft focus leave between dark strokes is no stroke itself.
        is_line &= self.darkness > 0.24 * largest(peaks, 6 * self.pen + 19)
        numbers, count = ndimage.label(is_line, np.ones((3, 3), bool))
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
    if grain > 0.006:
        planes = ndimage.gaussian_filter(
            planes, 0.6 if grain < 0.04 else 0.9, axes=(1, 2), truncate=2.5
        )
    shrink = max(round((planes[0].size / _SMALL) ** 0.5), 1)
    small = np.array([Image.fromarray(plane).reduce(shrink) for plane in planes])
    lightness = np.array([_lightness_of_lines(plane, shrink) for plane in planes])
    strongest = lightness[np.abs(lightness).argmax()]
    # Red on green is light in one colour and dark in another. A colour that shows little follows.
    is_light = np.where(np.abs(lightness) > 0.3 * abs(strongest), lightness, strongest) > 0
    planes[is_light], small[is_light] = 1 - planes[is_light], 1 - small[is_light]
    brightest = float(np.quantile(small.max(axis=0), 0.95))
    # The paper is found by closing over the ink, which takes a window wider than the pen.
    widest = max(small.shape) // 6 + 5
    rough = _darkened(small, widest, brightest).mean(axis=0)
    broad = shrink * usual_run(rough > 0.5 * np.quantile(rough, 0.998))
    window = min(max(4 * broad, max(planes.shape) // 45, 13), shrink * widest)
    taken = _darkened(planes, window, brightest)
    darkness = (taken.max(axis=0) + taken.mean(axis=0)) / 2
    usual, scatter = _texture(darkness, max(2 * window, 32))
    darkness -= usual
    faintest = np.maximum(6.5 * scatter, _FAINTEST_INK)
    pen = usual_run(darkness > np.maximum(faintest, 0.5 * np.quantile(darkness[::2, ::2], 0.999)))
    return Contrast(taken, darkness.clip(0, out=darkness), faintest, pen)


def _lightness_of_lines(plane: Floats, shrink: int) -> float:
    """Above 0 if they are lighter than their ground.

    A line departs from the median around it. The edge of a shadow or of a screen does not.
    """
    # Reduced by its extremes rather than its mean, so that a thin line keeps its contrast.
    evidence = []
    for grey in (_pooled(plane, shrink), _pooled(-plane, shrink)):
        reach = max(grey.shape) // 14 * 2 + 5
        step = reach // 7 + 1
        around = ndimage.median_filter(grey[::step, ::step], reach // step | 1, mode="nearest")
        departure = grey - resized(around, len(grey), grey.shape[1], Image.Resampling.BILINEAR)
        thin = grey + closed(-grey, max(grey.shape) // 25 + 5)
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
    floor = np.maximum(0.6 * paper.max(axis=0), max(0.3 * brightest, 0.02))
    taken: Floats = paper - planes
    taken /= np.maximum(paper, floor, out=paper)
    return taken


def _texture(darkness: Floats, side: int) -> tuple[Floats, Floats]:
    """The usual darkness between the strokes, and its standard deviation, from block to block."""
    height, width = darkness.shape
    rows, columns = max(height // side, 1), max(width // side, 1)
    y, x = (
        np.linspace(0, length - 1, 24 * count).astype(np.intp)
        for length, count in ((height, rows), (width, columns))
    )
    blocks = darkness[np.ix_(y, x)].reshape(rows, 24, columns, 24)
    # Writing can cover half of a block, so only its lightest pixels are trusted.
    low, usual = ndimage.median_filter(
        np.quantile(blocks, [0.08, 0.35], axis=(1, 3)), (1, 3, 3), mode="mirror"
    )
    scatter = usual - low
    return tuple(
        resized(values, height, width, Image.Resampling.BILINEAR)
        for values in (usual + 0.4 * scatter, scatter)
    )  # type: ignore[return-value]
