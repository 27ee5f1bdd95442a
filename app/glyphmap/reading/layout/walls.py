"""Drawn lines that run between pieces of writing: the rules of a table, the sides of a box."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Points


@dataclass(frozen=True, eq=False)
class Walls:
    starts: Points
    ends: Points
    """Of each straight stretch."""

    @classmethod
    def of(cls, strokes: Sequence[Floats] = ()) -> Self:
        points = [np.zeros(1, complex), *(stroke @ (1, 1j) for stroke in strokes)]
        return cls(
            np.concatenate([p[:-1] for p in points]), np.concatenate([p[1:] for p in points])
        )

    def seen_from(self, origin: complex, unit: complex) -> Self:
        return type(self)((self.starts - origin) / unit, (self.ends - origin) / unit)

    def crossings(self, start: complex, end: complex) -> Floats:
        """How far along that way each wall crosses it, in order, from 0 to 1."""
        seen = self.seen_from(start, end - start)
        crosses = (seen.starts.imag < 0) != (seen.ends.imag < 0)
        one, other = seen.starts[crosses], seen.ends[crosses]
        along: Floats = np.sort(one.real + (other - one).real * one.imag / (one - other).imag)
        return along[(along > 0) & (along < 1)]


NO_WALLS = Walls.of()
