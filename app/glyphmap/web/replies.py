"""What the API gives. The tests hold real replies to these shapes."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from glyphmap.reading.text import Kind
from glyphmap.recognition.settings import Start
from glyphmap.workspace.keys import Scope
from glyphmap.workspace.runs import State

Strokes = list[list[Annotated[list[float], Field(min_length=2, max_length=2)]]]
Box = Annotated[list[float], Field(min_length=4, max_length=4)]


class Problem(BaseModel):
    code: str
    message: str


class Failure(BaseModel):
    error: Problem


class Candidate(BaseModel):
    label: str
    confidence: float = Field(ge=0, le=1)


class Guess(Candidate):
    unsure: bool
    candidates: list[Candidate]


class Pattern(BaseModel):
    channels: list[str]
    values: list[list[list[float]]] = Field(description="By channel, row and column.")


class Receptor(BaseModel):
    line: Box
    active: bool


class Explanation(BaseModel):
    method: str
    input: Pattern | None = None
    winner: Pattern | None = None
    neurons: list[int] | None = Field(None, description="The nearest one of each candidate.")
    rival: Pattern | None = Field(
        None, description="The first of `neurons` that is not the winner."
    )
    leanings: Pattern | None = Field(None, description="For the winner, or below 0 for the rival.")
    travel: Pattern | None = Field(None, description="Which way the pen went, if that counted.")
    receptors: list[Receptor] | None = None
    strokes: Strokes | None = Field(
        None, description="For a file: its ink, or a picture's centre lines."
    )


class Answer(Guess):
    neuron: int | None
    crop: Box = Field(description="Left, top, right, bottom, in the caller's units.")
    grid: list[str]
    twin: str | None = Field(None, description="A label that it cannot tell from this one.")
    explain: Explanation | None = None


class Character(Guess):
    box: Box
    strokes: list[int]
    before: str = Field(
        description="Nothing, a space, a line break, or a form feed for each page turned."
    )
    ink: Strokes | None = Field(None, description="With `explain`: strokes that can be taught.")
    whole: bool | None = Field(None, description="With `explain`: false for a slice of joined ink.")


class Word(BaseModel):
    text: str
    confidence: float = Field(ge=0, le=1)
    unsure: bool
    alternatives: list[str] = Field(description="The best first, which is `text`.")
    box: Box
    strokes: list[int]
    line: int = Field(description="An index into `lines`.")


class Line(BaseModel):
    text: str
    box: Box
    baseline: list[tuple[float, float]] = Field(description="Points, from its start to its end.")
    page: int
    turns: int | None = Field(None, description="With `teachable`: those that set it upright.")
    ink: dict[str, Strokes | str] | None = Field(None, description="With `teachable`.")


class LeftOut(BaseModel):
    kind: Kind
    box: Box
    page: int
    strokes: list[int] = Field(description="They are in no word.")


class Text(BaseModel):
    text: str
    characters: list[Character]
    words: list[Word]
    lines: list[Line]
    left_out: list[LeftOut]
    notes: list[str] | None = Field(None, description="What was left out of a file, if anything.")


class Restored(BaseModel):
    label: str
    noisy: list[str]
    restored: list[str]


class Created(BaseModel):
    id: int


class Added(Created):
    receipt: str | None = Field(None, description="For a contributor, to take it back with.")


class Sample(Created):
    author: str | None = None
    label: str
    strokes: Strokes | None = None
    picture: str | None = None
    grid: list[str] | None = None


class Samples(BaseModel):
    samples: list[Sample]
    total: int
    next: int | None


class Suspect(Sample):
    looks_like: str


class Suspects(BaseModel):
    samples: list[Suspect]


class TaughtLines(Created):
    ids: list[int] = Field(description="Of every line that was found. `id` is the first.")
    doubtful: bool = Field(description="Whether the text of any is plainly not its ink.")
    left_out: list[str] = Field(description="The text's lines for which no writing was found.")
    without_text: int = Field(description="How many lines of the writing got no text.")


class TaughtLine(Created):
    text: str
    doubtful: bool
    strokes: Strokes | None = None
    picture: str | None = Field(None, description="A PNG in base64.")


class Lines(BaseModel):
    lines: list[TaughtLine]
    total: int
    next: int | None


class Gain(BaseModel):
    words: int = Field(description="In lines that the hand had not yet learned from.")
    wrong_before: int
    wrong_after: int


class Hand(BaseModel):
    id: str = Field(description="Each new hand has another.")
    in_use: bool
    imported: bool = Field(description="It came without its lines.")
    outdated: bool = Field(description="Its lines or the shipped network have changed since.")
    gain: Gain | None


class HandAndLines(BaseModel):
    lines: int
    doubtful: int
    new: int = Field(description="The lines that no adaptation has seen.")
    hand: Hand | None


class Run(BaseModel):
    id: str | None
    state: State
    message: str
    options: dict[str, Any] | None


class Adaptation(Run):
    progress: float = Field(ge=0, le=1)
    gain: Gain | None


class Phase(BaseModel):
    after_epoch: int
    measure: str


class Training(Run):
    epoch: int
    error: float | None
    best_error: float | None
    history: list[float]
    phases: list[Phase]
    traced: float = Field(description="The share of its pictures that is ready, before epoch 1.")
    has_preview: bool = Field(description="Whether training/map.png shows the new map.")


class Tally(BaseModel):
    total: int
    correct: int
    accuracy: float


class Confusion(BaseModel):
    label: str
    read_as: str
    count: int


class Score(Tally):
    method: str
    labels: dict[str, Tally]
    confusions: list[Confusion]
    authors: dict[str, Tally]
    untested: list[str]
    draw_more: list[str]


class Validation(Run):
    result: Score | None


class Trial(Tally):
    method: str
    seconds: float


class Comparison(Run):
    trials: list[Trial]


class Answers(BaseModel):
    answers: list[Answer]


class Neuron(BaseModel):
    label: str | None
    grid: list[str]
    height: float = Field(description="The U-matrix: the mean distance to its neighbours.")
    hits: int
    samples: list[int]


class Map(BaseModel):
    method: str
    rows: int
    columns: int
    drawn_columns: int
    measured: int
    quantisation_error: float | None
    topographic_error: float | None
    neurons: list[Neuron] = Field(description="The lattice row by row, then the newest samples.")


class Tile(BaseModel):
    label: str | None
    height: float
    portrait: int | None = Field(None, description="An index into `portraits`.")
    shades: list[str] | None = Field(None, description="Or else its weights, as rows of 0 to 9.")


class Atlas(BaseModel):
    edition: str
    colours: dict[str, str]
    columns: int
    portraits: list[str] = Field(description="SVG paths in a square of 40.")
    neurons: list[Tile]


class NeuronInFull(BaseModel):
    labels: list[str] = Field(description="Its name, and then others that it answers for.")
    weights: Pattern
    hits: int
    samples: list[Sample] = Field(description="The newest of those that it wins.")


class LessonFrame(BaseModel):
    step: int
    radius: float
    rate: float
    sample: int | None
    winner: int | None
    weights: str = Field(description="A byte of ink for each pixel of each neuron, in base64.")
    labels: list[str]
    quantisation_error: float
    topographic_error: float


class Lesson(BaseModel):
    side: int
    pixels: int = Field(description="A picture has this many each way.")
    labels: list[str]
    samples: str = Field(description="As a frame's `weights`.")
    frames: list[LessonFrame]


class Landing(BaseModel):
    input: str
    winners: list[int]


class LabelCount(BaseModel):
    label: str
    count: int
    grids: int


class MapLayout(BaseModel):
    edition: str = Field(description="Changes with the lattice, not with the lessons beside it.")
    starter_neurons: int
    has_neighbours: bool
    neurons: int
    lessons: int
    drawn_columns: int


class ActiveModel(BaseModel):
    method: str
    labels: list[str]
    sets: list[str] = Field(description="Those of which it knows any label.")
    has_starter: bool = Field(description="Whether it is the starter map, or grew from it.")
    directed: list[str] = Field(description="The labels for which the pen's direction counts.")
    twins: list[list[str]] = Field(description="Pairs of labels that it cannot tell apart.")
    trained: bool
    outdated: bool
    damaged: bool
    map: MapLayout | None


class KeptModel(Created):
    method: str
    active: bool


class AuthorCount(BaseModel):
    author: str
    count: int


class HeldWorkspace(BaseModel):
    id: str
    name: str


class Workspaces(BaseModel):
    workspaces: list[HeldWorkspace]


class Workspace(BaseModel):
    name: str
    start: Start = Field(description="What answers while no model is trained.")
    revision: str
    samples: int
    labels: list[LabelCount]
    authors: list[AuthorCount]
    model: ActiveModel
    models: list[KeptModel]
    can_go_back: bool
    starter_labels: list[str]
    switched_off: list[str]
    training_settings: list[dict[str, Any]]


class Vocabulary(BaseModel):
    words: list[str]


class Imported(BaseModel):
    imported: int
    skipped: int
    models: int
    notes: list[str]


class Import(Run):
    read: int = Field(description="How many samples are ready to be stored.")
    total: int | None
    result: Imported | None


class NewKey(BaseModel):
    id: str
    key: str


class Key(BaseModel):
    id: str
    scope: Scope
    name: str
    created_at: float
    labels: list[str] | None = None
    limit: int | None = None


class Contribution(BaseModel):
    name: str
    labels: list[str]


class QrCode(BaseModel):
    rows: list[str] = Field(description="1 for a dark square. Leave a light margin of four.")


class Keys(BaseModel):
    keys: list[Key]
