"""What reading a file gives, and what writing one gives."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Literal, Self, get_args

from glyphmap.errors import InputError, LimitError, counted, located, quoted
from glyphmap.ink.drawing import Drawing, check_points
from glyphmap.ink.notebook import Notebook
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.paper.character.pixels import Pixels
from glyphmap.reading.hand.stored import Gain
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.reading.language.vocabulary import parse_words
from glyphmap.recognition.labels import LONGEST_LABEL, parse_label
from glyphmap.recognition.methods.som import untrained_map
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Glyph, Sample, as_drawing
from glyphmap.recognition.settings import Start
from glyphmap.recognition.ways import newest_examples

LabelSource = Literal["names", "folders", "table"]
_MOST_LABELS_TOLD = 12


@dataclass(frozen=True)
class Record:
    """One character or text in a file. It need not have a label until it is used as a sample."""

    place: str
    """For messages: the file, and the line if it has lines."""
    label: Any
    ink: Glyph | Pixels | Notebook | bytes
    """Bytes are a picture file, which may turn out to be a character or a page."""
    author: str | None = None

    def glyph(self, limits: Limits) -> Glyph:
        with located(self.place):
            match self.ink:
                case bytes():
                    return Picture.open(self.ink, limits)
                case Pixels():
                    return self.ink.picture()
                case Notebook():
                    raise InputError("this is a text, not one character")
                case Drawing():
                    check_points(
                        len(self.ink.points), limits.max_character_points, "max_character_points"
                    )
            return self.ink

    def text(self) -> Drawing | Notebook | bytes:
        """As `read` takes it."""
        if isinstance(self.ink, Drawing | Notebook | bytes):
            return self.ink
        with located(self.place):
            glyph = self.ink.picture() if isinstance(self.ink, Pixels) else self.ink
            return Notebook((as_drawing(glyph),), is_traced=True)

    def sample(self, limits: Limits) -> Sample:
        with located(self.place):
            if self.label is None:
                raise InputError(
                    "a sample needs a label: give it one in the file, name the file as in A_01, or "
                    "put it in a folder named after it"
                )
            label = parse_label(self.label)
        return Sample(label, self.glyph(limits), author=self.author)


def as_label(value: Any) -> Any:
    """Programs that collect digits often write the label as a number."""
    return str(value) if type(value) is int else value


@dataclass(frozen=True)
class KeptModel:
    model: Model
    trained_on: int | None = None
    """How many of the file's first samples the weights have seen, if it came with any."""
    outdated: bool = False


@dataclass(frozen=True)
class KeptLine:
    line: TaughtLine
    doubtful: bool = False
    learned: bool = False
    """Whether the hand that it is kept with has seen it."""


@dataclass(frozen=True)
class KeptHand:
    data: bytes
    origin: str
    in_use: bool = True
    imported: bool = False
    """It came without its lines, so it cannot be made again."""
    outdated: bool = False
    gain: Gain | None = None


@dataclass(frozen=True)
class Wanted:
    """What a reader needs to know besides the file."""

    limits: Limits = DEFAULT_LIMITS
    only: str | None = None
    """The sets of characters to take from a font."""
    labels: tuple[str, ...] = ()
    """More characters to take from a font."""
    as_text: bool = False
    """Whether records are whole texts rather than characters."""
    needs_labels: bool = True
    labels_from: LabelSource | None = None
    """Where pictures get their labels, if it is not to be worked out."""
    label_column: str | None = None
    transposed: bool | None = None
    """Whether to swap the rows and columns of pixels, if it is not to be worked out."""
    replace_hand: bool = False
    """Whether a hand among the files may take the place of one that cannot be made again."""

    def __post_init__(self) -> None:
        if self.labels_from not in (None, *get_args(LabelSource)):
            sources = ", ".join(get_args(LabelSource))
            raise InputError(
                f"labels_from must be one of {sources}, not {quoted(self.labels_from)}"
            )

    @property
    def max_points(self) -> int:
        return self.limits.max_text_points if self.as_text else self.limits.max_character_points


