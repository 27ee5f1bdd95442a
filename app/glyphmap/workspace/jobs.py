"""The work of each kind of run. A job can be asked at any moment what it has so far."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Row

from glyphmap.errors import InputError, counted
from glyphmap.limits import Limits
from glyphmap.recognition.evaluation import TOO_FEW, Trial, compare, cross_validate
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.map_picture import draw_map
from glyphmap.recognition.model import Progress
from glyphmap.recognition.sample import Sample
from glyphmap.recognition.survey import Survey
from glyphmap.recognition.training import Recipe, Report, Training
from glyphmap.workspace import models
from glyphmap.workspace.workspace import Change

_SLOW_EPOCHS = 40
_SECONDS_PER_SLOW_EPOCH = 0.5

Labels = Sequence[dict[str, Any]]


@dataclass(frozen=True)
class Outcome:
    message: str
    store: Callable[[Change, Row[Any]], None] = lambda _change, _run: None


@dataclass
class Job(ABC):
    recipe: Recipe
    limits: Limits
    slow_motion: bool = False

    @staticmethod
    def check(recipe: Recipe, labels: Labels) -> None:
        """Refuse at once what could only fail, given each label's counts."""
        recipe.check_enough(*(sum(one[key] for one in labels) for key in ("count", "grids")))

    @staticmethod
    @abstractmethod
    def no_progress() -> dict[str, Any]: ...

    @abstractmethod
    def work(self, samples: Sequence[Sample]) -> Iterator[None]:
        """Do the job, pausing after each step."""

    @abstractmethod
    def progress(self) -> dict[str, Any]: ...

    @abstractmethod
    def outcome(self) -> Outcome: ...

    def preview(self) -> bytes | None:
        return None


@dataclass
class TrainingJob(Job):
    report: Report = field(default_factory=Report)
    latest: Progress | None = None
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return Report().to_dict() | {"has_preview": False}

    def work(self, samples: Sequence[Sample]) -> Iterator[None]:
        training = Training(samples, self.recipe, self.limits)
        self.notes = training.notes
        for progress in training:
            self.latest = progress
            self.report.add(progress)
            yield
            if self.slow_motion and len(self.report.history) <= _SLOW_EPOCHS:
                time.sleep(_SECONDS_PER_SLOW_EPOCH)

    def progress(self) -> dict[str, Any]:
        return self.report.to_dict()

    def preview(self) -> bytes | None:
        model = self.latest.model() if self.latest else None
        return draw_map(Survey.of(model), width=900) if isinstance(model, MapModel) else None

    def outcome(self) -> Outcome:
        if self.latest is None:
            return Outcome("No epoch had finished, so the map is as it was.")
        packed = models.Packed.of(self.latest.model())
        trained = f"Trained {packed.method} for {counted(len(self.report.history), 'epoch')}."
        return Outcome(
            " ".join([trained, *self.notes]),
            lambda change, run: models.store(change, packed, run.trained_through, run.outdated),
        )


@dataclass
class ValidationJob(Job):
    result: dict[str, Any] | None = None

    @staticmethod
    def check(recipe: Recipe, labels: Labels) -> None:
        if all(one["count"] < 2 for one in labels):
            raise InputError(TOO_FEW)
        Job.check(recipe, labels)

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"result": None}

    def work(self, samples: Sequence[Sample]) -> Iterator[None]:
        for result in cross_validate(samples, self.recipe, self.limits):
            self.result = result
            yield

    def progress(self) -> dict[str, Any]:
        return {"result": self.result}

    def outcome(self) -> Outcome:
        return Outcome(f"Tested {counted(self.result['total'] if self.result else 0, 'sample')}.")


@dataclass
class ComparisonJob(Job):
    trials: list[Trial] = field(default_factory=list)

    @staticmethod
    def check(recipe: Recipe, labels: Labels) -> None:
        if recipe.settings.start == "blank" and all(one["count"] < 2 for one in labels):
            raise InputError(f"{TOO_FEW}, or compare on the starter's shapes")

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"trials": []}

    def work(self, samples: Sequence[Sample]) -> Iterator[None]:
        settings = self.recipe.settings
        shapes = settings.start == "starter"
        for trial in compare(
            samples, self.limits, with_shapes=shapes, only=settings.only, seed=settings.seed
        ):
            self.trials.append(trial)
            yield

    def progress(self) -> dict[str, Any]:
        return {"trials": [trial.to_dict() for trial in self.trials]}

    def outcome(self) -> Outcome:
        packed = [models.Packed.of(trial.model) for trial in self.trials]
        return Outcome(
            f"Compared {counted(len(packed), 'method')}.",
            lambda change, _run: models.store_trials(change, packed),
        )


JOBS: dict[str, type[Job]] = {
    "training": TrainingJob,
    "validation": ValidationJob,
    "comparison": ComparisonJob,
}
