"""Where in the line each character usually stands, which tells C from c and , from '."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats

_X_HEIGHT = 0.6
# Top and bottom above the baseline, in capital heights, and how much each varies.
_ZONES = {
    "ABCDEFGHIKLMNOPRSTUVWXYZ0123456789bdhkl!?#%&": (1.0, 0.0, 0.13, 0.1),
    "JQf$@/": (1.0, -0.05, 0.15, 0.2),
    "()": (1.05, -0.15, 0.15, 0.15),
    "t": (0.92, 0.0, 0.15, 0.1),
    "i": (0.92, 0.0, 0.2, 0.1),
    "acemnorsuvwxz": (_X_HEIGHT, 0.0, 0.12, 0.1),
    "gpqy": (_X_HEIGHT, -0.35, 0.13, 0.16),
    "j": (0.9, -0.35, 0.2, 0.16),
    ".": (0.05, 0.03, 0.1, 0.1),
    ",": (0.12, -0.18, 0.11, 0.12),
    "'": (1.05, 0.72, 0.15, 0.14),
    '"': (1.05, 0.72, 0.15, 0.14),
    "-": (0.45, 0.4, 0.13, 0.13),
    ":": (0.6, 0.08, 0.16, 0.12),
    "+=": (0.7, 0.2, 0.15, 0.14),
    "*": (0.95, 0.35, 0.2, 0.22),
}
_ANYWHERE = (0.9, 0.05, 0.35, 0.3)
_ZONE_OF = {label: zone for labels, zone in _ZONES.items() for label in labels}
_MOST_GUESSES = 40


@dataclass(frozen=True, eq=False)
class Guide:
    """The ruled lines that the writer had in mind."""

    baseline: Floats | float
    height: float
    """Of a capital."""
    x_height: float = _X_HEIGHT
    """As a share of that."""
    looseness: float = 1.0
    """How far the writing strays from them: 1 for an ordinary hand, less for print."""


@dataclass(frozen=True, eq=False)
class Zones:
    table: Floats
    """(labels, 4)"""

    @classmethod
    def of(cls, labels: Sequence[str]) -> Self:
        return cls(np.array([_ZONE_OF.get(label, _ANYWHERE) for label in labels]))

    def costs(self, boxes: Floats, guide: Guide) -> Floats:
        """(boxes, labels): how far each box stands from where each label would."""
        above_baseline = (guide.baseline - boxes[:, 1::2].T)[..., None] / guide.height
        usual, spread = self.table.T[:2, None], self.table.T[2:, None]
        usual = np.where(usual == _X_HEIGHT, guide.x_height, usual)
        off = (above_baseline - usual) / (spread * guide.looseness)
        # Student's t rather than a Gaussian, since hands wander.
        costs: Floats = 2.5 * np.log1p(off**2 / 4).sum(axis=0)
        return costs

    def fit(self, boxes: Floats, shape_costs: Floats, at: Floats) -> Guide:
        """The guide that best suits these characters, with its baseline at each x in `at`."""
        heights = boxes[:, 3] - boxes[:, 1]
        spans = self.table[:, 0] - self.table[:, 1]
        # Any character, read in either of its likeliest ways, says where the line might be.
        guesses = [Guide(float(np.median(boxes[:, 3])), 1.0)]
        for index in np.flatnonzero(heights > 0.4)[:: len(boxes) * 2 // _MOST_GUESSES + 1]:
            for label in shape_costs[index].argsort()[:2]:
                if spans[label] > 0.5:
                    height = heights[index] / spans[label]
                    guesses.append(Guide(boxes[index, 3] + self.table[label, 1] * height, height))
        readings = [(guess, shape_costs + self.costs(boxes, guess)) for guess in guesses]
        best, costs = min(readings, key=lambda reading: reading[1].min(axis=1).sum())

        labels = costs.argmin(axis=1)
        implied = heights / np.maximum(spans[labels], 0.1)
        is_tall = (spans[labels] > 0.8) & (self.table[labels, 0] > _X_HEIGHT)
        height = max(float(np.median([*implied[is_tall], best.height])), 0.3)
        is_small = (self.table[labels, :2] == (_X_HEIGHT, 0)).all(axis=1)
        x_height = min(float(np.median([*heights[is_small] / height, _X_HEIGHT])), 0.76)
        # The baseline wanders, so each character's neighbours have a say in where it is.
        drift = (boxes[:, 3] + self.table[labels, 1] * height - best.baseline).clip(-0.4, 0.4)
        x = boxes[:, 0::2].mean(axis=1)
        order = x.argsort()
        kernel = np.array([1, 2, 3, 1, 3, 2, 1.0])
        smooth, mass = (np.convolve(v, kernel)[3:-3] for v in (drift[order], np.ones(len(x))))
        baseline = best.baseline + np.interp(at, x[order], smooth / (mass + 1))
        jumps = np.append(np.abs(np.diff(drift[order])) / height, [0.1] * 4)
        return Guide(
            baseline, height, x_height, float(np.clip(0.45 + 10 * np.median(jumps), 0.5, 1))
        )