@dataclass(frozen=True, eq=False)
class Contents:
    limits: Limits
    records: tuple[Record, ...] = ()
    models: tuple[KeptModel, ...] = ()
    """In the order that they were used, the active one last."""
    workspace: "WorkspaceSettings | None" = None
    notes: tuple[str, ...] = ()
    lines: tuple[KeptLine, ...] = ()
    hand: KeptHand | None = None

    @classmethod
    def of(cls, records: Iterable[Record], limits: Limits) -> Self:
        """It stops taking records at the limit, so that a huge file is refused quickly."""
        taken = tuple(islice(records, limits.max_samples + 1))
        _check_count(taken, limits)
        return cls(limits, taken)

    @classmethod
    def joined(cls, parts: Iterable[Self], limits: Limits) -> Self:
        """Weights have seen only the first samples, so the last workspace's samples come first."""
        read, count = [], 0
        for part in parts:
            read.append(part)
            if (count := count + len(part.records)) > limits.max_samples:
                _check_count([record for one in read for record in one.records], limits)
        main = next((part for part in reversed(read) if part.workspace), None)
        ordered = sorted(read, key=lambda part: part is not main)
        models = tuple(
            kept if part is main or kept.trained_on is None else KeptModel(kept.model, 0, True)
            for part in read
            for kept in part.models
        )
        settings = main.workspace if main else None
        if main and settings and any(part.models for part in read[read.index(main) + 1 :]):
            settings = replace(settings, uses_starter=False)
        if settings:
            words = (word for part in read if part.workspace for word in part.workspace.vocabulary)
            settings = replace(settings, vocabulary=tuple(parse_words(set(words))))
        records = tuple(record for part in ordered for record in part.records)
        notes = tuple(note for part in read for note in part.notes)
        handed = next((part for part in reversed(read) if part.hand), None)
        lines = tuple(
            kept if part is handed else replace(kept, learned=False)
            for part in read
            for kept in part.lines
        )
        return cls(limits, records, models, settings, notes, lines, handed.hand if handed else None)

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def understood(self, noun: str, source: str) -> Self:
        """With a note of how many records there are, their labels, and where those came from."""
        labels = sorted({r.label[:LONGEST_LABEL] for r in self.records if isinstance(r.label, str)})
        shown = ", ".join(labels[:_MOST_LABELS_TOLD])
        if len(labels) > _MOST_LABELS_TOLD:
            shown += f" and {len(labels) - _MOST_LABELS_TOLD:,} more"
        note = f"{counted(len(self.records), noun)}, labels from {source}: {shown}"
        return self.noting(f"{note}.") if labels else self

    @property
    def is_one_without_label(self) -> bool:
        return len(self.records) == 1 and self.records[0].label is None

    def samples(self) -> list[Sample]:
        return [record.sample(self.limits) for record in self.records]

    def answering_model(self) -> Model | None:
        """The model that was read; for a workspace, the one that answers there."""
        if self.workspace is None:
            model = self.models[-1].model if self.models else None
        else:
            uses_starter = self.workspace.uses_starter or not self.models
            untrained = KeptModel(untrained_map(self.workspace.start), 0)
            active, samples = untrained if uses_starter else self.models[-1], self.samples()
            seen = samples[: active.trained_on or 0]
            model = active.model.with_lessons(
                samples[len(seen) :],
                self.workspace.switched_off,
                lambda labels: newest_examples(seen, labels),
            )
        return (
            replace(model, hand=self.hand.data)
            if model and self.hand and self.hand.in_use
            else model
        )


@dataclass(frozen=True)
class WorkspaceSettings:
    training: dict[str, dict[str, Any]]
    """Each method's settings as last used, the most recent method last."""
    switched_off: list[str]
    uses_starter: bool
    vocabulary: tuple[str, ...] = ()
    name: str = ""
    start: Start = "starter"
    """What answers while no model is trained."""


@dataclass(frozen=True)
class Written:
    data: bytes
    losses: tuple[str, ...] = ()
    """What the format could not keep, in sentences for the user."""


def _check_count(records: Sequence[Record], limits: Limits) -> None:
    if len(records) > limits.max_samples:
        place = records[limits.max_samples].place
        raise LimitError(
            f"{place}: the limit is {limits.max_samples:,} samples", setting="max_samples"
        )
