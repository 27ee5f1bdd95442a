"""What a PDF holds besides its pages, and how that of several files becomes one catalog.

A place in the catalog is written as a path of keys, such as `Names/Dests`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, Field

from glyphmap.errors import InputError
from glyphmap.formats.output.pdf.bookmarks import Bookmark, Outline, extended_outline
from glyphmap.formats.output.pdf.objects import as_pdf, resolved
from glyphmap.formats.output.pdf.update import Number, Update, reference

LABELS, FIELDS, FONTS = "PageLabels", "AcroForm/Fields", "AcroForm/DR/Font"
DESTINATIONS, ATTACHMENTS, SCRIPTS = "Names/Dests", "Names/EmbeddedFiles", "Names/JavaScript"
LAYERS, HIDDEN_LAYERS = "OCProperties/OCGs", "OCProperties/D/OFF"
INFO, TAGS = "Info", "StructTreeRoot"

LISTS = {
    LABELS: "page labels",
    DESTINATIONS: "named destinations",
    ATTACHMENTS: "attachments",
    SCRIPTS: "scripts",
    "AF": "",
    "Threads": "article threads",
    FIELDS: "form",
    FONTS: "",
    "AcroForm/CO": "form's calculations",
    LAYERS: "layers",
    HIDDEN_LAYERS: "layers",
    **{f"OCProperties/D/{key}": "" for key in ("Order", "RBGroups", "Locked", "AS")},
    "OCProperties/Configs": "",
}
"""What every file adds to, and what a user who loses it is told that it was, if anything."""
SINGLES = {
    INFO: "title and other metadata",
    "Metadata": "title and other metadata",
    TAGS: "tags for screen readers",
    "OutputIntents": "colour profile for printing",
    "Collection": "portfolio",
    "AA": "scripts",
    "URI": "base address for links",
    "AcroForm/NeedAppearances": "",
    **dict.fromkeys(("MarkInfo", "Lang", "Version", "Extensions", "PieceInfo"), ""),
    **dict.fromkeys(("OpenAction", "PageLayout", "PageMode", "ViewerPreferences"), ""),
}
"""Likewise, what a PDF has only one of. The first file that has it gives it."""

_NAME_TREES = (DESTINATIONS, ATTACHMENTS, SCRIPTS)
_PLAIN_NUMBERS = 0  # in place of an object's number, for pages that have no labels


@dataclass(frozen=True)
class Belongings:
    """What one file brings to the catalog."""

    singles: Mapping[str, Any] = field(default_factory=dict)
    lists: Mapping[str, Sequence[tuple[bytes, Any]]] = field(default_factory=dict)
    """Each item with its name, if it has one. A label's is the index of its first page."""
    bookmarks: Sequence[Bookmark] = ()


def _known(path: str) -> str:
    if path not in LISTS | SINGLES:
        raise ValueError("there is no such place in a catalog")
    return path


_Path = Annotated[str, AfterValidator(_known)]
_Name = Annotated[str, Field(pattern=r"^[\x00-\xff]*$")]  # its bytes, as Latin-1
_Items = tuple[tuple[_Name, Annotated[int, Field(ge=0, lt=10**10)]], ...]


class Catalog(BaseModel, frozen=True):
    """The catalog so far, by the numbers of its objects, from which it can be written again."""

    places: dict[_Path, Number] = {}
    items: dict[_Path, _Items] = {}
    """Of the lists. One that has a place, but is not here, can no longer be added to."""
    outline: Outline | None = None

    def extended(self, new: Belongings, first_page: int, update: Update) -> tuple[Self, list[str]]:
        """With a file's belongings; and the paths of those for which there was no room."""
        places, items, lost = dict(self.places), dict(self.items), []
        for path, value in new.singles.items():
            if path in places:
                lost.append(path)
            elif path != "OpenAction" or not first_page:
                places[path] = update.add(value)
        for path in LISTS:
            added, old = new.lists.get(path, ()), items.get(path, ())
            if path in places and path not in items:
                lost += [path] if added else []
                continue
            if path == LABELS:
                joined = _labelled(old, added, first_page, update)
            else:
                joined = _joined(path, old, added, update)
            if joined != old:
                items[path], places[path] = joined, update.add(_container(path, joined))
        if HIDDEN_LAYERS in lost or (LAYERS in lost and new.lists.get(HIDDEN_LAYERS)):
            raise InputError("its hidden layers would show after so many others: save it by itself")
        outline = extended_outline(self.outline, new.bookmarks, update)
        return type(self)(places=places, items=items, outline=outline), lost

    def shortened(self) -> Self:
        """Without the items of its longest list, which stays in the PDF as it is."""
        longest = max(self.items, key=lambda path: len(repr(self.items[path])))
        items = {path: items for path, items in self.items.items() if path != longest}
        return self.model_copy(update={"items": items})

    def dictionary(self, tree: int) -> dict[str, Any]:
        """`tree` is the number of the tree of pages."""
        root: dict[str, Any] = {"Type": "Catalog", "Pages": reference(tree)}
        for path, number in self.places.items():
            *keys, last = path.split("/")
            holder = root
            for key in keys:
                holder = holder.setdefault(key, {})
            holder[last] = reference(number)
        root.pop(INFO, None)  # which belongs in the trailer
        if "OCProperties" in root:
            root["OCProperties"].setdefault("D", {})
        return root | ({"Outlines": reference(self.outline.root)} if self.outline else {})


def _joined(path: str, old: _Items, added: Sequence[tuple[bytes, Any]], update: Update) -> _Items:
    """A name that is taken gets a number, or two fields of that name would share one value."""
    joined, taken = list(old), {name.encode("latin-1") for name, _ in old}
    for name, value in added:
        free = name
        if name in taken and path == FONTS:
            continue
        if name in taken and (path in _NAME_TREES or (name and path == FIELDS)):
            free = next(free for n in count(2) if (free := _numbered(name, n)) not in taken)
            if path == FIELDS:
                resolved(value).update(as_pdf({"T": free}))
        taken.add(free)
        joined.append((free.decode("latin-1"), update.add(value)))
    return tuple(joined)


def _numbered(name: bytes, number: int) -> bytes:
    is_wide = name.startswith(b"\xfe\xff")
    return name + f" ({number})".encode("utf-16-be" if is_wide else "ascii")


def _labelled(
    old: _Items, added: Sequence[tuple[bytes, Any]], first_page: int, update: Update
) -> _Items:
    """Pages without labels, before or after some that have them, go by their places in the PDF."""
    if not added:
        is_plain = not old or old[-1][1] == _PLAIN_NUMBERS
        return old if is_plain else (*old, (str(first_page), _PLAIN_NUMBERS))
    before = old or ((("0", _PLAIN_NUMBERS),) if first_page else ())
    return (*before, *((str(first_page + int(page)), update.add(label)) for page, label in added))


def _container(path: str, items: _Items) -> Any:
    if path == LABELS:
        if not all(page.isascii() and page.isdigit() and len(page) < 10 for page, _ in items):
            raise InputError("after: a page label is at no page")
        ranges = [
            (int(page), reference(number) if number else {"S": "D", "St": int(page) + 1})
            for page, number in items
        ]
        return {"Nums": [part for pair in ranges for part in pair]}
    if path in _NAME_TREES:
        named = [(name.encode("latin-1"), reference(number)) for name, number in sorted(items)]
        return {"Names": [part for pair in named for part in pair]}
    if path == FONTS:
        return {name.encode("latin-1").decode(errors="replace"): reference(n) for name, n in items}
    return [reference(number) for _, number in items]
