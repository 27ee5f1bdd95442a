"""Write objects as one section of a PDF: the first, or an incremental update to earlier ones.

Only what is referred to gets written, so whatever has been cut loose is gone from the file.
"""

import copy
import io
from typing import Annotated, Any

from pydantic import Field
from pypdf.generic import ArrayObject, IndirectObject, NullObject, StreamObject

from glyphmap.formats.output.pdf.objects import Indirect, as_pdf, resolved

Number = Annotated[int, Field(gt=0, lt=10**10)]
"""Of an object, or of a byte in the file, as a table of objects can hold it."""
# The comment's high bytes tell programs that the file is not text.
_HEADER = b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"


def reference(number: int) -> IndirectObject:
    """To an object that has its number in the file already."""
    return IndirectObject(number, 0, None)


class Update:
    def __init__(self, start: int, size: int):
        """It follows the file's first `start` bytes, and numbers its objects from `size`."""
        self.size, self._start = size, start
        self._places: dict[int, int] = {}
        self._objects: list[tuple[int, Any]] = []
        self._numbers: dict[int, int] = {}

    def add(self, value: Any) -> int:
        """The number of the value, or of what it refers to. It may change until it is written."""
        if isinstance(value, IndirectObject) and value.pdf is None:
            return value.idnum
        found = value.get_object() if isinstance(value, IndirectObject | Indirect) else value
        if id(found) not in self._numbers:
            self._numbers[id(found)] = self.size
            self._objects.append((self.size, found))
            self.size += 1
        return self._numbers[id(found)]

    def replace(self, number: int, value: Any) -> None:
        """Supersede an object of an earlier section."""
        self._objects.append((number, value))

    def body(self) -> bytes:
        """All the objects. Nothing may be added after this."""
        file = io.BytesIO()
        file.write(b"" if self._start else _HEADER)
        for number, value in self._objects:  # the list grows by what each object refers to
            self._places[number] = self._start + file.tell()
            file.write(f"{number} 0 obj\n".encode())
            self._numbered(as_pdf(value)).write_to_stream(file)
            file.write(b"\nendobj\n")
        return file.getvalue()

    def table(self, place: int, trailer: dict[str, Any]) -> bytes:
        """What follows the body, at that place in the file."""
        rows = [
            # A first table must be one run of numbers, where an update's may have gaps.
            (f"{number} 1\n" if self._start else "") + f"{offset:010} 00000 n \n"
            for number, offset in sorted(self._places.items())
        ]
        file, first_run = io.BytesIO(), 1 if self._start else self.size
        file.write(f"xref\n0 {first_run}\n0000000000 65535 f \n{''.join(rows)}trailer\n".encode())
        as_pdf(trailer | {"Size": self.size}).write_to_stream(file)
        file.write(f"\nstartxref\n{place}\n%%EOF\n".encode())
        return file.getvalue()

    def _numbered(self, value: Any) -> Any:
        """A copy in which every reference has its number in this file."""
        if isinstance(value, list):
            return ArrayObject(map(self._inner, value))
        if isinstance(value, dict):
            numbered = copy.copy(value)  # which keeps a stream's data as it is encoded
            numbered.update({key: self._inner(inner) for key, inner in dict.items(value)})
            return numbered
        return value

    def _inner(self, value: Any) -> Any:
        if isinstance(value, IndirectObject) and value.pdf is None:
            return value
        if not isinstance(value, IndirectObject | Indirect | StreamObject):
            return self._numbered(value)
        found = resolved(value)
        if isinstance(found, dict | list):
            return reference(self.add(found))
        return NullObject() if found is None else found
