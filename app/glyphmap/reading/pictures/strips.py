"""Cut a strip from a picture: the greys along a line's middle, neighbours and rules left in."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.paper.extremes import closed
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.network.strip import (
    HEIGHT,
    INK,
    PIXELS_PER_SPREAD,
    Frame,
    slant_of,
    stretch_of,
)

_BROADEST_PEN = 11  # a strip's pixels. Whatever is broader is paper, such as a highlighter's band.
_BODY = 7  # a strip's pixels from its middle: the line's own letters, and none of its neighbours'
_FAINTEST_INK = 0.03  # of the paper's brightness, so that bare paper is not enlarged to black
_BARE = 0.4  # a quantile of the body. Even a marker leaves that much of it bare.
_DARKEST = 0.995  # likewise, short of a blot
_STROKE = 0.3  # of the way from one to the other
_MIDDLE_OF_STROKE = 0.85  # a quantile of the strokes' pixels, most of which lie on an edge
_BLACK = 0.1  # added to the paper's brightness, since deep shade has more noise than light
_SMOOTHING = 0.6  # a strip's pixels, since stairs of pixels would pass for upright stems
_BEYOND_BODY = 3  # a strip's pixels, for the stems of tall letters
_LEAST_EDGE = 0.05  # of a stroke's darkness in one pixel; less is grain
# Pixels blur strokes together, and so show only about these shares of a line's slant and stretch.
# Allowing for the first, and looking again at a strong slant, each find 0.3 in 100 more words.
_SLANT_SEEN = 0.76
_STRETCH_SEEN = 0.89
_SLANT_ROUNDS = 4
_UPRIGHT = 0.22  # dx/dy, within which another round would change little


def ink_along(
    picture: Pyramid, frame: Frame, fineness: int = 1, height: int = HEIGHT, is_light: bool = False
) -> Floats:
    """(height, width) times `fineness`: the darkness of the picture where the frame lies."""
    x = (np.arange(frame.width * fineness) + 0.5) / fineness
    y = (np.arange(height * fineness) + 0.5) / fineness + (HEIGHT - height) / 2
    places = frame.to_page(x + 1j * y[:, None])
    greys = picture.sample(places, frame.pixel / fineness)
    # In a tight crop, a hyphen or a tail that touches the edge would run on beyond it as a rule.
    return darkness(1 - greys if is_light else greys, fineness) * picture.has(places)


def darkness(greys: Floats, fineness: int = 1) -> Floats:
    """A strip's greys as ink: 0 for its paper in any light, and 1 for its strokes in any pen."""
    paper = closed(greys, _BROADEST_PEN * fineness)
    dark = (paper - greys) / (paper + _BLACK)
    body = _body_of(dark, fineness)
    # Grain makes even bare paper a little darker than its brightest pixels.
    floor, darkest = np.quantile(body, (_BARE, _DARKEST))
    strokes = body[body >= floor + _STROKE * (darkest - floor)]
    black = max(np.quantile(strokes, _MIDDLE_OF_STROKE) - floor, _FAINTEST_INK)
    ink: Floats = ((dark - floor) / black).clip(0, 1).astype(np.float32)
    return ink


def upright(frame: Frame, ink: Floats) -> Frame:
    """The frame that gave this ink, with the slant and the stretch that its strokes would get."""
    rows = _body_of(ink, reach=_BODY + _BEYOND_BODY)
    smooth, slant = ndimage.gaussian_filter(rows, _SMOOTHING), 0.0
    y, x = np.indices(rows.shape)
    for _ in range(_SLANT_ROUNDS):
        places = np.array([y, x + slant * (y - len(rows) / 2)], float)
        down, along = np.gradient(ndimage.map_coordinates(smooth, places, order=1))
        # A stroke runs at right angles to the gradients of its two edges.
        moves = np.asarray((1j * along - down) / (2 * PIXELS_PER_SPREAD), complex)
        slant += (more := slant_of(moves[np.abs(along) > _LEAST_EDGE]) / _SLANT_SEEN)
        if abs(more) < _UPRIGHT:
            break
    is_ink = rows > INK
    stems = (is_ink[:, 1:] > is_ink[:, :-1]).sum() / PIXELS_PER_SPREAD
    inked = np.flatnonzero(is_ink.any(axis=0)) / PIXELS_PER_SPREAD
    return replace(frame, slant=slant, stretch=stretch_of(stems, inked) / _STRETCH_SEEN)


def _body_of(strip: Floats, fineness: int = 1, reach: int = _BODY) -> Floats:
    middle = len(strip) // 2
    return strip[middle - reach * fineness : middle + reach * fineness]
