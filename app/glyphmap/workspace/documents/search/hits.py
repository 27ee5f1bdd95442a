"""Find a word or a phrase: first in the text as it stands, and then where it is likely."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, Select, select

from glyphmap.errors import LimitError
from glyphmap.formats.own.document_file import Line
from glyphmap.ink.drawing import Box, box_around
from glyphmap.workspace.documents import catalog
from glyphmap.workspace.documents.pages import IS_KEPT, IS_VISIBLE
from glyphmap.workspace.documents.search import index
from glyphmap.workspace.documents.search.index import ANY_ENDING
from glyphmap.workspace.documents.search.terms import (
    MOST_TERMS,
    LineTerms,
    Source,
    Term,
    terms_in,
    terms_of,
)
from glyphmap.workspace.tables import document_lines, document_pages, documents
from glyphmap.workspace.workspace import Workspace

Match = Literal["word", "start", "reading", "spelling"]
# From so many letters on, a spelling may be one edit away, and two. A shorter word has too many
# neighbours that are other words.
_LETTERS_FOR_EDITS = (6, 7)
_SHORTEST_START = 2  # letters. One would find nearly every line.
_MOST_SPELLINGS = 50
# The index knows which words a line has, but not their order, so a phrase may need many tries.
_MOST_TRIED, _TRIED_AT_ONCE = 2000, 50
_JOINED = document_lines.join(document_pages).join(documents)
_Tried = tuple[Row[Any], LineTerms]


@dataclass(frozen=True)
class _Wanted:
    """One word of the query, with what may stand for it."""

    text: str
    is_first: bool
    as_start: bool = False
    as_reading: bool = False
    spellings: frozenset[str] = frozenset()

    def tokens(self) -> list[str]:
        own = self.text + ANY_ENDING * self.as_start
        return [
            Source.TEXT.value + own,
            *([] if self.is_first else [Source.NEXT_LINE.value + own]),
            *([Source.READING.value + self.text] if self.as_reading else []),
            *(Source.UNSURE.value + spelling for spelling in sorted(self.spellings)),
        ]

    def takes(self, term: Term) -> bool:
        if term.source is Source.UNSURE:
            return term.text in self.spellings
        if term.source is Source.READING:
            return self.as_reading and term.text == self.text
        return term.text.startswith(self.text) if self.as_start else term.text == self.text


def search(workspace: Workspace, query: str, document_id: int | None, limit: int) -> dict[str, Any]:
    """A line is a hit once, in the best way that it matches. Ready for JSON."""
    if len(words := terms_in(query)) > MOST_TERMS:
        raise LimitError(f"q: a search may have {MOST_TERMS} words, not {len(words):,}")
    where = workspace.owns(document_pages) & IS_VISIBLE & IS_KEPT
    hits: dict[int, dict[str, Any]] = {}
    has_more = False
    with workspace.database.snapshot() as connection:
        if document_id is not None:
            where &= documents.c.id == catalog.row_of(workspace, connection, document_id).id
        tried: dict[int, _Tried] = {}
        for match, wanted in _ways(connection, where, words, query.rstrip().endswith(ANY_ENDING)):
            having = index.having(workspace, [one.tokens() for one in wanted])
            ids = _candidates(connection, where & having & document_lines.c.id.not_in(hits))
            has_more |= len(ids) == _MOST_TRIED
            for row, line in _loaded(connection, ids, tried):
                if box := _place_in(line, wanted):
                    if len(hits) == limit:
                        return {"hits": list(hits.values()), "more": True}
                    hits[row.id] = _hit(row, box, match)
    return {"hits": list(hits.values()), "more": has_more}


def _ways(
    connection: Connection, where: ColumnElement[bool], words: list[str], is_open: bool
) -> Iterator[tuple[Match, list[_Wanted]]]:
    """Each takes all that the one before does, and more."""
    if not words:
        return
    wanted = [_Wanted(word, is_first=not place) for place, word in enumerate(words)]
    yield "word", wanted
    if is_open and (len(words) > 1 or len(words[0]) >= _SHORTEST_START):
        yield "start", (wanted := [*wanted[:-1], replace(wanted[-1], as_start=True)])
    yield "reading", (wanted := [replace(one, as_reading=True) for one in wanted])
    if any(map(_edits_for, words)):
        # No index finds near spellings in both databases, and there are few words to go through.
        pages = select(document_pages.c.unsure_terms).join(documents).where(where)
        unsure = list({term for terms in connection.scalars(pages) for term in terms.split()})
        yield "spelling", [replace(one, spellings=_near(one.text, unsure)) for one in wanted]


def _edits_for(word: str) -> int:
    """A number that differs by a digit is another number."""
    return sum(len(word) >= letters for letters in _LETTERS_FOR_EDITS) if word.isalpha() else 0


def _near(word: str, unsure: Sequence[str]) -> frozenset[str]:
    from rapidfuzz import distance, process  # a worker starts sooner without it

    found = process.extract(
        word,
        unsure,
        scorer=distance.Levenshtein.distance,
        score_cutoff=_edits_for(word),
        limit=_MOST_SPELLINGS,
    )
    return frozenset(spelling for spelling, _, _ in found)


def _candidates(connection: Connection, where: ColumnElement[bool]) -> Sequence[int]:
    """In reading order, from the document that was last in hand."""
    query = select(document_lines.c.id).select_from(_JOINED).where(where)
    order = documents.c.opened_at.desc(), documents.c.id, document_pages.c.position
    query = query.order_by(*order, document_lines.c.position)
    return connection.scalars(query.limit(_MOST_TRIED)).all()


def _loaded(
    connection: Connection, ids: Sequence[int], tried: dict[int, _Tried]
) -> Iterator[_Tried]:
    """A few at a time, since most searches need only the first. `tried` keeps them."""
    query: Select[Any] = select(
        *document_lines.c[
            "id", "page_id", "text", "following", "box", "turns", "words", "confirmed"
        ],
        *document_pages.c["document_id", "position"],
        documents.c.name,
    ).select_from(_JOINED)
    for start in range(0, len(ids), _TRIED_AT_ONCE):
        some = ids[start : start + _TRIED_AT_ONCE]
        for row in connection.execute(query.where(document_lines.c.id.in_(set(some) - set(tried)))):
            line = Line.model_validate(row._asdict())
            tried[row.id] = row, terms_of(line, row.following)
        yield from (tried[line_id] for line_id in some)


def _place_in(line: LineTerms, wanted: Sequence[_Wanted]) -> Box | None:
    """Where the words first follow one another, beginning in this line."""
    spans = {(place, place) for place in range(len(line.boxes))}
    for one in wanted:
        taken = [term for term in line.terms if one.takes(term)]
        spans = {(start, term.end) for term in taken for start, end in spans if end == term.start}
    return box_around(line.boxes[slice(*min(spans))]) if spans else None


def _hit(row: Row[Any], box: Box, match: Match) -> dict[str, Any]:
    return {
        "document": row.document_id,
        "page": row.page_id,
        "line": row.id,
        "box": box,
        "exact": match == "word",
        "match": match,
        "text": row.text,
        "name": row.name,
        "position": row.position,
    }
