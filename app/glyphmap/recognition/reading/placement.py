"""Where in the line each character usually stands, which tells C from c and , from '."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats

# Top and bottom above the baseline, in capital heights, and how much each varies.
_ZONES = {
    "ABCDEFGHIKLMNOPRSTUVWXYZ0123456789bdhkl!?#%&": (1.0, 0.0, 0.13, 0.1),
    "JQf$@/": (1.0, -0.05, 0.15, 0.2),
    "()": (1.05, -0.15, 0.15, 0.15),
    "t": (0.92, 0.0, 0.15, 0.1),
    "i": (0.92, 0.0, 0.2, 0.1),
    "acemnorsuvwxz": (0.6, 0.0, 0.12, 0.1),
    "gpqy": (0.6, -0.35, 0.13, 0.16),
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
class Zones:
    table: Floats
    """(labels, 4)"""

    @classmethod
    def of(cls, labels: Sequence[str]) -> Self:
        return cls(np.array([_ZONE_OF.get(label, _ANYWHERE) for label in labels]))

    def costs(self, boxes: Floats, baseline: Floats | float, height: float) -> Floats:
        """(boxes, labels): how far each box stands from where each label would."""
        top, bottom, top_spread, bottom_spread = self.table.T
        off_top = (((baseline - boxes[:, 1]) / height)[:, None] - top) / top_spread
        off_bottom = (((baseline - boxes[:, 3]) / height)[:, None] - bottom) / bottom_spread
        # Student's t rather than a Gaussian, since hands wander.
        costs: Floats = 2.5 * (np.log1p(off_top**2 / 4) + np.log1p(off_bottom**2 / 4))
        return costs

    def fit(self, boxes: Floats, shape_costs: Floats, at: Floats) -> tuple[Floats, float]:
        """The baseline at each x in `at`, and the capital height, that best suit the boxes."""
        x = boxes[:, 0::2].mean(axis=1)
        heights = boxes[:, 3] - boxes[:, 1]
        spans = self.table[:, 0] - self.table[:, 1]
        # Any character, read in either of its likeliest ways, says where the line might be.
        guesses = [(float(np.median(boxes[:, 3])), 1.0)]
        for index in np.flatnonzero(heights > 0.4)[:: len(boxes) * 2 // _MOST_GUESSES + 1]:
            for label in shape_costs[index].argsort()[:2]:
                if spans[label] > 0.5:
                    height = heights[index] / spans[label]
                    guesses.append((boxes[index, 3] + self.table[label, 1] * height, height))

        def total(guess: tuple[float, float]) -> float:
            return float((shape_costs + self.costs(boxes, *guess)).min(axis=1).sum())

        baseline, height = min(guesses, key=total)
        labels = (shape_costs + self.costs(boxes, baseline, height)).argmin(axis=1)
        if (telling := spans[labels] > 0.5).any():
            height = max(float(np.median(heights[telling] / spans[labels][telling])), 0.3)
        # The baseline wanders, so each character's neighbours have a say in where it is.
        drift = (boxes[:, 3] + self.table[labels, 1] * height - baseline).clip(-0.4, 0.4)
        order = x.argsort()
        kernel = np.array([1, 2, 3, 1, 3, 2, 1.0])
        smooth, mass = (np.convolve(v, kernel)[3:-3] for v in (drift[order], np.ones(len(x))))
        return baseline + np.interp(at, x[order], smooth / (mass + 1)), height
