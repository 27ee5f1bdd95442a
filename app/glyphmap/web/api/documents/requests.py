"""What the routes of documents take."""

from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, StrictBool, model_validator

from glyphmap.errors import InputError
from glyphmap.formats.own.document_file import LONGEST_LINE, Box, Name, Turns, on_one_line
from glyphmap.reading.language.names import LANGUAGES, parse_language
from glyphmap.web.requests import LARGEST_ID, PdfChoice, from_text
from glyphmap.workspace.documents import exports

Id = Annotated[int, Field(ge=0, le=LARGEST_ID)]
Position = Annotated[int, Field(ge=0, le=2**31 - 1000)]
Language = Annotated[
    str, Field(json_schema_extra={"enum": list(LANGUAGES)}), AfterValidator(parse_language)
]
LineText = Annotated[str, Field(max_length=LONGEST_LINE), AfterValidator(on_one_line)]


class Adding(BaseModel):
    teaches: Annotated[StrictBool, BeforeValidator(from_text)] = Field(
        True, description="False for writing that must not teach the hand."
    )


class NewDocument(Adding):
    name: Name | None = Field(None, description="By default, after its first file.")
    language: Language = "en"


class Packed(BaseModel):
    """Each part named `file` is a member of a document's folder, and has its name."""


class Amendment(BaseModel):
    name: Name | None = None
    language: Language | None = Field(None, description="Untouched lines are then read again.")


class Part(BaseModel):
    limit: int = Field(100, ge=1, description="At most 100 pages are given at a time.")
    after: Position = Field(0, description="How many pages to pass over.")


class Since(BaseModel):
    since: Id = Field(0, description="An earlier reply's `revision`.")


class Place(BaseModel):
    page: Id | None = Field(None, description="The page in view, which is read first.")


class Export(PdfChoice):
    format: exports.Name = "text"


class Arrangement(BaseModel):
    position: Position | None = Field(None, description="Where it is to stand, counting from 0.")
    turns: Turns | None = Field(None, description="Quarter turns clockwise that set it upright.")
    discarded: bool = Field(False, description="It can be put back for a minute, with false.")


class Cutting(BaseModel):
    box: Annotated[Box | None, BeforeValidator(from_text)] = Field(
        None, description="Only this part of the page, given as JSON."
    )


class NewLine(BaseModel):
    box: Box
    text: LineText | None = Field(None, description="Without it, the box is read.")


class Correction(BaseModel):
    """Give `text` or `removed`."""

    text: LineText | None = None
    confirmed: bool = Field(True, description="False for a text that is still being typed.")
    removed: bool | None = Field(None, description="No later reading brings a removed line back.")
    version: Id | None = Field(None, description="As last seen. If it is another, it gives 409.")
    teach: bool = Field(False, description="Also teach the line, if it is confirmed.")

    @model_validator(mode="after")
    def _has_one_change(self) -> Self:
        if (self.text is None) == (self.removed is None):
            raise InputError("give either the line's text, or whether it is removed")
        return self


class Search(BaseModel):
    q: str = Field(
        min_length=1, max_length=500, description="A word or a phrase. With * it may be unfinished."
    )
    document: Id | None = None
    limit: int = Field(100, ge=1, le=1000)
