"""What the API takes."""

from contextlib import suppress
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from pydantic_core import from_json

from glyphmap.errors import InputError, located, plain_validation
from glyphmap.formats.own.document_file import Box, Turns
from glyphmap.formats.shared.contents import LabelSource, Wanted
from glyphmap.ink.drawing import LARGEST_COORDINATE, Drawing
from glyphmap.limits import Limits
from glyphmap.reading.language.names import LANGUAGES, parse_language
from glyphmap.reading.language.vocabulary import MOST_WORDS
from glyphmap.reading.leaves import PageChoice
from glyphmap.reading.page import Asked
from glyphmap.recognition.demonstration import MOST_LETTERS
from glyphmap.recognition.guide import Guide
from glyphmap.recognition.labels import LONGEST_LABEL, SETS, parse_label, parse_name
from glyphmap.recognition.map_picture import View
from glyphmap.recognition.methods import METHODS, Som
from glyphmap.recognition.settings import Start
from glyphmap.workspace.contributions import USUAL_LIMIT
from glyphmap.workspace.keys import Scope

LARGEST_ID = 2**63 - 1
_MOST_ON_PAGE = 2000  # lines, words in a line, or characters in one
_Shape = TypeVar("_Shape", bound=BaseModel)

_COORDINATE = {"type": "number", "minimum": -LARGEST_COORDINATE, "maximum": LARGEST_COORDINATE}
_POINT = {
    "anyOf": [
        {"type": "array", "prefixItems": [_COORDINATE, _COORDINATE], "minItems": 2, "maxItems": 4},
        {
            "type": "object",
            "properties": {"x": _COORDINATE, "y": _COORDINATE},
            "required": ["x", "y"],
        },
    ]
}
_STROKE = {"type": "array", "items": _POINT}
_STROKES_SCHEMA = WithJsonSchema(
    {
        "type": "array",
        "description": "Strokes, each a list of points, y downward, in any unit and position.",
        "items": {
            "anyOf": [
                _STROKE,
                {"type": "object", "properties": {"points": _STROKE}, "required": ["points"]},
            ]
        },
        "minItems": 1,
        "examples": [[[[0, 0], [0, 100], [60, 100]]]],
    }
)


_GUIDE_SCHEMA = WithJsonSchema(
    {
        "type": ["object", "null"],
        "description": "The y of the line that was written on, and a capital's height above it.",
        "properties": {"baseline": _COORDINATE, "height": _COORDINATE | {"minimum": 1e-100}},
        "required": ["baseline", "height"],
    }
)


def from_text(value: Any, info: ValidationInfo) -> Any:
    """A form's field holds it as JSON."""
    if isinstance(value, str) and info.context is None:
        with suppress(ValueError):
            return from_json(value)
    return value


def _guide(guide: Any, info: ValidationInfo) -> Guide | None:
    guide = from_text(guide, info)
    return None if guide is None else Guide.parse(guide)


def _character(strokes: Any, info: ValidationInfo) -> Drawing:
    return Drawing.parse(strokes, info.context.max_character_points)  # type: ignore[union-attr]


def _text(strokes: Any, info: ValidationInfo) -> Drawing:
    return Drawing.parse(strokes, info.context.max_text_points, "max_text_points")  # type: ignore[union-attr]


def _one_a_line(items: list[str]) -> list[str]:
    return [line for item in items for line in item.splitlines() if line.strip()]


Words = Annotated[str, Field(max_length=_MOST_ON_PAGE)]
CharacterStrokes = Annotated[Any, AfterValidator(_character), _STROKES_SCHEMA]
Label = Annotated[
    str,
    AfterValidator(parse_label),
    WithJsonSchema({"type": "string", "minLength": 1, "examples": ["A"]}),
]
Name = Annotated[
    str,
    AfterValidator(parse_name),
    WithJsonSchema({"type": "string", "minLength": 1, "examples": ["Ada"]}),
]
Sets = Annotated[
    str | None, Field(description=f"Comma-separated, of: {', '.join(SETS)}.", examples=["upper"])
]


class Sifting(BaseModel):
    only: Sets = None
    labels: list[Label] = Field([], description="More labels, besides those in `only`.")


