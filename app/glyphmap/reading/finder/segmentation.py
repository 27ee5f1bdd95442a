"""A picture's lines and drawings, at whatever sizes and whichever way up it has them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, runs_of
from glyphmap.pacing import checkpoint
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.finder.lines import SHORTEST_REST, FoundLine, joined, lines_in
from glyphmap.reading.finder.network import CELL, COARSEST, USUAL_SPREAD, Map, maps_of

_FIRST_PIXELS = 800_000  # at which a page of ordinary writing has about the usual spread
_MOST_ENLARGEMENT = 2.0  # more shows nothing new
# Pixels of spread, under which writing is sought again at twice the size: 0.7 in 100 more words.
_TOO_SMALL = 3.4
_KNOWN_SIZES = 0.45  # the standard deviation of the logarithms of the spreads in training
_LEAST_TRUST = 0.3  # Writing mostly has over 0.7, and a worktop's grain under this.
# In what is left of a line that a better one has mostly taken. With less, a drawn table misreads.
_LEAST_TRUST_IN_REST = 0.6
_FEWEST_SIDEWAYS = 12  # cells: a word of two letters
_PERHAPS_SIDEWAYS = -1.5  # a logit, low since many capitals look alike either way
_CONTEXT = 3 * COARSEST  # pixels about such cells
_OWN_BAND = 1.2  # spreads on either side of a line's middle, where no other line can run
_MOST_SHARED = 0.25  # of that band, where crowded lines come close
_WEAK = 1.5  # a line's logit. Plain writing has 2 to 4.
_OUTSIZED = 2.0  # times the page's usual spread
_FEW_LETTERS = 10  # spreads
_SMALLEST_DRAWING = 10  # cells across, about three letters


@dataclass(frozen=True, eq=False)
class Segmentation:
    """In the picture's pixels. Level lines run rightward, and the others downward."""

    level: list[FoundLine]
    sideways: list[FoundLine]
    drawings: Floats
    """(drawings, 4): boxes."""
    is_drawn: Bools
    """For each cell of a grid over the picture."""
    cell: float
    crossing: Sequence[FoundLine] = ()
    """What may be a note on its side, or only the first letters of lines. Reading must tell."""


@dataclass(frozen=True, eq=False)
class _View:
    """What the finder sees at one scale. Each line comes with how far it is trusted."""

    is_drawn: Bools
    has_tiny_writing: bool
    lines: list[tuple[float, FoundLine]]
    crossing: list[tuple[float, FoundLine]]


def segment(picture: Pyramid) -> Segmentation:
    scale = min((_FIRST_PIXELS / np.prod(picture.size)) ** 0.5, _MOST_ENLARGEMENT)
    seen = {scale: _seen_at(picture, scale)}
    if scale < 1 and (seen[scale].has_tiny_writing or not seen[scale].lines):
        seen[2 * scale] = _seen_at(picture, 2 * scale)
    for halvings in count(1):
        if min(picture.size) * scale / 2**halvings < COARSEST / 2:
            break
        seen[scale / 2**halvings] = _seen_at(picture, scale / 2**halvings)
    fine = CELL / max(seen) / 2
    lines, crossing = (
        list(_without_overlaps(candidates, picture.size, fine))
        for candidates in (
            [one for view in seen.values() for one in view.lines],
            [one for view in seen.values() for one in view.crossing],
        )
    )
    # Drawings are told from writing best at the scale that suits the writing.
    usual = float(
        np.median([line.spread for line in lines for _ in line.middle] or [USUAL_SPREAD / scale])
    )
    best = min(seen, key=lambda one: abs(np.log(one * usual / USUAL_SPREAD)))
    is_drawn, cell = seen[best].is_drawn, CELL / best
    drawings = cell * _boxes_of(is_drawn)
    level: list[FoundLine] = []
    sideways: list[FoundLine] = []
    details: list[FoundLine] = []
    for line in lines:
        is_detail = line.length < _FEW_LETTERS * line.spread and _is_within(line, drawings)
        if is_detail and line.spread > _OUTSIZED * usual:
            continue  # seen from afar, a drawing passes for a large letter or two
        if abs(line.direction.real) < abs(line.direction.imag):
            sideways.append(line)
        else:
            (details if is_detail and line.logit < _WEAK else level).append(line)
    # A face's eyes must be judged by themselves, and not as the end of the line beside it.
    level, sideways = joined(level) + details, joined(sideways)
    # On a page that lies on its side, the line would otherwise be read twice.
    crossing = [x for x in crossing if not any(_is_most_of(line, x) for line in sideways)]
    return Segmentation(level, sideways, drawings, is_drawn, cell, crossing)


