"""Where a line whose text is known can be cut, so that its parts can be put together anew."""

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.language import decoding
from glyphmap.reading.language.decoding import SPACE, Spelled
from glyphmap.reading.network.layers import STEP
from glyphmap.reading.network.strip import HEIGHT, INK

_THINNEST_JOIN, _NO_INK = 3.0, 0.1  # in pixels of ink in a column
# A picture's rules, grain and neighbours' tails must not keep a space from counting as blank.
_BODY = slice(HEIGHT // 2 - 7, HEIGHT // 2 + 6)


def places_to_cut(log_odds: Floats, text: Spelled, strip: Floats, sure_enough: float) -> Ints:
    """(cuts, 2): a place in the text, and the strip's column there. The ends are among them.

    Only between characters that the network gives a probability of `sure_enough`.
    """
    steps = decoding.align(log_odds, text)
    is_found = log_odds[steps, text] > np.log(sure_enough)
    ink, is_picture = strip[..., 0], not strip[..., 1:].any()
    depth = ((ink[_BODY] - INK).clip(0) / (1 - INK) if is_picture else ink).sum(axis=0)
    cuts = [(0, 0)]
    for place in (np.flatnonzero(is_found[:-1] & is_found[1:]) + 1).tolist():
        left, right = STEP * steps[place - 1 : place + 1]
        between = np.arange(
            left + (right - left) // 4, min(right - (right - left) // 4, len(depth))
        )
        if SPACE in text[place - 1 : place + 1] or not len(between):
            continue
        column = between[(depth[between] + 0.1 * np.abs(between - between.mean())).argmin()]
        if depth[column] < _THINNEST_JOIN:
            cuts.append((place, column))
    for place in (n for n in range(1, len(text) - 1) if text[n] == SPACE and is_found[n]):
        # The cut lies where the next word begins, so that the space goes with its gap.
        gap = np.arange(STEP * steps[place - 1], min(STEP * steps[place + 1], len(depth)))
        if len(blank := gap[depth[gap] < _NO_INK]):
            cuts.append((place + 1, blank[-1]))
    return np.array([*sorted(cuts), (len(text), len(depth))])


def cut_after(cuts: Ints, first: int, length: int) -> int:
    """The nearest cut to that many characters after another."""
    return first + 1 + int(np.abs(cuts[first + 1 :, 0] - cuts[first, 0] - length).argmin())
