"""Models in which the nearest neuron answers."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.errors import LimitError
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import name_neurons, squared_lengths
from glyphmap.limits import Limits
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.guide import Costs
from glyphmap.recognition.model import Evidence, Model, pattern
from glyphmap.recognition.sample import Glyph, Sample, number_labels

MOST_LESSONS = 500
"""How many samples newer than the weights may answer as neurons beside the lattice."""

# Seats whose handicaps are this close stand for the same shape.
_SAME_SHAPE = 1.2


class Seat(NamedTuple):
    """A label that a neuron answers for. A neuron's first seat is its name."""

    neuron: int
    label: str
    handicap: float = 1.0
    """Multiplies the squared distance: below 1, the neuron reaches further."""


class Seating(NamedTuple):
    """The seats as arrays, sorted by label."""

    neurons: Ints
    labels: Ints
    scales: Floats
    """The misfit for each unit of squared distance."""
    label_starts: Ints


@dataclass(frozen=True, eq=False)
class MapModel(Model):
    lattice: Lattice
    weights: Floats
    """(neurons, features): the lattice row by row, then any neurons beside it."""
    seats: tuple[Seat, ...]

    channels: ClassVar[tuple[str, ...]] = ("ink",)
    has_neighbours: ClassVar[bool] = True
    """Whether neighbours learn together, so that like shapes come to lie together."""
    doubtful_distance: ClassVar[float]
    """The squared distance from which a match is not to be trusted."""

    def __post_init__(self) -> None:
        neurons = len(self.weights)
        if self.lattice.rows < 0 or self.lattice.columns < 1 or self.lattice.size > neurons:
            raise ValueError("the lattice does not fit the weights")
        if not all(0 <= seat.neuron < neurons and 0 < seat.handicap < 100 for seat in self.seats):
            raise ValueError("a label belongs to no neuron")

    @abstractmethod
    def encode(self, glyphs: Sequence[Glyph]) -> Floats:
        """(glyphs, features): the vectors that are compared with the weights."""

    @abstractmethod
    def decode(self, vectors: Floats) -> Floats:
        """(n, channels, rows, columns), from 0 to 1: the patterns that vectors stand for."""

    def sense(self, glyph: Glyph) -> Floats:
        """(channels, rows, columns): what the map is shown of a glyph."""
        seen: Floats = self.decode(self.encode([glyph]))[0]
        return seen

    def distances(self, vectors: Floats) -> Floats:
        """(n, neurons), squared."""
        lengths = squared_lengths(vectors)[:, None] + self._weight_lengths
        return np.maximum(lengths - 2 * vectors @ self.weights.T, 0)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({seat.label for seat in self.seats}))

    @cached_property
    def names(self) -> dict[int, str]:
        """Each neuron's label. A switched-off neuron has none."""
        return {seat.neuron: seat.label for seat in reversed(self.seats)}

    def weigh(self, glyphs: Sequence[Glyph], allowed: Bools) -> Evidence:
        return Evidence(*self._best(self.misfits_of(glyphs, allowed)))

    def weigh_placed(self, glyphs: Sequence[Glyph], allowed: Bools, costs: Costs) -> Evidence:
        """People teach at any size, so only a twin's better place counts against their neurons."""
        neurons, labels, *_ = self.seating
        by_seat = np.where(
            self.is_taught(neurons), costs.against_twin[:, labels], costs.of_place[:, labels]
        )
        return Evidence(*self._best(self.worsened(self.misfits_of(glyphs, allowed), by_seat)))

    def misfits_of(self, glyphs: Sequence[Glyph], allowed: Bools) -> Floats:
        """(glyphs, seats), by all that counts, where `seat_misfits` goes by shape alone."""
        return self.seat_misfits(self.encode(glyphs), allowed)

    def is_taught(self, neurons: Ints) -> Bools:
        return np.ones(len(neurons), bool)

    def match(self, vectors: Floats, allowed: Bools) -> tuple[Floats, Ints]:
        """Each label's misfit, (n, labels), and the winning neurons, (n,)."""
        return self._best(self.seat_misfits(vectors, allowed))

    def _best(self, by_seat: Floats) -> tuple[Floats, Ints]:
        misfits = np.minimum.reduceat(by_seat, self.seating.label_starts, axis=1)
        return misfits, self.seating.neurons[by_seat.argmin(axis=1)]

    def seat_misfits(self, vectors: Floats, allowed: Bools) -> Floats:
        """(n, seats), in the order of `seating`."""
        by_seat: Floats = (
            self.distances(vectors).take(self.seating.neurons, axis=1) * self.seating.scales
        )
        by_seat[:, ~allowed[self.seating.labels]] = np.inf
        return by_seat

    @property
    def counted_neurons(self) -> int:
        return self.lattice.size

    def check_size(self, limits: Limits) -> None:
        super().check_size(limits)
        check_neurons(self.counted_neurons, limits)
        if len(self.weights) > self.lattice.size + MOST_LESSONS:
            raise LimitError(f"the limit is {MOST_LESSONS} neurons beside the lattice")

    def same_shape(self, neuron: int | None) -> frozenset[str]:
        return self._shapes.get(neuron, frozenset())

    def explain(self, answer: Answer) -> dict[str, Any]:
        assert answer.neuron is not None
        neurons = [answer.neuron, *self._runners_up(answer)]
        explained = {
            "input": pattern(self.sense(answer.glyph), self.channels),
            "winner": self._pattern_of(neurons[0]),
            "neurons": neurons,
        }
        # The next label may share the winner, as c does with C.
        rival = next((neuron for neuron in neurons if neuron != neurons[0]), None)
        if rival is None:
            return explained
        leanings = self.leanings(answer.glyph, *self.weights[[neurons[0], rival]])
        shares = leanings / (np.abs(leanings).sum() or 1)
        return explained | {
            "rival": self._pattern_of(rival),
            "leanings": pattern(shares, self.channels),
        }

    def leanings(self, glyph: Glyph, winner: Floats, rival: Floats) -> Floats:
        """(channels, rows, columns): how much nearer each value brings it to the winner."""
        one, other = (self.sense(glyph) - self.decode(np.array([winner, rival]))) ** 2
        nearer: Floats = other - one
        return nearer

    def _pattern_of(self, neuron: int) -> dict[str, Any]:
        return pattern(self.decode(self.weights[neuron][None])[0], self.channels)

    def _runners_up(self, answer: Answer) -> Iterator[int]:
        everything = np.ones(len(self.labels), bool)
        [by_seat] = self.misfits_of([answer.glyph], everything)
        for candidate in answer.candidates[1:]:
            own = np.flatnonzero(self.seating.labels == self.labels.index(candidate.label))
            yield int(self.seating.neurons[own[by_seat[own].argmin()]])

    @cached_property
    def _weight_lengths(self) -> Floats:
        return squared_lengths(self.weights)

    @cached_property
    def seating(self) -> Seating:
        neurons, labels, handicaps = zip(*sorted(self.seats, key=lambda s: s.label), strict=True)
        index = {label: number for number, label in enumerate(self.labels)}
        numbers = np.array([index[label] for label in labels])
        scales = np.array(handicaps, np.float32) / self.doubtful_distance
        return Seating(np.array(neurons), numbers, scales, np.unique(numbers, return_index=True)[1])

    @cached_property
    def _shapes(self) -> dict[int | None, frozenset[str]]:
        shapes: dict[int | None, frozenset[str]] = {}
        firsts = {seat.neuron: seat.handicap for seat in reversed(self.seats)}
        for neuron, label, handicap in self.seats:
            if 1 < handicap / firsts[neuron] < _SAME_SHAPE and label != self.names[neuron]:
                shapes[neuron] = shapes.get(neuron, frozenset([self.names[neuron]])) | {label}
        return shapes


def seats_by_majority(
    weights: Floats, vectors: Floats, samples: Sequence[Sample], winners: Ints
) -> tuple[Seat, ...]:
    labels, classes = number_labels(samples)
    names = name_neurons(weights, vectors, classes, winners)
    return tuple(Seat(neuron, labels[name]) for neuron, name in enumerate(names))


def within_limit(lattice: Lattice, limits: Limits) -> Lattice:
    check_neurons(lattice.size, limits)
    return lattice


def check_neurons(count: int, limits: Limits, advice: str = "") -> None:
    if count > limits.max_neurons:
        cause = f"the map would have {count:,} neurons; the limit is {limits.max_neurons:,}"
        raise LimitError(f"{cause}: {advice}" if advice else cause, setting="max_neurons")
