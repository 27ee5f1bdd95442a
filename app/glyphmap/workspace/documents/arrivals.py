"""Store documents, all or nothing: hidden, a file or a page to a transaction, and then shown."""

import hashlib
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Self

from sqlalchemy import Row, Table, func, select

from glyphmap.errors import ConflictError, InputError, LimitError, StorageError, located
from glyphmap.formats.own.document_file import Member, Page
from glyphmap.formats.reading import text_in
from glyphmap.limits import Limits, megabytes
from glyphmap.reading.leaves import Inked, leaves_of
from glyphmap.workspace.documents import arranging, catalog, disposal, pages
from glyphmap.workspace.documents.pages import ROOM_FOR_PAGE, StoredLine
from glyphmap.workspace.tables import document_files, document_pages, documents
from glyphmap.workspace.workspace import Change, Workspace

_MOST_EMPTY = 100
_SECONDS_BETWEEN_BEATS = 10
NamedFiles = Sequence[tuple[str, Member]]


class Added(NamedTuple):
    id: int
    """The document's."""
    pages: list[int]
    notes: list[str]


class Arrival:
    """Documents on their way in. Leaving it removes any that have not been shown."""

    def __init__(self, workspace: Workspace):
        self.workspace = workspace
        self.hidden: list[int] = []
        self._next_beat = 0.0
        self._overshoot = 0
        """What their lines take beyond the room for them. A full workspace must load again."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        if self.hidden:
            with suppress(StorageError):  # they will be swept up
                disposal.purge(self.workspace, documents.c.id.in_(self.hidden))

    def begin(self, name: str, language: str, size: int | None) -> int:
        """The new document's id. If its `size` is known and will not fit, it is refused now."""
        if self.workspace.created_at is None:
            with self.workspace.changing() as change:
                self._check_room(change, size or 0)
            self.workspace = self.workspace.as_it_stands()
        if not self._surely_fits(size):
            disposal.purge_discarded(self.workspace)
        with self._changing() as change:
            self._check_room(change, size or 0)
            self._check_count(change)
            now = time.time()
            row = {"name": name, "language": language, "opened_at": now, "hidden_at": now}
            document_id = _inserted(change, documents, row).id
        self.hidden.append(document_id)
        return int(document_id)

    def add_file(
        self, document_id: int, name: str, data: bytes, own: Sequence[tuple[int, Page]]
    ) -> tuple[int, list[int]]:
        """With one or more of its pages, each at its position. Returns its id, and theirs."""
        file = {"name": name, "digest": digest_of(data), "size": len(data), "data": data}
        with self._changing() as change:
            file_id = _inserted(change, document_files, file).id
            change.set(document_bytes=change.row.document_bytes + len(data))
            return file_id, [self._add_page(change, document_id, file_id, *one) for one in own]

    def add_page(self, document_id: int, file_id: int, position: int, page: Page) -> None:
        with self._changing() as change:
            self._add_page(change, document_id, file_id, position, page)

    def show(self, change: Change) -> None:
        self._beat(change, self.hidden)
        shown = documents.update().where(documents.c.id.in_(self.hidden)).values(hidden_at=None)
        change.connection.execute(shown)

    def append_to(self, change: Change, document_id: int) -> None:
        """Give that document the pages of the one that has arrived."""
        self._beat(change, self.hidden)
        catalog.row_of(self.workspace, change.connection, document_id)
        arrived = document_pages.update().where(document_pages.c.document_id.in_(self.hidden))
        end = arranging.page_count(change.connection, document_id)
        change.connection.execute(
            arrived.values(
                document_id=document_id,
                position=document_pages.c.position + end,
                revision=change.next_document_revision(),
            )
        )

    def _add_page(
        self, change: Change, document_id: int, file_id: int, position: int, page: Page
    ) -> int:
        columns = page.model_dump(mode="json", exclude={"file", "lines"}) | {
            "document_id": document_id,
            "file_id": file_id,
            "position": position,
            "state": "stale" if page.box else "waiting",
            "size": 0,
        }
        row, before = _inserted(change, document_pages, columns), change.row.document_bytes
        pages.store_lines(change, row, [], [StoredLine(**dict(line)) for line in page.lines])
        self._overshoot += change.row.document_bytes - before - ROOM_FOR_PAGE
        self._check_room(change, 0)
        return int(row.id)

    @contextmanager
    def _changing(self) -> Iterator[Change]:
        with self.workspace.changing_documents() as change:
            # There may be thousands, so most times it is only the one that is being filled.
            if is_due := time.monotonic() > self._next_beat:
                self._next_beat = time.monotonic() + _SECONDS_BETWEEN_BEATS
            self._beat(change, self.hidden if is_due else self.hidden[-1:])
            yield change

    def _beat(self, change: Change, ids: Sequence[int]) -> None:
        """Show that they are still wanted."""
        own = documents.update().where(documents.c.id.in_(ids), disposal.is_arriving())
        if change.connection.execute(own.values(hidden_at=time.time())).rowcount < len(ids):
            raise ConflictError("the upload was deleted before it was whole, so nothing was added")

    def _check_count(self, change: Change) -> None:
        """Documents without pages take no room, and would otherwise have no limit."""
        most = self.workspace.limits.max_document_bytes // ROOM_FOR_PAGE + _MOST_EMPTY
        count = select(func.count()).where(self.workspace.owns(documents))
        if change.connection.execute(count).scalar_one() >= most:
            cause = f"a workspace may hold {most:,} documents: delete some first"
            raise LimitError(cause, setting="max_document_bytes")

    def _surely_fits(self, size: int | None) -> bool:
        with self.workspace.database.reading() as connection:
            row = self.workspace.row(connection)
        most = self.workspace.limits.max_document_bytes
        return row is not None and size is not None and row.document_bytes + size <= most

    def _check_room(self, change: Change, size: int) -> None:
        most = self.workspace.limits.max_document_bytes
        if change.row.document_bytes - self._overshoot + size > most:
            raise LimitError(
                f"a workspace may hold {megabytes(most)} of documents, and this does not fit, so "
                "nothing was added: delete a document, or use another workspace",
                setting="max_document_bytes",
            )
        change.check_room_on_server(size)


