"""The file formats: a module for each, and the functions for use from Python."""

from os import PathLike
from pathlib import Path

from glyphmap.errors import InputError
from glyphmap.formats.reading import read_path
from glyphmap.formats.shared.contents import LabelSource, Wanted
from glyphmap.formats.writing import write_file
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.recognition.archive import pack
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Sample


def load(path: str | PathLike[str] | None = None, limits: Limits = DEFAULT_LIMITS) -> Model:
    """The model in a model or workspace file, or without a path the starter map."""
    return load_with_words(path, limits)[0]


def load_with_words(
    path: str | PathLike[str] | None, limits: Limits
) -> tuple[Model, tuple[str, ...]]:
    """As `load`, with a workspace's vocabulary."""
    if path is None:
        return starter_map(), ()
    contents = read_path(Path(path), Wanted(limits, needs_labels=False))
    if (model := contents.answering_model()) is None:
        raise InputError(f"{path}: this is not a Glyphmap model; `glyphmap train` makes one")
    return model, contents.workspace.vocabulary if contents.workspace else ()


def load_samples(
    path: str | PathLike[str],
    only: str | None = None,
    *,
    labels_from: LabelSource | None = None,
    label_column: str | None = None,
    transposed: bool | None = None,
) -> list[Sample]:
    """The samples in a file or folder of any format. `only` picks the characters of a font."""
    wanted = Wanted(
        only=only, labels_from=labels_from, label_column=label_column, transposed=transposed
    )
    return read_path(Path(path), wanted).samples()


def save(model: Model, path: str | PathLike[str]) -> None:
    write_file(Path(path), pack(model))
