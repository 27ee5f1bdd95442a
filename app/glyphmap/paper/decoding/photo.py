"""A picture file, however it was saved, to upright opaque pixels of a workable size."""

import io
import math
import re
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from PIL import ExifTags, Image

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError
from glyphmap.limits import Limits, megabytes

WORKING_PIXELS = 4_000_000
_SMALLEST_PART = 6  # pixels a side
BLANK_PAPER = "there is no ink: the picture looks like blank paper"

_SIGNATURES = (
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"GIF87a",
    b"GIF89a",
    b"II*\0",
    b"MM\0*",
    b"II+\0",
    b"MM\0+",
)
_PDF_SIGNATURE = re.compile(rb"(?:\xef\xbb\xbf|[\s\0]|[\w-]+:[ -~]*\r?\n){0,64}%PDF-")
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1")
_FORMATS = ("PNG", "JPEG", "WEBP", "TIFF", "BMP", "GIF", "AVIF")
DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
LONGEST_SIDE = 30_000
# They belong to the whole process: two threads would each put back what the other had set.
_WARNING_FILTERS = threading.Lock()
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_SWAPS_SIDES = [_UPRIGHT[orientation] for orientation in (5, 6, 7, 8)]
_LEAST_OBLONG, _MOST_OBLONG = (
    1.15,
    4.5,
)  # a fax has 204 pixels to the inch across, and 98 to 391 down
_DECODER_FAULTS = (
    OSError,
    ValueError,
    SyntaxError,
    EOFError,
    RuntimeError,
    TypeError,
    IndexError,
    KeyError,
    struct.error,
)


@dataclass(frozen=True, eq=False)
class Photo:
    colours: Floats
    """(height, width, 3), from 0 to 1."""
    scale: float
    """How many of the file's pixels one of these spans."""
    size: tuple[float, float]
    """The width and height in the file's pixels, as a viewer shows it."""
    aspect: float = 1.0
    """The height of its pixels over their width. A fax's are twice as high as wide."""

    def within(self, box: tuple[float, ...]) -> tuple[Self, tuple[float, float]]:
        """That part of it, and where the part's corner is, in the file's pixels."""
        corners = np.reshape(box, (2, 2)) / self.scale
        (left, top), (right, bottom) = corners.clip(0, self.colours.shape[1::-1]).astype(int)
        if min(right - left, bottom - top) < _SMALLEST_PART:
            raise InputError("the region is too small, or lies beside the page")
        size = float(self.scale * (right - left)), float(self.scale * (bottom - top))
        part = type(self)(self.colours[top:bottom, left:right], self.scale, size, self.aspect)
        return part, (self.scale * left, self.scale * top)


def is_picture(data: bytes) -> bool:
    is_bmp = data.startswith(b"BM") and data[15:18] == b"\0\0\0"
    return (
        data.startswith(_SIGNATURES)
        or is_bmp
        or data[8:12] == b"WEBP"
        or _is_heif(data)
        or _is_avif(data)
    )


def is_pdf(data: bytes) -> bool:
    """Viewers allow some bytes before the signature, and mail programs leave them there."""
    return _PDF_SIGNATURE.match(data) is not None


def check_bytes(data: object, limits: Limits) -> None:
    if not isinstance(data, bytes):
        raise InputError("give the picture file's bytes, as from Path(name).read_bytes()")
    if len(data) > limits.max_picture_bytes:
        raise LimitError(
            f"the picture is past the limit of {megabytes(limits.max_picture_bytes)}",
            setting="max_picture_bytes",
        )


def page_frames(data: bytes, limits: Limits) -> list[int]:
    """The frames of a TIFF that are pages, up to one too many. Other pictures have just one."""
    frames = []
    with opened(data, limits) as image, suppress(EOFError):
        for frame in range(4 * limits.max_pages if image.format == "TIFF" else 0):
            image.seek(frame)
            # Scanners and cameras keep previews and masks among the pages.
            if not image.getexif().get(ExifTags.Base.NewSubfileType, 0) & 0b101:
                frames.append(frame)
    return frames or [0]


def decode(data: bytes, limits: Limits, frame: int = 0) -> Photo:
    check_bytes(data, limits)
    with opened(data, limits) as image:
        if frame:
            image.seek(frame)
        width, height = image.size
        check_size(image, limits)
        shrink = math.sqrt(width * height / WORKING_PIXELS)
        if shrink > 1:
            image.draft(None, (int(width / shrink / 1.5), int(height / shrink / 1.5)))
        drafted = width / image.width
        image.load()
        reduced, factor = as_rgba(image, WORKING_PIXELS)
        aspect = _aspect_of(image)
        if (way := way_upright(image)) is not None:
            reduced = reduced.transpose(way)
            aspect = 1 / aspect if way in _SWAPS_SIDES else aspect
    if (reduced.width - reduced.height) * (width - height) < 0:
        width, height = height, width
    colours = _on_paper(np.asarray(reduced, np.float32) / 255)
    return Photo(colours, drafted * factor, (width, height), aspect)


