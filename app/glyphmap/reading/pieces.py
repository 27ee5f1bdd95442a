"""Cut a page into pieces, each of which belongs to one character: strokes, or parts of blobs."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import LimitError
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.paper.trace import trace


@dataclass(frozen=True, eq=False)
class Piece:
    strokes: list[Floats]
    source: int
    """The index of the stroke, or the number of the picture's blob, that it comes from."""

    @cached_property
    def points(self) -> Floats:
        return np.concatenate(self.strokes)

    @cached_property
    def length(self) -> float:
        return float(sum(np.hypot(*np.diff(stroke, axis=0).T).sum() for stroke in self.strokes))

    @cached_property
    def box(self) -> Floats:
        return np.concatenate([self.points.min(axis=0), self.points.max(axis=0)])


def pieces_of_drawing(drawing: Drawing, limits: Limits) -> list[Piece]:
    _check_count(len(drawing.starts), limits)
    return [Piece([stroke], index) for index, stroke in enumerate(drawing.strokes)]


def pieces_of_picture(data: bytes, limits: Limits) -> list[Piece]:
    """The traced blobs, in the picture's own pixels."""
    # SciPy is slow to import.
    from glyphmap.paper.scan import scan
    from glyphmap.paper.threshold import components

    page = scan(data, limits)
    numbers, places = components(page.mask)
    _check_count(len(places), limits)
    blobs: dict[int, list[Floats]] = defaultdict(list)
    for stroke in trace(page.mask, most_pixels=4 * limits.max_text_points):
        x, y = stroke[0].astype(int)
        blobs[int(numbers[y, x]) or -len(blobs)].append(stroke * page.scale)
    return [Piece(strokes, number) for number, strokes in blobs.items()]


def _check_count(count: int, limits: Limits) -> None:
    if count > limits.max_text_pieces:
        raise LimitError(f"the text has {count:,} marks; the limit is {limits.max_text_pieces:,}")


def split(piece: Piece, slant: float, height: float) -> list[Piece]:
    """Cut a blob where touching letters might part: at upright lines that cross little ink."""
    along = [stroke[:, 0] - slant * stroke[:, 1] for stroke in piece.strokes]
    positions = np.concatenate(along)
    left, width = positions.min(), np.ptp(positions)
    bins = int(width / height * 20) + 1
    if not 12 <= bins <= 600:
        return [piece]
    ink = np.convolve(np.histogram(positions, bins)[0], [1, 2, 1], "same")
    cuts: list[int] = []
    # Beside a stem is the best place: where a bar or a serif runs into the next letter.
    beside_stem = np.maximum(np.roll(ink, 2), np.roll(ink, -2))
    for place in np.argsort(ink - 0.15 * beside_stem, kind="stable").tolist():
        is_free = 2 <= place < bins - 2 and all(abs(place - cut) >= 4 for cut in cuts)
        if is_free and ink[place] <= np.median(ink):
            cuts.append(place)
    borders = left + (np.sort(cuts) + 0.5) * width / bins
    slabs: dict[int, list[Floats]] = defaultdict(list)
    for stroke, position in zip(piece.strokes, along, strict=True):
        slab = np.searchsorted(borders, position)
        starts = np.flatnonzero(np.diff(slab, prepend=-1))
        for start, end in zip(starts, [*starts[1:], len(stroke)], strict=True):
            slabs[slab[start]].append(stroke[start : end + 1])
    return [Piece(strokes, piece.source) for strokes in slabs.values()]
