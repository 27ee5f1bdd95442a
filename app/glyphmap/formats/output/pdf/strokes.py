"""A page of ink, drawn as vectors."""

from collections.abc import Iterator

import numpy as np
from fontTools.misc.transform import Transform
from pypdf.generic import DictionaryObject

from glyphmap.formats.output.pdf.objects import new_page, operands
from glyphmap.formats.output.pdf.pictures import A4_HEIGHT, LONGEST_PAGE
from glyphmap.ink.notebook import Look, Mark
from glyphmap.reading.leaves import Inked

_A4 = (595, A4_HEIGHT)
# In points, for ink that came without paper.
_MARGIN, _USUAL_STROKE, _USUAL_PEN = 36, 14, 1.2
_THINNEST_PEN = 0.4


def page_of_strokes(leaf: Inked) -> tuple[DictionaryObject, Transform]:
    """The new page, and the way to it from the ink's units."""
    (width, height), to_page = _paper(leaf)
    scale = to_page.xx
    plain = (
        (Mark(stroke, width=_USUAL_PEN / scale) for stroke in leaf.drawing.strokes)
        if leaf.drawing
        else ()
    )
    look = leaf.look or Look(tuple(plain))
    opacities = {_name(mark): {"CA": round(mark.opacity, 2)} for mark in look.marks}
    paper = f"q {operands(*look.colour)} rg 0 0 {operands(width, height)} re f 1 J 1 j"
    contents = "\n".join([paper, *_drawn(look, to_page), "Q"]).encode()
    return new_page(width, height, contents, ExtGState=opacities), to_page


def _paper(leaf: Inked) -> tuple[tuple[float, float], Transform]:
    left, top, right, bottom = leaf.box
    size, scale, margin = np.array([right - left, bottom - top]), 1.0, 0
    if not (leaf.look and leaf.look.box):
        if not leaf.drawing:
            return _A4, Transform()
        usual = np.quantile([np.ptp(stroke, axis=0).max() for stroke in leaf.drawing.strokes], 0.6)
        scale, margin = _USUAL_STROKE / (max(usual, size.max() / 1000) or 1), _MARGIN
    scale = min(scale, (LONGEST_PAGE - 2 * margin) / (size.max() or 1))
    width, height = (size * scale + 2 * margin).tolist()
    to_page = Transform(scale, 0, 0, -scale, margin, height - margin).translate(-left, -top)
    return (width, height), to_page


def _drawn(look: Look, to_page: Transform) -> Iterator[str]:
    for mark in look.marks:
        points = mark.points * (to_page.xx, to_page.yy) + (to_page.dx, to_page.dy)
        first, *others = (f"{x:.2f} {y:.2f}" for x, y in points.clip(-1e6, 1e6).tolist())
        pen = np.clip(max(mark.width, 2 * mark.erases) * to_page.xx, _THINNEST_PEN, LONGEST_PAGE)
        colour = operands(*(look.colour if mark.erases else mark.colour))
        path = " l ".join(others or [first])
        yield f"/{_name(mark)} gs {colour} RG {pen:.2f} w {first} m {path} l S"


def _name(mark: Mark) -> str:
    return f"Opacity{round(100 * mark.opacity)}"
