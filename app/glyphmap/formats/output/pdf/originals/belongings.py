"""What a PDF holds besides its pages, as far as it concerns those that were chosen."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from pypdf.generic import StreamObject

from glyphmap.formats.output.pdf import catalog
from glyphmap.formats.output.pdf.bookmarks import OWN_KEYS, Bookmark
from glyphmap.formats.output.pdf.catalog import LISTS, SINGLES, Belongings
from glyphmap.formats.output.pdf.objects import (
    array_at,
    as_pdf,
    as_stream,
    at,
    bytes_of,
    dictionary_at,
    resolved,
)
from glyphmap.formats.output.pdf.originals.excerpt import Excerpt
from glyphmap.formats.output.pdf.originals.resources import names_in
from glyphmap.formats.output.pdf.originals.trees import entries_of

# These may hold any page's text, and cannot be taken apart by pages.
_OF_THE_WHOLE = (catalog.TAGS, "MarkInfo", "PieceInfo", "AA", "Threads", catalog.SCRIPTS)
_THUMBNAILS = re.compile(rb"<(xmp|xap):Thumbnails\b.*?(</\1:Thumbnails>|\Z)", re.DOTALL)

_Items = list[tuple[bytes, Any]]


def belongings_of(excerpt: Excerpt, info: Any) -> tuple[Belongings, list[str]]:
    """With notes on what is lost. The pages must have been swept, to tell what they use."""
    root = excerpt.root
    if not excerpt.is_whole:
        layers = array_at(root, "OCProperties", "OCGs")
        excerpt.leave_out(one for one in layers if id(resolved(one)) not in excerpt.reached)
    singles = _singles(excerpt, info)
    lists = {path: _unnamed(array_at(root, *path.split("/"))) for path in LISTS} | {
        catalog.LABELS: list(_labels(excerpt)),
        catalog.DESTINATIONS: [
            (name, found)
            for name, target in excerpt.destinations.items()
            if (found := excerpt.destination(target))
        ],
        catalog.ATTACHMENTS: _named(root, catalog.ATTACHMENTS),
        catalog.SCRIPTS: _named(root, catalog.SCRIPTS),
        catalog.HIDDEN_LAYERS: _unnamed(_hidden_layers(root)),
        **_form(excerpt),
    }
    lost = [] if excerpt.is_whole else [p for p in _OF_THE_WHOLE if p in singles or lists.get(p)]
    singles = {p: one for p, one in singles.items() if p not in lost and not excerpt.is_gone(one)}
    lists = {
        path: [(name, item) for name, item in items if _is_kept(item, excerpt)]
        for path, items in lists.items()
        if path not in lost
    }
    excerpt.sweep([*singles.values(), *(item for items in lists.values() for _, item in items)])
    bookmarks = list(_bookmarks(at(root, "Outlines"), excerpt, set()))
    return Belongings(singles, lists, bookmarks), list(_notes(excerpt, lost))


def _is_kept(item: Any, excerpt: Excerpt) -> bool:
    return resolved(item) is not None and not excerpt.is_gone(item)


def _unnamed(items: list[Any]) -> _Items:
    return [(b"", item) for item in items]


def _named(root: Any, path: str) -> _Items:
    entries = entries_of(at(root, *path.split("/")), "Names")
    return [(bytes_of(name), item) for name, item in entries]


def _singles(excerpt: Excerpt, info: Any) -> dict[str, Any]:
    singles = {path: at(excerpt.root, *path.split("/")) for path in SINGLES}
    singles[catalog.INFO] = info if isinstance(info, dict) and info else None
    if isinstance(singles["OpenAction"], list):
        singles["OpenAction"] = excerpt.destination(singles["OpenAction"])
    if not getattr(singles["AcroForm/NeedAppearances"], "value", False):
        singles["AcroForm/NeedAppearances"] = None  # so that a later form can still ask for it
    if not excerpt.is_whole and isinstance(metadata := singles["Metadata"], StreamObject):
        text = _THUMBNAILS.sub(b"", metadata.get_data())
        singles["Metadata"] = as_stream(text, Type="Metadata", Subtype="XML")
    return {path: value for path, value in singles.items() if value is not None}


def _labels(excerpt: Excerpt) -> Iterator[tuple[bytes, Any]]:
    """Each page keeps its own, wherever it now stands."""
    entries = entries_of(at(excerpt.root, catalog.LABELS), "Nums")
    ranges = {start: label for start, label in entries if isinstance(start, int)}
    starts = sorted({0, *ranges})
    for place, number in enumerate(excerpt.numbers if ranges else ()):
        start = starts[bisect_right(starts, number) - 1]
        if number == start or not place or excerpt.numbers[place - 1] != number - 1:
            label = dictionary_at(ranges.get(start, as_pdf({"S": "D"})))
            first = found if isinstance(found := at(label, "St"), int) else 1
            label.update(as_pdf({"St": first + number - start}))
            yield str(place).encode(), label


def _hidden_layers(root: Any) -> list[Any]:
    """Listed one by one, since a file that hides all but some would hide other files' too."""
    usual = at(root, "OCProperties", "D")
    hidden = array_at(usual, "OFF")
    if at(usual, "BaseState") == "/OFF":
        listed = {id(resolved(layer)) for layer in (*array_at(usual, "ON"), *hidden)}
        layers = array_at(root, "OCProperties", "OCGs")
        hidden += [layer for layer in layers if id(resolved(layer)) not in listed]
    return hidden


