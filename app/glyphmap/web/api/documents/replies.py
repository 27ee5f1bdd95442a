"""What the routes of documents give."""

from typing import Literal

from pydantic import BaseModel, Field

from glyphmap.formats.own.document_file import LeftOut, Word
from glyphmap.web.replies import Box, Created
from glyphmap.workspace.documents.pages import State
from glyphmap.workspace.documents.search.hits import Match


# The OpenAPI document names a shape after its class, and a reading's have these two names.
class DocumentWord(Word, frozen=True):
    pass


class DocumentLeftOut(LeftOut, frozen=True):
    pass


class AddedPages(Created):
    pages: list[int]
    notes: list[str] = Field(description="What was left out of the files.")


class Summary(Created):
    name: str
    language: str
    page_in_view: int | None
    page_count: int
    state: Literal["reading", "done"]


class Documents(BaseModel):
    documents: list[Summary] = Field(description="The one that was last in hand first.")
    bytes: int = Field(description="What they count as, against `most_bytes`.")
    most_bytes: int


class Tallies(BaseModel):
    lines: int
    confirmed: int
    doubtful: int = Field(description="Words, in lines that are not confirmed.")
    changed: int = Field(description="Likewise, those that a hand has read otherwise.")


class PageSummary(Created):
    name: str = Field(description="Its file's.")
    number: int = Field(description="In that file, from 0.")
    state: State = Field(description="A stale page waits to be read again.")
    fault: str | None
    box: Box | None
    turns: int
    revision: int
    has_picture: bool
    tallies: Tallies


class LineSummary(Created):
    text: str
    box: Box
    confirmed: bool
    version: int = Field(description="It counts people's changes, but not readings.")


class DocumentLine(LineSummary):
    turns: int
    words: list[DocumentWord]
    touched: bool
    removed: bool
    regions: list[Box]


class CorrectedLine(DocumentLine):
    untaught: str | None = Field(description="Why it was not taught, though that was asked for.")


class AddedLine(DocumentLine):
    replaces: int | None = Field(description="The line that it has taken in, now removed.")


class PageWithLines(PageSummary):
    lines: list[LineSummary]


class PageInFull(PageSummary):
    lines: list[DocumentLine]
    left_out: list[DocumentLeftOut]


class Document(Summary):
    pages: list[PageWithLines]
    next: int | None


class Outline(Summary):
    revision: int
    pages: list[PageSummary]
    order: list[int] = Field(description="The ids of all its pages.")


class Hit(BaseModel):
    document: int
    page: int
    line: int
    box: Box
    exact: bool = Field(description="Whether the text has the word, case and accents aside.")
    match: Match
    text: str = Field(description="The line's.")
    name: str = Field(description="The document's.")
    position: int = Field(description="The page's, from 0.")


class Hits(BaseModel):
    hits: list[Hit]
    more: bool = Field(description="Whether it stopped before it had tried every line.")
