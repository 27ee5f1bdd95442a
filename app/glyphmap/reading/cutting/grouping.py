"""Every way that a line's pieces might group into characters, and the cheapest of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import Piece, split

# Lengths are in line heights. Costs are in the unit of a shape's: minus a log-likelihood.
_MOST_PIECES = 8
_WIDEST_CHARACTER = 2.2
_WIDEST_INNER_GAP = 0.45
_DOT = 0.13
_TOUCHING = 0.12
# Every character pays for its shape, so without this two letters would often be read as one.
_BONUS_PER_CHARACTER = 3.0
_COST_OF_INNER_GAP = 13.0
_COST_OF_PARTING_OVERLAP = 5.5
_COST_OF_PARTING_TOUCH = 1.8
_COST_OF_CUTTING_BLOB = 3.9
_COST_OF_WIDTH = 8.0
_USUAL_WIDEST = 1.4


@dataclass(frozen=True, eq=False)
class Groups:
    """Runs of neighbouring pieces, ordered by where they end."""

    pieces: list[Piece]
    spans: Ints
    """(groups, 2): the first piece, and the one after the last."""
    boxes: Floats
    """(groups, 4), upright and level, in line heights."""
    costs: Floats
    """(groups,): how unlike one character the pieces lie, whatever their shape."""
    dotted: Bools
    """(groups,): whether a small piece floats above the others."""
    ink: Floats
    """(groups,): the length of their strokes."""

    @classmethod
    def of(cls, line: Line) -> Self:
        pieces = line.pieces
        if pieces[0].is_traced:
            pieces = [part for piece in pieces for part in split(piece, line.slant, line.height)]
        origin = pieces[0].points[0]
        straighten = np.array([[1, -line.slope], [-line.slant, 1]]) / line.height
        outlines = [(_outline(piece) - origin) @ straighten for piece in pieces]
        boxes = np.array([[*points.min(axis=0), *points.max(axis=0)] for points in outlines])
        order = boxes[:, 0::2].mean(axis=1).argsort(kind="stable")
        pieces, boxes = [pieces[i] for i in order], boxes[order]
        parting = _parting_costs(pieces, [outlines[i] for i in order], boxes)

        rows = []
        corners = boxes.tolist()
        for end in range(1, len(pieces) + 1):
            (left, top, right, bottom), gaps = corners[end - 1], 0.0
            for start in range(end - 1, max(end - _MOST_PIECES, 0) - 1, -1):
                box = corners[start]
                gap = max(left - box[2], 0)
                left, top = min(left, box[0]), min(top, box[1])
                right, bottom = max(right, box[2]), max(bottom, box[3])
                if start < end - 1 and (
                    gap > _WIDEST_INNER_GAP or right - left > _WIDEST_CHARACTER
                ):
                    break
                gaps += gap
                excess = max(right - left - _USUAL_WIDEST, 0)
                cost = _COST_OF_INNER_GAP * gaps + _COST_OF_WIDTH * excess + parting[start]
                rows.append((start, end, left, top, right, bottom, cost - _BONUS_PER_CHARACTER))
        table = np.array(rows)
        spans = table[:, :2].astype(np.intp)
        dotted = np.array([_has_dot(corners[start:end]) for start, end in spans.tolist()])
        ink_so_far = np.cumsum([0, *(piece.length / line.height for piece in pieces)])
        return cls(
            pieces, spans, table[:, 2:6], table[:, 6], dotted, np.diff(ink_so_far[spans])[:, 0]
        )

    @property
    def are_dots(self) -> Bools:
        return np.asarray((self.boxes[:, 2:] - self.boxes[:, :2]).max(axis=1) < _DOT)

    def members(self, group: int) -> list[Piece]:
        start, end = self.spans[group]
        return self.pieces[start:end]

    def drawing(self, group: int) -> Drawing:
        return Drawing.from_arrays([s for piece in self.members(group) for s in piece.strokes])

    def cheapest(self, shape_costs: Floats) -> list[int]:
        """The groups, left to right, that cover every piece at the least total cost."""
        best = [0.0] + [np.inf] * len(self.pieces)
        last = [0] * len(best)
        costs = (self.costs + shape_costs).tolist()
        for group, (start, end) in enumerate(self.spans.tolist()):
            if best[start] + costs[group] <= best[end]:
                best[end], last[end] = best[start] + costs[group], group
        chosen, end = [], len(self.pieces)
        while end:
            chosen.append(last[end])
            end = self.spans[last[end], 0]
        return chosen[::-1]


def _has_dot(boxes: list[list[float]]) -> bool:
    (left, top, right, bottom), *others = sorted(boxes, key=lambda box: box[1])
    is_small = max(right - left, bottom - top) < 2 * _DOT
    return is_small and bool(others) and bottom < others[0][1]


def _outline(piece: Piece) -> Floats:
    """A few dozen points spread along the piece, however finely it was sampled."""
    points = piece.points
    if len(piece.strokes) > 1:
        return points[:: len(points) // 48 + 1]
    travelled = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    stops = np.linspace(0, travelled[-1], 32)
    return np.stack([np.interp(stops, travelled, axis) for axis in points.T], axis=1)


def _parting_costs(pieces: list[Piece], outlines: list[Floats], boxes: Floats) -> list[float]:
    """For each piece, the cost of starting a new character with it."""
    costs = np.zeros(len(pieces))
    corners = boxes.tolist()
    for later in range(1, len(pieces)):
        for earlier in range(max(later - 3, 0), later):
            one, other = corners[earlier], corners[later]
            shared = min(one[2], other[2]) - max(one[0], other[0])
            if pieces[earlier].source == pieces[later].source:
                cost = _COST_OF_CUTTING_BLOB
            elif shared > -_TOUCHING:
                narrower = min(one[2] - one[0], other[2] - other[0])
                apart = np.sqrt(
                    ((outlines[earlier][:, None] - outlines[later]) ** 2).sum(axis=2).min()
                )
                cost = _COST_OF_PARTING_OVERLAP * min(max(shared + 0.05, 0) / (narrower + 0.1), 1)
                cost += _COST_OF_PARTING_TOUCH * max(1 - apart / _TOUCHING, 0)
            else:
                continue
            between = slice(earlier + 1, later + 1)
            costs[between] = np.maximum(costs[between], cost)
    return costs.tolist()
