"""What the operator does with the whole store."""

import os
import sqlite3
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from sqlalchemy import URL, Connection, Row, Table, func, inspect, select

from glyphmap.errors import ConflictError, InputError, NotFoundError, quoted
from glyphmap.formats.writing import cannot_write
from glyphmap.limits import Limits
from glyphmap.workspace import tables
from glyphmap.workspace.database import Database, sqlite_url
from glyphmap.workspace.tables import workspaces
from glyphmap.workspace.workspace import Workspace

_SECONDS_PER_DAY = 86_400
_COPIED = (
    tables.secrets,
    workspaces,
    tables.samples,
    tables.models,
    tables.lines,
    tables.hands,
    tables.keys,
    tables.documents,
    tables.document_files,
    tables.document_pages,
    tables.page_pictures,
    tables.document_lines,
)
_COUNTING = tuple(t.name for t in _COPIED if t.dialect_options["sqlite"]["autoincrement"])
# Fewer of the large ones, so that a batch takes some tens of megabytes at most.
_ROWS_AT_ONCE = {
    tables.models: 20,
    tables.hands: 20,
    tables.document_files: 1,
    tables.page_pictures: 20,
}


def list_workspaces(database: Database) -> Sequence[Row[Any]]:
    with database.reading() as connection:
        return connection.execute(select(workspaces).order_by(workspaces.c.used_at)).all()


def remove_workspaces(database: Database, ids: Sequence[str]) -> int:
    with database.writing() as connection:
        statement = workspaces.delete().where(workspaces.c.id.in_(ids))
        removed = set(connection.scalars(statement.returning(workspaces.c.id)))
        if missing := set(ids) - removed:
            raise NotFoundError(
                f"there is no workspace {quoted(min(missing))} in {database.name}; "
                "nothing was removed"
            )
    return len(removed)


def find_workspace(database: Database, workspace_id: str, limits: Limits) -> Workspace:
    workspace = Workspace(database, workspace_id, limits).as_it_stands()
    if workspace.created_at is None:
        raise NotFoundError(f"there is no workspace {quoted(workspace_id)} in {database.name}")
    return workspace


def remove_unused(database: Database, days: float) -> int:
    with database.writing() as connection:
        unused = workspaces.c.used_at < time.time() - days * _SECONDS_PER_DAY
        return connection.execute(workspaces.delete().where(unused)).rowcount


def back_up(database: Database, path: Path) -> None:
    """Write one consistent moment of either kind of database as a SQLite file."""
    live = database.engine.url.database
    parts = {f"{Path(live).resolve()}{end}" for end in ("", "-wal", "-shm")} if live else set()
    if database.is_sqlite and str(path.resolve()) in parts:
        raise InputError(f"{path} is the database itself: name another file")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            partial = Path(folder) / "backup"
            partial.touch(mode=0o600)  # it holds the session secret
            with closing(Database.open(sqlite_url(partial))) as backup:
                _copy(database, backup)
            # With a write-ahead log, even reading it would need a folder that can be written.
            with closing(sqlite3.connect(partial)) as file:
                file.execute("PRAGMA journal_mode = DELETE")
            partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None


def checked_backup(path: Path) -> URL:
    """A way to read a backup, or another server's SQLite file, without changing it."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    # An older backup is in WAL mode. With no log beside it, it is whole and can be read as it is.
    has_log = any(path.with_name(f"{path.name}-{kind}").exists() for kind in ("wal", "journal"))
    name, access = path.absolute().as_uri(), {"mode": "ro"} if has_log else {"immutable": "1"}
    try:
        with closing(sqlite3.connect(f"{name}?{urlencode(access)}", uri=True)) as file:
            file.execute("SELECT * FROM alembic_version, workspaces LIMIT 1")
            is_sound = file.execute("PRAGMA quick_check").fetchone() == ("ok",)
    except sqlite3.Error:
        is_sound = False
    if not is_sound:
        cause = "this is not a Glyphmap backup, or it is damaged or cut off"
        raise InputError(f"{path}: {cause if os.access(path, os.R_OK) else 'permission denied'}")
    return URL.create("sqlite", database=name, query=access | {"uri": "true"})


def restore(backup: URL, database: Database) -> None:
    with closing(Database(backup)) as source:
        source.known_version()
        _copy(source, database)


def _copy(source: Database, target: Database) -> None:
    with source.snapshot() as reader, target.writing(alone=True) as writer:
        if writer.scalar(select(workspaces.c.id).limit(1)):
            raise ConflictError(f"{target.name} has workspaces already: restore into an empty one")
        writer.execute(tables.secrets.delete())
        for table in _COPIED:
            if inspect(reader).has_table(table.name):  # an older backup lacks the newer ones
                _copy_table(table, reader, writer)
        # Ids must go on from where they were, even past samples that have been deleted.
        marks = (
            *(tables.metadata.tables[name].c.id for name in _COUNTING),
            tables.models.c.trained_through,
            workspaces.c.imported_through,
        )
        in_use = (writer.scalar(select(func.max(column))) or 1 for column in marks)
        highest = max(*in_use, _last_id(source, reader), _last_id(target, writer))
        for name in _COUNTING:
            if target.is_sqlite:
                writer.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (name,))
                writer.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (name, highest))
            else:
                writer.execute(
                    select(func.setval(func.pg_get_serial_sequence(name, "id"), highest))
                )


def _last_id(database: Database, connection: Connection) -> int:
    """The highest that was ever given to a row of any table."""
    if database.is_sqlite:
        return connection.exec_driver_sql("SELECT max(seq) FROM sqlite_sequence").scalar() or 1
    names = filter(inspect(connection).has_table, _COUNTING)
    last = (connection.exec_driver_sql(f"SELECT last_value FROM {name}_id_seq") for name in names)
    return max(int(result.scalar_one()) for result in last)


def _copy_table(table: Table, reader: Connection, writer: Connection) -> None:
    """A page at a time, so that a large store needs little memory."""
    [key] = table.primary_key
    # A backup with an older schema lacks the newer columns, which then take their defaults.
    present = {column["name"] for column in inspect(reader).get_columns(table.name)}
    columns = (column for column in table.c if column.name in present)
    first_page = select(*columns).order_by(key).limit(_ROWS_AT_ONCE.get(table, 1000))
    page = first_page
    while rows := reader.execute(page).mappings().all():
        writer.execute(table.insert(), [dict(row) for row in rows])
        page = first_page.where(key > rows[-1][key.name])
