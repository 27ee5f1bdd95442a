"""Bound how many requests do heavy work, and how many wait, so that threads stay free."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from glyphmap.errors import BusyError


class Gate:
    def __init__(self, working: int, waiting: int):
        self._places = threading.Semaphore(working + waiting)
        self._turns = threading.Semaphore(working)

    @contextmanager
    def entered(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise BusyError("the server is busy with other files; try again shortly")
        try:
            with self._turns:
                yield
        finally:
            self._places.release()
