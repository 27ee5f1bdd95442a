"""A labelled character, in any of its three kinds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glyphmap.arrays import Bools, Ints
from glyphmap.errors import InputError
from glyphmap.ink import bits
from glyphmap.ink.bits import Grid
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.paper.trace import thin
from glyphmap.recognition.labels import chosen_labels

Glyph = Drawing | Picture | Grid


@dataclass(frozen=True)
class Sample:
    label: str
    glyph: Glyph
    author: str | None = field(default=None, kw_only=True)

    @property
    def is_grid(self) -> bool:
        """A bare grid has no ink, so most methods and formats cannot use it."""
        return isinstance(self.glyph, Grid)


def parse_glyph(record: dict[str, Any], limits: Limits = DEFAULT_LIMITS) -> Glyph:
    """The strokes, picture or grid of a JSON record."""
    if record.get("strokes") is not None:
        return Drawing.parse(record["strokes"], limits.max_character_points)
    if record.get("picture") is not None:
        return Picture.parse(record["picture"], limits)
    if record.get("grid") is not None:
        return Grid.parse(record["grid"])
    raise InputError('there is no ink: give "strokes", "picture" or "grid"')


def as_glyph(character: Any) -> Glyph:
    """From Python, a character may also be given as a plain list of strokes."""
    return character if isinstance(character, Glyph) else Drawing.parse(character)


def glyph_record(glyph: Glyph) -> dict[str, Any]:
    """The reverse of parse_glyph."""
    match glyph:
        case Drawing():
            return {"strokes": glyph.to_lists()}
        case Picture():
            return {"picture": glyph.to_base64()}
        case Grid():
            return {"grid": bits.as_rows(glyph.cells)}


def as_drawing(glyph: Glyph) -> Drawing:
    if isinstance(glyph, Grid):
        raise InputError(
            "a bare 5×7 grid has no strokes, so only a classic or cosine-som model can read it"
        )
    return glyph.drawing if isinstance(glyph, Picture) else glyph


def as_cells(glyph: Glyph, rows: int = bits.ROWS, columns: int = bits.COLUMNS) -> Bools:
    """The on/off grid."""
    if isinstance(glyph, Grid) and glyph.cells.shape == (rows, columns):
        return glyph.cells
    # A picture keeps its own crop. Cropped again, the foot of a printed E would be the very last
    # row of pixels, which the downsample can miss.
    ink = thin(glyph.mask)[0] if isinstance(glyph, Picture) else bits.line_raster(as_drawing(glyph))
    return bits.downsample(ink, rows, columns)


def crop_of(glyph: Glyph) -> Box:
    return (0, 0, bits.COLUMNS, bits.ROWS) if isinstance(glyph, Grid) else glyph.box


def within_sets(
    samples: Sequence[Sample], only: str | None, labels: Sequence[str] = ()
) -> list[Sample]:
    chosen = chosen_labels(only, labels)
    return [sample for sample in samples if chosen is None or sample.label in chosen]


def number_labels(samples: Sequence[Sample]) -> tuple[tuple[str, ...], Ints]:
    """The distinct labels in order, and each sample's index among them."""
    labels = tuple(sorted({sample.label for sample in samples}))
    index = {label: number for number, label in enumerate(labels)}
    return labels, np.array([index[sample.label] for sample in samples])
