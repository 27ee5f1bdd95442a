"""The process that does one run's work, at the lowest priority. It never writes to the database.

A pickled Order comes on standard input, and pickled reports go to standard output, the last of
them an Outcome. One more byte of input asks it to halt. The input's end means its parent is gone.
"""

import _thread
import logging
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from glyphmap.errors import InputError, StorageError
from glyphmap.workspace.database import Database
from glyphmap.workspace.jobs import Job, Order
from glyphmap.workspace.outcomes import Failure, Outcome, Update
from glyphmap.workspace.workspace import Workspace

_SECONDS_BETWEEN_REPORTS = 0.2
_SECONDS_BEFORE_PREVIEW = 1.5


class _Halted(BaseException):
    pass


class _Halt:
    """Breaks into the work, even in the middle of a long epoch, but never into a report."""

    def __init__(self) -> None:
        self.is_asked = self._is_allowed = False
        signal.signal(signal.SIGINT, self._interrupt)

    def listen(self, orders: IO[bytes]) -> None:
        while orders.read(1):
            self.is_asked = True
            _thread.interrupt_main()
        os._exit(1)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        try:
            self._is_allowed = True
            self._interrupt()
            yield
        finally:
            self._is_allowed = False

    def _interrupt(self, *_signal: object) -> None:
        if self.is_asked and self._is_allowed:
            raise _Halted


def _work(job: Job, workspace: Workspace, halt: _Halt, report: Callable[[Update], None]) -> Outcome:
    steps, last = job.work(workspace), object()
    next_report = time.monotonic()
    next_preview = next_report + (0 if job.is_watched else _SECONDS_BEFORE_PREVIEW)
    with suppress(_Halted):
        while True:
            with halt.allowed():
                if next(steps, last) is last:
                    return job.outcome()
            if (began := time.monotonic()) >= next_report:
                preview = job.preview() if began >= next_preview else None
                report(Update(job.progress(), preview))
                next_report = began + _SECONDS_BETWEEN_REPORTS
                # Drawing the map may take a tenth of the time, unless the user came to watch.
                if preview and not job.is_watched:
                    next_preview = began + 10 * (time.monotonic() - began)
    return job.halted_outcome()


def main() -> None:
    orders, reports = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr

    def report(message: Update | Outcome | Failure) -> None:
        pickle.dump(message, reports)
        reports.flush()

    halt = _Halt()
    order: Order = pickle.load(orders)
    threading.Thread(target=halt.listen, args=[orders], daemon=True).start()
    try:
        workspace = Workspace(Database(order.url), order.workspace_id, order.job.limits)
        outcome = _work(order.job, workspace, halt, report)
        report(Update(order.job.progress()))
        report(outcome)
    except (InputError, StorageError) as error:
        report(Failure(str(error)))
    except Exception:
        logging.getLogger(__name__).exception("a run failed")
        report(Failure())
    os._exit(0)  # the listener still holds standard input, which an ordinary exit would wait for


if __name__ == "__main__":
    main()
