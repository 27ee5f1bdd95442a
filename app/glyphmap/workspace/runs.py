"""Background runs as rows, so that any worker on any host can start, report or halt one."""

import time
from collections.abc import Mapping
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, func, select

from glyphmap.config import Config
from glyphmap.errors import ConflictError, StorageError
from glyphmap.workspace.database import Database
from glyphmap.workspace.tables import runs
from glyphmap.workspace.workspace import Change, Workspace, new_id

Kind = Literal["training", "validation", "comparison"]
State = Literal["idle", "queued", "running", "done", "halted", "failed"]

SILENT_SECONDS = 15
INTERRUPTED = "The run was interrupted. Your samples and your map are as they were: start it again."
_UNDER_WAY = runs.c.state.in_(["queued", "running"])


def enqueue(change: Change, kind: Kind, options: Mapping[str, Any], config: Config) -> None:
    connection, mine = change.connection, _of(change.workspace, kind)
    _fail(connection, mine & _is_silent())
    if connection.scalar(select(runs.c.id).where(mine, _UNDER_WAY)):
        raise ConflictError(f"a {kind} run is under way: wait for it, or halt it")
    if _count(connection, "queued") >= config.max_queued:
        raise StorageError(
            f"the server is busy, with {config.max_queued} runs waiting; try again shortly"
        )
    connection.execute(runs.delete().where(mine))
    now = time.time()
    connection.execute(
        runs.insert().values(
            workspace_id=change.workspace.id,
            kind=kind,
            id=new_id(),
            state="queued",
            options=dict(options),
            queued_at=now,
            heartbeat=now,
        )
    )


def status(workspace: Workspace, kind: Kind) -> dict[str, Any]:
    query = select(
        *runs.c["state", "message", "options", "progress"],
        runs.c.preview.is_not(None).label("has_preview"),
        _is_silent().label("is_silent"),
    )
    with workspace.database.reading() as connection:
        run = connection.execute(query.where(_of(workspace, kind))).first()
    if run is None:
        return {"state": "idle", "message": "", "options": None}
    status = {"state": run.state, "message": run.message, "options": run.options, **run.progress}
    if run.is_silent:
        return status | {"state": "failed", "message": INTERRUPTED}
    return status | ({"has_preview": True} if run.has_preview else {})


def preview(workspace: Workspace) -> bytes | None:
    with workspace.database.reading() as connection:
        return connection.scalar(select(runs.c.preview).where(_of(workspace, "training")))


def halt(workspace: Workspace, kind: Kind) -> None:
    with workspace.database.writing() as connection:
        mine = runs.update().where(_of(workspace, kind))
        waiting = mine.where(runs.c.state == "queued")
        connection.execute(waiting.values(state="halted", message="Halted before it began."))
        connection.execute(mine.where(runs.c.state == "running").values(halt=True))


def claim(database: Database, most_running: int) -> str | None:
    """Mark the oldest waiting run as running, if there is room for it, and give its id."""
    with database.writing(alone=True) as connection:
        _fail(connection, _is_silent())
        if _count(connection, "running") >= most_running:
            return None
        oldest = (
            select(runs.c.id).where(runs.c.state == "queued").order_by(runs.c.queued_at).limit(1)
        )
        start = runs.update().where(runs.c.id == oldest.scalar_subquery(), runs.c.state == "queued")
        started = start.values(state="running", heartbeat=time.time()).returning(runs.c.id)
        run_id: str | None = connection.scalar(started)
        return run_id


def beat(connection: Connection, run_id: str, **columns: Any) -> Row[Any] | None:
    """Show that the run lives. None if it has been given up on, or its workspace deleted."""
    update = runs.update().where(_is_running(run_id)).values(heartbeat=time.time(), **columns)
    wanted = runs.c["workspace_id", "kind", "options", "halt", "trained_through", "outdated"]
    return connection.execute(update.returning(*wanted)).first()


def fail(database: Database, run_id: str, message: str = INTERRUPTED) -> None:
    with database.writing() as connection:
        _fail(connection, _is_running(run_id), message)


def _fail(connection: Connection, which: ColumnElement[bool], message: str = INTERRUPTED) -> None:
    connection.execute(
        runs.update().where(which).values(state="failed", message=message, preview=None)
    )


def _of(workspace: Workspace, kind: Kind) -> ColumnElement[bool]:
    return workspace.owns(runs) & (runs.c.kind == kind)


def _is_running(run_id: str) -> ColumnElement[bool]:
    return (runs.c.id == run_id) & (runs.c.state == "running")


def _is_silent() -> ColumnElement[bool]:
    return (runs.c.state == "running") & (runs.c.heartbeat < time.time() - SILENT_SECONDS)


def _count(connection: Connection, state: State) -> int:
    return connection.execute(select(func.count()).where(runs.c.state == state)).scalar_one()
