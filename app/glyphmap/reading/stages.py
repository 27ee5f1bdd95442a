"""A picture of each stage of a page's reading, for whoever wonders why it read as it did."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from PIL import Image, ImageDraw

from glyphmap.arrays import Floats, Points, as_xy
from glyphmap.ink.drawing import Box
from glyphmap.limits import Limits
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.leaves import Inked, Leaf, Scanned
from glyphmap.reading.network.strip import HEIGHT, MARGIN
from glyphmap.reading.page import PLAINLY, StrokeLayout
from glyphmap.reading.pictures.line import PictureLine
from glyphmap.reading.pictures.page import layout_of
from glyphmap.reading.pictures.picture import OpenedPicture
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage

_LONGER_SIDE, _BORDER = 1600, 20  # pixels
_WIDEST_STRIP, _BETWEEN_STRIPS = 2400, 6
_LINE, _DRAWING, _SURE, _UNSURE, _LEFT_OUT = "#d6008c", "#0072d6", "#00872e", "#e07b00", "#d62000"


class _Canvas:
    """The page, drawn on in its own units."""

    def __init__(self, box: Box, aspect: float = 1.0) -> None:
        self._corner, size = np.array(box[:2]), np.subtract(box[2:], box[:2]) * (1, aspect)
        self.zoom, self._aspect = _LONGER_SIDE / (size.max() or 1), aspect
        width, height = (int(side) + 2 * _BORDER for side in size * self.zoom)
        self.page = Image.new("RGB", (width, height), "white")

    def fresh(self) -> tuple[Image.Image, ImageDraw.ImageDraw]:
        image = self.page.copy()
        return image, ImageDraw.Draw(image)

    def at(self, points: Floats | Box) -> list[float]:
        places = (np.reshape(points, (-1, 2)) - self._corner) * self.zoom * (
            1,
            self._aspect,
        ) + _BORDER
        flat: list[float] = places.ravel().tolist()
        return flat


def stages_of(
    reader: Reader, leaf: Leaf, page: ReadPage, limits: Limits
) -> Iterator[tuple[str, Image.Image]]:
    """Each with its name. `page` is what the leaf was read as."""
    if isinstance(leaf, Scanned):
        canvas, rows, middles = _picture(reader, leaf, limits)
    else:
        canvas, rows, middles = _strokes(reader, leaf, limits)
    yield "1-opened", canvas.page

    image, draw = canvas.fresh()
    for line, middle in zip(chain(*rows), chain(*middles), strict=True):
        draw.line(canvas.at(middle), _LINE, 1 + int(abs(line.frame.unit) * canvas.zoom / 3))
    for one in page.left_out:
        if one.kind == "drawing":
            draw.rectangle(canvas.at(one.box), outline=_DRAWING, width=2)
    yield "2-lines", image

    image, draw = canvas.fresh()
    for number, row in enumerate(middles, 1):
        draw.line(path := canvas.at(np.concatenate(row)), _LINE, 2)
        _label(draw, path, str(number), _LINE, "rm")
    yield "3-order", image

    yield "4-strips", _stacked([line.strip()[:, :_WIDEST_STRIP, 0] for line in chain(*rows)])

    image, draw = canvas.fresh()
    for one in page.left_out:
        draw.rectangle(canvas.at(one.box), outline=_LEFT_OUT)
    for word in chain(*page.lines):
        colour = _UNSURE if word.unsure else _SURE
        draw.rectangle(box := canvas.at(word.box), outline=colour)
        _label(draw, box, word.text, colour, "ls")
    yield "5-read", image


_LaidOut = tuple[_Canvas, Sequence[Sequence[Line | PictureLine]], list[list[Floats]]]


def _picture(reader: Reader, leaf: Scanned, limits: Limits) -> _LaidOut:
    photo = leaf.photo(limits)
    picture, canvas = OpenedPicture.of(photo), _Canvas((0, 0, *photo.size), photo.aspect)
    size = canvas.page.width - 2 * _BORDER, canvas.page.height - 2 * _BORDER
    greys = Image.fromarray(picture.greys.levels[0]).resize((max(size[0], 1), max(size[1], 1)))
    canvas.page.paste(greys, (_BORDER, _BORDER))
    rows = layout_of(picture, reader, limits, PLAINLY).rows
    middles = [[as_xy(_middle(x) / 1j**x.turns) / (1, photo.aspect) for x in row] for row in rows]
    return canvas, rows, middles


def _strokes(reader: Reader, leaf: Inked, limits: Limits) -> _LaidOut:
    canvas = _Canvas(leaf.box)
    pieces = pieces_of_drawing(leaf.drawing, limits) if leaf.drawing else []
    for piece in pieces:
        path = canvas.at(piece.points)
        ImageDraw.Draw(canvas.page).line([*path, path[-2] + 1, path[-1] + 1], "black", 2)
    lines = StrokeLayout.of(pieces, leaf.is_traced, reader, reader.takes_all).lines
    return canvas, [[line] for line in lines], [[as_xy(_middle(line))] for line in lines]


def _label(draw: ImageDraw.ImageDraw, at: list[float], text: str, colour: str, anchor: str) -> None:
    draw.text(
        (at[0], at[1]),
        text,
        colour,
        anchor=anchor,
        font_size=20,
        stroke_width=2,
        stroke_fill="white",
    )


def _middle(line: Line | PictureLine) -> Points:
    columns = np.linspace(MARGIN, line.frame.width - MARGIN, line.frame.width // MARGIN + 2)
    return line.frame.to_page(columns + 0.5j * HEIGHT)


def _stacked(strips: Sequence[Floats]) -> Image.Image:
    width, pitch = max((strip.shape[1] for strip in strips), default=1), HEIGHT + _BETWEEN_STRIPS
    image = Image.new("L", (width, pitch * len(strips) + 1), "silver")
    for number, strip in enumerate(strips):
        image.paste(
            Image.fromarray((255 * (1 - strip.clip(0, 1))).astype(np.uint8)), (0, pitch * number)
        )
    return image
