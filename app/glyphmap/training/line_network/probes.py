"""A strip that is saved with the weights. If it comes out otherwise, they no longer fit."""

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.network import strip


def probe_strip() -> Floats:
    """Leaning loops on a slope, a wide gap, a cross and a dot."""
    turns = np.linspace(0, 30, 200)
    loops = np.stack([4 * turns + 9 * np.sin(turns + 0.6), 14 * np.cos(turns) + 0.3 * turns], 1)
    cross = np.array([[[260.0, 0], [280, 30]], [[282, 0], [260, 32]]])
    drawing = Drawing.from_arrays([loops, *cross, np.array([[295.0, 30]])])
    return strip.with_plain_pen(strip.draw(drawing, strip.Frame.around(drawing)))
