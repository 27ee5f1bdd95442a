"""What a person does to lines: correct, confirm, remove and add them, and teach the hand."""

import unicodedata
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, Row, select

from glyphmap.errors import ConflictError, InputError, LimitError, NotFoundError, StorageError
from glyphmap.ink.drawing import Box, Drawing
from glyphmap.reading.hand.taught import Cutout, TaughtLine, parse_ink
from glyphmap.reading.page import Asked
from glyphmap.reading.reader import read_leaf
from glyphmap.workspace import lines as taught_lines
from glyphmap.workspace.documents import catalog, merging, originals, pages
from glyphmap.workspace.documents.pages import StoredLine
from glyphmap.workspace.serving import Served
from glyphmap.workspace.tables import document_lines
from glyphmap.workspace.workspace import Workspace

_MOST_LINES = 2000  # on a page, with those that have been removed


def line_at(workspace: Workspace, document_id: int, line_id: int) -> StoredLine:
    with workspace.database.snapshot() as connection:
        _, lines, place = _found(workspace, connection, document_id, line_id)
    return lines[place]


def correct(
    workspace: Workspace,
    document_id: int,
    line_id: int,
    text: str,
    confirmed: bool,
    version: int | None,
) -> StoredLine:
    """A text that is not confirmed is still being typed, and keeps its spaces."""
    if confirmed:
        text = " ".join(unicodedata.normalize("NFC", text).split())
    changes = {"text": text, "confirmed": confirmed, "removed": False}
    return _amend(workspace, document_id, line_id, changes, version)


def remove(
    workspace: Workspace, document_id: int, line_id: int, removed: bool, version: int | None
) -> StoredLine:
    """Or put it back. What a removed line has taught is forgotten."""
    line = _amend(workspace, document_id, line_id, {"removed": removed}, version)
    if removed and line.ink:
        with suppress(InputError):  # such ink can never have been taught
            taught_lines.forget(workspace, _ink_of(workspace, line))
    return line


def delete(workspace: Workspace, document_id: int, line_id: int) -> None:
    """Unlike a removed line, it may be found again by the next reading."""
    with workspace.changing_documents() as change:
        page, lines, place = _found(workspace, change.connection, document_id, line_id)
        pages.store_lines(change, page, lines, [*lines[:place], *lines[place + 1 :]])


def teach(workspace: Workspace, line: StoredLine) -> str | None:
    """Returns why it could not be taught. The correction stands whether or not it could."""
    if not (line.confirmed and line.text and line.ink) or line.removed:
        return None
    try:
        taught = TaughtLine.checked(line.text, _ink_of(workspace, line))
        taught_lines.add_or_correct(workspace, taught)
    except (InputError, StorageError) as error:
        return str(error)
    return None


def add(
    workspace: Workspace, served: Served, document_id: int, page_id: int, box: Box, text: str | None
) -> tuple[StoredLine, int | None]:
    """A line for what is in the box, which is read unless its text is given.

    If it stands within a line, the new line holds both. That line is then removed, and its id
    is returned too.
    """
    line = _read(workspace, served, document_id, page_id, box) if text is None else None
    with workspace.changing_documents() as change:
        page = pages.row_of(workspace, change.connection, document_id, page_id)
        lines = pages.lines_of(change.connection, page_id)
        if len(lines) >= _MOST_LINES:
            raise LimitError(f"a page may have {_MOST_LINES:,} lines")
        host = merging.host_of(line, lines) if line else None
        if line and host:
            line, place = merging.joined(host, line), lines.index(host)
            gone = _changed(host, {"removed": True})
            after = [*lines[:place], line, gone, *lines[place + 1 :]]
        else:
            line = line or StoredLine(text=text or "", box=box, turns=page.turns, touched=True)
            # Where its text is given, it stands for whatever has only been read there.
            after = merging.with_line(lines, line) if text is None else _in_place(lines, line)
        stored = pages.store_lines(change, page, lines, after)
    return stored[after.index(line)], host.id if host else None


def _ink_of(workspace: Workspace, line: StoredLine) -> Drawing | Cutout:
    return parse_ink(line.model_dump(include={"ink"})["ink"], workspace.limits)


def _in_place(lines: list[StoredLine], line: StoredLine) -> list[StoredLine]:
    others = [one for one in lines if merging.is_kept(one) or not merging.lies_on(one, line)]
    return merging.with_line(others, line)


def _read(
    workspace: Workspace, served: Served, document_id: int, page_id: int, box: Box
) -> StoredLine | None:
    """None if nothing can be made out."""
    with workspace.database.snapshot() as connection:
        page = pages.row_of(workspace, connection, document_id, page_id)
        language = catalog.row_of(workspace, connection, document_id).language
        leaves = originals.leaves_of(connection, page.file_id, workspace.limits)
    reader = originals.reader_of(workspace, served, language)
    leaf, asked = originals.leaf_at(leaves, page.number), Asked(page.turns, box, page.teaches)
    found = originals.lines_in(read_leaf(reader, leaf, workspace.limits, asked))
    return found[0].model_copy(update={"touched": True, "regions": [box]}) if found else None


def _amend(
    workspace: Workspace,
    document_id: int,
    line_id: int,
    changes: dict[str, Any],
    version: int | None,
) -> StoredLine:
    with workspace.changing_documents() as change:
        page, lines, place = _found(workspace, change.connection, document_id, line_id)
        line = lines[place]
        # A request whose answer was lost may come again.
        if line.touched and line == line.model_copy(update=changes):
            return line
        if version not in (None, line.version):
            raise ConflictError(
                f"the line has been changed elsewhere, and is now at version {line.version}"
            )
        after = [*lines[:place], _changed(line, changes), *lines[place + 1 :]]
        return pages.store_lines(change, page, lines, after)[place]


def _changed(line: StoredLine, changes: dict[str, Any]) -> StoredLine:
    return line.model_copy(update=changes | {"touched": True, "version": line.version + 1})


def _found(
    workspace: Workspace, connection: Connection, document_id: int, line_id: int
) -> tuple[Row[Any], list[StoredLine], int]:
    """Its page, that page's lines, and its place among them."""
    query = select(document_lines.c.page_id).where(document_lines.c.id == line_id)
    try:
        page = pages.row_of(workspace, connection, document_id, connection.scalar(query) or 0)
    except NotFoundError:
        raise NotFoundError(f"there is no line {line_id} in document {document_id}") from None
    lines = pages.lines_of(connection, page.id)
    return page, lines, [line.id for line in lines].index(line_id)
