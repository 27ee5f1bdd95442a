"""Background runs as rows, so that any worker on any host can start, report or halt one."""

import time
from collections.abc import Mapping
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, func, select

from glyphmap.config import Config
from glyphmap.errors import BusyError, ConflictError
from glyphmap.workspace.database import Database
from glyphmap.workspace.tables import runs, samples
from glyphmap.workspace.workspace import Change, Workspace, new_id

Kind = Literal["training", "validation", "comparison", "import", "adaptation"]
State = Literal["idle", "queued", "running", "done", "halted", "failed"]

SECONDS_BETWEEN_BEATS = 0.3
SILENT_SECONDS = 15
INTERRUPTED = "The run was interrupted. Your samples and your map are as they were: start it again."
_IS_RUNNING, _IS_IMPORT = runs.c.state == "running", runs.c.kind == "import"
_UNDER_WAY = runs.c.state.in_(["queued", "running"])


def enqueue(change: Change, kind: Kind, options: Mapping[str, Any], config: Config) -> None:
    _make_way(change, kind)
    if _count(change.connection, runs.c.state == "queued") >= config.max_queued:
        raise BusyError(
            f"the server is busy, with {config.max_queued} runs waiting; try again shortly"
        )
    _insert(change, kind, state="queued", options=dict(options))


def begin_import(change: Change, config: Config) -> str:
    """Imports are counted apart, so that none waits for somebody's long training."""
    _make_way(change, "import")
    if _count(change.connection, _IS_RUNNING & _IS_IMPORT) >= config.max_running:
        raise BusyError("the server is busy with other imports; try again shortly")
    return _insert(change, "import", state="running", options={})


def status(workspace: Workspace, kind: Kind) -> dict[str, Any]:
    query = select(
        *runs.c["id", "state", "message", "options", "progress"],
        runs.c.preview.is_not(None).label("has_preview"),
        _is_silent().label("is_silent"),
    )
    with workspace.database.reading() as connection:
        run = connection.execute(query.where(_of(workspace, kind))).first()
    if run is None:
        return {"id": None, "state": "idle", "message": "", "options": None}
    if run.is_silent:  # it is called failed only once that is recorded, and so final
        fail_silent(workspace.database)
        return status(workspace, kind)
    told = {name: getattr(run, name) for name in ("id", "state", "message", "options")}
    return told | dict(run.progress) | ({"has_preview": True} if run.has_preview else {})


def preview(workspace: Workspace) -> bytes | None:
    with workspace.database.reading() as connection:
        return connection.scalar(select(runs.c.preview).where(_of(workspace, "training")))


def halt(workspace: Workspace, kind: Kind) -> None:
    with workspace.database.writing() as connection:
        mine = runs.update().where(_of(workspace, kind))
        waiting = mine.where(runs.c.state == "queued")
        connection.execute(waiting.values(state="halted", message="Halted before it began."))
        connection.execute(mine.where(_IS_RUNNING).values(halt=True))


def claim(database: Database, most_running: int) -> Row[Any] | None:
    """Mark the oldest waiting run as running, if there is room for it."""
    fail_silent(database)
    with database.writing(alone=True) as connection:
        if _count(connection, _IS_RUNNING & ~_IS_IMPORT) >= most_running:
            return None
        oldest = (
            select(runs.c.id).where(runs.c.state == "queued").order_by(runs.c.queued_at).limit(1)
        )
        # Noting the newest sample first means that a change to any that is loaded gets noticed.
        newest = select(func.coalesce(func.max(samples.c.id), 0)).where(
            samples.c.workspace_id == runs.c.workspace_id
        )
        start = runs.update().where(runs.c.id == oldest.scalar_subquery(), runs.c.state == "queued")
        start = start.values(
            state="running", heartbeat=time.time(), trained_through=newest.scalar_subquery()
        )
        wanted = runs.c["id", "workspace_id", "kind", "options", "trained_through"]
        return connection.execute(start.returning(*wanted)).first()


def fail_silent(database: Database) -> None:
    """Give up on the runs whose server has gone."""
    with database.reading() as connection:
        if not _count(connection, _is_silent()):
            return
    # A long write holds up every heartbeat, so they get a moment after it to catch up.
    with database.writing():
        pass
    time.sleep(3 * SECONDS_BETWEEN_BEATS)
    with database.writing() as connection:
        _fail(connection, _is_silent())


def beat(connection: Connection, run_id: str, **columns: Any) -> Row[Any] | None:
    """Show that the run lives. None if it has been given up on, or its workspace deleted."""
    update = runs.update().where(_is_running(run_id)).values(heartbeat=time.time(), **columns)
    wanted = runs.c["halt", "trained_through", "outdated", "progress"]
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
    return (runs.c.id == run_id) & _IS_RUNNING


def _is_silent() -> ColumnElement[bool]:
    return _IS_RUNNING & (runs.c.heartbeat < time.time() - SILENT_SECONDS)


def _count(connection: Connection, which: ColumnElement[bool]) -> int:
    return connection.execute(select(func.count()).where(which)).scalar_one()


def _make_way(change: Change, kind: Kind) -> None:
    mine = _of(change.workspace, kind)
    if change.connection.scalar(select(runs.c.id).where(mine, _UNDER_WAY)):
        article = "an" if kind in ("import", "adaptation") else "a"
        raise ConflictError(f"{article} {kind} run is under way: wait for it, or halt it")
    change.connection.execute(runs.delete().where(mine))


def _insert(change: Change, kind: Kind, **columns: Any) -> str:
    run_id, now = new_id(), time.time()
    row = {"workspace_id": change.workspace.id, "kind": kind, "id": run_id, **columns}
    change.connection.execute(runs.insert().values(queued_at=now, heartbeat=now, **row))
    return run_id
