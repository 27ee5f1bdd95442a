"""`som`, the default: direction grids, a learned distance, a batch map, then LVQ."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from math import ceil, isqrt
from typing import Any, Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink import directions, travel
from glyphmap.ink.distort import distort
from glyphmap.ink.drawing import Drawing
from glyphmap.learn import lvq, som
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.projection import Projection
from glyphmap.learn.winners import name_neurons, nearest, seat_every_class
from glyphmap.limits import Limits
from glyphmap.recognition import starter
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.archive import unpack
from glyphmap.recognition.labels import chosen_labels
from glyphmap.recognition.map_model import MOST_LESSONS, MapModel, Seat, check_neurons, within_limit
from glyphmap.recognition.model import Earlier, Progress, pattern, progress_of
from glyphmap.recognition.sample import Glyph, Sample, as_drawing, number_labels
from glyphmap.recognition.settings import Settings, Start, setting
from glyphmap.recognition.ways import REVERSED_WITHIN, Rule, Ways

DIMENSIONS = 96
FIRST_STARTER_NEURONS = 1600
"""The size of the starter map before it had rows of signs of their own."""

# A neuron made from one drawing lies further from the next than a trained one, so it is given
# more reach. So is that of a new label, which has no other neurons to rely on.
_LESSON_HANDICAP = 0.8
_NEW_LABEL_HANDICAP = 0.88

_FAR = 100.0
# While the map organises, opposite labels lie so far apart that each gets a region of its own.
_WEIGHT_OF_WAY = 0.35
# In maps that earlier releases stored, the neurons of opposites were not tuned against the other
# labels, and reach so many times too far.
_MARGIN_OF_TRAINED = 1.2
_LESSONS_IN_ROW = 8  # where there is no lattice to set the width

_FEWEST_VECTORS = 3600
_MOST_VECTORS = 120_000
_VECTORS_PER_SAMPLE = 8


class SomSettings(Settings):
    start: Start = setting(
        "starter", "Start from", "Whether the built-in starter letters stay beside yours."
    )
    neurons: int = setting(
        0, "Neurons", "About how many learn your samples, or 0 to fit them.", ge=0, le=1_000_000
    )
    epochs: int = setting(
        12, "Organising epochs", "Passes in which the map unfolds over the samples.", ge=1, le=1000
    )
    tuning_epochs: int = setting(
        8, "Tuning epochs", "Passes that then sharpen the borders between labels.", ge=0, le=1000
    )
    distortion: float = setting(
        1.0, "Distortion", "How much the copies made of each sample are bent.", ge=0, le=2
    )
    direction: Rule = setting(
        "auto",
        "Direction",
        "Whether it counts which way the pen went. Auto: where your labels differ by it.",
        repr=False,  # the starter's fingerprint has the settings that shape its weights
    )


@dataclass(frozen=True, eq=False)
class Som(MapModel):
    projection: Projection
    starter_neurons: int = 0
    """So many of the first neurons come from the starter map."""
    ways: Ways | None = None

    method = "som"
    title = "Self-organizing map"
    summary = "The default, and the most accurate: each cell knows which way its ink runs."
    settings_class = SomSettings
    features = directions.FEATURES
    channels = directions.CHANNELS
    doubtful_distance = 0.094
    sharpness = 9.0

    @classmethod
    def lattice_for(
        cls, settings: SomSettings, samples: int, labels: int, limits: Limits
    ) -> Lattice:
        """A square, or the starter map with more rows; always a neuron for every label."""
        fitting = max(min(4 * labels + samples, 900), 4 * labels)
        if settings.start == "blank":
            neurons = max(settings.neurons or min(fitting, isqrt(limits.max_neurons) ** 2), labels)
            return within_limit(Lattice.square(neurons), limits)
        base = starter_map().lattice
        room = limits.max_neurons // base.columns * base.columns - FIRST_STARTER_NEURONS
        rows = ceil(max(settings.neurons or min(fitting, room), labels) / base.columns)
        advice = f"the starter leaves room for {max(room, 0):,} more, or start from blank"
        check_neurons(FIRST_STARTER_NEURONS + rows * base.columns, limits, advice)
        return Lattice(base.rows + rows, base.columns)

    @classmethod
    def bytes_for(cls, neurons: int) -> int:
        return 370 * (neurons + directions.SIZE)

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: SomSettings, limits: Limits
    ) -> Iterator[Progress]:
        rng = np.random.default_rng(settings.seed)
        labels, classes = number_labels(samples)
        lattice = cls.lattice_for(settings, len(samples), len(labels), limits)
        drawings = [as_drawing(sample.glyph) for sample in samples]
        grids, of_grids = _with_distorted_copies(drawings, classes, settings.distortion, rng)
        if settings.start == "starter":
            base = starter_map()
            if chosen := chosen_labels(settings.only):
                base = base.without_starter(set(base.labels) - chosen)
            lattice = Lattice(lattice.rows - base.lattice.rows, lattice.columns)
            projection, build = base.projection, partial(_below, base, labels, lattice)
        else:
            projection = Projection.learn(grids, of_grids, DIMENSIONS)
            build = partial(_from_blank, projection, labels, _handicaps(classes), lattice)
        ways = Ways(settings.direction).learned_from(samples, _shapes_of)
        vectors = projection.apply(grids)
        # With few samples the borders are guesswork, so every copy has a say, not just those near.
        steepness = 10.0 if len(samples) > 20 * len(labels) else 4.0
        train = partial(_with_opposites, ways, labels) if ways.opposites else organise_and_tune
        return train(
            vectors,
            of_grids,
            lattice,
            settings,
            rng,
            build=lambda weights, names: replace(build(weights.copy(), names), ways=ways or None),
            steepness=steepness,
        )

    @property
    def format_version(self) -> int:
        return 3 if self.ways or not self.lattice.size else super().format_version

    @property
    def directed(self) -> frozenset[str]:
        return frozenset(self.ways.labels if self.ways else ())

    @property
    def margin(self) -> float:
        """How many times better a directed label's shape must fit, to win over another kind."""
        return _MARGIN_OF_TRAINED if self.lattice.size > self.starter_neurons else 1

    @property
    def counted_neurons(self) -> int:
        """The starter's rows of signs don't count, so they leave the user as much room as ever."""
        extra = min(max(self.starter_neurons - FIRST_STARTER_NEURONS, 0), FIRST_STARTER_NEURONS)
        return self.lattice.size - extra

    @property
    def has_starter(self) -> bool:
        return any(neuron < self.starter_neurons for neuron in self.names)

    def is_taught(self, neurons: Ints) -> Bools:
        return neurons >= self.starter_neurons

    def encode(self, glyphs: Sequence[Glyph]) -> Floats:
        return self.projection.apply(_grids(glyphs))

    def misfits_of(self, glyphs: Sequence[Glyph], allowed: Bools) -> Floats:
        by_seat = super().misfits_of(glyphs, allowed)
        if self.ways and self.ways.labels:
            neurons, labels, _, label_starts = self.seating
            taught = self.is_taught(neurons)
            shapes = np.minimum.reduceat(np.where(taught, by_seat, np.inf), label_starts, axis=1)
            factors, costs = self.ways.effects(glyphs, self.labels, shapes, self.margin)[
                ..., labels[taught]
            ]
            by_seat[:, taught] = by_seat[:, taught] * factors + costs
        return by_seat

    def cannot_part(self, one: str, other: str, glyph: Glyph) -> bool:
        return self.ways is not None and self.ways.cannot_part(one, other, glyph)

    def explain(self, answer: Answer) -> dict[str, Any]:
        if not (self.ways and answer.label in self.directed and isinstance(answer.glyph, Drawing)):
            return super().explain(answer)
        labels = [answer.label, *self.ways.opposites_of(answer.label)[:1]]
        travels = np.vstack([travel.travels([answer.glyph]), *map(self.ways.usual, labels)])
        own, *usual = (pattern(planes, travel.CHANNELS) for planes in travel.as_planes(travels))
        ways = [{"label": label, "travel": one} for label, one in zip(labels, usual, strict=True)]
        return super().explain(answer) | {"travel": own, "ways": ways}

    def leanings(self, glyph: Glyph, winner: Floats, rival: Floats) -> Floats:
        """The projection is linear, so these add up to the difference of the two distances."""
        from_middle = _grids([glyph]) - self.projection.undo((winner + rival)[None] / 2)
        nearer: Floats = _as_cells(2 * from_middle * (self.projection.axes @ (winner - rival)))[0]
        return nearer

    def renamed(self, old: str, new: str) -> Self:
        seats = (
            seat._replace(label=new)
            if seat.label == old and seat.neuron >= self.starter_neurons
            else seat
            for seat in self.seats
        )
        return replace(self, seats=tuple(seats), ways=self.ways and self.ways.renamed(old, new))

    def sense(self, glyph: Glyph) -> Floats:
        seen: Floats = _as_cells(_grids([glyph]))[0]
        return seen

    def decode(self, vectors: Floats) -> Floats:
        return _as_cells(self.projection.undo(vectors)).clip(0, 1)

    @cached_property
    def surprises(self) -> Floats:
        """(seats,): how many times worse the starter fits a taught neuron's label than another."""
        neurons, labels, _, label_starts = self.seating
        taught = self.is_taught(neurons)
        by_seat = self.seat_misfits(self.weights[neurons[taught]], np.ones(len(self.labels), bool))
        by_seat[:, taught] = _FAR
        misfits = np.minimum.reduceat(by_seat, label_starts, axis=1) + 0.05
        surprises = np.ones(len(neurons))
        own = misfits[np.arange(len(misfits)), labels[taught]]
        surprises[taught] = own / misfits.min(axis=1).clip(None, 1)
        return surprises

    def with_lessons(
        self, samples: Sequence[Sample], switched_off: Iterable[str], earlier: Earlier | None = None
    ) -> Self:
        model = self.without_starter(set(switched_off))
        inked = [sample for sample in samples if not sample.is_grid]
        newest = inked[-MOST_LESSONS:]
        if not newest:
            return model
        vectors = self.encode([sample.glyph for sample in newest])
        model = model.beside(vectors, [sample.label for sample in newest], _LESSON_HANDICAP)
        rivals = earlier(self._taught_labels_near(vectors)) if earlier else ()
        known = [*(sample for sample in rivals if not sample.is_grid), *newest]
        ways = (self.ways or Ways()).learned_from(known, _shapes_of)
        return replace(model, ways=ways or None)._without_oldest_lessons()

    def _taught_labels_near(self, vectors: Floats) -> set[str]:
        misfits = self.distances(vectors).min(axis=0) / self.doubtful_distance
        near = np.flatnonzero(misfits < REVERSED_WITHIN)
        return {self.names[n] for n in near[self.is_taught(near)].tolist() if n in self.names}

    def without_starter(self, labels: set[str]) -> Self:
        """The map with the starter's neurons no longer answering for these labels."""
        if not labels:
            return self
        seats = (s for s in self.seats if s.neuron >= self.starter_neurons or s.label not in labels)
        return replace(self, seats=tuple(seats))

    def beside(
        self, weights: Floats, labels: list[str], handicap: float = 1.0, rows: int = 0
    ) -> Self:
        """The map with more neurons, which make so many more rows of the lattice."""
        known = set(self.labels)
        seats = (
            Seat(neuron, label, handicap * (1 if label in known else _NEW_LABEL_HANDICAP))
            for neuron, label in enumerate(labels, len(self.weights))
        )
        return replace(
            self,
            lattice=Lattice(self.lattice.rows + rows, self.lattice.columns),
            weights=np.concatenate([self.weights, weights]),
            seats=(*self.seats, *seats),
        )

    def _without_oldest_lessons(self) -> Self:
        """An imported map can bring lessons of its own, which give way to newer ones."""
        old = range(self.lattice.size, len(self.weights) - MOST_LESSONS)
        if not old:
            return self
        seats = tuple(
            seat if seat.neuron < old.start else seat._replace(neuron=seat.neuron - len(old))
            for seat in self.seats
            if seat.neuron not in old
        )
        return replace(self, weights=np.delete(self.weights, old, axis=0), seats=seats)


