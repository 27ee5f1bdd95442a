"""What people draw among their writing. Points are complex, with y downward.

Capitals are about 100 high. The numbers here only spread the examples, and decide nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from glyphmap.arrays import Points

Strokes = list[Points]
_STEP = 9
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


def stretched(points: np.ndarray, half: complex) -> Points:
    """From within ±1 to that half width and half height."""
    scaled: Points = points.real * half.real + 1j * points.imag * half.imag
    return scaled


def curve(knots: ArrayLike) -> Points:
    """Chaikin's corner cutting."""
    points = np.asarray(knots, complex)
    for _ in range(3):
        inner = np.stack([3 * points[:-1] + points[1:], points[:-1] + 3 * points[1:]], 1) / 4
        points = np.concatenate([points[:1], inner.ravel(), points[-1:]])
    return points


@dataclass(frozen=True)
class Sketcher:
    rng: np.random.Generator
    shakiness: float
    """0 for a ruler, or a program that straightens shapes."""
    lifts: float
    """The chance that the pen is lifted at a corner."""

    @classmethod
    def any(cls, rng: np.random.Generator) -> Self:
        shakiness = 0 if rng.random() < 0.15 else rng.uniform(0.3, 2)
        return cls(rng, shakiness, rng.choice((0, 0.3, 0.6, 1)))

    def maybe(self, chance: float) -> bool:
        return bool(self.rng.random() < chance)

    def one_of(self, *choices: Any) -> Any:
        return choices[self.rng.integers(len(choices))]

    def scatter(self, size: float, count: int | np.integer = 1) -> Points:
        points: Points = self.rng.normal(0, size, (count, 2)) @ (1, 1j)
        return points

    def stroke(self, knots: ArrayLike) -> Strokes:
        """Through the knots, as steadily as this hand can."""
        knots = np.asarray(knots, complex)
        along = np.append(0, np.abs(np.diff(knots)).cumsum())
        stops = np.linspace(0, along[-1], int(along[-1] / _STEP) + 4)
        points = np.interp(stops, along, knots)
        for apart, size in ((500, 6), (110, 1.8)):
            sway = curve(self.scatter(size * self.shakiness, int(along[-1] / apart) + 3))
            points += np.interp(stops, np.linspace(0, along[-1], len(sway)), sway)
        if self.maybe(0.15 * self.shakiness):  # the pen skids as it leaves
            points = np.append(points, points[-1] + self.scatter(11))
        return [points[:: self.one_of(1, 1, -1)]]

    def path(self, corners: ArrayLike) -> Strokes:
        corners = np.asarray(corners, complex)
        lifted = [n for n in range(1, len(corners) - 1) if self.maybe(self.lifts)]
        parts = (
            corners[start : end + 1] for start, end in pairwise([0, *lifted, len(corners) - 1])
        )
        loose = (part + self.scatter(4 * self.shakiness, len(part)) for part in parts)
        return [stroke for part in loose for stroke in self.stroke(part)]

    def polygon(self, corners: Points) -> Strokes:
        corners = np.roll(corners, self.rng.integers(len(corners)))
        return self.path(np.append(corners, corners[0]))

    def box(self, middle: complex, half: complex) -> Strokes:
        return self.polygon(middle + stretched(_SQUARE, half))

    def ring(self, middle: complex, half: complex, roundness: float = 1) -> Strokes:
        """Under 1 it is a rounded box."""
        sweep = 2 * np.pi * (1 + self.shakiness * self.rng.uniform(-0.03, 0.12))
        turns = self.rng.uniform(0, 7) + np.linspace(0, sweep, 60)
        x, y = (np.sign(v) * np.abs(v) ** roundness for v in (np.cos(turns), np.sin(turns)))
        spiral = 1 + self.shakiness * self.rng.normal(0, 0.04) * np.linspace(-1, 1, 60)
        points = middle + stretched((x + 1j * y) * spiral, half)
        if self.maybe(self.lifts / 3):
            return self.stroke(points[:32]) + self.stroke(points[30:])
        return self.stroke(points)

    def frame(self, middle: complex, half: complex) -> tuple[Strokes, complex]:
        """Any outline round something of that size, and its own half size."""
        kind = self.one_of(
            "box", "box", "box", "ring", "ring", "round", "diamond", "leaning", "cloud"
        )
        if kind == "box":
            return self.box(middle, half), half
        if kind == "round":
            return self.ring(middle, 1.1 * half, self.rng.uniform(0.25, 0.6)), 1.1 * half
        if kind == "diamond":
            half = complex(
                1.35 * half.real, max(1.7 * half.imag, self.rng.uniform(0.3, 1) * half.real)
            )
            return self.polygon(middle + stretched(1j ** np.arange(4), half)), half
        if kind == "leaning":
            corners = stretched(_SQUARE, half + 0.4 * half.imag)
            return self.polygon(middle + corners - self.rng.uniform(0.3, 0.9) * corners.imag), half
        half *= self.rng.uniform(1.05, 1.35)
        return self.cloud(middle, half) if kind == "cloud" else self.ring(middle, half), half

    def cloud(self, middle: complex, half: complex) -> Strokes:
        turns = np.linspace(0, 2 * np.pi, 200)
        bumps = self.rng.uniform(20, 60) * np.abs(np.sin(turns * self.rng.integers(3, 12)))
        return self.stroke(
            middle + stretched(np.exp(1j * turns), half) + bumps * np.exp(1j * turns)
        )

    def link(self, start: complex, end: complex, has_head: bool = True) -> Strokes:
        """A line or an arrow: straight, curved, or with corners."""
        way = end - start
        routes = [start, end], [start, start + way.real, end], [start, end - way.real, end]
        route = np.array(routes[self.rng.integers(3) * (min(abs(way.real), abs(way.imag)) > 90)])
        if is_curved := self.maybe(0.2):
            route = curve([start, start + way * complex(0.5, self.rng.normal(0, 0.35)), end])
        shaft = self.stroke(route) if is_curved else self.path(route)
        if not has_head:
            return shaft
        back = (route[-2] - end) / (abs(route[-2] - end) + 1e-9) * self.rng.uniform(22, 120)
        spread = self.rng.uniform(0.35, 0.85) * np.array([1j, -1j])
        left, right = end + back * np.exp(spread) * self.rng.lognormal(0, 0.2, 2)
        if self.maybe(0.15):
            return self.stroke([*route, left, end, right])
        tip = end + self.scatter(6 * self.shakiness)[0]
        if self.maybe(0.08):  # filled in
            return shaft + self.stroke(
                [
                    left,
                    tip,
                    right,
                    left,
                    *(
                        at
                        for share in np.linspace(0, 1, 5)
                        for at in (tip, left + share * (right - left))
                    ),
                ]
            )
        return shaft + (self.polygon if self.maybe(0.2) else self.path)(
            np.array([left, tip, right])
        )

    def underline(self, start: complex, end: complex) -> Strokes:
        if self.maybe(0.2):
            x = np.arange(0, abs(end - start) + 10, 5)
            return self.stroke(start + x + 1j * (10 + 11 * np.sin(x / self.rng.uniform(7, 20))))
        rows = 1j * self.rng.uniform(10, 28) * np.arange(self.one_of(1, 1, 1, 2))
        return [stroke for down in rows for stroke in self.stroke([start + down, end + down])]

    def brace(self, start: complex, end: complex) -> Strokes:
        """Its point is on the left of the way from one end to the other."""
        way = end - start
        out = -1j * way / abs(way) * self.rng.uniform(20, 50)
        if self.maybe(0.35):
            return self.path([start, start + out, end + out, end])
        halves = (
            curve([tip, tip + out, start + way / 2 + out, start + way / 2 + 2 * out])
            for tip in (start, end)
        )
        return self.stroke(np.append(next(halves), next(halves)[::-1]))

    def grid(self, x: Sequence[float], y: Sequence[float], is_open: bool = False) -> Strokes:
        """An open one lacks its outer lines."""
        level = [(complex(x[0], at), complex(x[-1], at)) for at in y[1:-1]]
        upright = [(complex(at, y[0]), complex(at, y[-1])) for at in x[1:-1]]
        low, high = complex(x[0], y[0]), complex(x[-1], y[-1])
        outer = [] if is_open else self.box((low + high) / 2, (high - low) / 2)
        return outer + [stroke for ends in level + upright for stroke in self.path(ends)]
