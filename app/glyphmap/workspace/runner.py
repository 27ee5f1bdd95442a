"""Start runs, each in a child process, away from the threads that answer requests."""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from glyphmap.config import Config
from glyphmap.errors import StorageError
from glyphmap.recognition.labels import chosen_labels
from glyphmap.recognition.map_model import check_neurons
from glyphmap.recognition.training import Recipe
from glyphmap.workspace import models, runs, samples
from glyphmap.workspace.database import Database
from glyphmap.workspace.jobs import JOBS
from glyphmap.workspace.workspace import Workspace

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_log = logging.getLogger(__name__)


class Runner:
    def __init__(self, database: Database, config: Config):
        self.database, self.config = database, config
        self._children: dict[threading.Thread, subprocess.Popen[bytes]] = {}
        self._is_closed = False

    def start(
        self, workspace: Workspace, kind: runs.Kind, options: Mapping[str, Any], strict: bool = True
    ) -> None:
        """Check the options against the samples, queue the run, and begin it if there is room."""
        settings = dict(options)
        slow_motion = settings.pop("slow_motion", False)
        with workspace.changing() as change:
            labels = samples.labels(workspace, change.connection)
            only_grids = bool(labels) and all(one["count"] == one["grids"] for one in labels)
            recipe = Recipe.parse(settings, only_grids, strict)
            check_neurons(recipe.settings.neurons_asked, self.config)
            chosen = chosen_labels(recipe.settings.only)
            JOBS[kind].check(
                recipe, [one for one in labels if chosen is None or one["label"] in chosen]
            )
            runs.enqueue(change, kind, recipe.options() | {"slow_motion": slow_motion}, self.config)
            if kind == "training":
                models.remember_settings(change, recipe.options())
        self.dispatch()

    def status(self, workspace: Workspace, kind: runs.Kind) -> dict[str, Any]:
        status = runs.status(workspace, kind)
        if status["state"] == "queued":  # the worker that would have started it may be gone
            self.dispatch()
        return JOBS[kind].no_progress() | status

    def dispatch(self) -> None:
        while not self._is_closed and (
            run_id := runs.claim(self.database, self.config.max_running)
        ):
            try:
                child = self._spawn(run_id)
            except OSError:
                _log.exception("a run could not be started")
                runs.fail(self.database, run_id)
            else:
                watcher = threading.Thread(target=self._watch, args=[run_id, child], daemon=True)
                self._children[watcher] = child
                watcher.start()

    def close(self) -> None:
        """End this process's runs, and record that they were interrupted."""
        self._is_closed = True
        for watcher, child in list(self._children.items()):
            child.kill()
            watcher.join()

    def _spawn(self, run_id: str) -> subprocess.Popen[bytes]:
        order = {
            "run_id": run_id,
            "url": self.database.engine.url.render_as_string(hide_password=False),
            "config": self.config.model_dump(mode="json"),
        }
        # -P keeps the working directory's files from shadowing the libraries.
        command = [sys.executable, "-P", "-m", "glyphmap.workspace.child"]
        child = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, env=os.environ | _ONE_THREAD
        )
        if hasattr(os, "setpriority"):
            os.setpriority(os.PRIO_PROCESS, child.pid, 19)
        assert child.stdin is not None
        # The pipe stays open: its closing tells the child that this process is gone.
        child.stdin.write(json.dumps(order).encode() + b"\n")
        return child

    def _watch(self, run_id: str, child: subprocess.Popen[bytes]) -> None:
        with child:
            if child.wait() != 0:
                _log.warning("a run ended with status %s", child.returncode)
        with suppress(StorageError):
            runs.fail(self.database, run_id)  # nothing happens if it has recorded its own end
            self.dispatch()
        del self._children[threading.current_thread()]