@cache
def starter_map() -> Som:
    """The map that ships with Glyphmap, loaded once and shared."""
    return unpack(starter.WEIGHTS.read_bytes(), {Som.method: Som})


@cache
def empty_map() -> Som:
    """It measures as the starter does, and has no neuron until it is taught."""
    starter = starter_map()
    return Som(Lattice(0, _LESSONS_IN_ROW), starter.weights[:0], (), starter.projection)


def untrained_map(start: Start) -> Som:
    return starter_map() if start == "starter" else empty_map()


def organise_and_tune(
    vectors: Floats,
    classes: Ints,
    lattice: Lattice,
    settings: SomSettings,
    rng: np.random.Generator,
    *,
    build: Callable[[Floats, Ints], Som],
    **tuning_options: Any,
) -> Iterator[Progress]:
    """Both phases of training. `build` makes a model of weights and each neuron's class."""

    def named(weights: Floats) -> tuple[Floats, Ints]:
        names = name_neurons(weights, vectors, classes, nearest(vectors, weights))
        return seat_every_class(weights, names, vectors, classes)

    for epoch in som.organise(vectors, lattice, rng, settings.epochs):
        yield from progress_of([epoch], "quantisation error", lambda w: build(*named(w)))
    weights, names = named(epoch.weights)
    tuning = lvq.tune(
        weights, names, vectors, classes, rng, epochs=settings.tuning_epochs, **tuning_options
    )
    yield from progress_of(tuning, "confusion between labels", lambda w: build(w, names))


