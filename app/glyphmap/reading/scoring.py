"""How far readings are from the right texts."""

import unicodedata
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein


@dataclass
class TextScore:
    """Case, signs and spaces count. Any run of blanks or line breaks is one space."""

    total: int = 0
    characters: int = 0
    character_edits: int = 0
    words: int = 0
    word_edits: int = 0

    def add(self, truth: str, reading: str) -> None:
        right, read = unicodedata.normalize("NFC", truth).split(), reading.split()
        self.total += 1
        self.characters += len(" ".join(right))
        self.character_edits += Levenshtein.distance(" ".join(right), " ".join(read))
        self.words += len(right)
        self.word_edits += Levenshtein.distance(right, read)

    def to_dict(self) -> dict[str, float]:
        return {
            "total": self.total,
            "character_error": min(self.character_edits / max(self.characters, 1), 1),
            "word_error": min(self.word_edits / max(self.words, 1), 1),
        }
