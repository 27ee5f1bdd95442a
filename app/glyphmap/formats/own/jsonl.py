"""JSON Lines, and JSON: a record, a list of records, or the API's list of samples."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from glyphmap.errors import InputError, counted, located, quoted
from glyphmap.formats.shared.contents import Contents, Record, Wanted, Written, as_label
from glyphmap.formats.shared.file import File
from glyphmap.recognition.labels import parse_name
from glyphmap.recognition.sample import Sample, glyph_record, parse_glyph

_BREAKS = re.compile(r"[\t-\r\x1c-\x1f\x85\u2028\u2029]+")


def holds(file: File) -> bool:
    return file.first_has("strokes", "picture", "grid", "samples")


def read(file: File, wanted: Wanted) -> Contents:
    faults: list[str] = []
    contents = Contents.of(_records(file, wanted, faults), wanted.limits)
    note = f"Left out the author of {counted(len(faults), 'sample')}. The first is in"
    return contents.noting(f"{note} {faults[0]}.") if faults else contents


def _records(file: File, wanted: Wanted, faults: list[str]) -> Iterator[Record]:
    """`faults` gains the place and the cause for each author that is no name."""
    limits = wanted.limits.model_copy(update={"max_character_points": wanted.max_points})
    for line, value in file.values():
        place = f"{file.name}, line {line}"
        listed = value.get("samples") if isinstance(value, dict) else None
        for record in listed if isinstance(listed, list) else [value]:
            with located(place):
                if not isinstance(record, dict):
                    raise InputError(
                        f'expected {{"label": …, "strokes": …}}, found {quoted(record)}'
                    )
                glyph = parse_glyph(record, limits)
            try:
                author = _author(record.get("author"))
            except InputError as fault:  # other programs' files have this key too, for anything
                author = None
                faults.append(f"{place}: {fault}")
            yield Record(place, as_label(record.get("label")), glyph, author)


def _author(value: Any) -> str | None:
    """A name from a spreadsheet's cell may have tabs and line breaks, which become spaces."""
    name = _BREAKS.sub(" ", value).strip() if isinstance(value, str) else as_label(value)
    return None if name in (None, "") else parse_name(name)


def write(samples: Sequence[Sample]) -> Written:
    records = (
        {key: text for key, text in (("label", sample.label), ("author", sample.author)) if text}
        | glyph_record(sample.glyph)
        for sample in samples
    )
    lines = (json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records)
    return Written("".join(f"{line}\n" for line in lines).encode())
