"""What a run's process reports: its progress, and at last something to store or a failure."""

from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Row

from glyphmap.workspace import models, transfer
from glyphmap.workspace.workspace import Change


@dataclass(frozen=True)
class Outcome:
    message: str
    is_whole: bool = field(default=True, kw_only=True)
    """Whether all of the work was done."""

    def store(self, change: Change, run: Row[Any]) -> dict[str, Any]:  # noqa: ARG002
        """Returns whatever only storing can tell, to add to the run's progress."""
        return {}


@dataclass(frozen=True)
class Trained(Outcome):
    model: models.Packed

    def store(self, change: Change, run: Row[Any]) -> dict[str, Any]:
        models.store(change, self.model, run.trained_through, run.outdated, may_overshoot=True)
        return {}


@dataclass(frozen=True)
class Compared(Outcome):
    trials: list[models.Packed]

    def store(self, change: Change, run: Row[Any]) -> dict[str, Any]:  # noqa: ARG002
        models.store_trials(change, self.trials)
        return {}


@dataclass(frozen=True)
class Loaded(Outcome):
    load: transfer.Load

    def store(self, change: Change, run: Row[Any]) -> dict[str, Any]:  # noqa: ARG002
        return {"result": transfer.store(change, self.load)}


@dataclass(frozen=True)
class Failure:
    cause: str = "something went wrong on the server"


@dataclass(frozen=True)
class Update:
    progress: dict[str, Any]
    preview: bytes | None = None
