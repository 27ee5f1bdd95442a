"""The textbook downsample: a small grid whose cells are on or off."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
from PIL import Image, ImageDraw

from glyphmap.arrays import Bools, Floats
from glyphmap.errors import InputError
from glyphmap.ink.drawing import Drawing

FEATURES = "bits-1"
ROWS, COLUMNS = 7, 5


@dataclass(frozen=True, eq=False)
class Grid:
    """A bare 5×7 of on and off, which is all that sample.dat keeps of a drawing."""

    cells: Bools

    @classmethod
    def parse(cls, rows: Any) -> Self:
        is_grid = (
            isinstance(rows, list)
            and len(rows) == ROWS
            and all(isinstance(row, str) and len(row) == COLUMNS for row in rows)
            and set("".join(rows)) <= {"0", "1"}
        )
        if not is_grid:
            raise InputError(f'a grid must be {ROWS} rows of {COLUMNS} cells, such as "01110"')
        cells = np.array([[cell == "1" for cell in row] for row in rows])
        if not cells.any():
            raise InputError("there is no ink: every cell of the grid is 0")
        return cls(cells)


def as_rows(cells: Bools) -> list[str]:
    return ["".join("1" if cell else "0" for cell in row) for row in cells.tolist()]


def line_raster(drawing: Drawing) -> Bools:
    """The strokes as connected one-pixel lines, cropped to the ink."""
    points = drawing.points - drawing.points.min(axis=0)
    side = points.max()
    if side > 0 and not 20 <= side <= 1000:
        points = points / side * 200
    pixels = np.rint(points).astype(np.intp)
    image = Image.new("1", tuple((pixels.max(axis=0) + 1).tolist()))
    pen = ImageDraw.Draw(image)
    for stroke in np.split(pixels, drawing.starts[1:]):
        path = stroke.ravel().tolist()
        pen.line(path + path[-2:], fill=1)  # the repeated last point makes a dot visible
    return np.asarray(image)


def downsample(ink: Bools, rows: int = ROWS, columns: int = COLUMNS) -> Bools:
    """A cropped raster to (rows, columns). One inked pixel fills a cell."""
    height, width = ink.shape
    cells: Bools = _coverage(rows, height) @ ink @ _coverage(columns, width).T > 0
    return cells


@lru_cache(maxsize=1024)
def _coverage(cells: int, pixels: int) -> Floats:
    """(cells, pixels): 1 from ⌊i·r⌋ to ⌊⌊i·r⌋ + r⌋ inclusive, where r = (pixels − 1) / cells."""
    first = (np.arange(cells) * (pixels - 1) // cells)[:, None]
    pixel = np.arange(pixels)
    covered: Bools = (first <= pixel) & (pixel <= first + (pixels - 1) // cells)
    return covered.astype(np.float32)