def _with_opposites(
    ways: Ways,
    labels: Sequence[str],
    vectors: Floats,
    classes: Ints,
    lattice: Lattice,
    settings: SomSettings,
    rng: np.random.Generator,
    *,
    build: Callable[[Floats, Ints], Som],
    steepness: float,
) -> Iterator[Progress]:
    """As `organise_and_tune`, but their ways keep opposites apart while the map organises.

    Tuning goes by shape alone, as answering does at first. With their ways, opposites would seem
    far from all other labels, and the borders with those would never be sharpened.
    """
    with_ways = np.hstack([vectors, _WEIGHT_OF_WAY * _usual_ways(ways, labels)[classes]])

    def named(weights: Floats) -> tuple[Floats, Ints]:
        names = name_neurons(weights, with_ways, classes, nearest(with_ways, weights))
        weights, names = seat_every_class(weights, names, with_ways, classes)
        return weights[:, : vectors.shape[1]], names

    for epoch in som.organise(with_ways, lattice, rng, settings.epochs):
        yield from progress_of([epoch], "quantisation error", lambda w: build(*named(w)))
    weights, names = named(epoch.weights)
    rivals = ~np.eye(len(labels), dtype=bool)
    for one, other in (map(labels.index, pair) for pair in ways.opposites):
        rivals[one, other] = rivals[other, one] = False
    options: dict[str, Any] = {"epochs": settings.tuning_epochs, "steepness": steepness}
    tuning = lvq.tune(weights, names, vectors, classes, rng, rivals=rivals, **options)
    yield from progress_of(tuning, "confusion between labels", lambda w: build(w, names))


