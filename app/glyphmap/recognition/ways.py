"""What shape can't settle between a user's labels: which way each goes, or that nothing can."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink import travel
from glyphmap.ink.drawing import Drawing
from glyphmap.learn.winners import squared_distances
from glyphmap.recognition.sample import Glyph, Sample

Rule = Literal["auto", "on", "off"]
Pair = tuple[str, str]
MOST_EXAMPLES = 8
"""Of each label: enough to show every way in which people draw it."""

# Travels lie about 0.3 apart for one writer's repeats, and 2 to 3 for a reversal.
SLACK, COST = 0.2, 2.5
"""A label's misfit grows by COST for each unit by which its way is worse than the best."""
KNOWN_WAY = (1.0, 1.6)
"""Beyond that distance from every way that it knows, direction says nothing."""
CLOSE_WAY, LIKELIER = (0.04, 0.5), (0.05, 1.0)
"""Within that distance of its way, it shrinks so: a swipe is then not taken for a dash."""
_OTHER_WAY, _NEARER_BACKWARDS = 0.75, 0.27
# In misfits. Letters must be more alike than symbols, since people draw them either way round.
REVERSED_WITHIN, _REVERSED_LETTERS_WITHIN = 3.5, 1.0
_REORDERED_WITHIN, _REORDERED_LETTERS_WITHIN = 0.7, 0.45
# Two labels are twins if nearer than a careful writer's repeats, or as near as their own are.
_TWINS_WITHIN, _LOOSE_TWINS_WITHIN, _LIKE_OWN_REPEATS = 0.35, 1.0, 1.1
# Everybody knows these to be alike, and guide lines or a set tell them apart.
_LOOK_ALIKES = ("il1|", "o0", ",'", "-_")


@dataclass(frozen=True, eq=False)
class Ways:
    rule: Rule = "auto"
    labels: tuple[str, ...] = ()
    """That of each of the travels. Direction counts for these labels, and for no others."""
    travels: Floats = field(default_factory=lambda: np.zeros((0, travel.SIZE), np.float32))
    opposites: tuple[Pair, ...] = ()
    """Labels that differ by direction alone."""
    twins: tuple[Pair, ...] = ()
    """Labels that do not differ at all."""

    def __post_init__(self) -> None:
        if self.travels.shape != (len(self.labels), travel.SIZE):
            raise ValueError("the travels do not fit their labels")

    def __bool__(self) -> bool:
        return bool(self.labels or self.twins or self.rule != "auto")

    def learned_from(
        self, samples: Sequence[Sample], shapes_of: Callable[[Sequence[Glyph]], Floats]
    ) -> Self:
        """`shapes_of` gives vectors whose squared distances are misfits."""
        examples = _Examples.of(samples, shapes_of)
        opposites, twins = examples.pairs(has_ways=self.rule != "off")
        directed = {*self.labels, *chain(*opposites)}
        new = [
            n
            for n, sample in enumerate(examples.samples)
            if isinstance(sample.glyph, Drawing) and (self.rule == "on" or sample.label in directed)
        ]
        labels = [*self.labels, *(examples.samples[n].label for n in new)]
        kept = _newest_of_each(labels, 2 * MOST_EXAMPLES)
        names = set(examples.labels)
        return replace(
            self,
            labels=tuple(labels[n] for n in kept),
            travels=np.vstack([self.travels, examples.travels[new]])[kept],
            opposites=tuple(sorted({*self.opposites, *opposites})),
            twins=tuple(sorted({*(p for p in self.twins if not names >= set(p)), *twins})),
        )

    def effects(self, glyphs: Sequence[Glyph], labels: tuple[str, ...]) -> Floats:
        """(2, glyphs, labels): a factor for each misfit, and a cost. A picture has no direction."""
        effects = np.zeros((2, len(glyphs), len(labels)), np.float32)
        effects[0] = 1
        if drawn := {n: glyph for n, glyph in enumerate(glyphs) if isinstance(glyph, Drawing)}:
            apart = squared_distances(travel.travels(list(drawn.values())), self.known)
            best = apart.min(axis=1)
            trust = np.interp(best, KNOWN_WAY, (1, 0))
            for column, label in enumerate(labels):
                if label in self.rows:
                    own = apart[:, self.rows[label]].min(axis=1)
                    effects[0, list(drawn), column] = np.interp(own, CLOSE_WAY, LIKELIER)
                    effects[1, list(drawn), column] = trust * COST * (own - best - SLACK).clip(0)
        return effects

    def cannot_part(self, one: str, other: str, glyph: Glyph) -> bool:
        pair = min(one, other), max(one, other)
        return pair in self.twins or (pair in self.opposites and not isinstance(glyph, Drawing))

    def opposites_of(self, label: str) -> list[str]:
        others = (one for pair in self.opposites if label in pair for one in pair if one != label)
        return [one for one in others if one in self.rows]

    def usual(self, label: str) -> Floats:
        mean: Floats = self.travels[self.rows[label]].mean(axis=0)
        return mean

    def renamed(self, old: str, new: str) -> Self:
        def pairs(some: Iterable[Pair]) -> tuple[Pair, ...]:
            renamed = ({new if label == old else label for label in pair} for pair in some)
            return tuple(sorted({(min(pair), max(pair)) for pair in renamed if len(pair) == 2}))

        labels = tuple(new if label == old else label for label in self.labels)
        return replace(
            self, labels=labels, opposites=pairs(self.opposites), twins=pairs(self.twins)
        )

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        """Each label's, among the travels."""
        return _places_of(self.labels)

    @cached_property
    def known(self) -> Floats:
        """The travels; and if direction is forced on, their reversals, which belong to no label."""
        reversals = [travel.backwards(self.travels)] if self.rule == "on" else []
        return np.vstack([self.travels, *reversals])


