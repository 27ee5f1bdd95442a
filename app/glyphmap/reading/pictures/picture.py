"""A photograph or a scan, opened for reading: in greys, with square pixels."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from PIL import Image

from glyphmap.arrays import Floats
from glyphmap.ink.drawing import Box
from glyphmap.paper.decoding.photo import Photo
from glyphmap.paper.extremes import closed
from glyphmap.paper.pyramid import Pyramid

_BLANK_PIXELS = 500  # along the longer side, at which grain has averaged out and a stroke has not
_BLANK_CONTRAST = 0.08  # of the paper's brightness, beyond what JPEG leaves of grain
_DOT_CONTRAST = 100  # of 255, against the pixels on all four sides: a dither's dots, and no pen's
_SHARE_OF_DOTS = 0.04  # of a picture's pixels, from which it counts as dithered


@dataclass(frozen=True, eq=False)
class OpenedPicture:
    greys: Pyramid
    scale: float
    """How many of the file's pixels one of these spans, across."""
    aspect: float
    """The height of the file's pixels over their width."""
    corner: complex = 0
    """Where it begins on its page, if it is a region, in the file's pixels made square."""

    @classmethod
    def of(cls, photo: Photo, region: Box | None = None) -> Self:
        photo, (left, top) = photo.within(region) if region else (photo, (0, 0))
        red, green, blue = np.moveaxis(photo.colours, 2, 0)
        image = Image.fromarray((85 * (red + green + blue) + 0.5).astype(np.uint8))
        if photo.aspect != 1:
            size = image.width, max(round(image.height * photo.aspect), 1)
            image = image.resize(size, Image.Resampling.BICUBIC)
        return cls(Pyramid.of(image), photo.scale, photo.aspect, complex(left, top * photo.aspect))

    def on_page(self, box: Floats) -> Box:
        """From these pixels to the file's."""
        corners = np.reshape(box, (2, 2)) * self.scale + (self.corner.real, self.corner.imag)
        left, top, right, bottom = (corners / (1, self.aspect)).ravel().tolist()
        return left, top, right, bottom

    def is_blank(self) -> bool:
        """Whether nothing in it is darker or lighter than the paper close by."""
        level = next(
            x
            for x in self.greys.levels
            if max(x.shape) < 2 * _BLANK_PIXELS or x is self.greys.levels[-1]
        )
        greys, window = level.astype(np.float32), max(level.shape) // 20 + 3
        contrast = np.maximum(closed(greys, window) - greys, closed(-greys, window) + greys)
        return bool(np.ptp(contrast) < _BLANK_CONTRAST * max(float(np.median(greys)), 128))

    def is_dithered(self) -> bool:
        greys = self.greys.levels[0].astype(np.int16)
        sides = np.array([greys[:-2, 1:-1], greys[2:, 1:-1], greys[1:-1, :-2], greys[1:-1, 2:]])
        middle = greys[1:-1, 1:-1]
        apart = np.maximum(middle - sides.max(axis=0), sides.min(axis=0) - middle)
        return bool((apart > _DOT_CONTRAST).sum() > _SHARE_OF_DOTS * greys.size)
