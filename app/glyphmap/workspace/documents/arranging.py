"""What a person does to pages: move, turn and discard them, and have them read again."""

import time
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from glyphmap.workspace.documents import pages
from glyphmap.workspace.documents.pages import IS_KEPT
from glyphmap.workspace.tables import document_pages
from glyphmap.workspace.workspace import Change, Workspace

_POSITION = document_pages.c.position


def page_count(connection: Connection, document_id: int) -> int:
    return connection.execute(select(func.count()).where(_within(document_id))).scalar_one()


def arrange(
    workspace: Workspace,
    document_id: int,
    page_id: int,
    position: int | None = None,
    turns: int | None = None,
    discarded: bool = False,
) -> None:
    """A discarded page is gone to all eyes at once, but can be put back for a minute."""
    with workspace.changing_documents() as change:
        page = pages.row_of(workspace, change.connection, document_id, page_id, or_discarded=True)
        if not page.discarded_at:
            _shift(change, document_id, page.position < _POSITION, -1)
        others = page_count(change.connection, document_id) - (not page.discarded_at)
        place = min(page.position if position is None else position, others)
        if not discarded:
            _shift(change, document_id, place <= _POSITION, 1)
        turning = {} if turns is None else {"turns": turns, "turned": True, **_due(page)}
        discarded_at = time.time() if discarded else None
        pages.update(change, page_id, position=place, discarded_at=discarded_at, **turning)


def read_again(workspace: Workspace, document_id: int, page_id: int) -> None:
    with workspace.changing_documents() as change:
        page = pages.row_of(workspace, change.connection, document_id, page_id)
        pages.update(change, page_id, **_due(page))


def _due(page: Row[Any]) -> dict[str, Any]:
    """Without its claim, a reading that is under way is not stored."""
    state = "stale" if page.state in ("read", "stale") else "waiting"
    return {"state": state, "fault": None, "claim": None, "crashes": 0}


def _within(document_id: int) -> ColumnElement[bool]:
    return (document_pages.c.document_id == document_id) & IS_KEPT


def _shift(change: Change, document_id: int, which: ColumnElement[bool], step: int) -> None:
    update = document_pages.update().where(_within(document_id), which)
    change.connection.execute(update.values(position=_POSITION + step))
