"""Take the ink in a part of a picture for a line, where the finder saw none."""

from collections.abc import Sequence

import numpy as np

from glyphmap.paper.extremes import closed
from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.pictures.picture import OpenedPicture

_SAMPLES = 200  # along the part's longer side
_FAINTEST = 0.15  # of white, against the paper. What is fainter the finder alone can vouch for.
_FLATTEST = 0.04  # a spread over its line's length, since a dash has no height


def line_around(box: Sequence[float], picture: OpenedPicture, turns: int) -> list[FoundLine]:
    """One line, or none if the part is bare."""
    left, top, right, bottom = box
    step = max(right - left, bottom - top) / _SAMPLES
    places = np.arange(left, right, step) + 1j * np.arange(top, bottom, step)[:, None]
    greys = picture.greys.sample(places, step)
    is_light = bool(np.median(greys) < (greys.min() + greys.max()) / 2)
    greys = -greys if is_light else greys
    darkness = closed(greys, _SAMPLES // 4) - greys
    if darkness.max() < _FAINTEST:
        return []
    ink = places[darkness > darkness.max() / 2] * 1j**turns
    ends = np.array([ink.real.min(), ink.real.max() + step]) + 1j * ink.imag.mean()
    spread = max(ink.imag.std(), _FLATTEST * np.ptp(ends.real), step)
    return [FoundLine(ends / 1j**turns, float(spread), 0.0, is_light=is_light)]
