"""What a page says and where, as it was read or as a person has corrected it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple, Self

from glyphmap.ink.drawing import Box, box_around, turned_box
from glyphmap.reading.leaves import Leaf
from glyphmap.reading.text import Text


class Placed(NamedTuple):
    text: str
    box: Box


@dataclass(frozen=True)
class Row:
    words: Sequence[Placed]
    turns: int = 0
    """By how many quarters, clockwise, the page must be turned for it to stand upright."""

    def upright(self) -> list[Placed]:
        return [Placed(text, turned_box(box, self.turns)) for text, box in self.words]

    def saying(self, text: str) -> Self:
        """With other words. Each takes the place of those that it stands for."""
        placed = _corrected(self.upright(), text.split()) if self.words else ()
        words = [Placed(word, turned_box(box, -self.turns)) for word, box in placed]
        return type(self)(words, self.turns)


@dataclass(frozen=True)
class Proof:
    leaf: Leaf
    rows: Sequence[Row]
    turns: int = 0
    """By how many quarters, clockwise, the page is to be shown turned."""


def proofs_of(leaves: Sequence[Leaf], text: Text) -> Iterator[Proof]:
    for leaf in leaves:
        lines = text.lines_on(leaf.number)
        rows = [Row([Placed(w.text, w.box) for w in line.words], line.turns) for line in lines]
        yield Proof(leaf, rows)


def _corrected(old: list[Placed], new: list[str]) -> Iterator[Placed]:
    from rapidfuzz.distance import Levenshtein  # a worker starts sooner without it

    spans: list[list[int]] = []
    # The standard library's matcher takes cubic time where words repeat.
    changes = Levenshtein.opcodes([word.text for word in old], new)
    for _, run in groupby(changes, key=lambda change: change.tag == "equal"):
        steps = list(run)
        start, end = steps[0].src_start, steps[-1].src_end
        first, last = steps[0].dest_start, steps[-1].dest_end
        if end - start == last - first:
            spans += (
                [start + n, start + n + 1, first + n, first + n + 1] for n in range(end - start)
            )
        else:
            spans.append([start, end, first, last])
    # A word that was added has no box of its own, so it shares its neighbour's.
    merged = spans[:1]
    for span in spans[1:]:
        if span[0] == span[1] or merged[-1][0] == merged[-1][1]:
            merged[-1][1::2] = span[1::2]
        else:
            merged.append(span)
    for start, end, first, last in merged:
        yield from _spread(new[first:last], box_around(word.box for word in old[start:end]))


def _spread(words: list[str], box: Box) -> Iterator[Placed]:
    """Each gets a share of the box's width by its length, with a character's between them."""
    left, top, right, bottom = box
    ends = list(accumulate(len(word) + 1 for word in words))
    for word, end in zip(words, ends, strict=True):
        x = [left + (right - left) * n / (ends[-1] - 1) for n in (end - len(word) - 1, end - 1)]
        yield Placed(word, (x[0], top, x[1], bottom))
