"""One character as a small, clean picture."""

import base64
import binascii
import io
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from PIL import Image, PngImagePlugin

from glyphmap.arrays import Bools
from glyphmap.errors import InputError
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.paper.decoding.photo import check_bytes
from glyphmap.paper.trace import trace

SIDE = 96
_MARGIN = 4
# Marks a PNG as one of ours, which is read back as it is instead of being cleaned again.
_MARK = {"Software": "Glyphmap"}


@dataclass(frozen=True, eq=False)
class Picture:
    mask: Bools
    """The ink, cropped, at most SIDE pixels a side."""
    box: Box
    """Where that was in the original picture."""

    @classmethod
    def from_mask(cls, mask: Bools, scale: float = 1.0) -> Self:
        rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
        left, top, right, bottom = columns[0], rows[0], columns[-1] + 1, rows[-1] + 1
        mask = mask[top:bottom, left:right]
        if (shrink := max(mask.shape) / SIDE) > 1:
            # Any ink makes a pixel ink, so that a hairline survives.
            for axis, length in enumerate(mask.shape):
                starts = np.linspace(0, length, max(round(length / shrink), 1), endpoint=False)
                mask = np.logical_or.reduceat(mask, starts.astype(np.intp), axis=axis)
        return cls(mask, tuple((scale * np.array([left, top, right, bottom])).tolist()))

    @classmethod
    def open(cls, data: bytes, limits: Limits = DEFAULT_LIMITS) -> Self:
        """Find the character in a picture file."""
        check_bytes(data, limits)
        if (mask := _our_own_mask(data)) is not None:
            return cls.from_mask(mask)
        from glyphmap.paper.character.scan import main_character, scan  # SciPy is slow to import

        page = scan(data, limits)
        return cls.from_mask(main_character(page.mask), page.scale)

    @classmethod
    def parse(cls, text: Any, limits: Limits = DEFAULT_LIMITS) -> Self:
        try:
            data = base64.b64decode(text, validate=True)
        except (binascii.Error, TypeError, ValueError):
            raise InputError("a picture must be a PNG in base64") from None
        return cls.open(data, limits)

    @cached_property
    def drawing(self) -> Drawing:
        """The centre lines of the ink, in the original picture's pixels."""
        left, top, right, bottom = self.box
        scale = max(right - left, bottom - top) / max(self.mask.shape)
        return Drawing.from_arrays([scale * stroke + (left, top) for stroke in trace(self.mask)])

    def to_png(self) -> bytes:
        info = PngImagePlugin.PngInfo()
        for key, value in _MARK.items():
            info.add_text(key, value)
        file = io.BytesIO()
        Image.fromarray(~np.pad(self.mask, _MARGIN)).save(file, "PNG", pnginfo=info)
        return file.getvalue()

    def to_base64(self) -> str:
        return base64.b64encode(self.to_png()).decode()


def _our_own_mask(data: bytes) -> Bools | None:
    with suppress(OSError, SyntaxError, ValueError):
        image = PngImagePlugin.PngImageFile(io.BytesIO(data))
        if image.mode == "1" and image.info == _MARK and max(image.size) <= SIDE + 2 * _MARGIN:
            mask = ~np.asarray(image)
            return mask if mask.any() else None
    return None
