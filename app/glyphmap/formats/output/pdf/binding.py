"""Join PDFs by appending, as the format's incremental updates allow.

Only one part is ever in memory, and all that need be known of the earlier ones is a few numbers. So
a browser can keep a stack of any size, and have the server make its PDF a file at a time.
"""

import io
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field
from pypdf import PdfReader
from pypdf.generic import IndirectObject

from glyphmap.formats.output.pdf.objects import as_pdf

_Count = Annotated[int, Field(gt=0, lt=10**10)]


class Binding(BaseModel, frozen=True):
    length: _Count
    """Of the PDF so far, in bytes."""
    table: _Count
    """Where its last table of objects begins."""
    size: _Count
    """The next object's number."""
    catalog: _Count
    tree: _Count
    pages: tuple[_Count, ...]

    @classmethod
    def of(cls, part: bytes) -> Self:
        reader: Any = PdfReader(io.BytesIO(part))
        return cls(
            length=len(part),
            table=int(part[-100:].rpartition(b"startxref")[2].split()[0]),
            size=reader.trailer["/Size"],
            catalog=reader.trailer.raw_get("/Root").idnum,
            tree=reader.root_object.raw_get("/Pages").idnum,
            pages=tuple(kid.idnum for kid in reader.root_object["/Pages"]["/Kids"]),
        )

    def extended(self, part: bytes) -> tuple[Self, bytes]:
        """With the part's pages at its end; and the bytes to append."""
        own, reader = Binding.of(part), PdfReader(io.BytesIO(part))
        renumbered = {number: number + self.size - 1 for number in reader.xref[0]}
        objects: dict[int, Any] = {new: reader.get_object(old) for old, new in renumbered.items()}
        renumbered[own.tree] = self.tree
        for found in objects.values():
            _renumber(found, renumbered)
        pages = (*self.pages, *(renumbered[page] for page in own.pages))
        kids = list(map(_reference, pages))
        objects[self.tree] = as_pdf({"Type": "Pages", "Kids": kids, "Count": len(kids)})

        file, entries = io.BytesIO(), []
        for number, found in sorted(objects.items()):
            entries.append(f"{number} 1\n{self.length + file.tell():010} 00000 n \n")
            file.write(f"{number} 0 obj\n".encode())
            found.write_to_stream(file)
            file.write(b"\nendobj\n")
        table, size = self.length + file.tell(), self.size + own.size - 1
        file.write(f"xref\n0 1\n0000000000 65535 f \n{''.join(entries)}trailer\n".encode())
        trailer = {"Size": size, "Root": _reference(self.catalog), "Prev": self.table}
        as_pdf(trailer).write_to_stream(file)
        file.write(f"\nstartxref\n{table}\n%%EOF\n".encode())
        grown = {"length": self.length + file.tell(), "table": table, "size": size, "pages": pages}
        return self.model_copy(update=grown), file.getvalue()


def bound(earlier: Binding | None, part: bytes) -> tuple[Binding, bytes]:
    """The first part stands as it is."""
    return earlier.extended(part) if earlier else (Binding.of(part), part)


def _reference(number: int) -> IndirectObject:
    return IndirectObject(number, 0, None)


def _renumber(value: Any, numbers: dict[int, int]) -> None:
    if isinstance(value, IndirectObject):
        value.idnum = numbers.get(value.idnum, 0)
    elif isinstance(value, dict | list):
        for inner in dict.values(value) if isinstance(value, dict) else value:
            _renumber(inner, numbers)
