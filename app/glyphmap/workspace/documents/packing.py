"""Documents into a workspace file and out of one, a page or a file at a time."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from glyphmap.formats.own import document_file
from glyphmap.formats.own.document_file import Heading, Line, PackedDocument, Page
from glyphmap.formats.own.workspace_documents import folder_of
from glyphmap.pacing import checkpoint
from glyphmap.workspace.documents import pages
from glyphmap.workspace.documents.arrivals import Arrival, digest_of
from glyphmap.workspace.documents.pages import IS_VISIBLE
from glyphmap.workspace.tables import document_files, documents
from glyphmap.workspace.workspace import Workspace


def listed(workspace: Workspace, connection: Connection) -> Sequence[Row[Any]]:
    """The one that was last in hand last, so that it is that again after an import."""
    query = select(documents).where(workspace.owns(documents), IS_VISIBLE)
    return connection.execute(query.order_by(documents.c.opened_at)).all()


def pack(connection: Connection, rows: Sequence[Row[Any]], archive: zipfile.ZipFile) -> None:
    for number, document in enumerate(rows, 1):
        files, own = _unpacked(connection, document.id)
        names = list(files.values())
        heading = Heading(name=document.name, language=document.language, files=names)
        originals = (_of_file(connection, file_id, "data") for file_id in files)
        document_file.write(archive, folder_of(number), heading, own, originals)


def unpack(arrival: Arrival, packed: PackedDocument) -> int:
    """Its id. If the workspace has that very document already, it does not arrive again."""
    if (twin := _twin_of(arrival.workspace, packed)) is not None:
        return twin
    heading = packed.heading
    document_id = arrival.begin(heading.name, heading.language, size=None)
    file_ids: dict[int, int] = {}
    for position, page in enumerate(packed.pages()):
        checkpoint()
        if page.file in file_ids:
            arrival.add_page(document_id, file_ids[page.file], position, page)
        else:
            name, data = heading.files[page.file], packed.original(page.file)
            file_ids[page.file], _ = arrival.add_file(document_id, name, data, [(position, page)])
    return document_id


def import_document(workspace: Workspace, packed: PackedDocument) -> int:
    with Arrival(workspace) as arrival:
        document_id = unpack(arrival, packed)
        with workspace.changing_documents() as change:
            arrival.show(change)
    return document_id


def _unpacked(connection: Connection, document_id: int) -> tuple[dict[int, str], Iterator[Page]]:
    """Its files' names by their ids, and its pages."""
    rows = connection.execute(pages.of_document(document_id)).all()
    files = {row.file_id: row.name for row in rows}
    numbers = {file_id: number for number, file_id in enumerate(files)}

    def page_of(row: Row[Any]) -> Page:
        lines = [Line(**dict(line)) for line in pages.lines_of(connection, row.id)]
        return Page.model_validate(row._asdict() | {"file": numbers[row.file_id], "lines": lines})

    return files, map(page_of, rows)


def _of_file(connection: Connection, file_id: int, column: str) -> Any:
    return connection.scalar(select(document_files.c[column]).where(document_files.c.id == file_id))


def _twin_of(workspace: Workspace, packed: PackedDocument) -> int | None:
    with workspace.database.snapshot() as connection:
        namesakes = [
            row for row in listed(workspace, connection) if row.name == packed.heading.name
        ]
        if not namesakes:
            return None
        digests = [digest_of(packed.original(n)) for n in range(len(packed.heading.files))]
        wanted = _fingerprint(digests, packed.pages())
        for document in namesakes:
            files, own = _unpacked(connection, document.id)
            if _fingerprint([_of_file(connection, one, "digest") for one in files], own) == wanted:
                return int(document.id)
    return None


def _fingerprint(digests: Sequence[str], own: Iterable[Page]) -> bytes:
    """Of what people gave and did. What was only read may since have been read otherwise."""
    summed = hashlib.sha256()
    for page in own:
        checkpoint()
        work = sorted((x.text, x.box, x.confirmed, x.removed) for x in page.lines if x.touched)
        summed.update(repr((digests[page.file], page.number, work)).encode())
    return summed.digest()
