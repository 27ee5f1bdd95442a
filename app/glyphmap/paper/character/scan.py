"""A picture file to a clean page: ink or paper, and nothing but the writing."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from glyphmap.arrays import Bools
from glyphmap.errors import LimitError, NoInkError
from glyphmap.limits import Limits
from glyphmap.paper.character.clutter import without_frames, without_rules, without_specks
from glyphmap.paper.character.threshold import ink_mask, ink_strength
from glyphmap.paper.decoding import photo
from glyphmap.paper.masks import components, pen_width, resized

# Smaller writing is enlarged before it is cut to black and white, which keeps its curves.
_LEAST_TEXT_HEIGHT = 40


@dataclass(frozen=True, eq=False)
class Scan:
    mask: Bools
    scale: float
    """How many of the file's pixels one of the mask's spans."""


def scan(data: bytes, limits: Limits) -> Scan:
    decoded = photo.decode(data, limits)
    strength = ink_strength(decoded.colours)
    mask = ink_mask(strength)
    if (blobs := len(components(mask)[1])) > 10 * limits.max_text_pieces:
        raise LimitError(
            f"the picture has {blobs:,} separate marks, too many to be writing",
            setting="max_text_pieces",
        )
    mask = without_specks(without_rules(without_frames(mask), strength))
    if not mask.any():
        raise NoInkError(photo.BLANK_PAPER)
    room = int((3 * photo.WORKING_PIXELS / mask.size) ** 0.5)
    factor = min(-(-_LEAST_TEXT_HEIGHT // _text_height(mask)), room, 4)
    if factor > 1:
        height, width = factor * np.array(mask.shape)
        near_ink = resized(mask, height, width, Image.Resampling.BILINEAR)
        smooth = resized(strength, height, width, Image.Resampling.BICUBIC)
        # A hairline's pixels touch only at their corners, where the smooth value dips.
        mask = (near_ink > 0.2) & (smooth > (0.5 if pen_width(mask) > 2 else 0.33))
    return Scan(mask, decoded.scale / factor)


def _text_height(mask: Bools) -> int:
    """The size of the blob that a typical inked pixel belongs to."""
    numbers, places = components(mask)
    heights = np.array([rows.stop - rows.start for rows, _ in places])
    return int(np.median(heights[numbers[mask] - 1]))


def main_character(mask: Bools) -> Bools:
    """Keep the largest blob, and whatever lies near enough to be a part of it."""
    numbers, places = components(mask)
    areas = np.bincount(numbers.ravel())[1:]
    low = np.array([(rows.start, columns.start) for rows, columns in places])
    high = np.array([(rows.stop, columns.stop) for rows, columns in places])
    kept = areas >= 0.25 * areas.max()
    for _ in range(2):
        first, last = low[kept].min(axis=0), high[kept].max(axis=0)
        size = (last - first).max()
        gaps = np.maximum(low - last, first - high) / size
        is_dot = (high - low).max(axis=1) < 0.12 * size
        # A dot belongs above or below a narrow character, as in i, j, ! and ?.
        is_narrow = last[1] - first[1] < 0.8 * size
        kept |= np.where(
            is_dot, is_narrow & (gaps < (1.0, 0.25)).all(axis=1), (gaps < 0.5).all(axis=1)
        )
    character: Bools = np.append(False, kept)[numbers]
    return character
