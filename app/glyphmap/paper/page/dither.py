"""Turn dithered parts of a page back into the greys that they stand for."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.paper.extremes import largest, least

_BLOCK = 16  # pixels
# A dot differs by this much from the pixels on all four sides. A hairline does so only on a slant,
# and even tiny writing has fewer such pixels in a block than a pale dither has.
_CONTRAST_OF_DOT, _FEWEST_DOTS = 0.3, 10
_BLUR = 3.0  # pixels


def dithered_blocks(colours: Floats) -> Bools:
    """(rows, columns): where (height, width, 3) is a broad field of single dots."""
    grey = np.ascontiguousarray(colours[..., 1])
    rows, columns = (max((length - 2) // _BLOCK, 0) for length in grey.shape)
    if min(rows, columns) < 3:
        return np.zeros((1, 1), bool)
    middle, sides = (
        grey[1:-1, 1:-1],
        (grey[:-2, 1:-1], grey[2:, 1:-1], grey[1:-1, :-2], grey[1:-1, 2:]),
    )
    is_dot = middle > np.maximum.reduce(sides) + _CONTRAST_OF_DOT
    is_dot |= middle < np.minimum.reduce(sides) - _CONTRAST_OF_DOT
    blocks = is_dot[: rows * _BLOCK, : columns * _BLOCK].reshape(rows, _BLOCK, columns, _BLOCK)
    is_dotted: Bools = blocks.sum(axis=3, dtype=np.uint8).sum(axis=1) >= _FEWEST_DOTS
    # A dither's palest and darkest parts have few dots, and lie beside the rest.
    return largest(least(is_dotted, 2), 6)


def undithered(colours: Floats, blocks: Bools) -> Floats:
    if not blocks.any():
        return colours
    y, x = (
        np.minimum(np.arange(n) // _BLOCK, m - 1)
        for n, m in zip(colours.shape, blocks.shape, strict=False)
    )
    blurred = ndimage.gaussian_filter(colours.mean(axis=2), _BLUR, truncate=3)
    return np.where(blocks[np.ix_(y, x)][..., None], blurred[..., None], colours)
