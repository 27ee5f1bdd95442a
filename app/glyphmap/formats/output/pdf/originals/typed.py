"""Where a PDF's page has text of its own, and which of that can be seen."""

import math
from collections import defaultdict
from contextlib import closing
from ctypes import addressof
from dataclasses import dataclass
from typing import Any

import numpy as np
from fontTools.misc.transform import Transform
from pypdfium2 import raw

from glyphmap.arrays import Floats
from glyphmap.limits import Limits

_PIXELS_TO_COMPARE = 500_000  # about one a point on A4, where the smallest print still shows
_DEEPEST_FORM = 100  # deeper than PDFium goes
_GREY = (128, 128, 128, 255)  # on a white page, it shows text of any colour
_FIRST_CLIPPING_MODE = raw.FPDF_TEXTRENDERMODE_FILL_CLIP


@dataclass(frozen=True)
class Typed:
    """Boxes are (runs, 2, 2): the corners of each run of text, on the page as it is shown."""

    seen: Floats
    unseen: Floats
    is_all_covered: bool = False
    """Whether the text that is painted is all transparent or beneath pictures."""


def typed_on(page: Any, to_page: Transform, limits: Limits) -> Typed:
    """It changes the page, in memory. Text is seen if the page looks different without it."""
    boxes, modes = _runs(page, to_page)
    is_painted = modes != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    objects = list(page.get_objects(max_depth=_DEEPEST_FORM)) if is_painted.any() else []
    pictures = [one for one in objects if one.type == raw.FPDF_PAGEOBJ_IMAGE]
    is_too_large = any(math.prod(one.get_px_size()) > limits.max_jpeg_pixels for one in pictures)
    if is_too_large or not objects:
        return Typed(boxes[is_painted], boxes[~is_painted])

    texts = [one for one in objects if one.type == raw.FPDF_PAGEOBJ_TEXT]
    zoom = math.sqrt(_PIXELS_TO_COMPARE / max(math.prod(page.get_size()), 1))
    zoom = min(zoom, _PIXELS_TO_COMPARE / 100 / max(*page.get_size(), 1))  # for a long strip
    changes = _changes_without(texts, page, zoom)
    # Text that clips shows through whatever is painted after it.
    is_seen = is_painted & (_touches(boxes * zoom, changes) | (modes >= _FIRST_CLIPPING_MODE))
    if changes.any() or is_seen.any():
        return Typed(boxes[is_seen], boxes[~is_seen])

    # Text that lacks its font or lies off the page is not seen either, but is no old reading.
    for picture in pictures:
        raw.FPDFPageObj_SetIsActive(picture, False)
    for text in texts:
        raw.FPDFPageObj_SetFillColor(text, *_GREY)
    uncovered = _touches(boxes[is_painted] * zoom, _changes_without(texts, page, zoom))
    return Typed(boxes[:0], boxes, bool(uncovered.all()))


def _runs(page: Any, to_page: Transform) -> tuple[Floats, Any]:
    """The box of each text object, and its rendering mode."""
    corners, modes = defaultdict(list), {}
    with closing(page.get_textpage()) as text:
        for number in range(text.count_chars()):
            owner = raw.FPDFText_GetTextObject(text, number)
            if owner and raw.FPDFText_GetUnicode(text, number) > ord(" "):
                key = addressof(owner.contents)
                corners[key].append(text.get_charbox(number))
                modes[key] = raw.FPDFTextObj_GetTextRenderMode(owner)
    runs = [(np.min(run, axis=0)[:2], np.max(run, axis=0)[2:]) for run in corners.values()]
    shown = to_page.inverse().transformPoints(np.reshape(runs, (-1, 2)).tolist())
    return np.sort(np.reshape(shown, (-1, 2, 2)), axis=1), np.array(list(modes.values()))


def _changes_without(texts: list[Any], page: Any, zoom: float) -> Any:
    """(height, width): whether each pixel depends on the texts."""

    def rendered(has_texts: bool) -> Any:
        for text in texts:
            raw.FPDFPageObj_SetIsActive(text, has_texts)
        with closing(page.render(zoom, draw_annots=False)) as bitmap:
            return bitmap.to_numpy().copy()

    return (rendered(True) != rendered(False)).any(axis=2)


def _touches(boxes: Floats, pixels: Any) -> Any:
    """Whether each box has any pixel that is set."""
    lows, highs = (corner.clip(0, max(pixels.shape)) for corner in boxes.transpose(1, 0, 2))
    spans = zip(np.floor(lows).astype(int), np.ceil(highs).astype(int), strict=True)
    return np.array([pixels[y0:y1, x0:x1].any() for (x0, y0), (x1, y1) in spans], bool)
