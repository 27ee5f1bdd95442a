"""One workspace, and the single way to change it: under its lock, within its limits."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Table, func, select
from sqlalchemy.dialects import postgresql, sqlite

from glyphmap.errors import LimitError, StorageFullError
from glyphmap.limits import Limits, megabytes
from glyphmap.workspace.database import Database
from glyphmap.workspace.tables import workspaces


def new_id() -> str:
    return secrets.token_hex(12)


@dataclass(frozen=True)
class Workspace:
    """It has no row until its first change, and until then reads as empty."""

    database: Database
    id: str
    limits: Limits

    def owns(self, table: Table) -> ColumnElement[bool]:
        """The condition that every query of a workspace's rows includes."""
        return table.c.workspace_id == self.id

    def row(self, connection: Connection) -> Row[Any] | None:
        return connection.execute(select(workspaces).where(workspaces.c.id == self.id)).first()

    def exists(self) -> bool:
        with self.database.reading() as connection:
            return self.row(connection) is not None

    @contextmanager
    def changing(self) -> Iterator["Change"]:
        with self.database.writing() as connection:
            now, revision = time.time(), new_id()
            # Creating or updating the row also locks it, so a workspace's changes take turns.
            insert = (sqlite.insert if self.database.is_sqlite else postgresql.insert)(workspaces)
            upsert = insert.values(id=self.id, revision=revision, created_at=now, used_at=now)
            upsert = upsert.on_conflict_do_update(
                index_elements=["id"], set_={"revision": revision, "used_at": now}
            )
            yield Change(self, connection, connection.execute(upsert.returning(workspaces)).one())

    def delete(self) -> None:
        with self.database.writing() as connection:
            connection.execute(workspaces.delete().where(workspaces.c.id == self.id))


@dataclass
class Change:
    """A transaction on one workspace."""

    workspace: Workspace
    connection: Connection
    row: Row[Any]

    def set(self, **values: Any) -> None:
        update = workspaces.update().where(workspaces.c.id == self.workspace.id).values(values)
        self.row = self.connection.execute(update.returning(workspaces)).one()

    def account(self, size: int, samples: int = 0) -> None:
        """Note what is added or removed, and refuse growth past a limit."""
        self.set(
            stored_bytes=self.row.stored_bytes + size, sample_count=self.row.sample_count + samples
        )
        limits = self.workspace.limits
        if size <= 0:
            return
        if self.row.stored_bytes > limits.max_workspace_bytes:
            raise LimitError(
                f"a workspace may hold {megabytes(limits.max_workspace_bytes)}: "
                "delete some samples first"
            )
        total = self.connection.execute(select(func.sum(workspaces.c.stored_bytes))).scalar_one()
        if total > limits.max_total_bytes:
            raise StorageFullError(
                f"the server has reached its limit of {megabytes(limits.max_total_bytes)} for all "
                "workspaces, so nothing more can be saved; recognition goes on"
            )
