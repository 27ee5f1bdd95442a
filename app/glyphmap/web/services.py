"""The long-lived parts of one server process."""

from dataclasses import dataclass, field

from flask import current_app

from glyphmap.config import Config
from glyphmap.web.gates import Gate
from glyphmap.web.rate_limits import RateLimits
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents.background.readers import Readers
from glyphmap.workspace.runner import Runner
from glyphmap.workspace.serving import ModelCache

THREADS = 56
"""More than the gates below let in, so that some are always free for drawings."""


@dataclass(frozen=True)
class Services:
    config: Config
    database: Database
    runner: Runner
    readers: Readers
    rates: RateLimits
    models: ModelCache = field(default_factory=ModelCache)
    heavy_work: Gate = field(default_factory=lambda: Gate(working=2, waiting=6))
    """Held while a file or a page is worked on, which bounds the process's memory."""
    light_work: Gate = field(default_factory=lambda: Gate(working=1, waiting=40))
    """Held while a few words are read. More threads at once would only share one processor."""
    large_upload: Gate = field(default_factory=lambda: Gate(working=1, waiting=2))
    """Held from before a large upload is received, for the same reason."""

    def close(self) -> None:
        self.readers.close()
        self.runner.close()
        self.database.close()


def services() -> Services:
    found: Services = current_app.extensions["glyphmap"]
    return found
