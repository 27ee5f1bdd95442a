"""The process that does one run. The runner starts it, and sends its order on standard input.

The job works in a thread of its own, while the main thread reports to the database. So a run
shows signs of life, and can be halted, even in the middle of a long epoch.
"""

import json
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

from sqlalchemy import Row

from glyphmap.config import Config
from glyphmap.errors import InputError, StorageError
from glyphmap.recognition.training import Recipe
from glyphmap.workspace import runs, samples
from glyphmap.workspace.database import Database
from glyphmap.workspace.jobs import JOBS, Job
from glyphmap.workspace.workspace import Workspace

_SECONDS_BETWEEN_BEATS = 0.3
_Result = TypeVar("_Result")


class _Abandoned(Exception):  # noqa: N818 - not an error of this process
    """The run's row is gone, or says that it failed."""


class _Run:
    def __init__(self, run_id: str, database: Database, config: Config):
        self.id, self.database, self.config = run_id, database, config
        row = self.beat()
        self.workspace = Workspace(database, row.workspace_id, config)
        options = dict(row.options)
        slow_motion = options.pop("slow_motion")
        self.job: Job = JOBS[row.kind](Recipe.parse(options), config, slow_motion)
        self.preview: bytes | None = None
        self.stop = threading.Event()

    def beat(self, **columns: Any) -> Row[Any]:
        with self.database.writing() as connection:
            if (row := runs.beat(connection, self.id, **columns)) is None:
                raise _Abandoned
            return row

    def carry_out(self) -> None:
        deadline = time.monotonic() + self.config.max_run_seconds
        reason = ""

        def must_stop(row: Row[Any]) -> bool:
            nonlocal reason
            if row.halt:
                reason = "Halted. "
            elif time.monotonic() > deadline:
                reason = f"Halted at the limit of {self.config.max_run_seconds:g} seconds. "
            return bool(reason)

        self.while_beating(self.work, must_stop)
        self.stop.set()
        outcome = self.while_beating(self.job.outcome, lambda _row: False)
        assert outcome is not None
        ending = {"state": "halted" if reason else "done", "message": reason + outcome.message}
        with self.workspace.changing() as change:
            row = runs.beat(
                change.connection, self.id, progress=self.job.progress(), preview=None, **ending
            )
            if row is None:
                raise _Abandoned
            outcome.store(change, row)

    def work(self) -> None:
        # Noting the newest sample first means that a change to any that is loaded gets noticed.
        with self.database.reading() as connection:
            through = samples.newest_id(self.workspace, connection)
        self.beat(trained_through=through)
        with self.database.reading() as connection:
            loaded = [
                sample
                for sample in samples.load(self.workspace, connection)
                if sample.id <= through
            ]
        next_preview = time.monotonic() + (0 if self.job.slow_motion else 1.5)
        for _ in self.job.work(loaded):
            if self.stop.is_set():
                return
            if (began := time.monotonic()) >= next_preview:
                self.preview = self.job.preview()
                # Drawing the map may take a tenth of the time, unless the user came to watch.
                rest = 0 if self.job.slow_motion else 10 * (time.monotonic() - began)
                next_preview = began + max(rest, _SECONDS_BETWEEN_BEATS)

    def while_beating(
        self, task: Callable[[], _Result], must_stop: Callable[[Row[Any]], bool]
    ) -> _Result | None:
        """The task's result, or None if it is given up on first."""
        future: Future[_Result] = Future()

        def attempt() -> None:
            try:
                future.set_result(task())
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=attempt, daemon=True).start()
        last_beat = time.monotonic()
        while not wait([future], _SECONDS_BETWEEN_BEATS).done:
            preview, self.preview = self.preview, None
            try:
                row = self.beat(
                    progress=self.job.progress(), **({"preview": preview} if preview else {})
                )
            except StorageError:
                if time.monotonic() - last_beat > runs.SILENT_SECONDS:
                    raise
                continue
            last_beat = time.monotonic()
            if must_stop(row):
                return None
        return future.result()


def _exit_with_parent() -> None:
    sys.stdin.read()
    os._exit(1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C needs no traceback
    order = json.loads(sys.stdin.readline())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    database = Database(order["url"])
    try:
        _Run(order["run_id"], database, Config.model_validate(order["config"])).carry_out()
    except _Abandoned:
        pass
    except Exception as error:
        is_explained = isinstance(error, InputError | StorageError)
        if not is_explained:
            logging.getLogger(__name__).exception("a run failed")
        with suppress(StorageError):
            cause = str(error) if is_explained else "something went wrong on the server"
            runs.fail(database, order["run_id"], f"The run failed: {cause}. The map is as it was.")
    database.close()
    os._exit(0)  # without waiting for a halted job's thread


if __name__ == "__main__":
    main()
