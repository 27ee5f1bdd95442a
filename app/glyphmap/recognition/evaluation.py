"""Score a model, and score a method on samples that it was not trained on."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glyphmap.errors import InputError
from glyphmap.limits import Limits
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Sample, within_sets
from glyphmap.recognition.starter.samples import as_samples
from glyphmap.recognition.training import Recipe, Training

FOLDS = 3
_MOST_FOLDS = 30  # a class; each takes a training
TOO_FEW = "there are too few samples to test: draw at least two of some label"
ONE_AUTHOR = "testing by author takes samples from at least two people"
_ENOUGH_SAMPLES = 3
_GOOD_ENOUGH = 0.8


@dataclass
class Score:
    pairs: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How often each label was read as each label."""
    by_author: Counter[tuple[str, bool]] = field(default_factory=Counter)
    """How often each author was read rightly, and wrongly."""

    def add(
        self,
        model: Model,
        samples: Sequence[Sample],
        only: str | None = None,
        labels: Iterable[str] | None = None,
    ) -> None:
        answers = model.recognize_many([sample.glyph for sample in samples], only, labels, 1)
        for sample, answer in zip(samples, answers, strict=True):
            self.pairs[sample.label, answer.label] += 1
            if sample.author:
                self.by_author[sample.author, sample.label == answer.label] += 1

    def authors(self) -> dict[str, dict[str, Any]]:
        counts = self.by_author
        return {
            author: _tally(counts[author, True] + counts[author, False], counts[author, True])
            for author, _ in sorted(counts)
        }

    def to_dict(self) -> dict[str, Any]:
        totals: Counter[str] = Counter()
        for (label, _), count in sorted(self.pairs.items()):
            totals[label] += count
        return {
            **_tally(totals.total(), sum(self.pairs[label, label] for label in totals)),
            "labels": {label: _tally(n, self.pairs[label, label]) for label, n in totals.items()},
            "confusions": [
                {"label": label, "read_as": read_as, "count": count}
                for (label, read_as), count in self.pairs.most_common()
                if label != read_as
            ],
        }


def _tally(total: int, correct: int) -> dict[str, Any]:
    return {"total": total, "correct": correct, "accuracy": correct / total if total else 0.0}


def folds(samples: Sequence[Sample], seed: int = 0) -> list[tuple[list[Sample], list[Sample]]]:
    """Pairs of samples to learn and samples to test, with each label spread evenly over them.

    A label's only sample is never tested, since nothing would have taught it.
    """
    rng = np.random.default_rng(seed)
    by_label = defaultdict(list)
    for index, sample in enumerate(samples):
        by_label[sample.label].append(index)
    fold_of = np.full(len(samples), -1)
    for indexes in by_label.values():
        if len(indexes) > 1:
            fold_of[rng.permutation(indexes)] = np.arange(len(indexes)) % FOLDS
    if fold_of.max(initial=-1) < 0:
        raise InputError(TOO_FEW)
    return [
        (
            [sample for sample, its in zip(samples, fold_of, strict=True) if its != fold],
            [sample for sample, its in zip(samples, fold_of, strict=True) if its == fold],
        )
        for fold in range(fold_of.max() + 1)
    ]


def folds_by_author(samples: Sequence[Sample]) -> list[tuple[list[Sample], list[Sample]]]:
    """Each author is left out in turn; of very many, a few at a time."""
    authors = sorted({sample.author for sample in samples if sample.author})
    if not authors or len({sample.author for sample in samples}) < 2:
        raise InputError(ONE_AUTHOR)
    groups = (set(authors[n::_MOST_FOLDS]) for n in range(min(len(authors), _MOST_FOLDS)))
    return [
        ([s for s in samples if s.author not in own], [s for s in samples if s.author in own])
        for own in groups
    ]


def cross_validate(
    samples: Sequence[Sample], recipe: Recipe, limits: Limits, by_author: bool = False
) -> Iterator[dict[str, Any]]:
    """Train a throwaway model for each fold, and yield the score so far after each.

    The samples are split before training distorts any, so no copy of a test sample is learned.
    """
    usable = Training(samples, recipe, limits).own_samples
    counts = Counter(sample.label for sample in usable)
    score = Score()
    splits = folds_by_author(usable) if by_author else folds(usable, recipe.settings.seed)
    tested_labels = {sample.label for _, tested in splits for sample in tested}
    for learned, tested in splits:
        score.add(Training(learned, recipe, limits).run(), tested, labels=counts)
        result = score.to_dict()
        weak = {label for label, own in result["labels"].items() if own["accuracy"] < _GOOD_ENOUGH}
        scarce = {label for label, count in counts.items() if count < _ENOUGH_SAMPLES}
        yield result | {
            "method": recipe.method.method,
            "authors": score.authors(),
            "untested": sorted(counts.keys() - tested_labels),
            "draw_more": sorted(
                weak | scarce, key=lambda label: (label not in weak, counts[label], label)
            ),
        }


@dataclass(frozen=True)
class Trial:
    """How one method did in a comparison."""

    model: Model
    score: Score
    seconds: float

    def to_dict(self) -> dict[str, Any]:
        tally = self.score.to_dict()
        del tally["labels"], tally["confusions"]
        return {"method": self.model.method, **tally, "seconds": round(self.seconds, 3)}


def compare(
    samples: Sequence[Sample],
    limits: Limits,
    *,
    tested: Sequence[Sample] | None = None,
    with_shapes: bool = False,
    only: str = "",
    seed: int = 0,
) -> Iterator[Trial]:
    """Train every method on the same samples, and test each on the same held-out ones.

    Every method starts blank, so with the starter's shapes none has seen the held-out ones.
    Bare grids take part only if there is nothing else, and then only two methods can.
    """
    samples = within_sets([*samples, *(as_samples() if with_shapes else ())], only)
    inked = [sample for sample in samples if not sample.is_grid]
    learned = inked or samples
    if tested is None:
        learned, tested = folds(learned, seed)[0]
    if not tested:
        raise InputError("there are no samples to test on")
    labels = {sample.label for sample in learned}
    for name, method in METHODS.items():
        if inked or method.reads_grids:
            training = Training(
                learned, Recipe.parse({"method": name, "start": "blank", "seed": seed}), limits
            )
            began = time.perf_counter()
            trial = Trial(training.run(), Score(), time.perf_counter() - began)
            trial.score.add(trial.model, tested, labels=labels)
            yield trial
