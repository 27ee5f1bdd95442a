"""Read text, or learn a hand, from any file of ink: the functions for use from Python."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from glyphmap.errors import InputError, located, quoted
from glyphmap.formats.reading import texts_in
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.reading.text import Text
from glyphmap.recognition.model import Model

_NAME = "the file"


def read(
    model: Model,
    page: Any,
    only: str | None = None,
    labels: Iterable[str] | None = None,
    alternatives: int = 5,
    *,
    language: str = "en",
    vocabulary: Iterable[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Text:
    """Read a list of strokes, a Drawing, or the bytes of a picture, a PDF or a file of ink."""
    from glyphmap.reading.reader import read_pages  # recognising a character needs none of it
    from glyphmap.reading.readers import reader_for

    reader = reader_for(model, only, labels, alternatives, language=language, vocabulary=vocabulary)
    sources, notes = texts_in(page, _NAME, limits) if isinstance(page, bytes) else ([page], ())
    text = Text.of(one for source in sources for one in read_pages(reader, source, limits))
    return replace(text, notes=(*notes, *text.notes))


def adapt(
    model: Model, lines: Iterable[tuple[Any, str]], *, limits: Limits = DEFAULT_LIMITS
) -> Model:
    """The model with a hand, learned from pairs of ink and its text.

    The ink is whatever `read` takes, be it a line or a page. What could not be used is warned of.
    """
    from glyphmap.reading.hand.learning import Learning  # SciPy is slow to import
    from glyphmap.reading.hand.matching import match

    if not isinstance(lines, Iterable):
        raise InputError(f"expected pairs of ink and its text, not {quoted(lines)}")
    taught, notes = [], []
    for number, pair in enumerate(lines, 1):
        with located(f"line {number}"):
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"expected a pair of ink and its text, not {quoted(pair)}")
            ink, text = pair
            source, *others = texts_in(ink, _NAME, limits)[0] if isinstance(ink, bytes) else [ink]
            if others:
                raise InputError("the file holds several pictures: give each with its own text")
            matched = match(source, text, limits)
        taught += matched.lines
        notes += matched.notes
    learning = Learning(taught)
    for _ in learning:
        pass
    for note in (*notes, *learning.notes):
        warnings.warn(note, stacklevel=2)
    return learning.given_to(model)
