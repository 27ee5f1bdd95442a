"""A picture in greys, at its own size and at each half of that."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Points

_SMALLEST_SIDE = 8  # pixels


@dataclass(frozen=True, eq=False)
class Pyramid:
    levels: tuple[np.ndarray, ...]
    """(height, width) of bytes, the largest first."""

    @classmethod
    def of(cls, image: Image.Image) -> Self:
        images = [image.convert("L")]
        while min(images[-1].size) >= 2 * _SMALLEST_SIDE:
            images.append(images[-1].reduce(2))
        return cls(tuple(map(np.asarray, images)))

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self.levels[0].shape[1], len(self.levels[0])

    def has(self, places: Points) -> Bools:
        x, y, (width, height) = places.real, places.imag, self.size
        return (x >= 0) & (x < width) & (y >= 0) & (y < height)

    def sample(self, places: Points, spacing: float) -> Floats:
        """Greys from 0 to 1 at places that are `spacing` pixels apart.

        They come from the level whose pixels are about as large, lest a thin line slip between
        them. Beyond the picture, its edge goes on.
        """
        level = int(np.clip(np.log2(spacing) + 0.25, 0, len(self.levels) - 1))
        pixels = np.array([places.imag, places.real]) / 2**level - 0.5
        greys = ndimage.map_coordinates(self.levels[level], pixels, np.float32, 1, "nearest")
        return greys / np.float32(255)
