"""Cut a page into pieces, each of which belongs to one character: strokes, or parts of blobs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.errors import LimitError
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits

# For cutting a blob: slices in a line's height, and how few or many make it worth trying.
_SLICES, _FEWEST_SLICES, _MOST_SLICES, _NARROWEST_PART = 20, 12, 600, 4
_PULL_OF_STEM = 0.15


@dataclass(frozen=True, eq=False)
class Piece:
    strokes: list[Floats]
    source: int
    """The index of the stroke, or the number of the picture's blob, that it comes from."""
    is_traced: bool = False
    """From a picture, where one blob can hold several letters."""
    odds_of_drawing: float = -np.inf
    """Their logarithm, as the sorter has it."""

    @cached_property
    def points(self) -> Floats:
        return np.concatenate(self.strokes)

    @cached_property
    def length(self) -> float:
        return float(sum(np.hypot(*np.diff(stroke, axis=0).T).sum() for stroke in self.strokes))

    @cached_property
    def box(self) -> Floats:
        return np.concatenate([self.points.min(axis=0), self.points.max(axis=0)])


def drawing_of(pieces: Iterable[Piece]) -> Drawing:
    return Drawing.from_arrays([stroke for piece in pieces for stroke in piece.strokes])


def boxes_of(pieces: Iterable[Piece]) -> Floats:
    return np.array([piece.box for piece in pieces])


def turned(pieces: list[Piece], quarters: int) -> list[Piece]:
    if not quarters:
        return pieces
    return [
        replace(p, strokes=Drawing.from_arrays(p.strokes).turned(quarters).strokes) for p in pieces
    ]


def stroke_indexes(pieces: Iterable[Piece]) -> tuple[int, ...]:
    """Those of the caller's strokes that they come from; none for a picture."""
    return tuple(sorted({piece.source for piece in pieces if not piece.is_traced}))


def pieces_of_drawing(drawing: Drawing, limits: Limits) -> list[Piece]:
    if (count := len(drawing.starts)) > limits.max_text_pieces:
        raise LimitError(
            f"the text has {count:,} marks; the limit is {limits.max_text_pieces:,}",
            setting="max_text_pieces",
        )
    return [Piece([stroke], index) for index, stroke in enumerate(drawing.strokes)]


def split(piece: Piece, slant: float, height: float) -> list[Piece]:
    """Cut a blob where touching letters might part: at upright lines that cross little ink."""
    positions = piece.points[:, 0] - slant * piece.points[:, 1]
    left, width = positions.min(), np.ptp(positions)
    bins = int(width / height * _SLICES) + 1
    if not _FEWEST_SLICES <= bins <= _MOST_SLICES:
        return [piece]
    ink = np.convolve(np.histogram(positions, bins)[0], [1, 2, 1], "same")
    cuts: list[int] = []
    # Beside a stem is the best place: where a bar or a serif runs into the next letter.
    beside_stem = np.maximum(np.roll(ink, 2), np.roll(ink, -2))
    for place in np.argsort(ink - _PULL_OF_STEM * beside_stem, kind="stable").tolist():
        is_free = 2 <= place < bins - 2 and all(abs(place - cut) >= _NARROWEST_PART for cut in cuts)
        if is_free and ink[place] <= np.median(ink):
            cuts.append(place)
    borders = left + (np.sort(cuts) + 0.5) * width / bins
    return list(divided(piece, np.searchsorted(borders, positions)).values())


def divided(piece: Piece, parts: Ints) -> dict[int, Piece]:
    """The piece in parts, given the part that each of its points goes to."""
    strokes: dict[int, list[Floats]] = defaultdict(list)
    ends = np.cumsum([len(stroke) for stroke in piece.strokes])
    for stroke, part in zip(piece.strokes, np.split(parts, ends[:-1]), strict=True):
        starts = np.flatnonzero(np.diff(part, prepend=-1))
        for start, end in zip(starts, [*starts[1:], len(stroke)], strict=True):
            strokes[int(part[start])].append(stroke[start : end + 1])
    return {number: replace(piece, strokes=some) for number, some in strokes.items()}
