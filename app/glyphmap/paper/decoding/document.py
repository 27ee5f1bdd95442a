"""The pages of a file, decoded one at a time: those of a PDF or a TIFF, or a picture's only one."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from ctypes import c_uint
from typing import Any

import numpy as np

from glyphmap.errors import InputError, LimitError
from glyphmap.limits import Limits
from glyphmap.paper.decoding import photo
from glyphmap.paper.decoding.photo import Photo

_PIXELS_PER_POINT = 200 / 72
_MOST_PAGES_TO_CHOOSE_FROM = 200  # times the limit
# PDFium may be used by only one thread at a time, whatever the document.
_PDFIUM = threading.Lock()


def frames_of(data: Any, limits: Limits) -> Sequence[int]:
    """What `decode` takes for each page. What concerns the whole file is checked now."""
    photo.check_bytes(data, limits)
    if not photo.is_pdf(data):
        return photo.page_frames(data, limits)
    with opened_pdf(data) as pdf:
        if len(pdf) > _MOST_PAGES_TO_CHOOSE_FROM * limits.max_pages:
            cause = f"the document is far past the limit of {limits.max_pages:,} pages"
            raise LimitError(cause, setting="max_pages")
        return range(len(pdf))


def decode(data: bytes, limits: Limits, frame: int) -> Photo:
    return (_rendered if photo.is_pdf(data) else photo.decode)(data, limits, frame)


@contextmanager
def opened_pdf(data: bytes) -> Iterator[Any]:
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
    with opened_pdf(data) as pdf, closing(pdf[number]) as page:
        _check_size(page.get_width(), page.get_height(), limits)
        for width, height in _picture_sizes(page):
            if width * height > limits.max_jpeg_pixels:
                raise LimitError(
                    f"the PDF holds a picture of {width:,} × {height:,}; "
                    f"the limit is {limits.max_jpeg_pixels / 1e6:g} megapixels",
                    setting="max_jpeg_pixels",
                )
        size = page.get_size()
        zoom = min(_PIXELS_PER_POINT, math.sqrt(photo.WORKING_PIXELS / max(math.prod(size), 1)))
        with closing(page.render(zoom, rev_byteorder=True)) as bitmap:
            colours = bitmap.to_numpy()[..., :3] / np.float32(255)
    return Photo(colours, 1 / zoom, size)


def _check_size(width: float, height: float, limits: Limits) -> None:
    if width * height > limits.max_picture_pixels or max(width, height) > photo.LONGEST_SIDE:
        raise LimitError(
            f"the page is {width / 72:,.0f} × {height / 72:,.0f} inches; "
            f"the limit is {limits.max_picture_pixels / 72**2:,.0f} square inches, and "
            f"{photo.LONGEST_SIDE / 72:,.0f} inches a side",
            setting="max_picture_pixels",
        )


def _picture_sizes(page: Any) -> list[tuple[int, int]]:
    """Of all that the page and its annotations draw, however deep in forms. None is decoded."""
    from pypdfium2 import raw

    def within(holder: Any, count: Any, get: Any) -> list[Any]:
        return [get(holder, number) for number in range(count(holder))]

    annotations = within(page, raw.FPDFPage_GetAnnotCount, raw.FPDFPage_GetAnnot)
    objects, sizes = within(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject), []
    for annotation in annotations:
        objects += within(annotation, raw.FPDFAnnot_GetObjectCount, raw.FPDFAnnot_GetObject)
    for one in objects:  # the list grows by what each form holds
        if (kind := raw.FPDFPageObj_GetType(one)) == raw.FPDF_PAGEOBJ_FORM:
            objects += within(one, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            width, height = c_uint(), c_uint()
            raw.FPDFImageObj_GetImagePixelSize(one, width, height)
            sizes.append((width.value, height.value))
    for annotation in annotations:
        raw.FPDFPage_CloseAnnot(annotation)
    return sizes
