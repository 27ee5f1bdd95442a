"""Strokes, checked once at the boundary and kept as one array."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, pairwise
from numbers import Real
from typing import Any, Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.errors import InputError, LimitError, quoted
from glyphmap.limits import DEFAULT_LIMITS

Box = tuple[float, float, float, float]
"""Left, top, right, bottom."""

# Far beyond any real unit, yet small enough that sums and differences cannot overflow.
LARGEST_COORDINATE = 1e100
_ERASING = "destination-out"
_SEQUENCES = (list, tuple, np.ndarray)


@dataclass(frozen=True, eq=False)
class Drawing:
    points: Floats
    """(n, 2): x and y of every point, stroke after stroke."""
    starts: Ints
    """(strokes,): the index of each stroke's first point."""

    @classmethod
    def from_arrays(cls, strokes: Sequence[Floats]) -> Self:
        return cls(np.concatenate(strokes), _starts(strokes))

    @classmethod
    def parse(
        cls,
        strokes: Any,
        max_points: int = DEFAULT_LIMITS.max_character_points,
        setting: str = "max_character_points",
    ) -> Self:
        """Check a list of strokes, each a list of points or, as signature_pad has it, `{"points"}`.

        A point is `{"x", "y"}`, or `[x, y]` with perhaps a time and a pressure. `setting`
        names the limit in a refusal.
        """
        if not isinstance(strokes, _SEQUENCES):
            raise InputError(f"strokes must be a list of strokes, not {quoted(strokes)}")
        if any(isinstance(s, dict) and s.get("compositeOperation") == _ERASING for s in strokes):
            raise InputError("some strokes are an eraser's: send them as a file, which applies it")
        strokes = [s.get("points", s) if isinstance(s, dict) else s for s in strokes]
        for number, stroke in enumerate(strokes, 1):
            if not isinstance(stroke, _SEQUENCES):
                raise InputError(f"stroke {number} must be a list of points, not {quoted(stroke)}")
        count = sum(map(len, strokes))
        if count == 0:
            raise InputError("there is no ink: draw at least one point")
        check_points(count, max_points, setting)
        points = _plain_points(strokes)
        if points is None:
            points = _checked_points(strokes)
        return cls(points, _starts([stroke for stroke in strokes if len(stroke)]))

    @property
    def strokes(self) -> list[Floats]:
        ends = [*self.starts.tolist(), len(self.points)]
        return [self.points[start:end] for start, end in pairwise(ends)]

    @property
    def box(self) -> Box:
        left, top = self.points.min(axis=0).tolist()
        right, bottom = self.points.max(axis=0).tolist()
        return left, top, right, bottom

    def turned(self, quarters: int) -> Self:
        """Clockwise about the origin."""
        points = self.points
        for _ in range(quarters % 4):
            points = points[:, ::-1] * (-1, 1)
        return replace(self, points=points)

    def to_lists(self) -> list[list[list[float]]]:
        """The strokes as JSON takes them, with whole numbers written as such."""
        whole = (self.points % 1 == 0).all() and np.abs(self.points).max() < 2**53
        return [(stroke.astype(np.int64) if whole else stroke).tolist() for stroke in self.strokes]


def box_around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def turned_box(box: Box, quarters: int) -> Box:
    """Clockwise about the origin."""
    left, top, right, bottom = map(float, box)
    for _ in range(quarters % 4):
        left, top, right, bottom = -bottom, left, -top, right
    return left, top, right, bottom


def check_points(count: int, most: int, setting: str) -> None:
    if count > most:
        raise LimitError(
            f"the drawing has {count:,} points; the limit is {most:,}", setting=setting
        )


def _starts(strokes: Sequence[Any]) -> Ints:
    return np.array([0, *accumulate(map(len, strokes[:-1]))])


def _plain_points(strokes: Any) -> Floats | None:
    """The quick way for the usual input, lists of numbers all of one length; else None."""
    points = list(chain.from_iterable(strokes))
    if set(map(type, points)) != {list} or set(map(len, points)) not in ({2}, {3}, {4}):
        return None
    numbers = list(chain.from_iterable(points))
    if not set(map(type, numbers)) <= {int, float}:
        return None
    try:
        array = np.array(numbers, np.float64).reshape(len(points), -1)[:, :2]
    except OverflowError:
        return None
    return array if np.abs(array).max() <= LARGEST_COORDINATE else None


def _checked_points(strokes: Any) -> Floats:
    points = []
    for stroke_number, stroke in enumerate(strokes, 1):
        for point_number, point in enumerate(stroke, 1):
            try:
                points.append(_checked_point(point))
            except InputError as error:
                place = f"stroke {stroke_number}, point {point_number}"
                raise InputError(f"{place}: {error}") from None
    return np.array(points, np.float64)


def _checked_point(point: Any) -> tuple[float, float]:
    if isinstance(point, dict) and "x" in point and "y" in point:
        x, y = point["x"], point["y"]
    elif isinstance(point, _SEQUENCES) and len(point) in (2, 3, 4):
        x, y = point[0], point[1]
    else:
        raise InputError(
            'a point must be [x, y], [x, y, t], [x, y, t, pressure] or {"x": …, "y": …}'
        )
    for value in (x, y):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise InputError(f"a coordinate must be a number, not {quoted(value)}")
        # A huge int has no float, and the limit has no float32, so each is compared as it is.
        if not abs(value if isinstance(value, int) else float(value)) <= LARGEST_COORDINATE:
            raise InputError(f"a coordinate must be finite and within ±1e100, not {quoted(value)}")
    return x, y