def add_files(
    workspace: Workspace,
    files: NamedFiles,
    *,
    to: int | None = None,
    name: str | None = None,
    language: str = "en",
    teaches: bool = True,
) -> Added:
    """As a new document, or at the end of the one that `to` names."""
    if to is not None:
        with workspace.database.reading() as connection:
            catalog.row_of(workspace, connection, to)
    found = [_pages_in(*file, workspace.limits) for file in files]
    size = sum(file.size for _, file in files) + ROOM_FOR_PAGE * sum(len(n) for n, _ in found)
    page_ids: list[int] = []
    with Arrival(workspace) as arrival:
        stem = files[0][0].rpartition(".")[0].strip() or files[0][0]
        document_id = arrival.begin(name or stem, language, size)
        for (file_name, file), (numbers, _) in zip(files, found, strict=True):
            own = (Page(file=0, number=number, teaches=teaches) for number in numbers)
            placed = list(enumerate(own, len(page_ids)))
            page_ids += arrival.add_file(document_id, file_name, _read(file), placed)[1]
        with arrival.workspace.changing_documents() as change:
            if to is None:
                arrival.show(change)
            else:
                arrival.append_to(change, to)
    return Added(to or document_id, page_ids, [note for _, notes in found for note in notes])


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _pages_in(name: str, file: Member, limits: Limits) -> tuple[list[int], Sequence[str]]:
    """Their numbers, less a notebook's blank ones, and notes on what was left out."""
    if file.size > limits.max_picture_bytes:
        cause = f"{name}: the file is past the limit of {megabytes(limits.max_picture_bytes)}"
        raise LimitError(cause, setting="max_picture_bytes")
    source, notes = text_in(_read(file), name, limits)
    with located(name):
        leaves = leaves_of(source, limits)
        numbers = [leaf.number for leaf in leaves if not isinstance(leaf, Inked) or leaf.drawing]
        if not numbers:
            raise InputError("there is no ink on any of its pages")
    return numbers, notes


def _read(file: Member) -> bytes:
    with file.open() as opened:
        return opened.read()


def _inserted(change: Change, table: Table, columns: dict[str, Any]) -> Row[Any]:
    wanted = (column for column in table.c if column.name != "data")
    statement = table.insert().values(workspace_id=change.workspace.id, **columns)
    return change.connection.execute(statement.returning(*wanted)).one()