def _aspect_of(image: Image.Image) -> float:
    """Programs round their resolutions, and some write nonsense, so most count as square."""
    with suppress(ZeroDivisionError, *_DECODER_FAULTS):
        across, down = map(float, image.info.get("dpi") or image.info["resolution"])
        if _LEAST_OBLONG < max(across / down, down / across) < _MOST_OBLONG and across > 0:
            return across / down
    return 1.0


def way_upright(image: Image.Image) -> Image.Transpose | None:
    """What its camera says must be done to it. Ask only once it is loaded."""
    with suppress(*_DECODER_FAULTS):
        return _UPRIGHT[image.getexif()[ExifTags.Base.Orientation]]
    return None


@contextmanager
def opened(data: bytes, limits: Limits) -> Iterator[Image.Image]:
    if is_pdf(data):
        raise InputError("this is a PDF, not a picture of one character: read it as text")
    if not is_picture(data):
        raise InputError(
            "this is not a picture: use PNG, JPEG, WebP, AVIF, TIFF, BMP, GIF or HEIC, "
            "or for text a PDF"
        )
    formats = _heif_format() if _is_heif(data) else _FORMATS
    try:
        # Pillow's warnings are about sizes, which are checked here, and metadata.
        with _WARNING_FILTERS, warnings.catch_warnings(action="ignore"):
            yield Image.open(io.BytesIO(data), formats=formats)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise LimitError(
            f"the picture is too large: {_pixel_limits(limits)}", setting="max_jpeg_pixels"
        ) from None
    except _DECODER_FAULTS:
        raise InputError("the picture is damaged or cut off") from None


def _is_heif(data: bytes) -> bool:
    return data[4:8] == b"ftyp" and data[8:12] in _HEIF_BRANDS and not _is_avif(data)


def _is_avif(data: bytes) -> bool:
    brands = data[8 : min(int.from_bytes(data[:4]), 256)]
    return data[4:8] == b"ftyp" and (b"avif" in brands or b"avis" in brands)


@cache
def _heif_format() -> tuple[str, ...]:
    try:
        import pillow_heif
    except ImportError:
        raise InputError(
            "HEIC pictures need the heic extra: run `pip install pillow-heif` where Glyphmap is "
            "installed, or save the picture as JPEG"
        ) from None
    pillow_heif.register_heif_opener()
    return ("HEIF",)


def check_size(image: Image.Image, limits: Limits) -> None:
    is_jpeg = image.format in ("JPEG", "MPO")
    limit = limits.max_jpeg_pixels if is_jpeg else limits.max_picture_pixels
    if image.width * image.height > limit or max(image.size) > LONGEST_SIDE:
        raise LimitError(
            f"the picture is {image.width:,} × {image.height:,}: {_pixel_limits(limits)}",
            setting="max_jpeg_pixels" if is_jpeg else "max_picture_pixels",
        )


def _pixel_limits(limits: Limits) -> str:
    return (
        f"the limit is {limits.max_jpeg_pixels / 1e6:g} megapixels for JPEG, "
        f"{limits.max_picture_pixels / 1e6:g} for other formats, "
        f"and {LONGEST_SIDE:,} pixels a side"
    )


def as_rgba(image: Image.Image, most_pixels: float) -> tuple[Image.Image, int]:
    """And by what factor it is reduced. Converting strip by strip spares a full copy."""
    factor = math.ceil(math.sqrt(image.width * image.height / most_pixels))
    reduced = Image.new("RGBA", (-(-image.width // factor), -(-image.height // factor)))
    # Pillow would clip deep greys at 255, and files use any part of their range.
    extremes = np.array(image.convert("F").getextrema()) if image.mode in DEEP_MODES else None
    for top in range(0, image.height, 128 * factor):
        strip = image.crop((0, top, image.width, min(top + 128 * factor, image.height)))
        if extremes is not None:
            darkest, lightest = min(extremes[0], 0), max(extremes[1], 1e-9)
            greys = np.nan_to_num((np.asarray(strip, np.float32) - darkest) / (lightest - darkest))
            strip = Image.fromarray((255 * greys.clip(0, 1)).astype(np.uint8))
        reduced.paste(strip.convert("RGBA").reduce(factor), (0, top // factor))
    return reduced, factor


def _on_paper(rgba: Floats) -> Floats:
    colours, opacity = rgba[..., :3], rgba[..., 3:]
    if opacity.min() == 1:
        return colours
    blended: Floats = colours * opacity + paper_for(rgba) * (1 - opacity)
    return blended


def paper_for(rgba: Floats) -> Floats:
    """The colour to fill in what is transparent, so that ink of any colour stays visible."""
    opacity = rgba[..., 3]
    if not len(solid := rgba[opacity > opacity.max() / 2][:, :3]):
        return np.ones(3, np.float32)
    usual: Floats = np.median(solid, axis=0)
    # Much opaque area in more than one colour is a sheet with a transparent margin, not ink.
    is_sheet = len(solid) > 0.4 * opacity.size and np.ptp(solid, axis=0).max() > 0.3
    return usual if is_sheet else np.full(3, usual.mean() < 0.6, np.float32)
