"""Notice that a request's client has gone, so that nothing more is worked out for it."""

import socket
import time
from collections.abc import Callable

from flask import request
from werkzeug.exceptions import ClientDisconnected

_SECONDS_BETWEEN_LOOKS = 0.1


def watcher() -> Callable[[], None]:
    """A check that raises once the client has closed its connection. Only gunicorn can tell."""
    connection: socket.socket | None = request.environ.get("gunicorn.socket")
    next_look = 0.0

    def check() -> None:
        nonlocal next_look
        if connection is not None and time.monotonic() >= next_look:
            next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
            if _is_closed(connection):
                raise ClientDisconnected("the client has gone, so the reading was stopped")

    return check


def _is_closed(connection: socket.socket) -> bool:
    try:
        return not connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
    except BlockingIOError:
        return False
    except OSError:
        return True
