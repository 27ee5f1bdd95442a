"""Make a drawing look as if it had been written again."""

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.beads import Beads

# Standard deviations at strength 1. Lengths are shares of the drawing's longer side.
_TURN = 0.11
_SHEAR = 0.2
_STRETCH = 0.2
_STROKE_SHIFT = 0.035
_WAVE_HEIGHT = 0.06
_WAVE_FREQUENCY = 3.5
_WAVES = 3


def distort(beads: Beads, rng: np.random.Generator, strength: float = 1.0) -> Beads:
    """Shift each stroke, bend the paper in slow waves, then stretch, shear and turn it."""

    def normal(deviation: float, *shape: int) -> Floats:
        return deviation * rng.standard_normal(shape, dtype=np.float32)

    def for_each_drawing(deviation: float, *shape: int) -> Floats:
        return beads.spread(normal(deviation, *shape, len(beads)))

    # Some copies are barely changed: people also draw with a steady hand, or a ruler.
    amount = beads.spread(strength * rng.uniform(0, 1.7, len(beads)).astype(np.float32))
    shifts = normal(_STROKE_SHIFT, 2, int(beads.stroke[-1]) + 1)
    xy = beads.xy + amount * shifts[:, beads.stroke]
    phase = (for_each_drawing(_WAVE_FREQUENCY, _WAVES, 2) * xy).sum(axis=1)
    waves = np.sin(phase + for_each_drawing(np.pi, _WAVES))
    x, y = xy + amount * (for_each_drawing(_WAVE_HEIGHT, 2, _WAVES) * waves).sum(axis=1)
    turn = amount * for_each_drawing(_TURN)
    x = x * np.exp(amount * for_each_drawing(_STRETCH))
    x -= y * (amount * for_each_drawing(_SHEAR) + turn)
    return beads.moved_to(np.array([x, y + turn * x]))
