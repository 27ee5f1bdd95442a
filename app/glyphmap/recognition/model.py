"""What every method's model does. A method is a subclass: one feature extractor, one learner."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.errors import InputError, LimitError
from glyphmap.learn.epoch import Epoch
from glyphmap.learn.lattice import Lattice
from glyphmap.limits import Limits
from glyphmap.recognition.answer import Answer, Candidate
from glyphmap.recognition.guide import Costs, Guide
from glyphmap.recognition.labels import SETS, chosen_labels
from glyphmap.recognition.sample import Glyph, Sample, as_glyph, crop_of
from glyphmap.recognition.settings import Settings

_GLYPHS_AT_ONCE = 256
# Keeps look-alikes in contention however exact the match.
_LEAST_MISFIT = 0.05
_Weights = TypeVar("_Weights")

Earlier = Callable[[set[str]], Sequence[Sample]]
"""Gives some of the samples of those labels that a model was trained on."""


@dataclass(frozen=True)
class Progress:
    """One epoch of training."""

    measure: str
    """What the error measures. It changes when training enters another phase."""
    error: float
    model: Callable[[], "Model"]
    """Builds the model to keep if training stops here."""


def progress_of(
    epochs: Iterable[Epoch[_Weights]], measure: str, build: Callable[[_Weights], "Model"]
) -> Iterator[Progress]:
    return (Progress(measure, epoch.error, partial(build, epoch.weights)) for epoch in epochs)


@dataclass(frozen=True)
class Evidence:
    misfits: Floats
    """(glyphs, labels): 0 for a perfect match, 1 or more for one not to be trusted."""
    neurons: Ints | None = None
    """(glyphs,): the winners, if the method has any."""


@dataclass(frozen=True, eq=False)
class Model(ABC):
    method: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    settings_class: ClassVar[type[Settings]]
    features: ClassVar[str]
    """The name and version of the feature extractor."""
    reads_grids: ClassVar[bool] = False
    sharpness: ClassVar[float] = 4.0
    """A label's confidence is in proportion to its misfit to the power of minus this."""

    hand: bytes | None = field(default=None, kw_only=True, repr=False)
    """The file of a line network that is tuned to one writer. Only reading text looks at it."""

    @classmethod
    @abstractmethod
    def learn(cls, samples: Sequence[Sample], settings: Any, limits: Limits) -> Iterator[Progress]:
        """Train a model with an instance of `settings_class`."""

    @classmethod
    def lattice_for(cls, settings: Any, samples: int, labels: int, limits: Limits) -> Lattice:  # noqa: ARG003
        """The neurons that training would make, if it makes a map. Too many are refused."""
        return Lattice(0, 0)

    @classmethod
    def bytes_for(cls, neurons: int) -> int:
        """About the size of a model's file."""
        return 2000 + 150 * neurons

    @property
    @abstractmethod
    def labels(self) -> tuple[str, ...]: ...

    @property
    def has_starter(self) -> bool:
        """Whether it is the starter map or grew from it, as the usual model does."""
        return False

    @property
    def format_version(self) -> int:
        """The oldest that holds it, so that earlier releases can open its file too."""
        return 2 if self.hand else 1

    @property
    def directed(self) -> frozenset[str]:
        """The labels for which it counts which way the pen went."""
        return frozenset()

    @property
    def can_doubt(self) -> bool:
        """Whether its misfits rise for ink that is none of its labels. If not, it is never sure."""
        return True

    @abstractmethod
    def weigh(self, glyphs: Sequence[Glyph], allowed: Bools) -> Evidence:
        """How badly each label fits each glyph. Those not allowed fit infinitely badly."""

    def weigh_placed(self, glyphs: Sequence[Glyph], allowed: Bools, costs: Costs) -> Evidence:
        """As `weigh`, given where the glyphs stand between guide lines."""
        evidence = self.weigh(glyphs, allowed)
        return replace(evidence, misfits=self.worsened(evidence.misfits, costs.against_twin))

    def worsened(self, misfits: Floats, costs: Floats) -> Floats:
        """The misfits whose confidences are lower by these log odds."""
        worse: Floats = misfits + (misfits + _LEAST_MISFIT).clip(0, 1e9) * np.expm1(
            costs / self.sharpness
        )
        return worse

    @abstractmethod
    def explain(self, answer: Answer) -> dict[str, Any]:
        """The values that the method really saw, ready for JSON."""

    @classmethod
    def remarks(cls, samples: Sequence[Sample]) -> list[str]:  # noqa: ARG003
        """Anything that the user should know about training this method on these samples."""
        return []

    def check_size(self, limits: Limits) -> None:
        """Refuse a model from outside that is larger than any that could be trained here."""
        if len(self.labels) > limits.max_labels + sum(map(len, SETS.values())):
            raise LimitError(
                f"the model has {len(self.labels):,} labels; the limit is {limits.max_labels:,}",
                setting="max_labels",
            )

    def with_lessons(
        self,
        samples: Sequence[Sample],  # noqa: ARG002
        switched_off: Iterable[str],  # noqa: ARG002
        earlier: Earlier | None = None,  # noqa: ARG002
    ) -> "Model":
        """The model with new samples in and starter labels out, if it can learn untrained."""
        return self

    def renamed(self, old: str, new: str) -> "Model | None":  # noqa: ARG002
        """The model with a taught label under another name, or None if that takes training."""
        return None

    def recognize(
        self,
        strokes: Any,
        only: str | None = None,
        labels: Iterable[str] | None = None,
        alternatives: int = 5,
        *,
        guide: Any = None,
    ) -> Answer:
        """Read one character, given as a list of strokes or as a Drawing, Picture or Grid.

        With a `guide` of {"baseline": y, "height": a capital's}, size and place count too.
        """
        return self.recognize_many([strokes], only, labels, alternatives, guide=guide)[0]

    def recognize_many(
        self,
        characters: Sequence[Any],
        only: str | None = None,
        labels: Iterable[str] | None = None,
        alternatives: int = 5,
        *,
        guide: Any = None,
    ) -> list[Answer]:
        """Read many characters, several times quicker than one by one."""
        if alternatives < 1:
            raise InputError(f"alternatives must be at least 1, not {alternatives}")
        allowed = self.allowed(only, labels)
        count = min(alternatives, int(allowed.sum()))
        lines = None if guide is None else Guide.parse(guide)
        answers: list[Answer] = []
        for first in range(0, len(characters), _GLYPHS_AT_ONCE):
            glyphs = list(map(as_glyph, characters[first : first + _GLYPHS_AT_ONCE]))
            if lines:
                costs = lines.costs(list(map(crop_of, glyphs)), self.labels)
                evidence = self.weigh_placed(glyphs, allowed, costs)
            else:
                evidence = self.weigh(glyphs, allowed)
            answers += self._answers(glyphs, evidence, count)
        return answers

    def allowed(self, only: str | None = None, labels: Iterable[str] | None = None) -> Bools:
        """(labels,): which of the model's labels may be given as an answer."""
        chosen = chosen_labels(only, labels)
        allowed = np.array([chosen is None or label in chosen for label in self.labels], bool)
        if not self.labels:
            raise InputError("the model knows no label yet: teach it a drawing first")
        if not allowed.any():
            raise InputError("that choice leaves the model no label to answer with")
        return allowed

    def confidences(self, misfits: Floats) -> Floats:
        odds = (misfits.astype(np.float64) + _LEAST_MISFIT) ** -self.sharpness
        shares: Floats = odds / odds.sum(axis=1, keepdims=True)
        return shares

    def same_shape(self, neuron: int | None) -> frozenset[str]:  # noqa: ARG002
        """The labels that a neuron answers for alike, such as C and c."""
        return frozenset()

    def cannot_part(self, one: str, other: str, glyph: Glyph) -> bool:  # noqa: ARG002
        """Whether they were taught so alike that this glyph could as well be either."""
        return False

    def _answers(self, glyphs: Sequence[Glyph], evidence: Evidence, count: int) -> Iterator[Answer]:
        rows = np.arange(len(glyphs))[:, None]
        ranks = evidence.misfits.argsort(axis=1, kind="stable")[:, : max(count, 3)]
        confidences = self.confidences(evidence.misfits)[rows, ranks].tolist()
        misfits = evidence.misfits.min(axis=1).tolist()
        neurons = [None] * len(glyphs) if evidence.neurons is None else evidence.neurons.tolist()
        labels = self.labels
        for glyph, rank, confidence, misfit, neuron in zip(
            glyphs, ranks.tolist(), confidences, misfits, neurons, strict=True
        ):
            ranked = [
                Candidate(labels[i], share) for i, share in zip(rank, confidence, strict=True)
            ]
            # A clear O is not made doubtful by also being a clear o.
            alike = self.same_shape(neuron)
            in_shape = sum(c.confidence for c in ranked[1:3] if c.label in alike) + confidence[0]
            unsure = misfit >= 1 or in_shape < 0.5 or not self.can_doubt
            best, rival = ranked[0], ranked[:2][-1]
            is_tie = rival.confidence > 0 and self.cannot_part(best.label, rival.label, glyph)
            twin = rival.label if is_tie else None
            yield Answer(tuple(ranked[:count]), unsure or is_tie, neuron, glyph, twin)


def pattern(values: Floats | Bools, channels: Sequence[str] = ("ink",)) -> dict[str, Any]:
    """(channels, rows, columns) values, ready for JSON."""
    return {"channels": list(channels), "values": values.astype(float).round(3).tolist()}