def _below(base: Som, labels: Sequence[str], rows: Lattice, weights: Floats, names: Ints) -> Som:
    return base.beside(weights, [labels[name] for name in names], rows=rows.rows)


def _from_blank(
    projection: Projection,
    labels: Sequence[str],
    handicaps: list[float],
    lattice: Lattice,
    weights: Floats,
    names: Ints,
) -> Som:
    seats = tuple(Seat(neuron, labels[name], handicaps[name]) for neuron, name in enumerate(names))
    return Som(lattice, weights, seats, projection)


def _shapes_of(glyphs: Sequence[Glyph]) -> Floats:
    """By the starter's measure, which is the same whatever has been learned."""
    return starter_map().encode(glyphs) / Som.doubtful_distance**0.5  # type: ignore[no-any-return]


def _usual_ways(ways: Ways, labels: Sequence[str]) -> Floats:
    """(labels, travel.SIZE): zeros for a label that has no opposite."""
    usual = np.zeros((len(labels), travel.SIZE), np.float32)
    for label in {label for pair in ways.opposites for label in pair}:
        usual[labels.index(label)] = ways.usual(label)
    return usual


def _handicaps(classes: Ints) -> list[float]:
    """A label with few samples reaches further than one with many."""
    scarcity = np.sqrt(1 + 1 / np.bincount(classes))
    handicaps: list[float] = (scarcity.min() / scarcity).round(3).tolist()
    return handicaps


def _with_distorted_copies(
    drawings: Sequence[Drawing], classes: Ints, strength: float, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """The grids of the drawings and of their copies, and the class of each.

    Common labels keep their proportions, which say something about what will be drawn. Rare
    ones get more copies, so that one sample is not drowned by fifty.
    """
    counts = np.bincount(classes)
    in_proportion = counts * min(_VECTORS_PER_SAMPLE, _MOST_VECTORS / len(drawings))
    least = max(min(_FEWEST_VECTORS / len(counts), 400), 40, np.median(in_proportion) / 4)
    copies_of = (np.maximum(in_proportion, least) - counts).clip(0).astype(np.intp)
    copied = np.concatenate(
        [
            np.resize(rng.permutation(np.flatnonzero(classes == one)), count)
            for one, count in enumerate(copies_of)
        ]
    )
    bend = partial(distort, rng=rng, strength=strength)
    copies = directions.direction_grids([drawings[index] for index in copied], bend)
    grids = np.concatenate([directions.direction_grids(drawings), copies])
    return grids, np.concatenate([classes, classes[copied]])


def _grids(glyphs: Sequence[Glyph]) -> Floats:
    return directions.direction_grids([as_drawing(glyph) for glyph in glyphs])


def _as_cells(grids: Floats) -> Floats:
    return grids.reshape(len(grids), -1, directions.ROWS, directions.COLUMNS)
