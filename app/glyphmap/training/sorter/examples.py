"""The scribe's pages as the sorter will meet them: from a pen, or traced from a picture."""

from collections.abc import Callable, Iterator

import numpy as np
from PIL import Image, ImageDraw
from scipy.spatial import KDTree

from glyphmap.arrays import Bools, Floats, as_xy
from glyphmap.ink.drawing import Drawing
from glyphmap.paper.trace import trace
from glyphmap.reading.sorting.features import Graph
from glyphmap.scribe.notes import Block, NoteTaker

# For each writer. A picture takes twenty times as long.
_PAGES_BY_PEN, _PICTURES = 14, 6
_MOST_BLOCKS, _MOST_BLOCKS_IN_PICTURE = 4, 2
_SHARE_WITHOUT_ORDER = 0.2
_MOSTLY = 0.6  # of a traced stroke's points
_CAPITALS, _PENS = (0.2, 0.55), (1.3, 4.5)  # a picture's pixels: for one unit, and across a line
_MOST_PIXELS, _MARGIN, _FINER = 600_000, 25, 2


def examples_by(writer: int) -> list[tuple[Graph, Bools]]:
    """Each with whether its strokes are drawing."""
    rng = np.random.default_rng(writer)
    taker = NoteTaker(rng)
    by_pen = (_by_pen(taker.page(_MOST_BLOCKS), rng) for _ in range(_PAGES_BY_PEN))
    pages = (taker.page(_MOST_BLOCKS_IN_PICTURE) for _ in range(_PICTURES))
    return [*by_pen, *(example for page in pages for example in _as_picture(page, rng))]


def _by_pen(page: Block, rng: np.random.Generator) -> tuple[Graph, Bools]:
    """Tablets tremble, round to their pixels, or report seldom."""
    tremor, pixel, every = (
        rng.choice((0, 0, 0.5, 1.5)),
        rng.choice((0.01, 0.01, 2, 5)),
        rng.choice((1, 1, 2)),
    )
    squeeze = rng.lognormal(0, 0.12), 1
    strokes = [as_xy(np.append(s[:-1:every], s[-1])) * squeeze for s in page.strokes]
    strokes = [np.round((s + rng.normal(0, tremor, s.shape)) / pixel) * pixel for s in strokes]
    order = np.arange(len(strokes))
    if rng.random() < _SHARE_WITHOUT_ORDER:
        rng.shuffle(order)
    elif rng.random() < 0.3:  # some draw everything first, and label it afterwards
        order = np.argsort(np.logical_not(page.is_drawn), kind="stable")
    drawing = Drawing.from_arrays([strokes[n] for n in order])
    return Graph.of(drawing, is_traced=False), np.array(page.is_drawn)[order]


def _as_picture(page: Block, rng: np.random.Generator) -> Iterator[tuple[Graph, Bools]]:
    size = 2 * page.half + 1 + 1j
    scale = min(rng.uniform(*_CAPITALS), (_MOST_PIXELS / size.real / size.imag) ** 0.5)
    strokes = [as_xy(stroke - page.corners[0]) * scale + _MARGIN for stroke in page.strokes]
    width, height = (int(side * scale) + 2 * _MARGIN for side in (size.real, size.imag))
    image = Image.new("L", (_FINER * width, _FINER * height), 255)
    pen = round(_FINER * min(rng.uniform(*_PENS), 1 + 10 * scale))
    for stroke in strokes:
        path = [*map(tuple, _FINER * stroke), tuple(_FINER * stroke[-1] + 1)]
        ImageDraw.Draw(image).line(path, 0, pen, "curve")
    greys = np.asarray(image.reduce(_FINER), np.float32) / 255
    if rng.random() < 0.3:  # a pen that skips breaks its strokes
        blotches = Image.fromarray(rng.random((height // 5 + 1, width // 5 + 1), np.float32))
        greys = np.maximum(
            greys, np.asarray(blotches.resize((width, height))) > rng.uniform(0.7, 0.95)
        )
    owners = np.repeat(page.is_drawn, [len(stroke) for stroke in strokes])
    return traced_example(greys, lambda at: owners[KDTree(np.vstack(strokes)).query(at)[1]])


def traced_example(
    greys: Floats, is_drawn: Callable[[Floats], Bools]
) -> Iterator[tuple[Graph, Bools]]:
    """As the shapes of an SVG file are traced. `is_drawn` says it of points."""
    if (ink := greys < 0.5).any():
        found = Drawing.from_arrays(trace(ink))
        drawn = np.add.reduceat(is_drawn(found.points) * 1.0, found.starts)
        yield Graph.of(found, is_traced=True), drawn / list(map(len, found.strokes)) > _MOSTLY
