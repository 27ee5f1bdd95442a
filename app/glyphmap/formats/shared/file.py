"""A file as the readers see it: its bytes, its text, and enough of its start to tell it by."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from glyphmap.errors import InputError, located
from glyphmap.formats.shared import json_values, text
from glyphmap.limits import Limits

_ROOT_TAG = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", re.DOTALL)


@dataclass(eq=False)
class File:
    name: str
    """For messages, with that of any folder or ZIP that it is in."""
    data: bytes
    limits: Limits
    path: PurePosixPath = field(default_factory=PurePosixPath)
    """Within its folder or ZIP. It gives labels, and is never opened."""
    others: Sequence["File"] = ()
    """The files that came with it, and itself."""

    @cached_property
    def decoded(self) -> tuple[str, bool]:
        """The text, and whether its encoding had to be guessed."""
        with located(self.name):
            return text.decode(self.data)

    @property
    def text(self) -> str:
        return self.decoded[0]

    @cached_property
    def start(self) -> str:
        """Of the text, from its first mark. It is empty if the file is not text."""
        with suppress(InputError):
            return self.text[:200_000].lstrip()
        return ""

    @property
    def is_json(self) -> bool:
        return self._opens_with(("{", "["))

    @cached_property
    def root_tag(self) -> str | None:
        """Of XML, without its namespace."""
        tags = (match[1] for match in _ROOT_TAG.finditer(self.start))
        return next(filter(None, tags), None) if self._opens_with(("<",)) else None

    @cached_property
    def first_value(self) -> Any:
        """Of JSON Lines or a JSON list, or else the whole of the JSON. None if it has none."""
        with suppress(InputError, StopIteration):
            return next(self.values())[1] if self.is_json else None
        return None

    def first_has(self, *keys: str) -> bool:
        """Whether the first value is an object with any of these."""
        return isinstance(self.first_value, dict) and not self.first_value.keys().isdisjoint(keys)

    def values(self) -> json_values.Values:
        return json_values.values(self.text, self.name, self.limits.max_json_bytes)

    def _opens_with(self, brackets: tuple[str, ...]) -> bool:
        # In sample.dat and in a table any character can be a label, brackets too.
        return self.start.startswith(brackets) and self.start[1:200].lstrip()[:1] not in (*":,;",)
