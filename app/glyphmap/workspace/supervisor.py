"""Look after one run from the server's own process: its heartbeat, its halting and its end.

The child may get no processor time for minutes, so it holds no lock and gives no signs of life.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from glyphmap.errors import InputError, StorageError
from glyphmap.pacing import checking
from glyphmap.workspace import runs
from glyphmap.workspace.jobs import Job, Order
from glyphmap.workspace.outcomes import Failure, Outcome, Update
from glyphmap.workspace.workspace import Workspace

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_log = logging.getLogger(__name__)


def start_child(module: str) -> subprocess.Popen[bytes]:
    # -P keeps the working directory's files from shadowing the libraries.
    command = [sys.executable, "-P", "-m", module]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _ONE_THREAD
    )


class _HaltedError(Exception):
    """The user has halted what was left to do here, after the child's part."""


class _GivenUpError(Exception):
    """The run's row is gone, or says that it has ended."""


class Supervisor:
    def __init__(
        self,
        run_id: str,
        workspace: Workspace,
        job: Job,
        most_seconds: float,
        complete: Callable[[Outcome], Outcome] | None = None,
    ):
        """`complete` is for work that writes, which the child must not. Heartbeats go on."""
        self._complete = complete
        self.run_id, self.workspace, self.job, self.most_seconds = (
            run_id,
            workspace,
            job,
            most_seconds,
        )
        self._news: dict[str, Any] = {}
        self._end: Outcome | Failure | None = None
        self._is_over = threading.Event()
        self._is_halted = False
        self.child = start_child("glyphmap.workspace.child")
        if hasattr(os, "setpriority"):
            os.setpriority(os.PRIO_PROCESS, self.child.pid, 19)

    def see_through(self) -> None:
        """Returns once the child is gone and the run's end is recorded, if it can be."""
        talker = threading.Thread(target=self._talk, daemon=True)
        talker.start()
        message = runs.INTERRUPTED
        try:
            reason = self._beat()
            if isinstance(self._end, Outcome):
                self._store(self._end, reason)
            elif self._end:
                message = self._failure(self._end.cause)
        except _GivenUpError:
            pass
        except (InputError, StorageError) as error:
            message = self._failure(str(error))
        finally:
            self.kill()
            talker.join()
            with suppress(OSError), self.child:  # which closes its pipes
                pass
            with suppress(StorageError):
                runs.fail(self.workspace.database, self.run_id, message)  # unless it has ended

    def _talk(self) -> None:
        """Give the order, and note every report until the last."""
        assert self.child.stdin is not None
        assert self.child.stdout is not None
        url = self.workspace.database.url_with_password
        try:
            self.child.stdin.write(pickle.dumps(Order(url, self.workspace.id, self.job)))
            self.child.stdin.flush()
            while isinstance(report := pickle.load(self.child.stdout), Update):
                self._news["progress"] = report.progress
                if report.preview:
                    self._news["preview"] = report.preview
            self._end = self._completed(report)
        except (OSError, EOFError, pickle.UnpicklingError):
            _log.warning("a run ended with status %s", self.child.wait())
        finally:
            self._is_over.set()

    def _completed(self, end: Outcome | Failure) -> Outcome | Failure:
        def check() -> None:
            if self._is_halted:
                raise _HaltedError

        if not (self._complete and isinstance(end, Outcome) and end.is_whole):
            return end
        try:
            with checking(check):
                return self._complete(end)
        except _HaltedError:
            return self.job.halted_outcome()
        except (InputError, StorageError) as error:
            return Failure(str(error))

    def kill(self) -> None:
        self._is_halted = True
        self.child.kill()

    def _beat(self) -> str:
        """Until the child has no more to say. Returns why it was asked to halt, if it was."""
        began = last_beat = time.monotonic()
        reason = ""
        while not self._is_over.wait(runs.SECONDS_BETWEEN_BEATS):
            news = {name: self._news.pop(name) for name in list(self._news)}
            try:
                with self.workspace.database.writing() as connection:
                    row = runs.beat(connection, self.run_id, **news)
            except StorageError:
                if time.monotonic() - last_beat > runs.SILENT_SECONDS:
                    raise
                continue
            if row is None:
                raise _GivenUpError
            last_beat = time.monotonic()
            if not reason and (row.halt or last_beat - began > self.most_seconds):
                reason = (
                    "Halted. "
                    if row.halt
                    else f"Halted at the limit of {self.most_seconds:g} seconds. "
                )
                self._ask_to_halt()
        return reason

    def _ask_to_halt(self) -> None:
        self._is_halted = True

        def ask() -> None:  # it waits its turn if the order is still being written
            assert self.child.stdin is not None
            with suppress(OSError, ValueError):
                self.child.stdin.write(b"!")
                self.child.stdin.flush()

        threading.Thread(target=ask, daemon=True).start()

    def _store(self, outcome: Outcome, reason: str) -> None:
        """The result and the run's end are one transaction, so neither stands without the other."""
        with self.workspace.changing() as change:
            if (
                row := runs.beat(change.connection, self.run_id, **self._news | {"preview": None})
            ) is None:
                raise _GivenUpError
            result = outcome.store(change, row)
            is_halted = bool(reason) and not outcome.is_whole
            ending = {
                "state": "halted" if is_halted else "done",
                "message": reason * is_halted + outcome.message,
            }
            runs.beat(change.connection, self.run_id, progress=row.progress | result, **ending)

    def _failure(self, cause: str) -> str:
        return f"The run failed: {cause}. {self.job.AFTER_FAILURE}"
