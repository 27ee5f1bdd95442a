"""A picture as a page, with no loss: a JPEG as it is, and any other pixel for pixel."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from fontTools.misc.transform import Identity, Transform
from PIL import ExifTags, Image
from pypdf.generic import DictionaryObject

from glyphmap.formats.output.pdf.objects import as_stream, new_page, operands
from glyphmap.limits import Limits
from glyphmap.paper.decoding import photo
from glyphmap.reading.leaves import Scanned

LONGEST_PAGE, SHORTEST_PAGE = 14_400, 3  # in points, as viewers have it
A4_HEIGHT = 842
# Cameras and screens claim 72 or 96 dots an inch, which would make a note a metre high.
_LEAST_TRUE_RESOLUTION = 97
_SPACES = {
    "1": ("Gray", 1),
    "L": ("Gray", 1),
    "I;16": ("Gray", 1),
    "RGB": ("RGB", 3),
    "CMYK": ("CMYK", 4),
}
_BITS = {"1": 1, "I;16": 16}
_PNG_PREDICTORS = 15
# What each does to the unit square, in which y runs upward.
_MATRICES = {
    Image.Transpose.FLIP_LEFT_RIGHT: Transform(-1, 0, 0, 1, 1, 0),
    Image.Transpose.ROTATE_180: Transform(-1, 0, 0, -1, 1, 1),
    Image.Transpose.FLIP_TOP_BOTTOM: Transform(1, 0, 0, -1, 0, 1),
    Image.Transpose.TRANSPOSE: Transform(0, -1, -1, 0, 1, 1),
    Image.Transpose.ROTATE_270: Transform(0, -1, 1, 0, 0, 1),
    Image.Transpose.TRANSVERSE: Transform(0, 1, 1, 0, 0, 0),
    Image.Transpose.ROTATE_90: Transform(0, 1, -1, 0, 1, 0),
}


def page_of_picture(leaf: Scanned, limits: Limits) -> tuple[DictionaryObject, Transform]:
    """The new page, and the way to it from the picture's pixels."""
    data = leaf.data
    with photo.opened(data, limits) as image:
        if leaf.frame:
            image.seek(leaf.frame)
        photo.check_size(image, limits)
        if image.format in ("JPEG", "MPO"):
            # Photoshop stores its inks inverted, and Pillow takes it that everyone does.
            inversion = {"Decode": [1, 0] * 4} if image.mode == "CMYK" else {}
            picture = _embedded(image, data, Filter="DCTDecode", **inversion)
        else:
            image.load()
            picture = _losslessly(image)
        way = photo.way_upright(image)
        matrix = Identity if way is None else _MATRICES[way]
        pixels, size = np.array([image.size, _size_in_points(image)])[:, :: 1 if matrix.xx else -1]
    width, height = size.tolist()
    placing = operands(*Transform(width, 0, 0, height).transform(matrix))
    contents = f"q {placing} cm /Picture Do Q".encode()
    page = new_page(width, height, contents, XObject={"Picture": picture})
    return page, Transform(width / pixels[0], 0, 0, -height / pixels[1], 0, height)


def _size_in_points(image: Image.Image) -> list[float]:
    try:
        resolution = np.array(image.info.get("dpi", (0, 0)), float).reshape(2)
    except (TypeError, ValueError, ZeroDivisionError):
        resolution = np.zeros(2)
    # A camera's resolution, whatever it is, says nothing of the paper.
    is_photograph = ExifTags.Base.FocalLength in image.getexif().get_ifd(ExifTags.IFD.Exif)
    if is_photograph or not ((resolution >= _LEAST_TRUE_RESOLUTION) & (resolution < 1e4)).all():
        resolution[:] = max(_LEAST_TRUE_RESOLUTION - 1, 72 * max(image.size) / A4_HEIGHT)
    size: list[float] = (
        (72 * np.array(image.size) / resolution).clip(SHORTEST_PAGE, LONGEST_PAGE).tolist()
    )
    return size


def _losslessly(image: Image.Image) -> Any:
    """A PNG's compressed rows are a PDF's too."""
    if image.mode not in ("1", "L", "RGB") or image.has_transparency_data:
        image = _opaque(image)
    image.save(png := io.BytesIO(), "PNG", compress_level=3)
    layout = {
        "Predictor": _PNG_PREDICTORS,
        "Colors": _SPACES[image.mode][1],
        "BitsPerComponent": _BITS.get(image.mode, 8),
        "Columns": image.width,
    }
    rows = b"".join(_data_chunks(png.getvalue()))
    return _embedded(image, rows, Filter="FlateDecode", DecodeParms=layout)


def _opaque(image: Image.Image) -> Image.Image:
    """On the paper on which it was read."""
    if image.mode == "I;16" and np.asarray(image).max() > 2**15:
        return image
    rgba, _ = photo.as_rgba(image, math.prod(image.size))
    small = np.asarray(photo.as_rgba(rgba, photo.WORKING_PIXELS)[0], np.float32) / 255
    paper = Image.new("RGB", rgba.size, tuple(np.rint(255 * photo.paper_for(small)).astype(int)))
    paper.paste(rgba, mask=rgba)
    return paper


def _data_chunks(png: bytes) -> Iterator[bytes]:
    at = 8
    while at < len(png):
        length = int.from_bytes(png[at : at + 4])
        if png[at + 4 : at + 8] == b"IDAT":
            yield png[at + 8 : at + 8 + length]
        at += length + 12


def _embedded(image: Image.Image, data: bytes, **encoding: Any) -> Any:
    name, channels = _SPACES[image.mode]
    space: Any = f"Device{name}"
    profile = image.info.get("icc_profile") or b""
    if profile[16:20].strip() == name.upper().encode():  # the colours that it is a profile of
        space = ["ICCBased", as_stream(profile, N=channels, Alternate=space)]
    return as_stream(
        data,
        Type="XObject",
        Subtype="Image",
        Width=image.width,
        Height=image.height,
        ColorSpace=space,
        BitsPerComponent=_BITS.get(image.mode, 8),
        **encoding,
    )
