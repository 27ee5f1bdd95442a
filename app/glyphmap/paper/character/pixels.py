"""A character as a small array of greys, as data sets hold them: cropped and clean already."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from glyphmap.paper.character.picture import Picture

# It is enlarged to about this before it is cut to black and white, which keeps its curves.
_SIDE = 64
_INK_FROM = 115


@dataclass(frozen=True, eq=False)
class Pixels:
    greys: NDArray[np.uint8]
    """From 0 for paper to 255 for the darkest ink."""

    @classmethod
    def of(cls, values: np.ndarray) -> Self | None:
        """From values in any range, with the ink dark or light. None if they are all the same."""
        least, most = float(values.min()), float(values.max())
        if least == most:
            return None
        greys = ((values - least) * (255 / (most - least))).round().astype(np.uint8)
        rim = greys[[0, -1]].mean() + greys[:, [0, -1]].mean()
        return cls(255 - greys if rim > 255 and greys.mean() > 100 else greys)

    def picture(self) -> Picture:
        height, width = self.greys.shape
        factor = max(round(_SIDE / max(height, width)), 1)
        image = Image.fromarray(self.greys).resize(
            (factor * width, factor * height), Image.Resampling.BICUBIC
        )
        return Picture.from_mask(np.asarray(image) > _INK_FROM, 1 / factor)
