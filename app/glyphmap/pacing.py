"""Places where long work can be stopped: for lack of time, or because nobody waits for it."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from glyphmap.errors import LimitError
from glyphmap.limits import Limits

_CHECKS: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("checks", default=())


def checkpoint() -> None:
    """Raises whatever any check that is in force raises."""
    for check in _CHECKS.get():
        check()


@contextmanager
def checking(check: Callable[[], None]) -> Iterator[None]:
    """Not for use around a `yield`, which would leave it in force for the caller."""
    token = _CHECKS.set((*_CHECKS.get(), check))
    try:
        yield
    finally:
        _CHECKS.reset(token)


def time_for_page(limits: Limits) -> AbstractContextManager[None]:
    """It is the processor's time that counts, so that a busy server refuses no more pages."""
    deadline = time.thread_time() + limits.max_page_seconds

    def check() -> None:
        if time.thread_time() > deadline:
            cause = f"reading it takes more than the limit of {limits.max_page_seconds:g} seconds"
            raise LimitError(cause, setting="max_page_seconds")

    return checking(check)
