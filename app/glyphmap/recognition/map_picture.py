"""A map as a PNG: a tile for each neuron, showing the pattern that it has learned."""

import colorsys
import io
import zlib
from typing import Literal

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from glyphmap.arrays import Floats
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.survey import Survey, drawn_columns

View = Literal["patterns", "u-matrix", "hits"]

_INK = np.array([24, 28, 40], np.float32)
_UNUSED = (236, 236, 232)
_RAMPS = {"u-matrix": ((255, 252, 240), (232, 110, 50)), "hits": ((196, 224, 255), (60, 140, 240))}
_DIRECTIONS = ((0, 1), (1, 0), (0.707, -0.707), (0.707, 0.707))
_SMALLEST_LABELLED_TILE = 40


def draw_map(survey: Survey, view: View = "patterns", width: int = 1600) -> bytes:
    """The picture is at most about `width` pixels wide, and twice that high."""
    model, columns = survey.model, drawn_columns(survey.model)
    rows = -(-len(model.weights) // columns)
    tile = int(np.clip(min(width // columns, 2 * width // rows), 6, 160))
    ink = _ink(model, tile)[..., None]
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
        colours = [_label_colour(label) if label else _UNUSED for label in labels]
        return np.array(colours, np.float32)
    values = survey.heights if view == "u-matrix" else np.log1p(survey.hits)
    shares = (values / (values.max() or 1))[:, None]
    low, high = np.array(_RAMPS[view])
    return np.where(shares > 0, low + shares * (high - low), _UNUSED).astype(np.float32)


def _label_colour(label: str) -> tuple[float, ...]:
    """A pastel that depends on the label alone, so that it stays put while a map trains."""
    code = zlib.crc32(label.encode())
    hue, lightness = code % 360 / 360, 0.8 + code // 360 % 3 * 0.045
    return tuple(255 * part for part in colorsys.hls_to_rgb(hue, lightness, 0.7))


def _ink(model: MapModel, tile: int) -> Floats:
    """(neurons, tile, tile), from 0 to 1: each value of a pattern prints its own stamp."""
    patterns = model.decode(model.weights).astype(np.float32)
    _, channels, rows, columns = patterns.shape
    if channels > 1:
        patterns = _dominant_directions(patterns)
    stamps = _stamps(tile, rows, columns, channels > 1).astype(np.float32)
    ink: Floats = np.tensordot(patterns, stamps, axes=3)
    return np.minimum(ink, 1)


def _stamps(tile: int, rows: int, columns: int, as_dashes: bool) -> Floats:
    """(channels, rows, columns, tile, tile): a square in each cell, or a dash in each direction."""
    cell = 0.8 * tile / rows
    pixels = (np.arange(tile) + 0.5 - tile / 2) / cell
    # Each pixel's offset from each cell's centre, in cells.
    x = (pixels - (np.arange(columns)[:, None] - (columns - 1) / 2)).reshape(1, columns, 1, tile)
    y = (pixels - (np.arange(rows)[:, None] - (rows - 1) / 2)).reshape(rows, 1, tile, 1)

    def within(offset: Floats, reach: float) -> Floats:
        return np.clip((reach - np.abs(offset)) * cell + 0.5, 0, 1)

    if as_dashes:
        dashes = [
            within(x * dx + y * dy, 0.68) * within(x * dy - y * dx, 0.17) for dx, dy in _DIRECTIONS
        ]
        return np.array(dashes)
    return np.array([within(x, 0.5) * within(y, 0.5)])


def _dominant_directions(patterns: Floats) -> Floats:
    """The four directions' strengths with the weak ones faded out, so that the shape shows."""
    energy = patterns[:, : len(_DIRECTIONS)] ** 2
    energy /= energy.max(axis=(1, 2, 3), keepdims=True) + 1e-9
    leads_its_cell = energy > 0.75 * energy.max(axis=1, keepdims=True)
    return np.where(leads_its_cell, np.clip(2.2 * energy - 0.55, 0, 1), 0)


def _write(image: Image.Image, captions: dict[int, str], columns: int, tile: int) -> None:
    draw = ImageDraw.Draw(image)
    font = ImageFont.load_default(min(tile // 4, 20))
    for neuron, caption in captions.items():
        if caption.isascii():  # Pillow's own font has no other letters
            row, column = divmod(neuron, columns)
            draw.text((column * tile + tile // 20, row * tile), caption[:8], (70, 74, 90), font)