def _seen_at(picture: Pyramid, scale: float) -> _View:
    width, height = (max(round(side * scale), 1) for side in picture.size)
    source = picture.levels[int(np.clip(-np.log2(scale), 0, len(picture.levels) - 1))]
    image = Image.fromarray(source).resize((width, height), Image.Resampling.BICUBIC)
    greys = np.asarray(image) / np.float32(255)
    maps = maps_of(greys)
    found = list(lines_in(maps))
    tiny = sum(x.length / x.spread for x in found if x.spread < _TOO_SMALL and x.logit > _WEAK)
    view = _View(maps[Map.DRAWING] > 0, tiny > 2 * _FEW_LETTERS, [], [])
    for line in found:
        if (trust := _trust_in(line)) > _LEAST_TRUST:
            view.lines.append((trust, line.moved(1 / scale)))
    for line in _lines_on_side(greys, maps[Map.SIDEWAYS] > _PERHAPS_SIDEWAYS):
        cells = np.array([line.middle.imag, line.middle.real]) / CELL - 0.5
        logit, trust = (
            ndimage.map_coordinates(maps[Map.SIDEWAYS], cells, order=1).mean(),
            _trust_in(line),
        )
        if trust > _LEAST_TRUST and logit > 0:
            view.lines.append((trust, line.moved(1 / scale)))
        elif line.logit > _WEAK / 2 and line.length > _FEW_LETTERS * line.spread:
            view.crossing.append((trust, line.moved(1 / scale)))
    return view


def _lines_on_side(greys: Floats, is_likely: Bools) -> Iterator[FoundLine]:
    """The columns about those cells are turned, and searched again."""
    if len(columns := np.nonzero(is_likely)[1]) >= _FEWEST_SIDEWAYS:
        left = max(CELL * int(columns.min()) - _CONTEXT, 0)
        part = greys[:, left : CELL * columns.max() + _CONTEXT]
        for line in joined(list(lines_in(maps_of(np.ascontiguousarray(np.rot90(part)))))):
            yield line.moved(1j, left + part.shape[1])


def _trust_in(line: FoundLine) -> float:
    """From 0 to 1. A line is best seen where it is sure, and of the size that the finder knows."""
    familiarity = np.exp(-0.5 * (np.log(line.spread / USUAL_SPREAD) / _KNOWN_SIZES) ** 2)
    return float(familiarity / (1 + np.exp(-line.logit)) ** 2)


def _without_overlaps(
    candidates: Sequence[tuple[float, FoundLine]], size: tuple[int, int], cell: float
) -> Iterator[FoundLine]:
    """The longest and most trusted first, and of each other what runs where no better one does."""
    is_taken = np.zeros((int(size[1] / cell) + 1, int(size[0] / cell) + 1), bool)
    for trust, line in sorted(candidates, key=lambda c: -(c[0] ** 2) * c[1].length / c[1].spread):
        checkpoint()
        places = np.linspace(0, len(line.middle) - 1, int(1.5 * line.length / cell) + 2)
        middle = np.interp(places, np.arange(len(line.middle)), line.middle)
        reach = _OWN_BAND * line.spread
        across = 1j * line.direction * np.linspace(-reach, reach, int(3 * reach / cell) + 3)
        band = (middle[:, None] + across) / cell
        rows, columns = (
            part.astype(int).clip(0, side - 1)
            for part, side in zip((band.imag, band.real), is_taken.shape, strict=True)
        )
        is_free = is_taken[rows, columns].mean(axis=1) < _MOST_SHARED
        for start, end in runs_of(is_free):
            is_long = abs(middle[end - 1] - middle[start]) > SHORTEST_REST * line.spread
            if is_free.all() or (is_long and trust > _LEAST_TRUST_IN_REST):
                is_taken[rows[start:end], columns[start:end]] = True
                yield replace(line, middle=middle[start:end])


def _is_most_of(line: FoundLine, other: FoundLine) -> bool:
    return sum(part.length for part in other.clear_of(line)) < other.length / 2


def _is_within(line: FoundLine, boxes: Floats) -> bool:
    middle = line.middle.mean()
    point = np.array([middle.real, middle.imag])
    return bool(((boxes[:, :2] < point) & (point < boxes[:, 2:])).all(axis=1).any())


def _boxes_of(is_drawn: Bools) -> Floats:
    """Of the groups of cells that hang together."""
    numbers = components(largest(is_drawn, 3))[0] * is_drawn
    places = ndimage.find_objects(numbers)
    boxes = np.array([(x.start, y.start, x.stop, y.stop) for y, x in places], float).reshape(-1, 4)
    large: Floats = boxes[(boxes[:, 2:] - boxes[:, :2]).max(axis=1) >= _SMALLEST_DRAWING]
    return large
