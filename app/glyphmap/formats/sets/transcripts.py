"""A picture's text, beside it in NAME.gt.txt, as kraken and tesstrain keep them."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TypeVar

from glyphmap.formats.shared.file import File

_SUFFIX = ".gt.txt"
_Path = TypeVar("_Path", bound=PurePath)


def is_one(file: File) -> bool:
    return file.path.name.lower().endswith(_SUFFIX)


def places_for(path: _Path) -> Iterator[_Path]:
    """Those programs also give a picture two endings, as in NAME.bin.png."""
    if path.name:
        for stem in dict.fromkeys((path.stem, path.name, PurePath(path.stem).stem)):
            yield path.with_name(stem + _SUFFIX)


def found_for(files: Sequence[File], spare: Sequence[File]) -> dict[File, File]:
    by_path = {str(file.path).lower(): file for file in spare if is_one(file)}
    candidates = (
        (file, by_path.get(str(p).lower())) for file in files for p in places_for(file.path)
    )
    return {file: text for file, text in reversed(list(candidates)) if text}
