"""Delete documents and pages: out of sight at once, and then a few pages to a transaction.

A gigabyte in one would keep every other writer waiting. What a killed server leaves is swept up.
"""

import time
from contextlib import suppress
from itertools import accumulate

from sqlalchemy import ColumnElement, exists, select

from glyphmap.errors import NotFoundError
from glyphmap.limits import MEGABYTE, Limits
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents import arranging, catalog
from glyphmap.workspace.documents.search import index
from glyphmap.workspace.tables import document_files, document_pages, documents
from glyphmap.workspace.workspace import Change, Workspace

_BYTES_AT_ONCE, _PAGES_AT_ONCE = 20 * MEGABYTE, 50
_SECONDS_TO_UNDO = 60
_SECONDS_TO_ARRIVE = 300  # between two files of an upload, after which its server counts as gone
_LONG_AGO = 1.0


def delete_document(workspace: Workspace, document_id: int) -> None:
    with workspace.changing_documents() as change:
        catalog.row_of(workspace, change.connection, document_id)
        hide = documents.update().where(documents.c.id == document_id).values(hidden_at=_LONG_AGO)
        change.connection.execute(hide)
    purge(workspace, documents.c.id == document_id)


def delete_page(workspace: Workspace, document_id: int, page_id: int) -> None:
    arranging.arrange(workspace, document_id, page_id, discarded=True)
    _purge_pages(workspace, document_pages.c.id == page_id)


def delete_all(workspace: Workspace) -> None:
    """Before the workspace itself."""
    with suppress(NotFoundError), workspace.changing_documents() as change:
        hide = documents.update().where(workspace.owns(documents)).values(hidden_at=_LONG_AGO)
        change.connection.execute(hide)
    purge(workspace, documents.c.hidden_at == _LONG_AGO)


def is_arriving() -> ColumnElement[bool]:
    """Whether a hidden document is safe from the sweep."""
    return documents.c.hidden_at >= time.time() - _SECONDS_TO_ARRIVE


def purge(workspace: Workspace, which: ColumnElement[bool]) -> None:
    """Those of its documents, which must be hidden."""
    which &= workspace.owns(documents) & documents.c.hidden_at.is_not(None)
    _purge_pages(workspace, document_pages.c.document_id.in_(select(documents.c.id).where(which)))
    with suppress(NotFoundError), workspace.changing_documents(is_use=False) as change:
        change.connection.execute(documents.delete().where(which & ~_has_pages()))


def purge_discarded(workspace: Workspace, seconds: float = 0) -> None:
    _purge_pages(workspace, document_pages.c.discarded_at <= time.time() - seconds)


def sweep(database: Database, limits: Limits) -> None:
    abandoned = ~is_arriving()
    discarded = document_pages.c.discarded_at <= time.time() - _SECONDS_TO_UNDO
    owners = select(documents.c.workspace_id).where(abandoned)
    with database.reading() as connection:
        ids = connection.scalars(
            owners.union(select(document_pages.c.workspace_id).where(discarded))
        ).all()
    for workspace in (Workspace(database, one, limits) for one in ids):
        purge(workspace, abandoned)
        purge_discarded(workspace, _SECONDS_TO_UNDO)


def _has_pages() -> ColumnElement[bool]:
    return exists().where(document_pages.c.document_id == documents.c.id)


def _purge_pages(workspace: Workspace, which: ColumnElement[bool]) -> None:
    with suppress(NotFoundError):  # the whole workspace is gone
        while True:
            with workspace.changing_documents(is_use=False) as change:
                if not _purge_some(change, which & workspace.owns(document_pages)):
                    return


def _purge_some(change: Change, which: ColumnElement[bool]) -> bool:
    """Returns whether there were any."""
    pages, files, connection = document_pages, document_files, change.connection
    query = select(pages.c.id, pages.c.file_id, pages.c.size + files.c.size).join_from(pages, files)
    rows = connection.execute(query.where(which).limit(_PAGES_AT_ONCE)).all()
    if not rows:
        return False
    rows = rows[: sum(size <= _BYTES_AT_ONCE for size in accumulate(row[2] for row in rows)) or 1]
    gone = pages.delete().where(pages.c.id.in_([row.id for row in rows]))
    size = sum(connection.scalars(gone.returning(pages.c.size)))
    unused = files.delete().where(
        files.c.id.in_([row.file_id for row in rows]),
        ~exists().where(pages.c.file_id == files.c.id),
    )
    size += sum(connection.scalars(unused.returning(files.c.size)))
    change.set(document_bytes=change.row.document_bytes - size)
    index.tidy(change.workspace, connection)
    return True
