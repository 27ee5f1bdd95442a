"""The one place that chooses how a model reads lines: with the network, or by cutting."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from glyphmap.errors import InputError
from glyphmap.reading.cutting.reader import Cutter
from glyphmap.reading.cutting.segmenting import Segmenter
from glyphmap.reading.hand.stored import Hand, opened
from glyphmap.reading.language.names import parse_language
from glyphmap.reading.language.pairs import english_pairs
from glyphmap.reading.language.prior import Prior
from glyphmap.reading.language.repertoire import Repertoire
from glyphmap.reading.language.spelling import spelling_of
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.line_reader import LineReader
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.sorting.sorted import KnowsSymbols
from glyphmap.reading.text import Word
from glyphmap.reading.vote.voting import Voter
from glyphmap.recognition.labels import chosen_labels
from glyphmap.recognition.methods import Som
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model
from glyphmap.scribe.words import ACCENTED, ALWAYS_LISTED, beyond_ascii

if TYPE_CHECKING:
    from glyphmap.reading.pictures.line import PictureLine

_MOST_CANDIDATES = 50_000
_PIXELS_PER_CHARACTER = 11
# The starter map knows strangers' letters, and a hand knows better how this writer makes them.
_TRUST_BESIDE_HAND = 0.3


class Reader(Protocol):
    @property
    def takes_all(self) -> bool:
        """Whether nothing is to be left out as a drawing or as unreadable."""

    @property
    def knows_symbols(self) -> KnowsSymbols | None:
        """None if it has been taught none."""

    @property
    def reads_by_cutting(self) -> bool:
        """Whether it knows single characters only, and so can't tell which way up a page is."""

    def read(self, lines: "Sequence[Line | PictureLine]") -> list[list[Word]]:
        """The words of each line."""

    def glance(self, line: "PictureLine") -> float:
        """Quickly: how much the line reads like writing, in nats."""


@dataclass
class Sparing:
    """A reader that gives fewer alternatives as the text grows, which bounds a reply's size."""

    reader: LineReader | Cutter
    weigh: Callable[[float], None]
    """It is told how many characters there will have been, before they are read."""
    characters: float = 0
    """Roughly how many have been read."""

    @property
    def takes_all(self) -> bool:
        return self.reader.takes_all

    @property
    def knows_symbols(self) -> KnowsSymbols | None:
        return self.reader.knows_symbols

    @property
    def alternatives(self) -> int:
        return min(self.reader.alternatives, max(int(_MOST_CANDIDATES / (self.characters + 1)), 5))

    @property
    def reads_by_cutting(self) -> bool:
        return self.reader.reads_by_cutting

    def read(self, lines: "Sequence[Line | PictureLine]") -> list[list[Word]]:
        self.characters += sum(
            max(
                len(line.pieces) if isinstance(line, Line) else 0,
                line.frame.width / _PIXELS_PER_CHARACTER,
            )
            for line in lines
        )
        self.weigh(self.characters)
        return replace(self.reader, alternatives=self.alternatives).read(lines)

    def glance(self, line: "PictureLine") -> float:
        return self.reader.glance(line)


def reader_for(
    model: Model,
    only: str | None = None,
    labels: Iterable[str] | None = None,
    alternatives: int = 5,
    *,
    language: Any = "en",
    vocabulary: Any = None,
    kept_words: Vocabulary | None = None,
    hand: Hand | None = None,
) -> LineReader | Cutter:
    """Checks every option, even one that this model has no use for. `kept_words` count too.

    A `hand` takes the place of any that the model has.
    """
    if alternatives < 1:
        raise InputError(f"alternatives must be at least 1, not {alternatives}")
    parse_language(language)
    words = Vocabulary.parse(() if vocabulary is None else vocabulary) | (
        kept_words or Vocabulary()
    )
    labels = list(labels or ())
    chosen = chosen_labels(only, labels)
    hand = hand or (opened(model.hand) if model.hand else None)
    if hand or model.has_starter:
        network, taught = (hand.network, hand.taught) if hand else (line_network(), "")
        # A hand reads every letter, even beside a map that doesn't, and only a som can vote.
        voting = model if isinstance(model, Som) else starter_map()
        lettered = voting if voting.has_starter else starter_map()
        languages = ACCENTED if language == "none" else [language]
        accented = set(taught).union(*map(beyond_ascii, languages), *words.words)
        sets = {name.strip() for name in (only or "").split(",")}
        own = "" if language == "none" else beyond_ascii(language)
        rare = "".join(set(own).difference(*map(beyond_ascii, ALWAYS_LISTED)))
        expected = {c for c in rare + "".join(words.words) if not c.isascii()} - set(taught)
        repertoire = Repertoire.of(network.alphabet, lettered, chosen, sets, accented, expected)
        if len(repertoire.labels) > 1:
            allowed = np.array(
                [chosen is None or c in chosen or c in repertoire.labels for c in voting.labels]
            )
            prior = Prior(None if language == "none" else spelling_of(language), words, taught)
            voter = Voter(voting, allowed, repertoire.labels, _TRUST_BESIDE_HAND if hand else 1)
            pairs = english_pairs if language == "en" else None
            untaught = line_network().with_outputs(network.alphabet) if hand else None
            return LineReader(
                network, repertoire, prior, voter, alternatives, pairs, untaught, chosen is not None
            )
    return Cutter(Segmenter(model, model.allowed(only, labels)), alternatives)
