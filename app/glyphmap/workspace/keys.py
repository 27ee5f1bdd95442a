"""Keys that open a workspace without its cookie. Only their hashes are stored."""

import hashlib
import secrets
import time
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import ColumnElement, func, select

from glyphmap.errors import LimitError, NotFoundError
from glyphmap.workspace.database import Database
from glyphmap.workspace.tables import keys
from glyphmap.workspace.workspace import Workspace, new_id

Scope = Literal["recognize", "contribute", "full"]
MOST_KEYS = 100


@dataclass(frozen=True)
class Key:
    id: str
    workspace_id: str
    scope: Scope
    name: str
    labels: list[str] | None
    most_samples: int | None


def create(
    workspace: Workspace,
    scope: Scope,
    name: str,
    labels: list[str] | None = None,
    most_samples: int | None = None,
) -> tuple[str, str]:
    """The key's id, and the key itself, which can never be shown again."""
    key_id, secret = new_id(), f"gm_{scope}_{secrets.token_hex(20)}"
    with workspace.changing() as change:
        if (
            change.connection.execute(select(func.count()).where(workspace.owns(keys))).scalar_one()
            >= MOST_KEYS
        ):
            raise LimitError(f"a workspace may have {MOST_KEYS} keys: revoke one first")
        change.connection.execute(
            keys.insert().values(
                id=key_id,
                workspace_id=workspace.id,
                scope=scope,
                name=name,
                digest=digest_of(secret),
                created_at=time.time(),
                labels=labels,
                most_samples=most_samples,
            )
        )
    return key_id, secret


def listing(workspace: Workspace) -> list[dict[str, Any]]:
    columns = keys.c["id", "scope", "name", "created_at", "labels"]
    query = select(*columns, keys.c.most_samples.label("limit")).where(workspace.owns(keys))
    with workspace.database.reading() as connection:
        rows = connection.execute(query.order_by(keys.c.created_at)).all()
    return [{k: value for k, value in row._asdict().items() if value is not None} for row in rows]


def revoke(workspace: Workspace, key_id: str) -> None:
    if key_id not in {key["id"] for key in listing(workspace)}:
        raise NotFoundError("there is no such key in this workspace")
    with workspace.changing() as change:
        change.connection.execute(keys.delete().where(keys.c.id == key_id))


def by_secret(database: Database, secret: str) -> Key | None:
    return _find(database, keys.c.digest == digest_of(secret))


def by_id(database: Database, key_id: str) -> Key | None:
    return _find(database, keys.c.id == key_id)


def _find(database: Database, which: ColumnElement[bool]) -> Key | None:
    query = select(*keys.c["id", "workspace_id", "scope", "name", "labels", "most_samples"]).where(
        which
    )
    with database.reading() as connection:
        row = connection.execute(query).first()
    return Key(*row) if row else None


def digest_of(secret: str) -> str:
    # A key is 160 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.strip().encode(errors="replace")).hexdigest()
