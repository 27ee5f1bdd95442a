"""A map as a PNG: a tile for each neuron, showing the character that it stands for."""

import io
from collections.abc import Iterator
from functools import cache, partial
from typing import Literal

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from glyphmap.arrays import Floats
from glyphmap.errors import ConflictError
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.painting import painted
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.portraits import Gallery, fitted, label_colours
from glyphmap.recognition.survey import Survey, drawn_columns, shades

View = Literal["patterns", "u-matrix", "hits"]

_INK = np.array([24, 28, 40], np.float32)
_UNUSED = (236, 236, 232)
_RAMPS = {"u-matrix": ((255, 252, 240), (232, 110, 50)), "hits": ((196, 224, 255), (60, 140, 240))}
_SMALLEST_LABELLED_TILE = 40


def draw_map(survey: Survey, gallery: Gallery, view: View = "patterns", width: int = 1600) -> bytes:
    """The picture is at most about `width` pixels wide, and twice that high."""
    if not len(survey.model.weights):
        raise ConflictError("the map has no neuron yet: teach it a drawing first")
    model, columns = survey.model, drawn_columns(survey.model)
    rows = -(-len(model.weights) // columns)
    tile = int(np.clip(min(width // columns, 2 * width // rows), 6, 160))
    ink = _ink(model, gallery, tile)[..., None]
    tiles = np.zeros((rows * columns, tile, tile, 4), np.uint8)
    tiles[: len(ink), ..., :3] = _colours(survey, view)[:, None, None] * (1 - ink) + _INK * ink
    gap = round(tile / 36)
    tiles[: len(ink), : tile - gap, : tile - gap, 3] = 255
    pixels = tiles.reshape(rows, columns, tile, tile, 4).swapaxes(1, 2)
    image = Image.fromarray(pixels.reshape(rows * tile, columns * tile, 4))
    if tile >= _SMALLEST_LABELLED_TILE:
        counts = {neuron: str(hits) for neuron, hits in enumerate(survey.hits) if hits}
        captions = counts if view == "hits" else model.names
        _write(image, captions, columns, tile)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=2)
    return file.getvalue()


def _colours(survey: Survey, view: View) -> Floats:
    """(neurons, 3)"""
    if view == "patterns":
        labels = [survey.model.names.get(neuron) for neuron in range(len(survey.model.weights))]
        colours = label_colours(survey.model)
        return np.array([colours[label] if label else _UNUSED for label in labels], np.float32)
    values = survey.heights if view == "u-matrix" else np.log1p(survey.hits)
    shares = (values / (values.max() or 1))[:, None]
    low, high = np.array(_RAMPS[view])
    return np.where(shares > 0, low + shares * (high - low), _UNUSED).astype(np.float32)


def _ink(model: MapModel, gallery: Gallery, tile: int) -> Floats:
    """(neurons, tile, tile), from 0 to 1: each neuron's portrait, or else its weights."""
    cells = shades(model, model.weights).astype(np.float32)
    ink: Floats = np.einsum("nrc,ry,cx->nyx", cells, *_spans(tile, *cells.shape[1:]), optimize=True)
    drawn = cache(partial(_drawn, tile=tile))
    for neuron, portrait in gallery.portraits(model).items():
        ink[neuron] = drawn(portrait)
    return ink.clip(0, 1)


def _spans(tile: int, rows: int, columns: int) -> Iterator[Floats]:
    """For the rows and then the columns: (cells, tile), how much of each pixel a cell covers."""
    cell = 0.8 * tile / rows
    for count in (rows, columns):
        middles = tile / 2 + cell * (np.arange(count)[:, None] - (count - 1) / 2)
        yield ((cell + 1) / 2 - np.abs(np.arange(tile) + 0.5 - middles)).clip(0, 1)


def _drawn(portrait: Drawing, tile: int) -> Floats:
    side = 3 * tile  # and then reduced, since Pillow draws no soft edges
    strokes = [stroke + 0.2 * side for stroke in fitted(portrait, 0.6 * side)]
    image = painted(strokes, side, max(round(side / 17), 2))
    return np.asarray(image.reduce(3), np.float32) / 255


def _write(image: Image.Image, captions: dict[int, str], columns: int, tile: int) -> None:
    draw = ImageDraw.Draw(image)
    font = ImageFont.load_default(min(tile // 4, 20))
    for neuron, caption in captions.items():
        if caption.isascii():  # Pillow's own font has no other letters
            row, column = divmod(neuron, columns)
            draw.text((column * tile + tile // 20, row * tile), caption[:8], (70, 74, 90), font)
