"""Read lines with a model that knows single characters and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.cutting import context
from glyphmap.reading.cutting.segmenting import Segmented, Segmenter
from glyphmap.reading.cutting.spacing import word_starts
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import stroke_indexes
from glyphmap.reading.text import Character, Word
from glyphmap.reading.vote.allotting import Share
from glyphmap.recognition.answer import Candidate

if TYPE_CHECKING:
    from glyphmap.reading.pictures.line import PictureLine


@dataclass(frozen=True, eq=False)
class Cutter:
    segmenter: Segmenter
    alternatives: int
    # Its labels may have any shape, of which the sorter knows nothing.
    takes_all = True
    reads_by_cutting = True
    knows_symbols = None

    def read(self, lines: "Sequence[Line | PictureLine]") -> list[list[Word]]:
        traced = [line if isinstance(line, Line) else line.traced() for line in lines]
        segmented = [self.segmenter.segment(line) for line in traced if line.pieces]
        starts = word_starts([line.gaps for line in segmented]) if segmented else []
        words = map(self._words, segmented, starts)
        return [next(words) if line.pieces else [] for line in traced]

    def glance(self, line: "PictureLine") -> float:  # noqa: ARG002
        """A model that knows a few shapes can't judge a page, so nothing is clear to it."""
        return 0.0

    def _words(self, line: Segmented, starts: Ints) -> list[Word]:
        labels, can_doubt = self.segmenter.labels, self.segmenter.model.can_doubt
        characters = [
            _character(line, index, _candidates(costs, labels, self.alternatives), can_doubt)
            for index, costs in enumerate(context.in_words(line.costs, starts, labels))
        ]
        spans = pairwise([0, *starts, len(characters)])
        return [_word(characters[start:end], self.alternatives) for start, end in spans]


def _candidates(costs: Floats, labels: Sequence[str], count: int) -> tuple[Candidate, ...]:
    odds = np.exp(costs.min() - costs)
    shares = (odds / odds.sum()).tolist()
    return tuple(Candidate(labels[i], shares[i]) for i in costs.argsort(kind="stable")[:count])


def _character(
    line: Segmented, index: int, candidates: tuple[Candidate, ...], can_doubt: bool
) -> Character:
    group = line.chosen[index]
    unsure = bool(line.misfits[index] >= 1 or candidates[0].confidence < 0.5 or not can_doubt)
    pieces = line.groups.members(group)
    left, _, right, _ = line.groups.boxes[group]
    return Character(
        candidates, unsure, stroke_indexes(pieces), "", Share(pieces, left, right, True, pieces)
    )


def _word(characters: list[Character], alternatives: int) -> Word:
    """Its alternatives each have one character changed, the most doubtful first."""
    labels = [character.label for character in characters]
    changes = sorted(
        (-other.confidence / character.candidates[0].confidence, place, other.label)
        for place, character in enumerate(characters)
        for other in character.candidates[1:]
    )
    others = [[*labels[:n], label, *labels[n + 1 :]] for _, n, label in changes[: alternatives - 1]]
    return Word(
        tuple(characters),
        tuple(dict.fromkeys(map("".join, [labels, *others]))),
        prod(character.candidates[0].confidence for character in characters),
        any(character.unsure for character in characters),
    )
