"""Start runs, each in a child process, away from the threads that answer requests."""

import logging
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from sqlalchemy import Row

from glyphmap.config import Config
from glyphmap.errors import StorageError
from glyphmap.formats.own.document_file import PackedDocument
from glyphmap.formats.shared.contents import Wanted
from glyphmap.recognition.labels import chosen_labels
from glyphmap.recognition.training import Recipe
from glyphmap.workspace import hands, models, runs, samples
from glyphmap.workspace.adaptation import AdaptationJob
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents.arrivals import Arrival
from glyphmap.workspace.jobs import LEARNING_JOBS, ImportJob, Job
from glyphmap.workspace.outcomes import Loaded, Outcome
from glyphmap.workspace.supervisor import Supervisor
from glyphmap.workspace.workspace import Workspace

_JOBS: dict[str, type[Job]] = {**LEARNING_JOBS, "import": ImportJob, "adaptation": AdaptationJob}
_MANNERS = ("slow_motion", "by_author")


def _parted(kind: str, options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that are the recipe's, and those that are the job's."""
    settings = dict(options)
    own = (name for name in _MANNERS if hasattr(LEARNING_JOBS[kind], name))
    manner = {name: settings.pop(name) for name in own if name in settings}
    return settings, manner


class Runner:
    def __init__(self, database: Database, config: Config):
        self.database, self.config = database, config
        self._under_way: dict[threading.Thread, Supervisor] = {}
        self._is_closed = False

    def start(
        self, workspace: Workspace, kind: runs.Kind, options: Mapping[str, Any], strict: bool = True
    ) -> None:
        """Check the options against the samples, queue the run, and begin it if there is room."""
        settings, manner = _parted(kind, {"slow_motion": False, **options})
        runs.fail_silent(self.database)
        with workspace.changing() as change:
            if change.row.start == "blank":
                settings.setdefault("start", "blank")
            labels = samples.labels(workspace, change.connection)
            only_grids = bool(labels) and all(one["count"] == one["grids"] for one in labels)
            recipe = Recipe.parse(settings, only_grids, strict)
            chosen = chosen_labels(recipe.settings.only)
            used = [one for one in labels if chosen is None or one["label"] in chosen]
            neurons = recipe.neurons_for({one["label"]: one["count"] for one in used}, self.config)
            job = LEARNING_JOBS[kind](self.config, recipe, 0, **manner)
            job.check(used, change)
            models.check_room(change, kind, recipe.method.method, job.stored_bytes(recipe, neurons))
            runs.enqueue(change, kind, recipe.options() | manner, self.config)
            if kind == "training":
                models.remember_settings(change, recipe.options())
        self.dispatch()

    def start_adaptation(self, workspace: Workspace, language: str, replace: bool) -> None:
        runs.fail_silent(self.database)
        with workspace.changing() as change:
            hands.check_start(change, replace)
            runs.enqueue(change, "adaptation", {"language": language}, self.config)
        self.dispatch()

    def start_import(
        self,
        workspace: Workspace,
        files: Sequence[tuple[str, bytes]],
        wanted: Wanted,
        documents: Sequence[PackedDocument],
        held: ExitStack,
    ) -> None:
        """Only this process has the files, so the run begins here at once or not at all.

        What is `held` keeps the documents readable. The run takes it over, and closes it.
        """
        runs.fail_silent(self.database)
        with workspace.changing() as change:
            run_id = runs.begin_import(change, self.config)
        arrival = held.enter_context(Arrival(workspace.as_it_stands()))

        def with_documents(outcome: Outcome) -> Outcome:
            assert isinstance(outcome, Loaded)
            return replace(outcome, load=outcome.load.with_documents(documents, arrival))

        job = ImportJob(self.config, files, wanted)
        self._supervise(run_id, workspace, job, math.inf, with_documents, held.pop_all())

    def status(self, workspace: Workspace, kind: runs.Kind) -> dict[str, Any]:
        status = runs.status(workspace, kind)
        if status["state"] == "queued":  # the worker that would have started it may be gone
            self.dispatch()
        return _JOBS[kind].no_progress() | status

    def dispatch(self) -> None:
        while not self._is_closed and (run := runs.claim(self.database, self.config.max_running)):
            workspace = Workspace(self.database, run.workspace_id, self.config)
            self._supervise(run.id, workspace, self._job_for(run), self.config.max_run_seconds)

    def _job_for(self, run: Row[Any]) -> Job:
        if run.kind == "adaptation":
            return AdaptationJob(self.config, **run.options)
        settings, manner = _parted(run.kind, run.options)
        recipe = Recipe.parse(settings)
        return LEARNING_JOBS[run.kind](self.config, recipe, run.trained_through, **manner)

    def close(self) -> None:
        """End this process's runs, and record that they were interrupted."""
        self._is_closed = True
        for thread, supervisor in list(self._under_way.items()):
            supervisor.kill()
            thread.join()

    def _supervise(
        self,
        run_id: str,
        workspace: Workspace,
        job: Job,
        seconds: float,
        complete: Callable[[Outcome], Outcome] | None = None,
        held: ExitStack | None = None,
    ) -> None:
        held = held or ExitStack()
        try:
            supervisor = Supervisor(run_id, workspace, job, seconds, complete)
        except OSError:
            held.close()
            logging.getLogger(__name__).exception("a run could not be started")
            runs.fail(self.database, run_id)
            return
        thread = threading.Thread(target=self._see_through, args=[supervisor, held], daemon=True)
        self._under_way[thread] = supervisor
        thread.start()

    def _see_through(self, supervisor: Supervisor, held: ExitStack) -> None:
        try:
            with held:
                supervisor.see_through()
            with suppress(StorageError):
                self.dispatch()
        finally:
            del self._under_way[threading.current_thread()]
