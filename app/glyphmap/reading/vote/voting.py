"""The map's two ways to have a say in a line.

It votes on each character that the network found, for the labels that its neurons find alike. And
it finds taught shapes: a user's symbols, and letters so unusual that the network misreads them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.language.repertoire import TWINS
from glyphmap.reading.vote.allotting import Laid, Share
from glyphmap.recognition.methods import Som
from glyphmap.scribe.letters import unaccented

# A vote is a log-odds ratio, which counts so much and no further than so far.
_STARTER_WEIGHT, _STARTER_BOUND = 0.25, 10.0
_TAUGHT_WEIGHT, _TAUGHT_BOUND = 1.2, 12.0
# It is at its best on capitals and digits, and the network at its worst with no neighbours.
_WEIGHT_OF_CAPITALS, _WEIGHT_ALONE = 0.9, 1.2
_PRESENCE = 4.0  # the log odds that a perfect match is one character
# Misfits. From the first, the map's vote fades; at the second it is gone.
_GOOD_FIT, _NO_FIT = 0.7, 1.4
_WORST_LESSON = 1.25  # a taught shape that fits worse than this is not there
# A taught letter is unusual if the starter fits its label this many times worse than another.
_UNUSUAL_FROM = 1.25
_TRUST_IN_PARTS = 0.75
_BENEFIT_OF_LETTER = 0.5
# The share of its bound that a vote may have against a character which the map cannot judge.
_BOUND_IF_UNKNOWN = 0.2
# In the strip's pixels.
_TINY, _WIDEST_SYMBOL, _WIDEST_INNER_GAP, _OVERLAP = 5.0, 48.0, 9.0, 2.0
_MOST_CLUMPS = 5


@dataclass(frozen=True, eq=False)
class Vote:
    share: Share
    bias: Floats
    """(labels,): added to the network's log odds there."""
    presence: float
    """Added to the log odds that the ink is one character, rather than none or several."""


@dataclass(frozen=True, eq=False)
class TaughtShape:
    """Ink that the map knows as a shape which the network has never seen under that label."""

    share: Share
    label: str
    strength: float
    """The log odds that it is so."""


class _LookAlikes(NamedTuple):
    """For each of the network's labels, the map's labels of the same shape, such as C and c."""

    labels: Ints
    """Those of the map, for one of the network's after another."""
    starts: Ints
    has_any: Bools


