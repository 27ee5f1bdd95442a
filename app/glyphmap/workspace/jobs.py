"""The work of each kind of run. A job can be asked after any step what it has so far."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from glyphmap.errors import InputError, counted
from glyphmap.formats.reading import read_uploads
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.limits import Limits
from glyphmap.recognition.evaluation import ONE_AUTHOR, TOO_FEW, Trial, compare, cross_validate
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.map_picture import draw_map
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.model import Progress
from glyphmap.recognition.portraits import Gallery
from glyphmap.recognition.sample import Sample, as_drawing
from glyphmap.recognition.survey import Survey
from glyphmap.recognition.training import Recipe, Report, Training
from glyphmap.workspace import models, samples, transfer
from glyphmap.workspace.outcomes import Compared, Loaded, Outcome, Trained
from glyphmap.workspace.samples import Encoded
from glyphmap.workspace.workspace import Change, Workspace

_MOST_PORTRAITS = 2000
_SLOW_EPOCHS = 40
_SECONDS_PER_SLOW_EPOCH = 0.5

Labels = Sequence[dict[str, Any]]


@dataclass(frozen=True)
class Order:
    url: str
    workspace_id: str
    job: "Job"


@dataclass
class Job(ABC):
    limits: Limits

    AFTER_FAILURE = "The map is as it was."

    @property
    def is_watched(self) -> bool:
        return False

    @staticmethod
    @abstractmethod
    def no_progress() -> dict[str, Any]: ...

    @abstractmethod
    def work(self, workspace: Workspace) -> Iterator[None]:
        """Do the job, pausing after each step."""

    @abstractmethod
    def progress(self) -> dict[str, Any]: ...

    @abstractmethod
    def outcome(self) -> Outcome: ...

    def halted_outcome(self) -> Outcome:
        return replace(self.outcome(), is_whole=False)

    def preview(self) -> bytes | None:
        return None


@dataclass
class ImportJob(Job):
    files: Sequence[tuple[str, bytes]]
    wanted: Wanted
    contents: Contents | None = None
    encoded: list[Encoded] = field(default_factory=list)

    AFTER_FAILURE = "Nothing was added."

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"read": 0, "total": None, "result": None}

    def work(self, workspace: Workspace) -> Iterator[None]:  # noqa: ARG002
        self.contents = read_uploads(self.files, self.wanted)
        for record in self.contents.records:
            yield
            self.encoded.append(Encoded.of(record.sample(self.limits)))

    def progress(self) -> dict[str, Any]:
        total = len(self.contents.records) if self.contents else None
        return {"read": len(self.encoded), "total": total, "result": None}

    def outcome(self) -> Outcome:
        assert self.contents is not None
        return Loaded(
            "Loaded.", transfer.Load.of(self.contents, self.encoded, self.wanted.replace_hand)
        )

    def halted_outcome(self) -> Outcome:
        return Outcome(self.AFTER_FAILURE, is_whole=False)


@dataclass
class LearningJob(Job):
    recipe: Recipe
    through: int
    """The newest sample to learn from."""
    slow_motion: bool = False

    @property
    def is_watched(self) -> bool:
        return self.slow_motion

    def check(self, labels: Labels, change: Change) -> None:  # noqa: ARG002
        """Refuse at once what could only fail, given the counts of the labels to be learned."""
        self.recipe.check_enough(*(sum(one[key] for one in labels) for key in ("count", "grids")))

    @staticmethod
    @abstractmethod
    def stored_bytes(recipe: Recipe, neurons: int) -> int:
        """About how much its outcome will take, given the size of the recipe's own lattice."""

    def work(self, workspace: Workspace) -> Iterator[None]:
        with workspace.database.reading() as connection:
            stored = samples.load(workspace, connection)
        yield from self.learn([sample for sample in stored if sample.id <= self.through])

    @abstractmethod
    def learn(self, samples: Sequence[Sample]) -> Iterator[None]: ...


@dataclass
class TrainingJob(LearningJob):
    report: Report = field(default_factory=Report)
    latest: Progress | None = None
    notes: list[str] = field(default_factory=list)
    traced: float = 0
    gallery: Gallery = field(default_factory=Gallery)

    @staticmethod
    def stored_bytes(recipe: Recipe, neurons: int) -> int:
        return recipe.method.bytes_for(neurons)

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return Report().to_dict() | {"has_preview": False, "traced": 0}

    def learn(self, samples: Sequence[Sample]) -> Iterator[None]:
        training = Training(samples, self.recipe, self.limits)
        self.notes, self.gallery = training.notes, Gallery(samples[-_MOST_PORTRAITS:])
        pictures = training.to_trace
        for number, picture in enumerate(pictures, 1):
            as_drawing(picture)
            self.traced = number / len(pictures)
            yield
        for progress in training:
            self.latest = progress
            self.report.add(progress)
            yield
            if self.slow_motion and len(self.report.history) <= _SLOW_EPOCHS:
                time.sleep(_SECONDS_PER_SLOW_EPOCH)

    def progress(self) -> dict[str, Any]:
        return self.report.to_dict() | {"traced": round(self.traced, 3)}

    def preview(self) -> bytes | None:
        model = self.latest.model() if self.latest else None
        if not isinstance(model, MapModel):
            return None
        return draw_map(Survey.of(model), self.gallery, width=900)

    def outcome(self) -> Outcome:
        if self.latest is None:
            return Outcome("No epoch had finished, so the map is as it was.")
        packed = models.Packed.of(self.latest.model())
        passes = counted(len(self.report.history), "time")
        trained = f"Trained. It went through the drawings {passes}."
        return Trained(" ".join([trained, *self.notes]), packed)


@dataclass
class ValidationJob(LearningJob):
    by_author: bool = False
    result: dict[str, Any] | None = None

    def check(self, labels: Labels, change: Change) -> None:
        if self.by_author:
            authors = samples.authors(change.workspace, change.connection)
            if not authors or authors[0]["count"] == change.row.sample_count:
                raise InputError(ONE_AUTHOR)
        elif all(one["count"] < 2 for one in labels):
            raise InputError(TOO_FEW)
        super().check(labels, change)

    @staticmethod
    def stored_bytes(recipe: Recipe, neurons: int) -> int:  # noqa: ARG004
        return 0

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"result": None}

    def learn(self, samples: Sequence[Sample]) -> Iterator[None]:
        for result in cross_validate(samples, self.recipe, self.limits, self.by_author):
            self.result = result
            yield

    def progress(self) -> dict[str, Any]:
        return {"result": self.result}

    def outcome(self) -> Outcome:
        return Outcome(f"Tested {counted(self.result['total'] if self.result else 0, 'sample')}.")


@dataclass
class ComparisonJob(LearningJob):
    trials: list[Trial] = field(default_factory=list)

    def check(self, labels: Labels, change: Change) -> None:  # noqa: ARG002
        if self.recipe.settings.start == "blank" and all(one["count"] < 2 for one in labels):
            raise InputError(f"{TOO_FEW}, or compare on the starter's shapes")

    @staticmethod
    def stored_bytes(recipe: Recipe, neurons: int) -> int:  # noqa: ARG004
        return sum(method.bytes_for(min(neurons, 900)) for method in METHODS.values())

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"trials": []}

    def learn(self, samples: Sequence[Sample]) -> Iterator[None]:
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
        return Compared(f"Compared {counted(len(packed), 'method')}.", packed)


LEARNING_JOBS: dict[str, type[LearningJob]] = {
    "training": TrainingJob,
    "validation": ValidationJob,
    "comparison": ComparisonJob,
}
