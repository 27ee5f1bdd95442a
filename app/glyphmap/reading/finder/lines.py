"""From the finder's maps to lines. Points are complex, with y downward."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats, Points, as_xy, runs_of
from glyphmap.pacing import checkpoint
from glyphmap.paper.masks import components
from glyphmap.reading.finder.network import CELL, USUAL_SPREAD, Map

_LEAST_LOGIT = -0.6  # At even odds the photographs lose a point; a false line is refused later.
_RIDGE = 0.8  # cells from the middle: a line's cells then touch each other, and no other line's
_SMOOTHING = 3.0  # spreads along a line, over which its middle is averaged
_WIDEST_GAP = 7.0  # spreads between two parts of one line, as in training
_MOST_ASIDE = 1.5  # spreads by which the next part may be off the line
_HALF_OF_LETTERS = 3.0  # spreads from a line's middle, with a little room
SHORTEST_REST = 2.5
"""Spreads. Less of a line that another has mostly taken is no character."""
_OTHER_SIZE = 1.7  # times the spread, from which the next part is other writing, as on cards


@dataclass(frozen=True, eq=False)
class FoundLine:
    middle: Points
    """From its start to its end, at least two points."""
    spread: float
    logit: float
    """That it is writing."""
    upside_down: float = -np.inf
    """The logit that it runs from its end to its start."""
    is_light: bool = False
    """On a darker ground."""

    @property
    def length(self) -> float:
        return float(abs(self.middle[-1] - self.middle[0]))

    @property
    def direction(self) -> complex:
        return complex(self.middle[-1] - self.middle[0]) / self.length

    @property
    def box(self) -> Floats:
        """That of its letters."""
        across = 1j * self.direction * _HALF_OF_LETTERS * self.spread
        corners = as_xy(np.concatenate([self.middle - across, self.middle + across]))
        return np.append(corners.min(axis=0).clip(0), corners.max(axis=0))

    def moved(self, factor: complex, shift: complex = 0) -> Self:
        return replace(self, middle=self.middle * factor + shift, spread=self.spread * abs(factor))

    def reversed(self) -> Self:
        return replace(self, middle=self.middle[::-1], upside_down=-self.upside_down)

    def clear_of(self, other: "FoundLine") -> list[Self]:
        """Its parts that are beside the other line's letters, and long enough to hold one."""
        seen = (self.middle - other.middle[0]) / other.direction
        beyond = np.maximum(-seen.real, seen.real - other.length).clip(0)
        is_clear = np.hypot(seen.imag, beyond) > _HALF_OF_LETTERS * other.spread
        runs = runs_of(is_clear)
        parts = [replace(self, middle=self.middle[start:end]) for start, end in runs]
        return [
            part for part in parts if is_clear.all() or part.length > SHORTEST_REST * part.spread
        ]


def lines_in(maps: Floats) -> Iterator[FoundLine]:
    """In the pixels that the finder was given, from left to right."""
    spreads = USUAL_SPREAD * np.exp(maps[Map.SIZE].clip(-2, 2))
    below = maps[Map.OFFSET] * spreads / CELL
    is_level = maps[Map.MIDDLE] > np.maximum(maps[Map.SIDEWAYS], _LEAST_LOGIT)
    numbers, places = components(is_level & (np.abs(below) < _RIDGE))
    for number, place in enumerate(places, 1):
        checkpoint()
        y, x = np.nonzero(numbers[place] == number)
        cells = y + place[0].start, x + place[1].start
        means = maps[:, cells[0], cells[1]].mean(axis=1)
        spread = float(spreads[cells].mean())
        rows = np.bincount(x, cells[0] + below[cells]) / np.bincount(x)
        # A short line's cells can't show its slope, and a long one's end must not be flattened.
        slope = means[Map.SLOPE] * np.arange(len(rows))
        rows = ndimage.gaussian_filter1d(rows - slope, _SMOOTHING * spread / CELL) + slope
        middle = np.arange(place[1].start, place[1].stop) + 0.5 + 1j * (rows + 0.5)
        half = (1 + 1j * means[Map.SLOPE]) / 2
        middle = CELL * np.concatenate([middle[:1] - half, middle, middle[-1:] + half])
        logit, upside_down, light = means[[Map.MIDDLE, Map.UPSIDE_DOWN, Map.LIGHT]].tolist()
        yield FoundLine(middle, spread, logit, upside_down, light > 0)


def joined(parts: Sequence[FoundLine]) -> list[FoundLine]:
    """Those that carry on from each other, as one. They all run roughly the same way."""
    way = sum(part.direction for part in parts)
    lines: list[FoundLine] = []
    ends, ways, spreads = (
        np.zeros(len(parts), complex),
        np.ones(len(parts), complex),
        np.ones(len(parts)),
    )
    for part in sorted(parts, key=lambda part: (part.middle[0] / way).real):
        checkpoint()
        known = np.s_[: len(lines)]
        larger = np.maximum(spreads[known], part.spread)
        gaps = (part.middle[0] - ends[known]) / (ways[known] + part.direction) * 2 / larger
        fits = (
            (gaps.real > -_MOST_ASIDE)
            & (gaps.real < _WIDEST_GAP)
            & (np.abs(gaps.imag) < _MOST_ASIDE)
            & (larger < _OTHER_SIZE * np.minimum(spreads[known], part.spread))
        )
        if fits.any():
            place = int(np.where(fits, np.abs(gaps.imag), np.inf).argmin())
            lines[place] = _as_one(lines[place], part)
        else:
            place = len(lines)
            lines.append(part)
        line = lines[place]
        ends[place], ways[place], spreads[place] = line.middle[-1], part.direction, line.spread
    return lines


def _as_one(first: FoundLine, second: FoundLine) -> FoundLine:
    values = [(one.spread, one.logit, one.upside_down, one.is_light) for one in (first, second)]
    *means, light = np.average(values, axis=0, weights=(first.length, second.length)).tolist()
    is_beyond = ((second.middle - first.middle[-1]) / first.direction).real > 0
    middle = np.concatenate([first.middle, second.middle[is_beyond]])
    return FoundLine(middle, means[0], means[1], means[2], light > 0.5)
