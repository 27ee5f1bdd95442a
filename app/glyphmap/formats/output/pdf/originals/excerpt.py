"""The chosen pages of a PDF, with every way cut that leads from them to the others."""

from collections.abc import Iterable, Sequence
from typing import Any

from pypdf import PdfReader
from pypdf.generic import ArrayObject, DictionaryObject

from glyphmap.formats.output.pdf.objects import (
    Indirect,
    array_at,
    as_pdf,
    at,
    bytes_of,
    dictionary_at,
    resolved,
)
from glyphmap.formats.output.pdf.originals import resources
from glyphmap.formats.output.pdf.originals.trees import entries_of

# Each of these can hold any page: the tags with its text, an editor's own copy of the document, the
# beads of an article, the other colour plates, the parts of a print job, and a form's resources.
_SPANNING_KEYS = ("/SE", "/SD", "/PieceInfo", "/B", "/SeparationInfo", "/DPart", "/DR")
_SPANNING_TYPES = ("/StructTreeRoot", "/StructElem", "/Thread", "/Bead")


class Excerpt:
    """Objects are told apart by `id`, which holds since the reader keeps all that it has read."""

    def __init__(self, reader: PdfReader, numbers: Sequence[int]):
        self.root, self.numbers = reader.root_object, numbers
        self.pages = [DictionaryObject(dict.items(reader.pages[number])) for number in numbers]
        """Copies, each with what it inherited from the tree of pages."""
        self.is_whole = len(set(numbers)) == len(reader.pages)
        self.destinations = {
            bytes_of(name): target
            for name, target in (
                *dict.items(dictionary_at(self.root, "Dests")),
                *entries_of(at(self.root, "Names", "Dests"), "Names"),
            )
        }
        self.reached: dict[int, Any] = {}
        """All that `sweep` has kept."""
        self._originals = [resolved(page.indirect_reference) or page for page in reader.pages]
        self._copies = {
            id(self._originals[number]): Indirect(page)
            for number, page in zip(numbers, self.pages, strict=True)
        }
        self._gone = {id(self.root)}
        self._gone |= {id(page) for page in self._originals} - self._copies.keys()
        for page in self.pages:
            page.pop("/Parent", None)
            page.update(as_pdf({"Type": "Page"}))
        if not self.is_whole:
            self._leave_out_annotations()

    def leave_out(self, objects: Iterable[Any]) -> None:
        self._gone |= {id(found) for found in map(resolved, objects) if found is not None}

    def destination(self, target: Any) -> ArrayObject | None:
        """Spelled out, since names can clash between files. None if it is on no chosen page."""
        found = resolved(target)
        if isinstance(found, str | bytes):
            found = resolved(self.destinations.get(bytes_of(found)))
        if isinstance(found, dict):
            found = at(found, "D")
        if not isinstance(found, list) or not found:
            return None
        page = resolved(found[0])
        if isinstance(page, int) and 0 <= page < len(self._originals):
            page = self._originals[page]
        copy = found[0] if isinstance(found[0], Indirect) else self._copies.get(id(page))
        return ArrayObject([copy, *found[1:]]) if copy else None

    def is_gone(self, value: Any) -> bool:
        found = resolved(value)
        if not isinstance(found, dict) or id(found) in self._copies:
            return False
        if id(found) in self._gone or (kind := at(found, "Type")) == "/Pages":
            return True
        if at(found, "S") == "/GoTo":
            return self.destination(found.get("/D")) is None
        is_stray_page = kind in ("/Page", "/Template") and not isinstance(value, Indirect)
        return not self.is_whole and (is_stray_page or kind in _SPANNING_TYPES)

    def sweep(self, objects: Iterable[Any]) -> None:
        """Go through all that they refer to, and cut every reference to what is gone."""
        waiting = list(map(resolved, objects))
        while waiting:
            found = waiting.pop()
            if not isinstance(found, dict | list) or id(found) in self.reached:
                continue
            self.reached[id(found)] = found
            if isinstance(found, list):
                found[:] = [self._kept(item) for item in found if not self.is_gone(item)]
                waiting += map(resolved, found)
            else:
                self._sweep_dictionary(found)
                waiting += map(resolved, dict.values(found))

    def _sweep_dictionary(self, found: dict[Any, Any]) -> None:
        if not self.is_whole:
            # The same keys may name a font or a glyph, in a dictionary that is of no kind.
            if any(isinstance(at(found, key), str) for key in ("Type", "Subtype", "S", "FT")):
                for key in _SPANNING_KEYS:
                    found.pop(key, None)
            if "/Resources" in found:
                resources.prune(found)
        is_link = at(found, "Subtype") == "/Link" or "/Title" in found
        leads = "/D" if at(found, "S") == "/GoTo" else "/Dest" if is_link else None
        for key, value in list(dict.items(found)):
            kept = self.destination(value) if key == leads else self._kept(value)
            if kept is None or self.is_gone(kept):
                del found[key]
            else:
                found[key] = kept

    def _kept(self, value: Any) -> Any:
        return self._copies.get(id(resolved(value)), value)

    def _leave_out_annotations(self) -> None:
        """Those of the other pages, their files, and the form's fields that only they show."""

        def annotations_on(pages: Iterable[Any]) -> dict[int, Any]:
            found = (resolved(one) for page in pages for one in array_at(page, "Annots"))
            return {id(one): one for one in found if isinstance(one, dict)}

        kept = annotations_on(self.pages)
        others = [one for key, one in annotations_on(self._originals).items() if key not in kept]
        files = {id(at(one, "FS")) for one in kept.values()}
        self.leave_out(file for one in others if id(file := at(one, "FS")) not in files)
        while others:
            self.leave_out(others)
            parents = {id(parent): parent for one in others if (parent := at(one, "Parent"))}
            others = [
                parent
                for key, parent in parents.items()
                if key not in self._gone
                and key not in kept
                and all(map(self.is_gone, array_at(parent, "Kids")))
            ]
