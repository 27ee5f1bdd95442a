"""Part a page into blocks, such as columns and notes, in the order that they are read."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.layout.tracks import LEFT, RIGHT, Track
from glyphmap.reading.layout.walls import Walls

# In line heights. Narrower columns are those of a list or a table, which is read row by row.
_NARROWEST_GUTTER = 2.5
_NARROWEST_COLUMN = 4.0
_WIDEST_BREAK = 3.5  # down a column, beyond which scattered notes begin
_DEEPEST = 6
_ROWS_BY_CHANCE = 3  # in so few, wide spaces may happen to stand under each other


def blocks(tracks: list[Track], walls: Walls, depth: int = 0) -> Iterator[list[Track]]:
    """From the top down, and from left to right wherever a gutter runs through several rows."""
    height = float(np.median([track.height for track in tracks]))
    bands = _parted(tracks, _cores(tracks), 0)
    plain: list[Track] = []
    while bands:
        count, columns = _leading_columns(bands, height, walls) if depth < _DEEPEST else (1, [])
        if columns:
            yield from filter(None, [plain])
            plain = []
            for column in columns:
                yield from blocks(column, walls, depth + 1)
        else:
            plain += chain.from_iterable(bands[:count])
        bands = bands[count:]
    yield from filter(None, [plain])


def _leading_columns(
    bands: list[list[Track]], height: float, walls: Walls
) -> tuple[int, list[list[Track]]]:
    """How many of the first bands share a gutter, and their columns if those hold text."""
    found: tuple[int, list[list[Track]]] = 0, []
    tracks: list[Track] = []
    for count, band in enumerate(bands, 1):
        if (
            found[0]
            and _cores(band).min() - _cores(bands[count - 2]).max() > _WIDEST_BREAK * height
        ):
            break
        tracks = tracks + band
        sides = np.array([track.box[[LEFT, RIGHT]] for track in tracks])
        columns = _parted(tracks, sides, _NARROWEST_GUTTER * height)
        if len(columns) == 1 and (found[0] or count > _ROWS_BY_CHANCE):
            break
        if len(columns) > 1:
            found = count, columns
    is_text = all(map(_is_wide, found[1])) and sum(map(_has_several_rows, found[1])) >= 2
    is_text = is_text and _are_apart(*found, height, walls)
    return found if is_text else (max(found[0], 1), [])


def _are_apart(rows: int, columns: list[list[Track]], height: float, walls: Walls) -> bool:
    """Neither a table, whose rules run across its gutters, nor spaces that chance has lined up."""
    boxes = [np.array([track.box for track in column]) for column in columns]
    lefts, rights = np.array([(box[:, LEFT].min(), box[:, RIGHT].max()) for box in boxes]).T
    top, bottom = (
        end([track.y.mean() for column in columns for track in column]) for end in (min, max)
    )
    middles = (rights[:-1] + lefts[1:]) / 2
    rules = min(len(walls.crossings(complex(x, top), complex(x, bottom))) for x in middles)
    is_chance = (
        rows <= _ROWS_BY_CHANCE and (lefts[1:] - rights[:-1]).max() < 2 * _NARROWEST_GUTTER * height
    )
    return not is_chance and 2 * rules < max(rows - 1, 1)


def _is_wide(column: list[Track]) -> bool:
    boxes = np.array([track.box for track in column])
    width = boxes[:, RIGHT].max() - boxes[:, LEFT].min()
    return bool(width > _NARROWEST_COLUMN * np.median([track.height for track in column]))


def _has_several_rows(column: list[Track]) -> bool:
    return len(_parted(column, _cores(column), 0)) > 1


def _cores(tracks: list[Track]) -> Floats:
    """Each track's top and bottom, less the loops and tails that reach into other rows."""
    return np.array([(t.y.min() - t.spread, t.y.max() + t.spread) for t in tracks])


def _parted(tracks: list[Track], spans: Floats, least_gap: float) -> list[list[Track]]:
    order = spans[:, 0].argsort()
    gaps = spans[order[1:], 0] - np.maximum.accumulate(spans[order[:-1], 1])
    parts = np.split(order, np.flatnonzero(gaps > least_gap) + 1)
    return [[tracks[index] for index in part] for part in parts]
