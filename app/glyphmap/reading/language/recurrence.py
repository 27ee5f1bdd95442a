"""A page repeats its own words, so one that is plain in one place is likelier in the others."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats

# Codes and numbers differ by one character on purpose, and short words recur on every page.
_WORD = re.compile(r"(?<!\w)[^\W\d_]{3,}(?!\w)")
_SUPPORT = (
    2.0  # nats. It finds one more word in a hundred on people's own pages; more gains no more.
)


def support(choices: Sequence[Sequence[str]], chances: Sequence[Floats]) -> list[Floats]:
    """What the rest of a page adds to the score of each text that each of its parts may have."""
    words = [[_WORD.findall(text.lower()) for text in texts] for texts in choices]
    on_page: defaultdict[str, float] = defaultdict(float)
    in_parts: list[defaultdict[str, float]] = [defaultdict(float) for _ in choices]
    for in_part, texts, own in zip(in_parts, words, chances, strict=True):
        for text, chance in zip(texts, own.tolist(), strict=True):
            for word in text:
                in_part[word] += chance
                on_page[word] += chance
    return [
        _SUPPORT * np.array([sum(min(on_page[w] - in_part[w], 1) for w in text) for text in texts])
        for in_part, texts in zip(in_parts, words, strict=True)
    ]
