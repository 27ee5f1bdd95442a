"""From a stored file to a page of it, and to that page's lines."""

from collections.abc import Sequence

from sqlalchemy import Connection, select

from glyphmap.errors import InputError, NotFoundError
from glyphmap.formats.own.document_file import Word
from glyphmap.formats.reading import text_in
from glyphmap.limits import Limits
from glyphmap.reading.hand.taught import record_of
from glyphmap.reading.leaves import Leaf, all_leaves
from glyphmap.reading.readers import Reader, reader_for
from glyphmap.reading.text import ReadPage, Text
from glyphmap.workspace.documents.pages import StoredLine
from glyphmap.workspace.serving import Served
from glyphmap.workspace.tables import document_files
from glyphmap.workspace.workspace import Workspace

_READINGS_OF_WORD = 10  # a search gains from more than a proofreader is shown


def leaves_of(connection: Connection, file_id: int, limits: Limits) -> list[Leaf]:
    query = select(*document_files.c["name", "data"]).where(document_files.c.id == file_id)
    if (file := connection.execute(query).first()) is None:
        raise NotFoundError("the page has been deleted meanwhile")
    return all_leaves(text_in(file.data, file.name, limits)[0], limits)


def leaf_at(leaves: Sequence[Leaf], number: int) -> Leaf:
    if number >= len(leaves):
        raise InputError(f"the file has no page {number + 1}")
    return leaves[number]


def reader_of(workspace: Workspace, served: Served, language: str) -> Reader:
    return reader_for(
        served.model,
        alternatives=_READINGS_OF_WORD,
        language=language,
        kept_words=served.vocabulary,
        hand=served.hand(workspace),
    )


def lines_in(page: ReadPage) -> list[StoredLine]:
    return [
        StoredLine(
            text=line.text,
            box=line.box,
            turns=line.turns,
            words=[Word.model_validate(word.to_dict()) for word in line.words],
            ink=record_of(line.ink) if line.ink else None,  # type: ignore[arg-type]
        )
        for line in Text.of([page]).lines
    ]
