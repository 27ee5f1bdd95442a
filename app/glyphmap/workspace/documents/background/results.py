"""What a reader makes of a page, and how that is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from glyphmap.formats.own.document_file import LeftOut
from glyphmap.workspace.documents import merging, pages
from glyphmap.workspace.documents.background.queue import Claim, release
from glyphmap.workspace.documents.pages import StoredLine
from glyphmap.workspace.documents.pictures import Pictures
from glyphmap.workspace.tables import document_pages, page_pictures
from glyphmap.workspace.workspace import Workspace

_MOST_CRASHES = 5
_CRASHED = "reading it has stopped the reader again and again; the server may lack the memory"


@dataclass(frozen=True)
class Reading:
    lines: Sequence[StoredLine]
    left_out: Sequence[LeftOut]
    turns: int
    is_by_hand: bool


@dataclass(frozen=True)
class Result:
    pictures: Pictures | None = None
    reading: Reading | None = None
    fault: str | None = None


def store(workspace: Workspace, claimed: Claim, result: Result) -> None:
    """Among the lines as they now stand, and only if the claim still holds."""
    with workspace.changing_documents(is_use=False) as change:
        page = change.connection.execute(select(document_pages).where(claimed.holds)).first()
        if page is None:
            return
        has_failed = result.fault and page.state == "waiting"  # or it keeps the text that it has
        columns: dict[str, Any] = {
            "state": "failed" if has_failed else "read",
            "fault": result.fault if has_failed else None,
            "release": release(),
            "language": claimed.language,
            "claim": None,
            "crashes": 0,
        }
        if result.pictures:
            box, picture, thumbnail = result.pictures
            row = {"page_id": page.id, "picture": picture, "thumbnail": thumbnail}
            change.connection.execute(page_pictures.insert().values(row))
            columns |= {"box": box, "picture_size": len(picture) + len(thumbnail)}
        before = after = pages.lines_of(change.connection, page.id)
        if reading := result.reading:
            # What another language or release changes is not the hand's doing.
            is_alike = (page.release, page.language) == (release(), claimed.language)
            is_compared = reading.is_by_hand and is_alike and before
            fresh = merging.compared_with(before, reading.lines) if is_compared else reading.lines
            after = merging.merged(before, fresh)
            columns["left_out"] = [one.model_dump(mode="json") for one in reading.left_out]
            columns["turns"] = page.turns if page.turned else reading.turns
        pages.store_lines(change, page, before, after, **columns)


def note_crash(workspace: Workspace, claimed: Claim) -> None:
    """The page is tried again, but not for ever. A server that is killed notes nothing."""
    with workspace.changing_documents(is_use=False) as change:
        mine = document_pages.update().where(claimed.holds)
        counting = mine.values(crashes=document_pages.c.crashes + 1)
        crashes = change.connection.scalar(counting.returning(document_pages.c.crashes))
        if (crashes or 0) < _MOST_CRASHES:
            change.connection.execute(mine.values(claim=None))
            return
    store(workspace, claimed, Result(fault=_CRASHED))
