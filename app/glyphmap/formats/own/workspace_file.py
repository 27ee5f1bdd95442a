"""A whole workspace as a ZIP: workspace.json, the samples, the lines, the models and the hand.

Its documents are added and taken out by `workspace_documents`.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pydantic import BaseModel, Field, NonNegativeInt

from glyphmap.errors import InputError, LimitError, counted, located, plain_validation
from glyphmap.formats.own import jsonl
from glyphmap.formats.shared import text
from glyphmap.formats.shared.bundles import zipped
from glyphmap.formats.shared.contents import (
    Contents,
    KeptHand,
    KeptLine,
    KeptModel,
    Wanted,
    WorkspaceSettings,
    Written,
)
from glyphmap.formats.shared.file import File
from glyphmap.limits import MEGABYTE
from glyphmap.reading.hand.stored import Gain, Hand
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.reading.language.vocabulary import parse_words
from glyphmap.recognition import archive
from glyphmap.recognition.labels import parse_label, parse_name
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.sample import Sample
from glyphmap.recognition.settings import Start
from glyphmap.recognition.training import Recipe

FORMAT_VERSION = 5
INDEX = "workspace.json"
_SAMPLES = "samples.jsonl"
_LINES, _HAND = "lines.jsonl", "hand.npz"
_SINCE = {"lines": 3, "hand": 3, "name": 4, "start": 4, "documents": 5}
_NO_RULE = "direction", "auto"
_ROOM_FOR_MODEL = 20 * MEGABYTE


class _Versioned(BaseModel):
    format_version: Any


class _Counted(BaseModel):
    documents: NonNegativeInt = 0


class _ModelEntry(BaseModel):
    file: str
    trained_on: NonNegativeInt
    outdated: bool


class _HandEntry(BaseModel):
    in_use: bool
    imported: bool
    outdated: bool
    gain: Gain | None


class _Index(_Counted, _Versioned):
    training: dict[str, dict[str, Any]]
    switched_off: list[str] = Field(max_length=1000)
    uses_starter: bool
    models: list[_ModelEntry] = Field(max_length=len(METHODS) + 2)
    vocabulary: list[str] = []
    lines: NonNegativeInt = 0
    hand: _HandEntry | None = None
    name: str = ""
    start: Start = "starter"


def document_count(index: bytes) -> int:
    with plain_validation():
        return _Counted.model_validate_json(text.decode(index)[0]).documents


def read(files: Mapping[str, bytes], name: str, wanted: Wanted) -> Contents:
    with located(f"{name}: {INDEX}"), plain_validation():
        source = text.decode(files[INDEX])[0]
        archive.check_format_version(
            _Versioned.model_validate_json(source).format_version, FORMAT_VERSION
        )
        index = _Index.model_validate_json(source)
        training = {
            method: Recipe.parse(settings | {"method": method}).settings.model_dump()
            for method, settings in index.training.items()
        }
        switched_off = [parse_label(label) for label in index.switched_off]
        vocabulary = tuple(parse_words(index.vocabulary))
        own_name = index.name and parse_name(index.name)
        needed = {_SAMPLES, *(entry.file for entry in index.models)}
        needed |= {file for file, has in ((_LINES, index.lines), (_HAND, index.hand)) if has}
        if missing := needed - set(files):
            raise InputError(f"the file {min(missing)} is missing")
    contents = jsonl.read(File(f"{name}: {_SAMPLES}", files[_SAMPLES], wanted.limits), wanted)
    # Models are archives themselves, so they share the limit between them.
    share = max(wanted.limits.max_import_bytes // max(len(index.models), 1), _ROOM_FOR_MODEL)
    limits = wanted.limits.model_copy(update={"max_import_bytes": share})
    models = []
    for entry in index.models:
        with located(f"{name}: {entry.file}"):
            model = archive.unpack(files[entry.file], METHODS, limits)
        models.append(KeptModel(model, entry.trained_on, entry.outdated))
    settings = WorkspaceSettings(
        training, switched_off, index.uses_starter, vocabulary, own_name, index.start
    )
    lines: tuple[KeptLine, ...] = ()
    hand = None
    if index.lines:
        lines = _read_lines(File(f"{name}: {_LINES}", files[_LINES], wanted.limits), index.lines)
    if index.hand:
        with located(f"{name}: {_HAND}"):
            origin = Hand.unpack(files[_HAND], limits).origin
        hand = KeptHand(files[_HAND], origin, **dict(index.hand))
    if index.documents:
        left_out = counted(index.documents, "document")
        contents = contents.noting(
            f"Left out {left_out}, which only a server imports, from the file as it was exported."
        )
    return replace(contents, models=tuple(models), workspace=settings, lines=lines, hand=hand)


def _read_lines(file: File, count: int) -> tuple[KeptLine, ...]:
    if count > file.limits.max_lines:
        raise LimitError(
            f"{file.name}: the limit is {file.limits.max_lines:,} lines", setting="max_lines"
        )
    lines = []
    for number, record in islice(file.values(), count + 1):
        with located(f"{file.name}, line {number}"):
            line = TaughtLine.parse(record, file.limits)
        lines.append(KeptLine(line, record.get("doubtful") is True, record.get("learned") is True))
    if len(lines) != count:
        raise InputError(f"{file.name}: expected {counted(count, 'line')}, as {INDEX} says")
    return tuple(lines)


def _written_lines(lines: Sequence[KeptLine]) -> bytes:
    records = (k.line.record() | {"doubtful": k.doubtful, "learned": k.learned} for k in lines)
    rows = (json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records)
    return "".join(f"{row}\n" for row in rows).encode()


def write(
    samples: Sequence[Sample],
    models: Sequence[KeptModel] = (),
    settings: WorkspaceSettings | None = None,
    lines: Sequence[KeptLine] = (),
    hand: KeptHand | None = None,
    documents: int = 0,
) -> Written:
    """`documents` says how many will be added to it."""
    settings = settings or WorkspaceSettings({}, [], uses_starter=not models)
    named = {f"models/{n}-{kept.model.method}.npz": kept for n, kept in enumerate(models, 1)}
    # The oldest version that holds it all, so that earlier releases can open the file too.
    training = {
        method: {name: value for name, value in own.items() if (name, value) != _NO_RULE}
        for method, own in settings.training.items()
    }
    needs_fourth = (
        settings.name
        or settings.start != "starter"
        or any(sample.author for sample in samples)
        or any(kept.model.format_version > 2 for kept in models)
        or any(_NO_RULE[0] in own for own in training.values())
    )
    version = 4 if needs_fourth else 3 if lines or hand else 2 if settings.vocabulary else 1
    version = 5 if documents else version
    index = _Index(
        format_version=version,
        documents=documents,
        name=settings.name,
        start=settings.start,
        lines=len(lines),
        hand=_HandEntry.model_validate(hand, from_attributes=True) if hand else None,
        vocabulary=list(settings.vocabulary),
        training=training,
        switched_off=settings.switched_off,
        uses_starter=settings.uses_starter,
        models=[
            _ModelEntry(
                file=file,
                trained_on=kept.trained_on or 0,
                outdated=kept.outdated,
            )
            for file, kept in named.items()
        ],
    )
    listing = index.model_dump_json(
        indent=2, exclude={key for key, since in _SINCE.items() if version < since}
    )
    files = {INDEX: listing.encode(), _SAMPLES: jsonl.write(samples).data}
    if lines:
        files[_LINES] = _written_lines(lines)
    if hand:
        files[_HAND] = hand.data
    return Written(zipped(files | {file: archive.pack(kept.model) for file, kept in named.items()}))
