"""JSON Lines, and JSON: a record, a list of records, or the API's list of samples."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from glyphmap.errors import InputError, located, quoted
from glyphmap.formats.shared.contents import Contents, Record, Wanted, Written, as_label
from glyphmap.formats.shared.file import File
from glyphmap.recognition.labels import parse_name
from glyphmap.recognition.sample import Sample, glyph_record, parse_glyph


def holds(file: File) -> bool:
    return file.first_has("strokes", "picture", "grid", "samples")


def read(file: File, wanted: Wanted) -> Contents:
    return Contents.of(_records(file, wanted), wanted.limits)


def _records(file: File, wanted: Wanted) -> Iterator[Record]:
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
            yield Record(place, as_label(record.get("label")), glyph, _author(record))


def _author(record: dict[str, Any]) -> str | None:
    """Other programs' files have this key too, with anything in it."""
    try:
        return parse_name(as_label(record.get("author")))
    except InputError:
        return None


def write(samples: Sequence[Sample]) -> Written:
    records = (
        {key: text for key, text in (("label", sample.label), ("author", sample.author)) if text}
        | glyph_record(sample.glyph)
        for sample in samples
    )
    lines = (json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records)
    return Written("".join(f"{line}\n" for line in lines).encode())
