"""The run that learns a workspace's hand."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sqlalchemy import Row

from glyphmap.errors import ConflictError, counted
from glyphmap.formats.shared.contents import KeptHand
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.workspace import hands, lines
from glyphmap.workspace.jobs import Job
from glyphmap.workspace.outcomes import Outcome
from glyphmap.workspace.workspace import Change, Workspace

if TYPE_CHECKING:
    from glyphmap.reading.hand.learning import Learning


@dataclass(frozen=True)
class Adapted(Outcome):
    hand: KeptHand | None
    seen: dict[int, str]
    """The text of each line, as the run took it."""
    doubtful: set[int]
    replaces: str | None
    """The id of the hand that there was when the run began."""

    def store(self, change: Change, run: Row[Any]) -> dict[str, Any]:  # noqa: ARG002
        now = hands.summary(change.workspace, change.connection)
        if now and now.id != self.replaces:
            raise ConflictError("another hand was imported meanwhile")
        same = lines.mark_learned(change, self.seen, self.doubtful)
        if self.hand and same:
            hands.store(change, replace(self.hand, outdated=len(same) < len(self.seen)))
        else:
            hands.drop(change)
        return {}


@dataclass
class AdaptationJob(Job):
    language: str
    ids: dict[TaughtLine, int] = field(default_factory=dict)
    replaces: str | None = None
    learning: "Learning | None" = None

    AFTER_FAILURE = "Text is read as it was."

    @staticmethod
    def no_progress() -> dict[str, Any]:
        return {"progress": 0, "gain": None}

    def work(self, workspace: Workspace) -> Iterator[None]:
        from glyphmap.reading.hand.learning import Learning  # SciPy is slow to import

        with workspace.database.snapshot() as connection:
            self.ids = {kept.line: line_id for line_id, kept in lines.load(workspace, connection)}
            earlier = hands.summary(workspace, connection)
        self.replaces = earlier.id if earlier else None
        self.learning = Learning(list(self.ids), self.language)
        yield from self.learning

    def progress(self) -> dict[str, Any]:
        if self.learning is None:
            return self.no_progress()
        gain = self.learning.gain
        return {"progress": round(self.learning.done, 3), "gain": gain and asdict(gain)}

    def outcome(self) -> Outcome:
        learning = self.learning
        assert learning is not None
        hand = None
        if learning.hand:
            hand = KeptHand(learning.hand.pack(), learning.hand.origin, gain=learning.gain)
        learned = f"Learned from {counted(len(self.ids) - len(learning.doubtful), 'line')}."
        return Adapted(
            " ".join([learned, *learning.notes]),
            hand,
            {line_id: line.text for line, line_id in self.ids.items()},
            {self.ids[line] for line in learning.doubtful},
            self.replaces,
        )

    def halted_outcome(self) -> Outcome:
        return Outcome(self.AFTER_FAILURE, is_whole=False)