def _form(excerpt: Excerpt) -> dict[str, _Items]:
    form = dictionary_at(excerpt.root, "AcroForm")
    found = map(resolved, array_at(form, "Fields"))
    fields = [one for one in found if isinstance(one, dict) and not excerpt.is_gone(one)]
    for field in fields:
        # The form's default font and alignment go with its fields, into a form shared with others.
        field.update({k: v for k, v in dict.items(form) if k in ("/DA", "/Q") and k not in field})
    styles = (at(one, "DA") for one in (*fields, *excerpt.reached.values()))
    used = names_in(b" ".join(bytes_of(style) for style in styles if style))
    fonts = dict.items(dictionary_at(form, "DR", "Font")) if fields else ()
    return {
        catalog.FIELDS: [(bytes_of(at(field, "T") or ""), field) for field in fields],
        catalog.FONTS: [(bytes_of(n), font) for n, font in fonts if excerpt.is_whole or n in used],
    }


def _bookmarks(parent: Any, excerpt: Excerpt, seen: set[int]) -> Iterator[Bookmark]:
    """One that leads to a page that is left out goes, and its children take its place."""
    item = at(parent, "First")
    while isinstance(item, dict) and id(item) not in seen:
        seen.add(id(item))
        children = list(_bookmarks(item, excerpt, seen))
        own = as_pdf({key: item.get(f"/{key}") for key in OWN_KEYS if at(item, key) is not None})
        is_heading = not {"/Dest", "/A"} & own.keys()
        excerpt.sweep([own])
        if excerpt.is_whole or {"/Dest", "/A"} & own.keys() or (is_heading and children):
            is_open = isinstance(count := at(item, "Count"), int) and count > 0
            yield Bookmark({key[1:]: value for key, value in dict.items(own)}, children, is_open)
        else:
            yield from children
        item = at(item, "Next")


def _notes(excerpt: Excerpt, lost: list[str]) -> Iterator[str]:
    if told := ", ".join(dict.fromkeys(filter(None, map((LISTS | SINGLES).get, lost)))):
        yield f"Left out, since only some of its pages are taken: its {told}."
    if at(excerpt.root, "AcroForm", "XFA") is not None:
        yield "Its form's XFA version is left out."
    if any(at(one, "ByteRange") for one in excerpt.reached.values()):
        yield "Its digital signature does not hold for the new PDF."
