"""A page's row and its lines: find them, describe them, and store them with their tallies."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

from sqlalchemy import Connection, Row, Select, select

from glyphmap.errors import NotFoundError
from glyphmap.formats.own.document_file import Line
from glyphmap.workspace.documents.search import index
from glyphmap.workspace.documents.search.terms import Source, start_of, terms_of
from glyphmap.workspace.tables import document_files, document_lines, document_pages, documents
from glyphmap.workspace.workspace import Change, Workspace

State = Literal["waiting", "stale", "read", "failed"]
"""A stale page has been read, and waits to be read again."""
ROOM_FOR_PAGE = 250_000
"""The bytes that a page counts as at least, beside its file. They are for its picture and lines."""
IS_VISIBLE = documents.c.hidden_at.is_(None)
IS_KEPT = document_pages.c.discarded_at.is_(None)
_TALLIES = ("lines", "confirmed", "doubtful", "changed")
_WITH_NAME = select(document_pages, document_files.c.name).join_from(document_pages, document_files)


class StoredLine(Line, frozen=True):
    id: int | None = None
    """None until it has been stored."""
    version: int = 0


def of_document(document_id: int) -> Select[Any]:
    """In their order, each with its file's name."""
    own = document_pages.c.document_id == document_id
    return _WITH_NAME.where(own, IS_KEPT).order_by(document_pages.c.position)


def row_of(
    workspace: Workspace,
    connection: Connection,
    document_id: int,
    page_id: int,
    or_discarded: bool = False,
) -> Row[Any]:
    query = _WITH_NAME.join(documents, documents.c.id == document_pages.c.document_id).where(
        workspace.owns(documents), documents.c.id == document_id, document_pages.c.id == page_id
    )
    row = connection.execute(query.where(IS_VISIBLE)).first()
    if row is None or (row.discarded_at and not or_discarded):
        raise NotFoundError(f"there is no page {page_id} in document {document_id}")
    return row


def lines_of(connection: Connection, page_id: int, with_ink: bool = True) -> list[StoredLine]:
    """In reading order, with those that have been removed."""
    names = [name for name in StoredLine.model_fields if with_ink or name != "ink"]
    query = select(*document_lines.c[*names]).where(document_lines.c.page_id == page_id)
    rows = connection.execute(query.order_by(document_lines.c.position))
    return [StoredLine.model_validate(row._asdict()) for row in rows]


def described(row: Row[Any]) -> dict[str, Any]:
    names = ("id", "name", "number", "state", "fault", "box", "turns", "revision")
    return {name: getattr(row, name) for name in names} | {
        "has_picture": row.picture_size > 0,
        "tallies": {name: getattr(row, name) for name in _TALLIES},
    }


def described_line(line: StoredLine) -> dict[str, Any]:
    return line.model_dump(mode="json", exclude={"ink"})


def in_full(workspace: Workspace, document_id: int, page_id: int) -> dict[str, Any]:
    with workspace.database.snapshot() as connection:
        row = row_of(workspace, connection, document_id, page_id)
        lines = lines_of(connection, page_id, with_ink=False)
    shown = [described_line(line) for line in lines if not line.removed]
    return described(row) | {"lines": shown, "left_out": row.left_out}


def update(change: Change, page_id: int, **columns: Any) -> None:
    """So that tabs hear of it."""
    statement = document_pages.update().where(document_pages.c.id == page_id)
    change.connection.execute(statement.values(revision=change.next_document_revision(), **columns))


def store_lines(
    change: Change,
    page: Row[Any],
    before: Sequence[StoredLine],
    after: Sequence[StoredLine],
    **columns: Any,
) -> list[StoredLine]:
    """Make the page's lines, which were `before`, be `after`. Returns them with their ids.

    It never refuses for lack of room, so a full workspace can still be read and corrected.
    """
    table, connection = document_lines, change.connection
    old = {row["id"]: row for row in _rows(change.workspace, page.id, before)}
    new = list(_rows(change.workspace, page.id, after))
    connection.execute(table.delete().where(table.c.id.in_(old.keys() - {x.id for x in after})))
    stored = []
    for line, row in zip(after, new, strict=True):
        if (earlier := old.get(line.id)) is None:
            values = {name: value for name, value in row.items() if name != "id"}
            line_id = connection.scalar(table.insert().returning(table.c.id), values)
            stored.append(line.model_copy(update={"id": line_id}))
            continue
        if changed := {name: value for name, value in row.items() if value != earlier[name]}:
            connection.execute(table.update().where(table.c.id == line.id).values(changed))
        stored.append(line)
    size = columns.get("picture_size", page.picture_size)
    size += sum(
        len(line.model_dump_json()) + len(row["terms"])
        for line, row in zip(after, new, strict=True)
    )
    size = max(size, ROOM_FOR_PAGE)
    tokens = {token for row in new for token in row["terms"].split()}
    unsure = sorted(token[1:] for token in tokens if token.startswith(Source.UNSURE.value))
    change.set(document_bytes=change.row.document_bytes + size - page.size)
    update(change, page.id, size=size, unsure_terms=" ".join(unsure), **_tallies(after), **columns)
    return stored


def _rows(
    workspace: Workspace, page_id: int, lines: Sequence[StoredLine]
) -> Iterator[dict[str, Any]]:
    for position, line in enumerate(lines):
        later = (one.text for one in lines[position + 1 :] if not one.removed)
        following = start_of(next(later, ""))
        terms = "" if line.removed else index.entry(workspace, terms_of(line, following).terms)
        placing = {"page_id": page_id, "position": position, "following": following, "terms": terms}
        yield line.model_dump(mode="json") | placing


def _tallies(lines: Sequence[Line]) -> dict[str, int]:
    shown = [line for line in lines if not line.removed]
    open_words = [
        word for line in shown if not line.confirmed for _, word in line.placed_words() if word
    ]
    return {
        "lines": len(shown),
        "confirmed": sum(line.confirmed for line in shown),
        "untouched": sum(not line.touched for line in shown),
        "doubtful": sum(word.unsure for word in open_words),
        "changed": sum(word.was not in (None, word.text) for word in open_words),
    }
