"""JSON Lines, and JSON: a record, a list of records, or the API's list of samples."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from glyphmap.errors import InputError, LimitError, located, quoted
from glyphmap.formats.contents import Contents, Record, Wanted, Written
from glyphmap.limits import megabytes
from glyphmap.recognition.sample import Sample, glyph_record, parse_glyph

_BETWEEN_RECORDS = re.compile(r"[\s,]*")


def read(text: str, name: str, wanted: Wanted) -> Contents:
    return Contents.of(_records(text, name, wanted), wanted.limits)


def _records(text: str, name: str, wanted: Wanted) -> Iterator[Record]:
    limits = wanted.limits.model_copy(update={"max_character_points": wanted.max_points})
    for line, value in _values(text, name, limits.max_json_bytes):
        place = f"{name}, line {line}"
        listed = value.get("samples") if isinstance(value, dict) else None
        for record in listed if isinstance(listed, list) else [value]:
            with located(place):
                if not isinstance(record, dict):
                    raise InputError(
                        f'expected {{"label": …, "strokes": …}}, found {quoted(record)}'
                    )
                glyph = parse_glyph(record, limits)
            label = record.get("label")
            # Programs that collect digits often write the label as a number.
            yield Record(place, str(label) if type(label) is int else label, glyph)


def _values(text: str, name: str, largest: int) -> Iterator[tuple[int, Any]]:
    """Each value with its line. They are parsed one by one, so that memory stays bounded."""
    text = text.rstrip()
    if text.lstrip().startswith("["):
        if not text.endswith("]"):
            raise InputError(f"{name}, line {text.count(chr(10)) + 1}: the list is never closed")
        text = text.replace("[", " ", 1)[:-1]
    decoder = json.JSONDecoder()
    window, window_start = "", 0
    position, line, counted_to = 0, 1, 0
    while (position := _BETWEEN_RECORDS.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line, counted_to = line + text.count("\n", counted_to, position), position
        # The decoder sees a little more than a record may hold, so a huge one stops it early.
        if not window or position - window_start > largest // 4:
            window, window_start = text[position : position + largest * 3 // 2], position
        start = position - window_start
        try:
            value, end = decoder.raw_decode(window, start)
        except json.JSONDecodeError as error:
            is_cut = window_start + len(window) < len(text) and error.msg.startswith("Unterminated")
            if is_cut or error.pos - start > largest:
                raise _too_large(name, line, largest) from None
            raise InputError(f"{name}, line {line}: not valid JSON ({error.msg.lower()})") from None
        except (RecursionError, ValueError):
            raise InputError(
                f"{name}, line {line}: too deeply nested, or a number is too long"
            ) from None
        if end - start > largest:
            raise _too_large(name, line, largest)
        position = window_start + end
        yield line, value


def _too_large(name: str, line: int, largest: int) -> LimitError:
    return LimitError(f"{name}, line {line}: the limit is {megabytes(largest)} a record")


def write(samples: Sequence[Sample]) -> Written:
    records = ({"label": sample.label, **glyph_record(sample.glyph)} for sample in samples)
    lines = (json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records)
    return Written("".join(f"{line}\n" for line in lines).encode())
