"""Guide lines, and what a character's size and place between them say about its label."""

import math
import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, Self

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, quoted
from glyphmap.ink.drawing import LARGEST_COORDINATE, Box

# Where the top and the foot belong, in capital heights above the baseline. Some have two places.
ZONES = {
    (1.0, 0.0): string.ascii_uppercase + string.digits + "bdfhiklt!?#$%&@/\\|",
    (0.55, 0.0): "acemnorsuvwxz:",
    (0.85, 0.0): "it",
    (0.55, -0.35): "gpqyz;",
    (0.85, -0.35): "j",
    (1.0, -0.35): "fJ",
    (1.05, -0.15): "Q()[]{}|/\\$",
    (1.0, 0.65): "'\"`^*",
    (0.7, 0.15): "+<>*=@:",
    (0.5, 0.25): "=~",
    (0.4, 0.35): "-~",
    (0.03, -0.03): "._",
    (0.1, -0.2): ",",
}
_SPREAD_OF_TOP, _SPREAD_OF_FOOT = 0.13, 0.12
# Labels of one shape, which only size and place can tell apart.
TWINS = (*(c + c.upper() for c in "cjkmpsuvwxyz"), "oO0", ",'", "-_")
_MOST_AGAINST, _MOST_AGAINST_TWIN = 4.0, 12.0
"""In log odds. A clear shape still wins from the wrong place."""
_AGAINST_SIGN = 2.0  # they are rarer, and their zones overlap the letters'
# Ink of this size, in capital heights, is too large to have been fitted to the lines.
_FITTED, _HEEDLESS = 1.3, 1.45


@dataclass(frozen=True)
class Costs:
    """(characters, labels): the log odds against each label."""

    of_place: Floats
    against_twin: Floats
    """Only for being worse placed than a label of the same shape."""


@dataclass(frozen=True)
class Guide:
    baseline: float
    """The y of the line that was written on."""
    height: float
    """That of a capital."""

    @classmethod
    def parse(cls, value: Any) -> Self:
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping) or not {"baseline", "height"} <= set(value):
            raise InputError(f'guide must be {{"baseline": …, "height": …}}, not {quoted(value)}')
        for name in ("baseline", "height"):
            number = value[name]
            is_number = isinstance(number, Real) and not isinstance(number, bool)
            if not (is_number and abs(number) <= LARGEST_COORDINATE):
                raise InputError(f"guide: {name} must be a finite number, not {quoted(number)}")
        if value["height"] < 1 / LARGEST_COORDINATE:
            raise InputError(f"guide: height must be above 0, not {quoted(value['height'])}")
        return cls(float(value["baseline"]), float(value["height"]))

    def costs(self, boxes: Sequence[Box], labels: tuple[str, ...]) -> Costs:
        left, top, right, bottom = np.array(boxes, float).T
        tops, feet = ((self.baseline - np.array([top, bottom])) / self.height).clip(-9, 9)
        zones = np.array(list(ZONES))
        by_zone = 0.5 * (
            ((tops[:, None] - zones[:, 0]) / _SPREAD_OF_TOP) ** 2
            + ((feet[:, None] - zones[:, 1]) / _SPREAD_OF_FOOT) ** 2
        )
        # A label with no zone of its own, such as a taught symbol, is at home in any.
        strays = (by_zone[:, None] + _barred(labels)).min(axis=2)
        best = by_zone.min(axis=1, keepdims=True)
        size = np.maximum(bottom - top, right - left)[:, None] / self.height
        # Ink that is too large, or near no zone at all, was not written to the lines.
        trust = np.interp(size, [_FITTED, _HEEDLESS], [1, 0]) * np.interp(best, [2, 4.5], [1, 0])
        against_twin = np.zeros_like(strays)
        for twins in TWINS:
            some = [labels.index(label) for label in twins if label in labels]
            if some:
                against_twin[:, some] = strays[:, some] - strays[:, some].min(axis=1)[:, None]
        against_twin = 2 * against_twin.clip(0, _MOST_AGAINST_TWIN / 2)
        of_place = (strays - best).clip(0, _MOST_AGAINST)
        of_place += _AGAINST_SIGN * np.isin(labels, list(string.punctuation))
        return Costs(trust * np.maximum(of_place, against_twin), trust * against_twin)


@lru_cache(maxsize=32)
def _barred(labels: tuple[str, ...]) -> Floats:
    """(labels, zones): infinite where the label does not belong."""
    belongs = np.array([[label in set(own) for own in ZONES.values()] for label in labels])
    return np.where(belongs | ~belongs.any(axis=1, keepdims=True), 0, math.inf)
