"""A document as a folder: document.json, a page on each line of pages.jsonl, and the originals."""

import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, NonNegativeInt

from glyphmap.errors import InputError, LimitError, located, plain_validation
from glyphmap.formats.output.pdf.proofs import Placed, Row
from glyphmap.formats.shared.text import decode
from glyphmap.ink.drawing import LARGEST_COORDINATE
from glyphmap.limits import MEGABYTE, Limits, megabytes
from glyphmap.reading.language.names import parse_language
from glyphmap.reading.text import Kind
from glyphmap.recognition.archive import ZIP_FAULTS

HEADING, PAGES = "document.json", "pages.jsonl"
LONGEST_NAME = 200
LONGEST_LINE = 2000
_LARGEST_RECORD = 50 * MEGABYTE  # several times a page of as many points as can be read
_LAST_PAGE = 10**6


def _ordered(box: tuple[float, ...]) -> tuple[float, ...]:
    if box[0] > box[2] or box[1] > box[3]:
        raise InputError("a box must be left, top, right and bottom, in that order")
    return box


def on_one_line(text: str) -> str:
    """Breaks and tabs become spaces. What neither XML nor a database can hold is refused."""
    if text.isprintable():
        return text
    text = " ".join(text.replace("\t", " ").splitlines())
    for character in text:
        if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff":
            raise InputError(f"the text holds U+{ord(character):04X}, which cannot be written")
    return text


def _not_blank(name: str) -> str:
    if not name.strip():
        raise InputError("a name must not be blank")
    return unicodedata.normalize("NFC", name.strip())[:LONGEST_NAME]


Coordinate = Annotated[float, Field(strict=True, ge=-LARGEST_COORDINATE, le=LARGEST_COORDINATE)]
Box = Annotated[
    tuple[Coordinate, Coordinate, Coordinate, Coordinate],
    BeforeValidator(lambda box: tuple(box) if isinstance(box, list) else box),
    AfterValidator(_ordered),
]
Turns = Annotated[int, Field(ge=0, le=3)]
Text = Annotated[str, AfterValidator(on_one_line)]
Name = Annotated[
    str,
    Field(min_length=1, max_length=LONGEST_NAME),
    AfterValidator(on_one_line),
    AfterValidator(_not_blank),
]
_Strokes = list[list[tuple[Coordinate, Coordinate]]]


class Word(BaseModel, frozen=True):
    """As it was read. Corrections are in its line's text."""

    text: Text
    box: Box
    confidence: float = Field(default=1, ge=0, le=1)
    unsure: bool = False
    alternatives: list[Text] = Field(default=[], description="The best first, which is `text`.")
    was: Text | None = Field(default=None, description="What stood here before a hand read it.")


class Line(BaseModel, frozen=True):
    text: Text
    box: Box
    turns: Turns = 0
    words: list[Word] = []
    touched: bool = Field(default=False, description="Somebody has worked on it, so it is kept.")
    confirmed: bool = False
    removed: bool = Field(default=False, description="No later reading brings it back.")
    regions: list[Box] = Field(default=[], description="What somebody asked to have read into it.")
    ink: dict[Literal["picture", "strokes"], str | _Strokes] | None = None

    def placed_words(self) -> list[tuple[Placed, Word | None]]:
        """The words of its text, each with the word that was read there, if it is still that."""
        texts = self.text.split()
        if texts == [word.text for word in self.words]:
            return [(Placed(word.text, word.box), word) for word in self.words]
        read = {Placed(word.text, word.box): word for word in self.words}
        row = Row(list(read) or [Placed("", self.box)], self.turns).saying(self.text)
        return [(placed, read.get(placed)) for placed in row.words]


class LeftOut(BaseModel, frozen=True):
    kind: Kind
    box: Box


class Page(BaseModel, frozen=True):
    file: NonNegativeInt = Field(description="An index into the document's files.")
    number: int = Field(ge=0, le=_LAST_PAGE, description="In that file, from 0.")
    box: Box | None = Field(default=None, description="Null until the page has been opened.")
    turns: Turns = 0
    turned: bool = Field(default=False, description="Somebody has said which way up it is.")
    teaches: bool = True
    left_out: list[LeftOut] = []
    lines: list[Line] = []


class Heading(BaseModel, frozen=True):
    name: Name
    language: Annotated[str, AfterValidator(parse_language)] = "en"
    files: list[Name]


class Member(NamedTuple):
    """A file that is not in memory."""

    size: int
    open: Callable[[], IO[bytes]]


@dataclass(frozen=True)
class PackedDocument:
    """Its pages and originals are read one at a time, as they are asked for."""

    place: str
    """What goes before a member's name in messages."""
    heading: Heading
    members: Mapping[str, Member]

    @classmethod
    def of(cls, members: Mapping[str, Member], place: str, limits: Limits) -> Self:
        with _opened(members, HEADING, place) as file, plain_validation():
            source, is_guessed = decode(_within_limit(file.read(_LARGEST_RECORD + 1)))
            if is_guessed:
                raise InputError("it is not in Unicode: save it as UTF-8")
            heading = Heading.model_validate_json(source)
        for number, name in enumerate(heading.files):
            member = members.get(_original(number))
            if member and member.size > limits.max_picture_bytes:
                cause = f"{name} is past the limit of {megabytes(limits.max_picture_bytes)}"
                raise LimitError(cause, setting="max_picture_bytes")
        return cls(place, heading, members)

    def pages(self) -> Iterator[Page]:
        seen = set()
        with _opened(self.members, PAGES, self.place) as file:
            for count, record in enumerate(iter(lambda: file.readline(_LARGEST_RECORD + 1), b"")):
                if not record.strip():
                    continue
                with located(f"line {count + 1}"), plain_validation():
                    page = Page.model_validate_json(_within_limit(record))
                    if page.file >= len(self.heading.files):
                        raise InputError(f"{HEADING} names no file {page.file}, counting from 0")
                    if (page.file, page.number) in seen:
                        raise InputError("this page is there twice")
                seen.add((page.file, page.number))
                yield page
            if unused := set(range(len(self.heading.files))) - {number for number, _ in seen}:
                raise InputError(f"it has no page of {self.heading.files[min(unused)]}")

    def original(self, number: int) -> bytes:
        with _opened(self.members, _original(number), self.place) as file:
            return file.read(self.members[_original(number)].size + 1)


def write(
    archive: zipfile.ZipFile,
    folder: str,
    heading: Heading,
    pages: Iterable[Page],
    originals: Iterable[bytes],
) -> None:
    archive.writestr(folder + HEADING, heading.model_dump_json(indent=2))
    with archive.open(folder + PAGES, "w", force_zip64=True) as file:
        for page in pages:
            file.write(page.model_dump_json(exclude_defaults=True).encode() + b"\n")
    for number, data in enumerate(originals):
        archive.writestr(folder + _original(number), data, zipfile.ZIP_STORED)  # most are packed


def _original(number: int) -> str:
    return f"files/{number}"


def _within_limit(record: bytes) -> bytes:
    if len(record) > _LARGEST_RECORD:
        raise LimitError(f"it is past the limit of {megabytes(_LARGEST_RECORD)}")
    return record.removeprefix(b"\xef\xbb\xbf")


@contextmanager
def _opened(members: Mapping[str, Member], name: str, place: str) -> Iterator[IO[bytes]]:
    with located(place + name):
        if name not in members:
            raise InputError("the file is missing")
        try:
            with members[name].open() as file:
                yield file
        except InputError:
            raise
        except ZIP_FAULTS:
            raise InputError("it is damaged, cut off or encrypted") from None
