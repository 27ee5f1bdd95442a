"""One worker's share of the readers: threads that each claim pages for a child process.

As with a run, the child only computes. Its thread gives the heartbeats and stores the results.
"""

import logging
import math
import os
import pickle
import threading
import time
from contextlib import suppress

from glyphmap.config import Config
from glyphmap.errors import NotFoundError, StorageError
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents import disposal
from glyphmap.workspace.documents.background import queue, results
from glyphmap.workspace.documents.background.queue import Claim
from glyphmap.workspace.documents.background.results import Result
from glyphmap.workspace.supervisor import start_child
from glyphmap.workspace.workspace import Workspace

_SECONDS_BETWEEN_LOOKS = 1  # for pages that came through another worker
_SECONDS_BETWEEN_SWEEPS = 30
_IDLE_SECONDS = 120  # after which a child gives its few hundred megabytes back
_log = logging.getLogger(__name__)


class _Child:
    def __init__(self, database: Database, config: Config):
        self._process = start_child(f"{__package__}.child")
        self._database = database
        self._unsent = pickle.dumps((database.url_with_password, config))
        self.used_at = time.monotonic()

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def read(self, claimed: Claim) -> Result | None:
        is_over = threading.Event()

        def beat() -> None:
            while not is_over.wait(queue.SECONDS_BETWEEN_BEATS):
                with suppress(StorageError):
                    queue.beat(self._database, claimed)

        (heart := threading.Thread(target=beat, daemon=True)).start()
        try:
            return self._ask(claimed)
        finally:
            is_over.set()
            heart.join()
            self.used_at = time.monotonic()

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:  # which closes its pipes
            pass

    def _ask(self, claimed: Claim) -> Result | None:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        try:
            self._process.stdin.write(self._unsent + pickle.dumps(claimed))
            self._process.stdin.flush()
            self._unsent = b""
            result: Result | None = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
            raise ChildProcessError(f"it ended with status {self._process.wait()}") from None
        return result


class Readers:
    def __init__(self, database: Database, config: Config):
        self._database, self._config = database, config
        self._threads: list[threading.Thread] = []
        self._children: dict[int, _Child] = {}
        self._lock = threading.Lock()
        self._has_work, self._is_closed = threading.Event(), threading.Event()

    def wake(self) -> None:
        """There may be something to read. The first call starts the threads."""
        with self._lock:
            if not self._threads and not self._is_closed.is_set():
                self._threads = [threading.Thread(target=self._keep_house, daemon=True)]
                for slot in range(_share_of_readers(self._config)):
                    self._threads.append(
                        threading.Thread(target=self._work, args=[slot], daemon=True)
                    )
                for thread in self._threads:
                    thread.start()
        self._has_work.set()

    def close(self) -> None:
        """The pages in hand are given back, for another server to take at once."""
        with self._lock:
            self._is_closed.set()
            for child in self._children.values():
                child.kill()
        self._has_work.set()
        for thread in self._threads:
            thread.join()

    def _keep_house(self) -> None:
        is_up_to_date = False
        while not self._is_closed.is_set():
            with suppress(StorageError):
                if not is_up_to_date:
                    queue.read_again_by_this_release(self._database, self._config)
                    is_up_to_date = True
                disposal.sweep(self._database, self._config)
            self._is_closed.wait(_SECONDS_BETWEEN_SWEEPS)

    def _work(self, slot: int) -> None:
        while not self._is_closed.is_set():
            try:
                if claimed := queue.claim(self._database, self._config):
                    self._read(slot, claimed)
                    continue
            except (StorageError, NotFoundError):
                pass  # any claim lapses, or has gone with its workspace
            except Exception:
                _log.exception("a page could not be claimed")
            child = self._children.get(slot)
            if child and time.monotonic() - child.used_at > _IDLE_SECONDS:
                self._dismiss(slot)
            if self._has_work.wait(_SECONDS_BETWEEN_LOOKS):
                self._has_work.clear()
        self._dismiss(slot)

    def _read(self, slot: int, claimed: Claim) -> None:
        workspace = Workspace(self._database, claimed.workspace_id, self._config)
        try:
            child = self._child(slot)
            if result := child and child.read(claimed):
                return results.store(workspace, claimed, result)
        except (StorageError, NotFoundError):
            raise
        except Exception:
            if not self._is_closed.is_set():
                _log.exception("a reader failed on page %s", claimed.page_id)
                return results.note_crash(workspace, claimed)
        queue.give_back(self._database, claimed)
        raise StorageError("the reader is closing, or cannot reach the database")

    def _child(self, slot: int) -> _Child | None:
        """None if the server is closing."""
        if slot in self._children and self._children[slot].has_ended:
            self._dismiss(slot)
        with self._lock:
            if slot not in self._children and not self._is_closed.is_set():
                self._children[slot] = _Child(self._database, self._config)
            return self._children.get(slot)

    def _dismiss(self, slot: int) -> None:
        with self._lock:
            child = self._children.pop(slot, None)
        if child:
            child.close()


def _share_of_readers(config: Config) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(((cores or 1) if config.readers is None else config.readers) / config.workers)
