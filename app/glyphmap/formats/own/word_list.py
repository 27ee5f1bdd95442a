"""A vocabulary file: a word on each line."""

from pathlib import Path

from glyphmap.errors import InputError, LimitError, located
from glyphmap.formats.shared import text
from glyphmap.reading.language.vocabulary import LONGEST_WORD, MOST_WORDS, Vocabulary

_MOST_BYTES = 4 * (LONGEST_WORD + 2) * MOST_WORDS


def read(path: Path) -> tuple[list[str], list[str]]:
    """The words, and any notes for the user."""
    with located(str(path)):
        try:
            with path.open("rb") as file:
                data = file.read(_MOST_BYTES + 1)
        except OSError as error:
            raise InputError((error.strerror or "it cannot be read").lower()) from None
        if len(data) > _MOST_BYTES:
            raise LimitError(f"the vocabulary is past the limit of {MOST_WORDS:,} words")
        source, guessed = text.decode(data)
        words = [line.strip() for line in source.split("\n") if line.strip()]
        Vocabulary.parse(words)
    return words, [text.guess_note(str(path))] * guessed
