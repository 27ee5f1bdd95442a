"""TrueType and OpenType fonts, as a picture of each chosen character."""

import io
import logging

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from glyphmap.arrays import Bools
from glyphmap.errors import InputError
from glyphmap.formats.shared.contents import Contents, Record, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.paper.character.picture import SIDE, Picture
from glyphmap.recognition.labels import chosen_labels, listed

_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"true\0", b"ttcf")
_DEFAULT_SETS = "upper,lower,digits"
_CANVAS = 4 * SIDE

logging.getLogger("fontTools").setLevel(logging.ERROR)


def holds(file: File) -> bool:
    return file.data.startswith(_SIGNATURES)


def read(file: File, wanted: Wanted) -> Contents:
    from fontTools.ttLib import TTFont  # slow to import, and seldom needed

    data, name = file.data, file.name
    labels = sorted(chosen_labels(wanted.only, wanted.labels) or chosen_labels(_DEFAULT_SETS) or ())
    try:
        known = TTFont(io.BytesIO(data), fontNumber=0, lazy=True).getBestCmap() or {}
        font = ImageFont.truetype(io.BytesIO(data), SIDE)
        masks = {
            label: _render(font, label) for label in labels if all(ord(c) in known for c in label)
        }
    except Exception:  # fontTools reports damage by whatever exception it happens to cause
        raise InputError(f"{name}: the font is damaged or cut off") from None
    found = {label: mask for label, mask in masks.items() if mask.any()}
    if not found:
        raise InputError(f"{name}: the font has none of the chosen characters ({listed(labels)})")
    records = (Record(name, label, Picture.from_mask(mask)) for label, mask in found.items())
    contents = Contents.of(records, wanted.limits)
    missing = [label for label in labels if label not in found]
    return contents.noting(f"{name} lacks {listed(missing, most=40)}.") if missing else contents


def _render(font: ImageFont.FreeTypeFont, label: str) -> Bools:
    left, top, right, bottom = font.getbbox(label)
    if max(right - left, bottom - top) > _CANVAS * len(label):
        raise ValueError("the glyph is absurdly large")
    image = Image.new("L", (int(right - left) + 2, int(bottom - top) + 2))
    ImageDraw.Draw(image).text((1 - left, 1 - top), label, fill=255, font=font)
    return np.asarray(image) > 100
