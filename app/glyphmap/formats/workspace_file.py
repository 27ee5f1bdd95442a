"""A whole workspace as a ZIP: workspace.json, samples.jsonl and a file for each model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, Field, NonNegativeInt

from glyphmap.errors import InputError, located, plain_validation
from glyphmap.formats import jsonl, text
from glyphmap.formats.bundles import zipped
from glyphmap.formats.contents import Contents, KeptModel, Wanted, WorkspaceSettings, Written
from glyphmap.formats.file import File
from glyphmap.limits import MEGABYTE
from glyphmap.reading.language.vocabulary import parse_words
from glyphmap.recognition import archive
from glyphmap.recognition.labels import parse_label
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.sample import Sample
from glyphmap.recognition.training import Recipe

FORMAT_VERSION = 2
INDEX = "workspace.json"
_SAMPLES = "samples.jsonl"
_ROOM_FOR_MODEL = 20 * MEGABYTE


class _Versioned(BaseModel):
    format_version: Any


class _ModelEntry(BaseModel):
    file: str
    trained_on: NonNegativeInt
    outdated: bool


class _Index(_Versioned):
    training: dict[str, dict[str, Any]]
    switched_off: list[str] = Field(max_length=1000)
    uses_starter: bool
    models: list[_ModelEntry] = Field(max_length=len(METHODS) + 2)
    vocabulary: list[str] = []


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
        if missing := {_SAMPLES, *(entry.file for entry in index.models)} - set(files):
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
    settings = WorkspaceSettings(training, switched_off, index.uses_starter, vocabulary)
    return replace(contents, models=tuple(models), workspace=settings)


def write(
    samples: Sequence[Sample],
    models: Sequence[KeptModel] = (),
    settings: WorkspaceSettings | None = None,
) -> Written:
    settings = settings or WorkspaceSettings({}, [], uses_starter=not models)
    named = {f"models/{n}-{kept.model.method}.npz": kept for n, kept in enumerate(models, 1)}
    index = _Index(
        # Version 2 only adds the vocabulary. Without one, earlier releases can open the file too.
        format_version=FORMAT_VERSION if settings.vocabulary else 1,
        vocabulary=list(settings.vocabulary),
        training=settings.training,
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
    files = {INDEX: index.model_dump_json(indent=2).encode(), _SAMPLES: jsonl.write(samples).data}
    return Written(zipped(files | {file: archive.pack(kept.model) for file, kept in named.items()}))