class Importing(Sifting):
    labels_from: LabelSource | None = Field(None, description="Where pictures get their labels.")
    label_column: str | None = Field(None, description="A heading, a number, `first` or `last`.")
    transposed: bool | None = Field(None, description="Swap the pixels' rows and columns.")
    replace_hand: bool = Field(False, description="Give up a hand that came without its lines.")

    def wanted(self, limits: Limits) -> Wanted:
        return Wanted(limits, **dict(self) | {"labels": tuple(self.labels)})


class Choice(Sifting):
    alternatives: int = Field(5, ge=1, description="How many candidates to give.")
    explain: bool = Field(False, description="Also give the values that the method saw.")


class CharacterChoice(Choice):
    guide: Annotated[Any, AfterValidator(_guide), _GUIDE_SCHEMA] = None


class Recognition(CharacterChoice):
    strokes: CharacterStrokes


class Pages(BaseModel):
    pages: str | None = Field(None, description="Only these, such as 3-7.", examples=["1"])

    @property
    def chosen(self) -> PageChoice:
        return PageChoice.parse(self.pages)


class PdfChoice(BaseModel):
    keep_invisible_text: bool = Field(
        False, description="In a PDF, keep an earlier reading rather than replace it."
    )


class TextChoice(Choice, Pages, PdfChoice):
    language: str = Field(
        "en",
        description="Whose spelling and accents to expect.",
        json_schema_extra={"enum": list(LANGUAGES)},
    )
    vocabulary: Annotated[list[str], AfterValidator(_one_a_line)] = Field(
        [],
        description=f"Up to {MOST_WORDS:,} of your own words. An item may have several lines.",
    )
    format: Literal["json", "hocr", "pdf", "progress"] = Field(
        "json",
        description="`progress` gives JSON Lines: one as each page is read, then the answer.",
    )
    turns: Turns | None = Field(None, description="Quarter turns clockwise that set it upright.")
    region: Annotated[Box | None, BeforeValidator(from_text)] = Field(
        None, description="Left, top, right, bottom: read just this, as one line."
    )
    teachable: bool = Field(False, description="Give each line's `ink`, as `POST /lines` takes it.")

    @property
    def asked(self) -> Asked:
        return Asked(self.turns, self.region, self.teachable)


class Reading(TextChoice):
    strokes: Annotated[Any, AfterValidator(_text), _STROKES_SCHEMA]


class PlacedWord(BaseModel):
    text: Words
    box: Box


class ProofreadLine(BaseModel):
    text: Words = Field(description="As it should read. Its words take the places of `words`.")
    words: list[PlacedWord] = Field(max_length=_MOST_ON_PAGE)
    turns: Turns = Field(0, description="As `/read` gave them.")


class ProofreadPage(BaseModel):
    page: int = Field(ge=0)
    lines: list[ProofreadLine] = Field([], max_length=_MOST_ON_PAGE)
    turns: Turns = Field(0, description="Quarter turns clockwise, by which it is to be shown.")


class Proofread(PdfChoice):
    proofs: Annotated[list[ProofreadPage], Field(min_length=1)] = Field(
        description="The pages to take, in their order: one field of JSON for each."
    )
    after: str | None = Field(
        None, description="An earlier reply's Glyphmap-After. This one is then appended to that."
    )

    @field_validator("proofs", mode="before")
    @classmethod
    def _each_from_text(cls, proofs: list[Any], info: ValidationInfo) -> list[Any]:
        return [from_text(proof, info) for proof in proofs]


def parsed_field(shape: type[_Shape], name: str, text: str) -> _Shape:
    with located(name), plain_validation():
        return shape.model_validate_json(text)


class Restoration(BaseModel):
    strokes: CharacterStrokes
    noise: float = Field(ge=0, le=0.5, description="The share of the cells to flip.")


class Labelling(BaseModel):
    label: Label = Field(
        description=f"1 to {LONGEST_LABEL} characters, with no control characters."
    )


class Teaching(Labelling):
    author: Name | None = Field(None, description="Who drew it.")
    replace: bool = Field(False, description="Delete the label's other samples.")


class NewSample(Teaching):
    """Give one of strokes, picture and grid."""

    strokes: Annotated[Any, _STROKES_SCHEMA] = None
    picture: str | None = Field(None, description="A PNG in base64.")
    grid: list[str] | None = Field(None, description="Seven rows of five 0 or 1.")


class Transcript(BaseModel):
    text: str = Field(description="What the writing says.", examples=["L"])


