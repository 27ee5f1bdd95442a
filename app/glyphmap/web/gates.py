"""Bound how many requests do heavy work, and how many wait, so that threads stay free."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

from glyphmap.errors import BusyError


class Gate:
    def __init__(self, working: int, waiting: int):
        self._places = threading.Semaphore(working + waiting)
        self._turns = threading.Semaphore(working)

    @contextmanager
    def entered(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise BusyError("the server is busy with other work; try again shortly")
        try:
            with self._turns:
                yield
        finally:
            self._places.release()


class Turn:
    """What one request holds. It may find out only as it goes that its work is heavy."""

    def __init__(self, light: Gate, heavy: Gate):
        self._light, self._heavy, self._is_heavy = light, heavy, False
        self._held, self._as_light, self._is_kept = ExitStack(), ExitStack(), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        if not self._is_kept:
            self._give_up()

    def keep(self) -> Callable[[], None]:
        """For work that goes on while the reply is sent. Returns what to call at its end."""
        self._is_kept = True
        return self._give_up

    def hold(self, gate: Gate) -> None:
        self._held.enter_context(gate.entered())

    def queue(self) -> None:
        if not self._is_heavy:
            self._as_light.enter_context(self._light.entered())

    def become_heavy(self) -> None:
        if not self._is_heavy:
            self._as_light.close()
            self.hold(self._heavy)
            self._is_heavy = True

    def _give_up(self) -> None:
        self._as_light.close()
        self._held.close()
