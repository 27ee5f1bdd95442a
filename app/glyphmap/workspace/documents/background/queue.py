"""The pages that are due to be read, as rows, so that any worker on any host can take one."""

import hashlib
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, case, func, or_, select

import glyphmap.reading
from glyphmap.errors import NotFoundError
from glyphmap.limits import Limits
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents.pages import IS_KEPT, IS_VISIBLE
from glyphmap.workspace.tables import document_lines, document_pages, documents, workspaces
from glyphmap.workspace.workspace import Change, Workspace, new_id

SECONDS_BETWEEN_BEATS = 2
SILENT_SECONDS = 10
IS_DUE = document_pages.c.state.in_(["waiting", "stale"])
_IS_OPEN = (document_pages.c.untouched > 0) | (document_pages.c.lines == 0)
_WITH_DOCUMENT = document_pages.join(documents)


@dataclass(frozen=True)
class Claim:
    """A page that is one reader's for as long as it gives signs of life, and what to do with it."""

    mark: str
    workspace_id: str
    page_id: int
    file_id: int
    number: int
    language: str
    ways_up: tuple[int | None, ...]
    """The turns to read it by, of which the surest counts. None is to find the way up."""
    needs_pictures: bool
    teaches: bool

    @property
    def holds(self) -> ColumnElement[bool]:
        return (document_pages.c.id == self.page_id) & (document_pages.c.claim == self.mark)


@cache
def release() -> str:
    """It changes with the version, and with any of the shipped networks."""
    digest = hashlib.sha256()
    for weights in sorted(Path(glyphmap.reading.__file__).parent.glob("*/weights.npz")):
        digest.update(weights.read_bytes())
    return f"{version('glyphmap')} {digest.hexdigest()[:16]}"


def read_again(change: Change, which: ColumnElement[bool] | None = None) -> None:
    """Those of the workspace's pages, unless somebody has touched every line.

    Whoever changes the way of reading says so here, once. If readers compared for themselves,
    servers of two releases would take turns at a page for ever.
    """
    mine = document_pages.update().where(change.workspace.owns(document_pages))
    mine = mine if which is None else mine.where(which)
    # Without its claim, a reading that is under way is not stored.
    change.connection.execute(mine.where(document_pages.c.claim.is_not(None)).values(claim=None))
    outdated = mine.where(document_pages.c.state == "read", _IS_OPEN)
    change.connection.execute(
        outdated.values(state="stale", revision=change.next_document_revision())
    )


def read_again_by_this_release(database: Database, limits: Limits) -> None:
    which = (document_pages.c.state == "read") & (document_pages.c.release != release()) & _IS_OPEN
    with database.reading() as connection:
        ids = connection.scalars(
            select(document_pages.c.workspace_id).where(which).distinct()
        ).all()
    for workspace in (Workspace(database, one, limits) for one in ids):
        with suppress(NotFoundError), workspace.changing_documents(is_use=False) as change:
            read_again(change, which)


def claim(database: Database, limits: Limits) -> Claim | None:
    """Workspaces take turns, so that one's single page does not wait for another's hundreds."""
    while True:
        waiting = (
            select(document_pages.c.workspace_id).select_from(_WITH_DOCUMENT).where(_is_free())
        )
        query = select(workspaces.c.id).where(workspaces.c.id.in_(waiting))
        with database.reading() as connection:
            if not (found := connection.scalar(query.order_by(workspaces.c.reading_turn).limit(1))):
                return None
        workspace = Workspace(database, found, limits)
        with suppress(NotFoundError), workspace.changing_documents(is_use=False) as change:
            if claimed := _claim_next(change):
                return claimed


def beat(database: Database, claimed: Claim) -> None:
    with database.writing() as connection:
        update = document_pages.update().where(claimed.holds).values(heartbeat=time.time())
        connection.execute(update)


def give_back(database: Database, claimed: Claim) -> None:
    with database.writing() as connection:
        connection.execute(document_pages.update().where(claimed.holds).values(claim=None))


def _is_free() -> ColumnElement[bool]:
    is_silent = document_pages.c.heartbeat < time.time() - SILENT_SECONDS
    return IS_DUE & IS_KEPT & IS_VISIBLE & or_(document_pages.c.claim.is_(None), is_silent)


def _claim_next(change: Change) -> Claim | None:
    """The page in view and the one after it; then new pages, from there on; then stale ones."""
    pages, in_view = document_pages, document_pages.alias()
    ahead = pages.c.position - func.coalesce(in_view.c.position, 0)
    is_in_view = in_view.c.id.is_not(None) & ahead.between(0, 1)
    query = (
        select(pages, documents.c.language.label("wanted_language"))
        .select_from(_WITH_DOCUMENT)
        .outerjoin(
            in_view,
            (in_view.c.id == documents.c.page_in_view) & (in_view.c.document_id == documents.c.id),
        )
        .where(change.workspace.owns(pages), _is_free())
        .order_by(
            case((is_in_view, 0), (pages.c.state == "waiting", 1), else_=2),
            documents.c.opened_at.desc(),
            case((ahead >= 0, 0), else_=1),
            pages.c.position,
        )
    )
    if (page := change.connection.execute(query.limit(1)).first()) is None:
        return None
    mark, now = new_id(), time.time()
    change.set(reading_turn=now)
    change.connection.execute(
        pages.update().where(pages.c.id == page.id).values(claim=mark, heartbeat=now)
    )
    return Claim(
        mark,
        page.workspace_id,
        page.id,
        page.file_id,
        page.number,
        page.wanted_language,
        _ways_up(change.connection, page),
        not page.picture_size,
        page.teaches,
    )


def _ways_up(connection: Connection, page: Row[Any]) -> tuple[int | None, ...]:
    if page.lines and not page.untouched and page.state == "stale":
        return ()
    if not page.turned and page.untouched == page.lines:
        return (None,)
    # Once somebody has worked on a page, it stays the way up that it is. And turning one that was
    # read well must not make nonsense of it, so the way that it was read is tried too.
    first = select(document_lines.c.turns).where(document_lines.c.page_id == page.id)
    as_read = connection.scalar(first.order_by(document_lines.c.position).limit(1))
    return tuple(dict.fromkeys([page.turns, page.turns if as_read is None else as_read]))
