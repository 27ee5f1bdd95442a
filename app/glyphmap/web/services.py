"""The long-lived parts of one server process."""

import threading
from dataclasses import dataclass, field

from flask import current_app

from glyphmap.config import Config
from glyphmap.web.rate_limits import RateLimits
from glyphmap.workspace.database import Database
from glyphmap.workspace.runner import Runner
from glyphmap.workspace.serving import ModelCache


@dataclass(frozen=True)
class Services:
    config: Config
    database: Database
    runner: Runner
    rates: RateLimits
    models: ModelCache = field(default_factory=ModelCache)
    heavy_work: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(2))
    """Held while a file or a page is worked on, which bounds the process's memory."""
    large_upload: threading.Semaphore = field(default_factory=threading.Semaphore)
    """Held from before a large upload is received, for the same reason."""

    def close(self) -> None:
        self.runner.close()
        self.database.close()


def services() -> Services:
    found: Services = current_app.extensions["glyphmap"]
    return found
