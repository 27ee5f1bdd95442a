"""Join PDFs by appending, as the format's incremental updates allow.

Only one part is ever in memory, and all that need be known of the earlier ones is some numbers. So
a document may have any size, and a client can have the server make a PDF a file at a time.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, Field

from glyphmap.formats.output.pdf.catalog import INFO, LISTS, SINGLES, TAGS, Belongings, Catalog
from glyphmap.formats.output.pdf.objects import array_at, as_pdf, at, resolved
from glyphmap.formats.output.pdf.update import Number, Update, reference

_DESCRIPTION = ("Title", "Author", "Subject", "Keywords")


@dataclass(frozen=True)
class Part:
    """Some pages of one file. Binding changes them, so a part is bound only once."""

    pages: Sequence[Any]
    belongings: Belongings = field(default_factory=Belongings)
    notes: Sequence[str] = ()
    """What was lost or replaced, in sentences."""


class Binding(BaseModel, frozen=True):
    length: Number
    """Of the PDF so far, in bytes."""
    table: Number
    """Where its last table of objects begins."""
    size: Number
    """The next object's number."""
    catalog: Number
    tree: Number
    pages: tuple[Number, ...]
    contents: Catalog = Catalog()
    identifier: Annotated[str, Field(pattern="^([0-9a-f]{2}){0,16}$")] = ""

    def as_json(self, longest: int) -> str:
        """To get within so many characters, it gives up adding to the catalog's longest lists."""
        binding = self
        while len(text := _ascii_json(binding)) > longest and binding.contents.items:
            binding = binding.model_copy(update={"contents": binding.contents.shortened()})
        return text


class Bound(NamedTuple):
    binding: Binding
    piece: bytes
    """To append to the earlier ones."""
    notes: list[str]


def bound(earlier: Binding | None, part: Part) -> Bound:
    update = Update(earlier.length, earlier.size) if earlier else Update(0, 1)
    root: dict[str, Any] = {}
    tree: dict[str, Any] = {"Type": "Pages"}
    if earlier:
        numbers, before, start = (earlier.catalog, earlier.tree), earlier.pages, earlier.length
        update.replace(earlier.catalog, root)
        update.replace(earlier.tree, tree)
    else:
        numbers, before, start = (update.add(root), update.add(tree)), (), 0
    pages = (*before, *map(update.add, part.pages))
    tree.update(Kids=list(map(reference, pages)), Count=len(pages))
    for page in part.pages:
        page.update(as_pdf({"Parent": reference(numbers[1])}))
    contents = earlier.contents if earlier else Catalog()
    contents, lost = contents.extended(part.belongings, len(before), update)
    root.update(contents.dictionary(numbers[1]))
    if TAGS in lost or TAGS not in part.belongings.singles:
        _untag(part.pages)

    body = update.body()
    identifier = earlier.identifier if earlier else hashlib.sha256(body).hexdigest()[:32]
    trailer: dict[str, Any] = {"Root": reference(numbers[0])}
    trailer |= {"ID": [bytes.fromhex(identifier)] * 2} if identifier else {}
    trailer |= {"Prev": earlier.table} if earlier else {}
    trailer |= {INFO: reference(contents.places[INFO])} if INFO in contents.places else {}
    piece = body + update.table(start + len(body), trailer)
    binding = Binding(
        length=start + len(piece),
        table=start + len(body),
        size=update.size,
        catalog=numbers[0],
        tree=numbers[1],
        pages=pages,
        contents=contents,
        identifier=identifier,
    )
    return Bound(binding, piece, [*part.notes, *_losses(lost, part.belongings)])


def _untag(pages: Sequence[Any]) -> None:
    """Their keys into a tree of tags would find the tags of another file."""
    for page in pages:
        page.pop("/StructParents", None)
        for annotation in map(resolved, array_at(page, "Annots")):
            if isinstance(annotation, dict):
                annotation.pop("/StructParent", None)


def _losses(paths: Sequence[str], belongings: Belongings) -> list[str]:
    # Nearly every PDF says which program made it, and nobody misses that.
    is_described = any(at(belongings.singles.get(INFO), key) for key in _DESCRIPTION)
    nouns = [(LISTS | SINGLES)[path] for path in paths if path != INFO or is_described]
    told = ", ".join(dict.fromkeys(filter(None, nouns)))
    return [f"Left out, since it follows another file in the PDF: its {told}."] if told else []


def _ascii_json(binding: Binding) -> str:
    return json.dumps(binding.model_dump(exclude_defaults=True), separators=(",", ":"))
