"""Serve the app: with gunicorn, or with Waitress on Windows, which cannot fork."""

import atexit
import ctypes
import logging
import os
import platform
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import click
from flask import Flask
from threadpoolctl import threadpool_limits

from glyphmap.config import Config
from glyphmap.errors import InputError, StorageError
from glyphmap.web.app import create_app
from glyphmap.web.services import THREADS
from glyphmap.workspace import admin

_SECONDS_BETWEEN_SWEEPS = 3600
_M_ARENA_MAX = -8
# The path without its query, and no header: neither a key nor a label reaches the log.
_ACCESS_LOG = '%({REMOTE_ADDR}e)s "%(m)s %(U)s" %(s)s %(B)s %(M)sms'

# Bytes, and gunicorn's most. A search's 500 characters may take 12 each, once they are escaped.
_LONGEST_REQUEST_LINE = 8190


def serve(config: Config) -> None:
    logging.basicConfig(stream=sys.stdout, format="%(asctime)s %(levelname)s %(message)s")
    # Whatever is wrong with the settings or the store is said once, plainly, before any fork.
    create_app(config).extensions["glyphmap"].close()
    listener = _listen(config)
    host = f"[{config.host}]" if ":" in config.host else config.host
    click.echo(f"Glyphmap is at http://{host}:{listener.getsockname()[1]}{config.url_prefix}/")
    if sys.platform == "win32":
        import waitress

        waitress.serve(
            _worker_app(config),
            sockets=[listener],
            threads=THREADS,
            clear_untrusted_proxy_headers=False,
        )
    else:
        _run_gunicorn(config, listener)


def _listen(config: Config) -> socket.socket:
    family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
    try:
        return socket.create_server((config.host, config.port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise InputError(
            f"cannot listen on {config.host}:{config.port} ({cause.lower()}): "
            "choose another --port or --host"
        ) from None


def _worker_app(config: Config) -> Flask:
    threadpool_limits(1)  # requests run side by side already
    sys.setswitchinterval(0.0005)  # or a drawing would wait on a busy thread at every array
    if platform.libc_ver()[0] == "glibc":
        # Or each thread would keep, in a heap of its own, the memory of the last photo it read.
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    app = create_app(config)
    atexit.register(app.extensions["glyphmap"].close)
    app.extensions["glyphmap"].readers.wake()
    if days := config.expire_days:

        def sweep() -> None:
            while True:
                with suppress(StorageError):
                    admin.remove_unused(app.extensions["glyphmap"].database, days)
                time.sleep(_SECONDS_BETWEEN_SWEEPS)

        threading.Thread(target=sweep, daemon=True).start()
    return app


def _run_gunicorn(config: Config, listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication

    settings: dict[str, Any] = {
        "bind": f"fd://{listener.detach()}",
        "workers": config.workers,
        "limit_request_line": _LONGEST_REQUEST_LINE,
        "worker_class": "gthread",
        "threads": THREADS,
        "graceful_timeout": 8,  # Docker kills after ten seconds
        "control_socket_disable": True,
        # Gunicorn would trust forwarded headers from loopback. The app decides that instead.
        "forwarded_allow_ips": "",
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
        "access_log_format": _ACCESS_LOG,
        "logconfig_dict": {
            "version": 1,
            "disable_existing_loggers": False,
            "root": {"level": "WARNING", "handlers": ["console"]},
            "loggers": {
                name: {"level": "INFO", "handlers": ["console"], "propagate": False}
                for name in ("gunicorn.error", "gunicorn.access")
            },
        },
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return _worker_app(config)

    Application().run()
