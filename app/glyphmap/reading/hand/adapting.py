"""Learn a hand in one call."""

import warnings
from collections.abc import Iterable
from typing import Any

from glyphmap.errors import InputError, located, quoted
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.recognition.model import Model


def adapt(
    model: Model, lines: Iterable[tuple[Any, str]], *, limits: Limits = DEFAULT_LIMITS
) -> Model:
    """The model with a hand, learned from pairs of ink and its text.

    The ink is whatever `read` takes, be it a line or a page. What could not be used is warned of.
    """
    from glyphmap.reading.hand.learning import Learning  # SciPy is slow to import
    from glyphmap.reading.hand.matching import match

    taught, notes = [], []
    for number, pair in enumerate(lines, 1):
        with located(f"line {number}"):
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"expected a pair of ink and its text, not {quoted(pair)}")
            matched = match(*pair, limits)
        taught += matched.lines
        notes += matched.notes
    learning = Learning(taught)
    for _ in learning:
        pass
    for note in (*notes, *learning.notes):
        warnings.warn(note, stacklevel=2)
    return learning.given_to(model)
