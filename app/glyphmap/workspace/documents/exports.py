"""A document as it has been corrected: as text, hOCR or a searchable PDF, piece by piece."""

from collections.abc import Sequence
from itertools import groupby
from typing import IO, Any, Literal

from sqlalchemy import Connection, Row

from glyphmap.errors import ConflictError, counted, located
from glyphmap.formats.output import hocr
from glyphmap.formats.output.pdf import proofs
from glyphmap.formats.writing import Format
from glyphmap.workspace.documents import catalog, originals, pages
from glyphmap.workspace.documents.pages import StoredLine
from glyphmap.workspace.workspace import Workspace

Name = Literal["text", "pdf", "hocr"]
FORMATS: dict[Name, Format] = {
    "text": Format("document.txt", "text/plain"),
    "pdf": Format("document.pdf", "application/pdf"),
    "hocr": Format("document.hocr", "text/vnd.hocr+html"),
}


def write(
    workspace: Workspace, document_id: int, name: Name, keeps_invisible_text: bool, file: IO[bytes]
) -> list[str]:
    """Returns what it could not keep, in sentences."""
    with workspace.database.snapshot() as connection:
        catalog.row_of(workspace, connection, document_id)
        every = connection.execute(pages.of_document(document_id)).all()
        if not (rows := [row for row in every if row.box]):
            raise ConflictError("no page of the document has been read yet, or could be")
        losses = _lacking(every)
        if name == "text":
            for place, row in enumerate(rows):
                text = "\n".join(line.text for line in _lines(connection, row))
                file.write(("\f\n" * bool(place) + text + "\n").encode())
        elif name == "hocr":
            laid = ((tuple(row.box), list(map(_for_hocr, _lines(connection, row)))) for row in rows)
            file.writelines(f"{markup}\n".encode() for markup in hocr.rows_of(laid))
        else:
            losses += _write_pdf(workspace, connection, rows, keeps_invisible_text, file)
    return losses


def _lacking(rows: Sequence[Row[Any]]) -> list[str]:
    counts = {
        "still to be read": sum(row.state == "waiting" for row in rows),
        "that could not be read": sum(row.state == "failed" for row in rows),
    }
    return [f"It lacks the text of {counted(n, 'page')} {why}." for why, n in counts.items() if n]


def _lines(connection: Connection, page: Row[Any]) -> list[StoredLine]:
    lines = pages.lines_of(connection, page.id, with_ink=False)
    return [line for line in lines if line.text.strip() and not line.removed]


def _for_hocr(line: StoredLine) -> hocr.Line:
    words = [
        hocr.Word(*placed, word.confidence if word and not line.confirmed else 1)
        for placed, word in line.placed_words()
    ]
    return hocr.Line(words, line.box, line.turns)


def _write_pdf(
    workspace: Workspace,
    connection: Connection,
    rows: Sequence[Row[Any]],
    keeps_invisible_text: bool,
    file: IO[bytes],
) -> list[str]:
    """Neighbouring pages of one file go together, since a PDF's share their fonts."""
    from glyphmap.formats.output.pdf import binding, parts  # pypdf is slow to import

    so_far, losses = None, list[str]()
    for (file_id, name), run in groupby(rows, lambda row: (row.file_id, row.name)):
        leaves = originals.leaves_of(connection, file_id, workspace.limits)
        with located(name):
            own = [
                proofs.Proof(
                    originals.leaf_at(leaves, row.number),
                    list(map(_for_pdf, _lines(connection, row))),
                    row.turns,
                )
                for row in run
            ]
            for part in parts.parts_of(own, workspace.limits, keeps_invisible_text):
                so_far, piece, notes = binding.bound(so_far, part)
                file.write(piece)
                losses += (f"{name}: {note}" for note in notes)
    return losses


def _for_pdf(line: StoredLine) -> proofs.Row:
    return proofs.Row([placed for placed, _ in line.placed_words()], line.turns)
