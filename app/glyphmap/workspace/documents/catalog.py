"""A workspace's documents: list and describe them, and change their name and language."""

import time
from collections import defaultdict
from typing import Any

from sqlalchemy import Connection, Row, case, func, select

from glyphmap.errors import NotFoundError
from glyphmap.workspace.documents import pages
from glyphmap.workspace.documents.background import queue
from glyphmap.workspace.documents.pages import IS_KEPT, IS_VISIBLE
from glyphmap.workspace.tables import document_lines, document_pages, documents
from glyphmap.workspace.workspace import Workspace


def row_of(workspace: Workspace, connection: Connection, document_id: int) -> Row[Any]:
    query = select(documents).where(workspace.owns(documents), documents.c.id == document_id)
    if (row := connection.execute(query.where(IS_VISIBLE)).first()) is None:
        raise NotFoundError(f"there is no document {document_id} in this workspace")
    return row


def listing(workspace: Workspace) -> dict[str, Any]:
    with workspace.database.snapshot() as connection:
        row = workspace.row(connection)
        return {
            "documents": _summaries(workspace, connection),
            "bytes": row.document_bytes if row else 0,
            "most_bytes": workspace.limits.max_document_bytes,
        }


def summary(workspace: Workspace, document_id: int) -> dict[str, Any]:
    with workspace.database.snapshot() as connection:
        return _summary(workspace, connection, document_id)


def part(workspace: Workspace, document_id: int, after: int, limit: int) -> dict[str, Any]:
    """With so many of its pages, and their lines without the words."""
    lines = defaultdict(list)
    with workspace.database.snapshot() as connection:
        described = _summary(workspace, connection, document_id)
        some = pages.of_document(document_id).where(document_pages.c.position >= after)
        rows = connection.execute(some.limit(limit)).all()
        columns = document_lines.c["page_id", "id", "text", "box", "confirmed", "version"]
        query = select(*columns).where(
            document_lines.c.page_id.in_([row.id for row in rows]), ~document_lines.c.removed
        )
        for line in connection.execute(query.order_by(document_lines.c.position)).mappings():
            lines[line["page_id"]].append({key: line[key] for key in line if key != "page_id"})
    return described | {
        "pages": [pages.described(row) | {"lines": lines[row.id]} for row in rows],
        "next": after + limit if after + limit < described["page_count"] else None,
    }


def outline(workspace: Workspace, document_id: int, since: int) -> dict[str, Any]:
    """The order of its pages, and those that have changed since that revision, without lines."""
    with workspace.database.snapshot() as connection:
        described = _summary(workspace, connection, document_id)
        owner, every = workspace.row(connection), pages.of_document(document_id)
        assert owner is not None
        if since > owner.document_revision:  # as after a backup has been restored
            since = 0
        changed = connection.execute(every.where(document_pages.c.revision > since))
        return described | {
            "revision": owner.document_revision,
            "pages": list(map(pages.described, changed)),
            "order": connection.scalars(every.with_only_columns(document_pages.c.id)).all(),
        }


def amend(workspace: Workspace, document_id: int, name: str | None, language: str | None) -> None:
    with workspace.changing_documents() as change:
        row = row_of(workspace, change.connection, document_id)
        update = documents.update().where(documents.c.id == document_id)
        change.connection.execute(
            update.values(name=name or row.name, language=language or row.language)
        )
        if language not in (None, row.language):
            queue.read_again(change, document_pages.c.document_id == document_id)


def take_in_hand(workspace: Workspace, document_id: int, page_id: int | None) -> None:
    """It comes first in the list and in the queue, and so does that page among its own."""
    with workspace.changing_documents() as change:
        row = row_of(workspace, change.connection, document_id)
        update = documents.update().where(documents.c.id == document_id)
        change.connection.execute(
            update.values(opened_at=time.time(), page_in_view=page_id or row.page_in_view)
        )


def _summary(workspace: Workspace, connection: Connection, document_id: int) -> dict[str, Any]:
    row_of(workspace, connection, document_id)
    return _summaries(workspace, connection, document_id)[0]


def _summaries(
    workspace: Workspace, connection: Connection, only: int | None = None
) -> list[dict[str, Any]]:
    """The one that was last in hand first."""
    own = (document_pages.c.document_id == documents.c.id) & IS_KEPT
    query = (
        select(
            *documents.c["id", "name", "language", "page_in_view"],
            func.count(document_pages.c.id).label("page_count"),
            case((func.count(case((queue.IS_DUE, 1))) > 0, "reading"), else_="done").label("state"),
        )
        .outerjoin(document_pages, own)
        .where(workspace.owns(documents), IS_VISIBLE)
        .group_by(documents.c.id)
        .order_by(documents.c.opened_at.desc(), documents.c.id)
    )
    query = query if only is None else query.where(documents.c.id == only)
    return [row._asdict() for row in connection.execute(query)]