def newest_examples(samples: Sequence[Sample], labels: set[str]) -> list[Sample]:
    newest = _newest_of_each([sample.label for sample in samples], MOST_EXAMPLES)
    return [samples[n] for n in newest if samples[n].label in labels]


@dataclass(frozen=True, eq=False)
class _Examples:
    """A few samples of each label, label after label."""

    samples: list[Sample]
    labels: list[str]
    starts: Ints
    shapes: Floats
    travels: Floats
    """A picture's is all zeros."""

    @classmethod
    def of(cls, samples: Sequence[Sample], shapes_of: Callable[[Sequence[Glyph]], Floats]) -> Self:
        places = _places_of([sample.label for sample in samples])
        labels = sorted(places)
        spread = [places[one][:: -(-len(places[one]) // MOST_EXAMPLES)] for one in labels]
        chosen = [samples[n] for n in chain(*spread)]
        drawn = {n: one.glyph for n, one in enumerate(chosen) if isinstance(one.glyph, Drawing)}
        travels = np.zeros((len(chosen), travel.SIZE), np.float32)
        travels[list(drawn)] = travel.travels(list(drawn.values()))
        starts = np.cumsum([0, *map(len, spread[:-1])])
        return cls(chosen, labels, starts, shapes_of([one.glyph for one in chosen]), travels)

    def pairs(self, has_ways: bool) -> tuple[list[Pair], list[Pair]]:
        """The opposites, and the twins."""
        shape = self._apart(self.shapes, self.shapes)
        way = self._apart(self.travels, self.travels)
        way_back = self._apart(self.travels, travel.backwards(self.travels))
        is_drawn = np.logical_or.reduceat(self.travels.any(axis=1), self.starts)
        is_letter = np.array([len(label) == 1 and label.isalnum() for label in self.labels])
        letters = np.logical_or.outer(is_letter, is_letter)
        is_reversed = shape < np.where(letters, _REVERSED_LETTERS_WITHIN, REVERSED_WITHIN)
        is_close = shape < np.where(letters, _REORDERED_LETTERS_WITHIN, _REORDERED_WITHIN)
        opposite = (is_reversed & (way_back < _NEARER_BACKWARDS * way) | is_close) & (
            way > _OTHER_WAY
        )
        opposite &= np.outer(is_drawn, is_drawn)
        own = np.nan_to_num(shape.diagonal(), posinf=0) * _LIKE_OWN_REPEATS
        near = np.minimum.outer(own, own).clip(_TWINS_WITHIN, _LOOSE_TWINS_WITHIN)
        alike = (
            (shape < near) & ~opposite
            if has_ways
            else (shape < near) | opposite & (shape < _LOOSE_TWINS_WITHIN)
        )
        twins = [pair for pair in self._named(alike) if not _are_look_alikes(*pair)]
        return self._named(opposite & has_ways), twins

    def _apart(self, these: Floats, those: Floats) -> Floats:
        """(labels, labels): how far one's examples lie from the other's nearest, on average."""
        rows = []
        for own in np.split(np.arange(len(these)), self.starts[1:]):
            distances = squared_distances(these[own], those)
            distances[np.arange(len(own)), own] = np.inf
            rows.append(np.minimum.reduceat(distances, self.starts, axis=1).mean(axis=0))
        both: Floats = (np.array(rows) + np.array(rows).T) / 2
        return both

    def _named(self, is_pair: Bools) -> list[Pair]:
        return [(self.labels[a], self.labels[b]) for a, b in np.argwhere(np.triu(is_pair, 1))]


def _places_of(labels: Iterable[str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, label in enumerate(labels):
        places.setdefault(label, []).append(place)
    return places


def _newest_of_each(labels: Sequence[str], most: int) -> list[int]:
    return sorted(chain(*(places[-most:] for places in _places_of(labels).values())))


def _are_look_alikes(one: str, other: str) -> bool:
    folded = {one.casefold(), other.casefold()}
    return len(folded) == 1 or any(folded <= set(group) for group in _LOOK_ALIKES)
