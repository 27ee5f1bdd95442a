"""Which gaps between characters are spaces. Lengths are in capital heights."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats, Ints

_NARROWEST = 0.22
_NARROWEST_SPACE, _CERTAIN_SPACE = 0.45, 1.3
# A space must stand out from the usual gap by so many times the gaps' scatter, within bounds.
_SCATTERS = 3.2
_LEAST_EXCESS, _MOST_EXCESS = 0.17, 0.45
# Until a page has shown otherwise, its gaps are taken to be as uneven as a hand's.
_HAND_SCATTER, _WEIGHT_OF_HAND = 0.15, 8


def gaps_between(boxes: Floats, height: float) -> Floats:
    # A thin letter such as l is given more room than its ink takes.
    padding = np.maximum(_NARROWEST * height - (boxes[:, 2] - boxes[:, 0]), 0) / 2
    gaps: Floats = ((boxes[1:, 0] - padding[1:]) - (boxes[:-1, 2] + padding[:-1])) / height
    return gaps


def word_starts(lines: Sequence[Floats]) -> list[Ints]:
    """Given each line's gaps, the indexes of its characters that follow a space."""
    page = np.concatenate([*lines, [0.25]])
    page_usual = np.quantile(page, 0.45)
    scatter = np.median(np.abs(page - page_usual))
    scatter = np.average([scatter, _HAND_SCATTER], weights=[len(page), _WEIGHT_OF_HAND])
    starts: list[Ints] = []
    for gaps in lines:
        own = np.quantile(gaps, 0.45) if len(gaps) > 1 else page_usual
        usual = max(np.average([own, page_usual], weights=[len(gaps), 6]), 0.1)
        excess = np.clip(_SCATTERS * scatter, _LEAST_EXCESS, _MOST_EXCESS + 0.2 * usual)
        threshold = min(usual + excess, _clear_break(gaps), _CERTAIN_SPACE)
        starts.append(np.flatnonzero(gaps > threshold) + 1)
    return starts


def _clear_break(gaps: Floats) -> float:
    """Where a line's gaps fall plainly into narrow and wide, as with short words, the border."""
    ordered = np.sort(gaps)
    narrow, wide = ordered[:-1], ordered[1:]
    # One wide gap may be a slip, and a few narrow ones may be letters that happen to touch.
    below = np.arange(1, len(ordered))
    has_company = (below < len(ordered) - 1) & (below >= len(ordered) / 2)
    is_break = has_company & (narrow > 0) & (wide > 1.5 * narrow + 0.1) & (wide > _NARROWEST_SPACE)
    return float(narrow[is_break].min(initial=np.inf))
