"""One workspace, and the single way to change it: under its lock, within its limits."""

import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, Row, Table, func, select
from sqlalchemy.dialects import postgresql, sqlite

from glyphmap.errors import (
    ConflictError,
    LimitError,
    NotFoundError,
    StorageFullError,
    setting_name,
)
from glyphmap.limits import Limits, megabytes
from glyphmap.workspace.database import Database
from glyphmap.workspace.tables import workspaces


def new_id() -> str:
    return secrets.token_hex(12)


def names_of(database: Database, ids: Iterable[str]) -> dict[str, str]:
    """Of those that have a row."""
    query = select(workspaces.c.id, workspaces.c.name).where(workspaces.c.id.in_(ids))
    with database.reading() as connection:
        return {row.id: row.name for row in connection.execute(query)}


@dataclass(frozen=True)
class Workspace:
    """It has no row until its first change, and until then reads as empty."""

    database: Database
    id: str
    limits: Limits
    created_at: float | None = None
    """If this is known, a change is only ever made to that row: it never brings one back."""

    def owns(self, table: Table) -> ColumnElement[bool]:
        """The condition that every query of a workspace's rows includes."""
        return table.c.workspace_id == self.id

    def row(self, connection: Connection) -> Row[Any] | None:
        return connection.execute(select(workspaces).where(workspaces.c.id == self.id)).first()

    def as_it_stands(self) -> Self:
        with self.database.reading() as connection:
            query = select(workspaces.c.created_at).where(workspaces.c.id == self.id)
            return replace(self, created_at=connection.scalar(query))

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
            row = connection.execute(upsert.returning(workspaces)).one()
            if self.created_at not in (None, row.created_at):
                raise ConflictError(
                    "the workspace has been deleted meanwhile, so nothing was saved"
                )
            yield Change(self, connection, row)

    @contextmanager
    def changing_documents(self, is_use: bool = True) -> Iterator["Change"]:
        """Under the same lock, but the row must be there, and no cached model goes stale.

        What the server does unasked is no use, and doesn't keep a workspace from expiring.
        """
        update = workspaces.update().where(workspaces.c.id == self.id)
        update = update.values(used_at=time.time() if is_use else workspaces.c.used_at)
        with self.database.writing() as connection:
            if (row := connection.execute(update.returning(workspaces)).first()) is None:
                raise NotFoundError("there is no such document in this workspace")
            yield Change(self, connection, row)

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

    def next_document_revision(self) -> int:
        self.set(document_revision=self.row.document_revision + 1)
        return int(self.row.document_revision)

    def account(self, size: int, samples: int = 0, overshoot: int = 0) -> None:
        """Note what is added or removed, and refuse growth past a limit."""
        self.set(
            stored_bytes=self.row.stored_bytes + size, sample_count=self.row.sample_count + samples
        )
        if size > 0:
            self.check_room(-overshoot)

    def check_room(self, size: int, need: str = "") -> None:
        limits, but = self.workspace.limits, need and f", and {need}"
        if self.row.stored_bytes + size > limits.max_workspace_bytes:
            raise LimitError(
                f"a workspace may hold {megabytes(limits.max_workspace_bytes)}{but}: "
                "delete some samples or lines first",
                setting="max_workspace_bytes",
            )
        self.check_room_on_server(size)

    def check_room_on_server(self, size: int) -> None:
        limits, each = (
            self.workspace.limits,
            workspaces.c.stored_bytes + workspaces.c.document_bytes,
        )
        total = self.connection.execute(select(func.sum(each))).scalar_one()
        if total + size > limits.max_total_bytes:
            raise StorageFullError(
                f"the server has reached its limit of {megabytes(limits.max_total_bytes)} for all "
                f"workspaces ({setting_name('max_total_bytes')}), so nothing more can be saved; "
                "recognition goes on"
            )