@dataclass(frozen=True, eq=False)
class Voter:
    model: Som
    allowed: Bools
    """(the model's labels,)"""
    labels: tuple[str, ...]
    """Those that the network may give."""
    trust_in_starter: float = 1.0

    def votes(self, shares: Sequence[Share], laid: Laid, in_capitals: bool) -> list[Vote]:
        """Of characters that stand by themselves, and of any that is like one that was taught."""
        asked = [s for s in shares if (s.is_whole or self.has_lessons) and not _is_tiny(s, laid)]
        asked = list(shares) if len(laid.pieces) == 1 else asked
        if not asked or not self.allowed.any():
            return []
        evidence = self.model.weigh([share.drawing for share in asked], self.allowed)
        assert evidence.neurons is not None
        best = evidence.misfits.min(axis=1)
        is_taught = evidence.neurons >= self.model.starter_neurons
        alike = self._look_alikes
        misfits = np.minimum.reduceat(evidence.misfits[:, alike.labels], alike.starts, axis=1)
        ratios = self._log_ratio(misfits, best[:, None])
        bounds = np.where(is_taught, _TAUGHT_BOUND, _STARTER_BOUND)[:, None]
        starter_weight = _WEIGHT_OF_CAPITALS if in_capitals else _STARTER_WEIGHT
        starter_weight = _WEIGHT_ALONE if len(shares) == 1 else starter_weight
        starter_weight *= self.trust_in_starter
        weights = np.where(
            is_taught, _TAUGHT_WEIGHT, starter_weight * np.array([s.is_whole for s in asked])
        )
        weights = weights * ((_NO_FIT - best) / (_NO_FIT - _GOOD_FIT)).clip(0, 1)
        presences = _PRESENCE * (1 - best).clip(0) * [share.is_whole for share in asked]
        presences *= np.where(is_taught, 1, self.trust_in_starter)
        # Of a character that it has no label for, the map thinks neither well nor badly.
        # Nor has it seen an accent, which makes it take ü for i.
        mild = _BOUND_IF_UNKNOWN * bounds
        against = np.minimum(ratios, np.where(self._is_accented, mild, bounds))
        biases = -np.where(alike.has_any, against, mild) * weights[:, None]
        return [
            Vote(share, bias, presence)
            for share, bias, presence in zip(asked, biases, presences.tolist(), strict=True)
            if bias.any()
        ]

    def taught_shapes(
        self, shares: Sequence[Share], laid: Laid, odds_against_shape: Callable[[Share], float]
    ) -> list[TaughtShape]:
        """No two overlap. `shares` are the characters that the network found.

        `odds_against_shape` says in log odds how the network holds to its own reading of some ink.
        """
        if not self.has_symbols:
            return []
        cuts = _clean_cuts(laid)
        spans = _spans_of_symbols(laid, cuts)
        tried = [laid.share(cuts[first], cuts[end]) for first, end in spans]
        tried += [share for share in shares if not share.is_whole]
        unusual, labels, ordinary = self._misfits([share.drawing for share in tried])
        # A part of a stroke is cut where the network guessed, and resembles many things.
        ordinary[len(spans) :] *= _TRUST_IN_PARTS
        leads = self._log_ratio(np.minimum(ordinary, _WORST_LESSON), unusual)
        found = []
        for number in np.flatnonzero(leads > 0).tolist():
            share, label = tried[number], self.model.labels[labels[number]]
            # The prior can still talk a letter out of it, which it cannot do for a symbol.
            strength = (
                leads[number]
                - odds_against_shape(share)
                + _BENEFIT_OF_LETTER * (label in self.labels)
            )
            if strength > 0 and not _is_tiny(share, laid):
                found.append(TaughtShape(share, label, float(strength)))
        kept: list[TaughtShape] = []
        for shape in sorted(
            found, key=lambda c: -c.strength * sum(p.length for p in c.share.pieces)
        ):
            if all(_shared_width(shape.share, other.share) < _OVERLAP for other in kept):
                kept.append(shape)
        return kept

    @property
    def has_symbols(self) -> bool:
        return bool(self._is_unusual.any())

    def knows(self, drawings: Sequence[Drawing]) -> Bools:
        """Whether each is more like a taught shape than like anything else, and like enough."""
        unusual, _, ordinary = self._misfits(drawings)
        return unusual < np.minimum(ordinary, _WORST_LESSON)

    def _misfits(self, drawings: Sequence[Drawing]) -> tuple[Floats, Ints, Floats]:
        """For each: the best unusual seat's misfit and label, and the best other's misfit."""
        blocks = []
        for first in range(0, len(drawings), 256):
            vectors = self.model.encode(drawings[first : first + 256])
            misfits = self.model.seat_misfits(vectors, self.allowed)
            unusual, others = misfits[:, self._is_unusual], misfits[:, ~self._is_unusual]
            labels = self.model.seating.labels[self._is_unusual][unusual.argmin(axis=1)]
            blocks.append((unusual.min(axis=1), labels, others.min(axis=1, initial=np.inf)))
        best, names, rest = map(np.concatenate, zip(*blocks, strict=True))
        return best, names, rest

    def _log_ratio(self, worse: Floats, better: Floats) -> Floats:
        """As the map's own confidences have it."""
        ratio: Floats = self.model.sharpness * np.log((worse + 0.05) / (better + 0.05))
        return ratio

    @cached_property
    def has_lessons(self) -> bool:
        return len(self.model.weights) > self.model.starter_neurons

    @cached_property
    def _is_accented(self) -> Bools:
        return np.array([unaccented(label) != label for label in self.labels])

    @cached_property
    def _is_unusual(self) -> Bools:
        """(seats,): those of a new symbol, or of a letter that the starter would have misread."""
        seating = self.model.seating
        is_new = np.array([label not in self.labels for label in self.model.labels])
        is_unusual: Bools = is_new[seating.labels] | (self.model.surprises > _UNUSUAL_FROM)
        return (
            is_unusual
            & self.allowed[seating.labels]
            & (seating.neurons >= self.model.starter_neurons)
        )

    @cached_property
    def _look_alikes(self) -> _LookAlikes:
        index = {label: number for number, label in enumerate(self.model.labels)}
        alike = [
            [index[twin] for twin in _twins(unaccented(label)) if twin in index]
            for label in self.labels
        ]
        counts = np.array([len(some) or 1 for some in alike])
        columns = np.concatenate([some or [0] for some in alike])
        return _LookAlikes(columns, counts.cumsum() - counts, np.array(list(map(bool, alike))))


def _twins(label: str) -> str:
    return next((twins for twins in TWINS if label in twins), label)


def _is_tiny(share: Share, laid: Laid) -> bool:
    """Enlarged to fill the grid, the wobble of a dot would look like a letter."""
    left, top, right, bottom = share.drawing.box
    return max(right - left, bottom - top) < _TINY * laid.frame.pixel


def _shared_width(one: Share, other: Share) -> float:
    return min(one.right, other.right) - max(one.left, other.left)


def _clean_cuts(laid: Laid) -> list[int]:
    """The places among the pieces where nothing to the left reaches far over the right."""
    reach = (
        np.maximum.accumulate(laid.rights)[:-1] - np.minimum.accumulate(laid.lefts[::-1])[-2::-1]
    )
    return [0, *(np.flatnonzero(reach < _OVERLAP) + 1).tolist(), len(laid.pieces)]


def _spans_of_symbols(laid: Laid, cuts: list[int]) -> list[tuple[int, int]]:
    """Each clump of pieces between two cuts, and each run of them that might be one symbol."""
    lefts, rights = (
        np.minimum.reduceat(laid.lefts, cuts[:-1]),
        np.maximum.reduceat(laid.rights, cuts[:-1]),
    )
    spans = []
    for first in range(len(lefts)):
        spans.append((first, first + 1))
        for last in range(first + 1, min(first + _MOST_CLUMPS, len(lefts))):
            gap, width = lefts[last] - rights[last - 1], rights[last] - lefts[first]
            if gap > _WIDEST_INNER_GAP or width > _WIDEST_SYMBOL:
                break
            spans.append((first, last + 1))
    return spans
