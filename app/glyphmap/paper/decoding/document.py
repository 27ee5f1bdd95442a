"""The pages of a file, decoded one at a time: those of a PDF or a TIFF, or a picture's only one."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import numpy as np

from glyphmap.errors import InputError, LimitError
from glyphmap.limits import Limits
from glyphmap.paper.decoding import photo
from glyphmap.paper.decoding.photo import Photo

_PIXELS_PER_POINT = 200 / 72
# PDFium may be used by only one thread at a time, whatever the document.
_PDFIUM = threading.Lock()


def pages_of(data: Any, limits: Limits) -> list[Callable[[], Photo]]:
    """A way to decode each page. Whatever can be checked without decoding a page is checked now."""
    photo.check_bytes(data, limits)
    if not photo.is_pdf(data):
        frames = photo.page_frames(data, limits)
        _check_count(len(frames), limits)
        return [partial(photo.decode, data, limits, frame) for frame in frames]
    with _opened(data) as pdf:
        _check_count(len(pdf), limits)
        for number in range(len(pdf)):
            width, height = pdf.get_page_size(number)
            if (
                width * height > limits.max_picture_pixels
                or max(width, height) > photo.LONGEST_SIDE
            ):
                raise LimitError(
                    f"page {number + 1} is {width / 72:,.0f} × {height / 72:,.0f} inches; "
                    f"the limit is {limits.max_picture_pixels / 72**2:,.0f} square inches, and "
                    f"{photo.LONGEST_SIDE / 72:,.0f} inches a side"
                )
        return [partial(_rendered, data, limits, number) for number in range(len(pdf))]


def _check_count(count: int, limits: Limits) -> None:
    if count > limits.max_pages:
        raise LimitError(f"the document is past the limit of {limits.max_pages:,} pages")


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    """It is opened anew for each page, since PDFium keeps what it has decoded until it closes."""
    import pypdfium2 as pdfium

    with _PDFIUM:
        try:
            with closing(pdfium.PdfDocument(data)) as pdf:
                yield pdf
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise InputError("the PDF is locked: save a copy without its password") from None
            raise InputError("the PDF is damaged, cut off or empty") from None


def _rendered(data: bytes, limits: Limits, number: int) -> Photo:
    """Its scale is in points, so that boxes are in the page's own units."""
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

    with _opened(data) as pdf, closing(pdf[number]) as page:
        for picture in page.get_objects([FPDF_PAGEOBJ_IMAGE]):
            width, height = picture.get_px_size()
            if width * height > limits.max_jpeg_pixels:
                raise LimitError(
                    f"the PDF holds a picture of {width:,} × {height:,}; "
                    f"the limit is {limits.max_jpeg_pixels / 1e6:g} megapixels"
                )
        size = page.get_size()
        zoom = min(_PIXELS_PER_POINT, math.sqrt(photo.WORKING_PIXELS / max(math.prod(size), 1)))
        with closing(page.render(zoom, rev_byteorder=True)) as bitmap:
            colours = bitmap.to_numpy()[..., :3] / np.float32(255)
    return Photo(colours, 1 / zoom, size)