class NewLine(Transcript):
    """Give strokes or a picture."""

    strokes: Annotated[Any, _STROKES_SCHEMA] = None
    picture: str | None = Field(None, description="That of a line which was cut out before.")


class Adaptation(BaseModel):
    language: Annotated[str, AfterValidator(parse_language)] = Field(
        "en", description="For measuring the gain.", json_schema_extra={"enum": list(LANGUAGES)}
    )
    replace: bool = Field(False, description="Give up a hand that came without its lines.")


class HandChoice(BaseModel):
    in_use: bool


class Paging(BaseModel):
    limit: int = Field(100, ge=1, description="At most 1,000 are given at a time.")
    after: int = Field(0, ge=0, le=LARGEST_ID)


class SomeSamples(BaseModel):
    label: Label | None = None
    author: Name | None = None


class SamplePage(Paging, SomeSamples):
    pass


class Receipt(BaseModel):
    receipt: str = Field("", description="For a contributor: as adding the sample gave it.")


def _method_schema(name: str, shared: dict[str, Any]) -> dict[str, Any]:
    """A method's settings with its name, which only the default method may leave out."""
    schema = METHODS[name].settings_class.model_json_schema()
    schema["title"] = name
    schema["properties"] = {"method": {"const": name}, **schema["properties"], **shared}
    if name != Som.method:
        schema["required"] = ["method"]
    return schema


class TrainingOptions(BaseModel):
    """A method and its settings. The method's own settings class checks them."""

    model_config = ConfigDict(extra="allow")

    slow_motion: bool = Field(False, description="Pause after each epoch, so as to watch the map.")

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> dict[str, Any]:
        common = handler.resolve_ref_schema(handler(core_schema))
        shared = common.pop("properties")
        common["anyOf"] = [_method_schema(name, shared) for name in METHODS]
        return common  # type: ignore[no-any-return]


class ValidationOptions(TrainingOptions):
    by_author: bool = Field(False, description="Test each author on a model of the others.")


class Comparison(BaseModel):
    start: Start = Field("blank", description="`starter` adds the starter's shapes to the samples.")
    only: str = ""
    seed: int = 0


class MapView(BaseModel):
    view: View = "patterns"
    width: int = Field(1600, ge=100, le=2400)


class AtlasPart(BaseModel):
    first: int = Field(0, ge=0, le=LARGEST_ID, description="Leave out the neurons before this one.")


class Lesson(BaseModel):
    letters: str = Field("ALOTVX", max_length=100, description=f"2 to {MOST_LETTERS} of them.")
    side: int = Field(8, ge=3, le=12, description="The map has this many neurons each way.")
    radius: float = Field(3, ge=0.1, le=6, description="Of the first neighbourhood, in neurons.")
    rate: float = Field(0.5, ge=0.001, le=1, description="How far the first sample pulls.")
    seed: int = Field(0, ge=0, le=2**32 - 1)


class Landing(Lesson):
    strokes: CharacterStrokes


class ModelChoice(BaseModel):
    use: str | int = Field(
        description="`starter`, `previous`, `usual`, a method's name, or a model's id."
    )


class StarterLabels(BaseModel):
    switched_off: list[Label]


class Amendment(BaseModel):
    model_config = ConfigDict(extra="forbid")

    add: list[str] = Field([], description=f"A workspace keeps up to {MOST_WORDS:,} words.")
    remove: list[str] = []


class Export(BaseModel):
    format: Literal["jsonl", "dat", "inkml", "pictures", "model", "js", "workspace"]


class NewKey(BaseModel):
    scope: Scope
    name: Label | None = Field(None, description="To tell the key by.")
    labels: list[Label] = Field([], max_length=500, description="Those that it may contribute.")
    limit: int = Field(
        USUAL_LIMIT, ge=1, le=10**9, description="On the samples that it contributes."
    )

    @model_validator(mode="after")
    def _has_labels(self) -> Self:
        if self.scope == "contribute" and not self.labels:
            raise InputError("a contribute key needs the labels that it may add")
        return self


class Link(BaseModel):
    link: str = Field(min_length=1, max_length=500, pattern=r"^[!-~]+$")


class Naming(BaseModel):
    name: Name


class NewWorkspace(Naming):
    start: Start = Field("starter", description="`blank` answers only with its own labels.")


class Switch(BaseModel):
    workspace: str = Field(description="An id from `GET /workspaces`.")


class Entry(BaseModel):
    key: str
