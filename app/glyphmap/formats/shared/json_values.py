"""The values of JSON Lines or of a JSON list, one at a time and each within a limit."""

import json
import re
from collections.abc import Iterator
from typing import Any

from glyphmap.errors import InputError, LimitError
from glyphmap.limits import megabytes

Values = Iterator[tuple[int, Any]]
_BETWEEN_RECORDS = re.compile(r"[\s,]*")


def values(text: str, name: str, largest: int) -> Values:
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
            # An indented value has many lines. In JSON Lines, a cut-off one runs into the next.
            if window.startswith(("{\n", "[\n"), start):
                line += window.count("\n", start, error.pos)
            cause = error.msg.lower().removesuffix(" at").removesuffix(" starting")
            raise InputError(f"{name}, line {line}: not valid JSON ({cause})") from None
        except (RecursionError, ValueError):
            raise InputError(
                f"{name}, line {line}: too deeply nested, or a number is too long"
            ) from None
        if end - start > largest:
            raise _too_large(name, line, largest)
        position = window_start + end
        yield line, value


def _too_large(name: str, line: int, largest: int) -> LimitError:
    return LimitError(
        f"{name}, line {line}: the limit is {megabytes(largest)} a record", setting="max_json_bytes"
    )
