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
AS_GOOD = 1.3
"""Direction also chooses among directed labels whose shapes fit within so many times the best."""
_FAR = 1e6  # stands for an infinite misfit or distance, in sums that would make that NaN
_OTHER_WAY = 0.75  # the least distance between the ways of one shape, drawn in two orders
_REVERSED_WAY = 0.3  # the same for a symbol's reversal, which differs little if the pen retraces
_NEARER_BACKWARDS = 0.27  # a reversal's way, turned round, is within this share of that distance
# Most labels of a script run one way, so a reversed one is somewhat like the reversal of each. It
# is an opposite only within so many times the best match that either label has, and this slack.
_LIKE_BEST_REVERSAL, _SLACK_OF_REVERSAL = 3.0, 0.02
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

    def effects(
        self, glyphs: Sequence[Glyph], labels: tuple[str, ...], shapes: Floats, margin: float = 1
    ) -> Floats:
        """(2, glyphs, labels): a factor for each misfit, and a cost. A picture has no direction.

        shapes: (glyphs, labels), the misfits by shape alone. Unless direction is forced on, it may
        favour only the contenders: the best shape, and the labels that shape cannot tell from it.
        To be the best, a directed label must fit `margin` times better than any that is not.
        """
        effects = np.zeros((2, len(glyphs), len(labels)), np.float32)
        effects[0] = 1
        if drawn := {n: glyph for n, glyph in enumerate(glyphs) if isinstance(glyph, Drawing)}:
            apart = squared_distances(travel.travels(list(drawn.values())), self.known)
            own = np.full((len(drawn), len(labels)), np.inf, np.float32)
            for column, label in enumerate(labels):
                if label in self.rows:
                    own[:, column] = apart[:, self.rows[label]].min(axis=1)
            found = _effects(own, apart.min(axis=1, keepdims=True))
            if self.rule != "on":
                found = self._confined(
                    found, own, shapes[list(drawn)].clip(0, _FAR), labels, margin
                )
            effects[:, list(drawn)] = found
        return effects

    def _confined(
        self, effects: Floats, own: Floats, shapes: Floats, labels: tuple[str, ...], margin: float
    ) -> Floats:
        """Where they would let any other directed label win, only the contenders have effects."""
        rows, is_directed = np.arange(len(shapes)), np.isfinite(own)
        handicaps = np.where(is_directed, margin, 1)
        winners = (shapes * handicaps).argmin(axis=1)
        best = shapes[rows, winners, None]
        contends = is_directed & is_directed[rows, winners, None] & (shapes <= AS_GOOD * best)
        for winner in set(winners.tolist()):
            family = {labels[winner], *self.opposites_of(labels[winner])}
            contends[winners == winner] |= [label in family for label in labels]
        stands = (contends | ~is_directed)[rows, (shapes * effects[0] + effects[1]).argmin(axis=1)]

        among = np.where(contends, own, np.inf)
        confined = _effects(among, among.min(axis=1, keepdims=True))
        # Whichever contender leads fits at least as well as the best shape did.
        lead = np.where(contends, shapes * confined[0] + confined[1], np.inf).min(axis=1)
        confined *= np.where(contends, (best / lead[:, None].clip(1e-9)).clip(None, 1), handicaps)
        return np.where(stands[:, None], effects, confined)

    def cannot_part(self, one: str, other: str, glyph: Glyph) -> bool:
        pair = min(one, other), max(one, other)
        return pair in self.twins or (pair in self.opposites and not isinstance(glyph, Drawing))

    def opposites_of(self, label: str) -> list[str]:
        return [one for one in self._partners.get(label, ()) if one in self.rows]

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
    def _partners(self) -> dict[str, list[str]]:
        partners: dict[str, list[str]] = {}
        for one, other in self.opposites:
            partners.setdefault(one, []).append(other)
            partners.setdefault(other, []).append(one)
        return partners

    @cached_property
    def known(self) -> Floats:
        """The travels; and if direction is forced on, their reversals, which belong to no label."""
        reversals = [travel.backwards(self.travels)] if self.rule == "on" else []
        return np.vstack([self.travels, *reversals])


def _effects(own: Floats, best: Floats) -> Floats:
    """Of each label's distance from its way, infinite if it has none, and the least of all."""
    trust = np.interp(best, KNOWN_WAY, (1, 0))
    worse = np.where(np.isfinite(own), own - best.clip(None, _FAR) - SLACK, 0).clip(0)
    return np.array([np.interp(own, CLOSE_WAY, LIKELIER), trust * COST * worse], np.float32)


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
        is_reversed &= way_back < _NEARER_BACKWARDS * way
        is_reversed &= way > np.where(letters, _OTHER_WAY, _REVERSED_WAY)
        mismatch = np.where(is_reversed, shape, np.inf) * way_back.clip(1e-9)
        np.fill_diagonal(mismatch, np.inf)
        least = np.minimum.outer(mismatch.min(axis=1), mismatch.min(axis=1))
        is_reversed &= mismatch <= _LIKE_BEST_REVERSAL * least + _SLACK_OF_REVERSAL
        is_close = shape < np.where(letters, _REORDERED_LETTERS_WITHIN, _REORDERED_WITHIN)
        opposite = is_reversed | is_close & (way > _OTHER_WAY)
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
