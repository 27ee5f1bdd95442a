"""Add a file's bookmarks to those of the files before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from pydantic import BaseModel

from glyphmap.formats.output.pdf.update import Number, Update, reference

OWN_KEYS = ("Title", "Dest", "A", "C", "F")
"""Those of a bookmark that don't link it to others."""
_Key = Literal["Title", "Dest", "A", "C", "F", "Parent", "Prev", "First", "Last", "Count"]


@dataclass(frozen=True)
class Bookmark:
    entries: Mapping[str, Any]
    children: Sequence["Bookmark"]
    is_open: bool


class Outline(BaseModel, frozen=True):
    """Enough of the bookmarks so far to link more to their end."""

    root: Number
    first: Number
    last: Number
    shown: Number
    """How many a viewer lists before any is unfolded."""
    entries_of_last: dict[_Key, Number]
    """Each is an object of its own, so that the bookmark can be written again without its text."""


def extended_outline(
    old: Outline | None, bookmarks: Sequence[Bookmark], update: Update
) -> Outline | None:
    if not bookmarks:
        return old
    root: dict[str, Any] = {"Type": "Outlines"}
    number = old.root if old else update.add(root)
    items = _linked(bookmarks, number, update)
    first, last = update.add(items[0]), update.add(items[-1])
    shown = _shown(bookmarks) + (old.shown if old else 0)
    if old:
        entries = {key: reference(entry) for key, entry in old.entries_of_last.items()}
        update.replace(old.last, entries | {"Next": reference(first)})
        update.replace(number, root)
        items[0]["Prev"], first = reference(old.last), old.first
    root.update(First=reference(first), Last=reference(last), Count=shown)
    numbers: Any = {key: update.add(value) for key, value in items[-1].items()}
    return Outline(root=number, first=first, last=last, shown=shown, entries_of_last=numbers)


def _linked(bookmarks: Sequence[Bookmark], parent: int, update: Update) -> list[dict[str, Any]]:
    items = [{**bookmark.entries, "Parent": reference(parent)} for bookmark in bookmarks]
    for before, after in pairwise(items):
        before["Next"], after["Prev"] = reference(update.add(after)), reference(update.add(before))
    for item, bookmark in zip(items, bookmarks, strict=True):
        if children := _linked(bookmark.children, update.add(item), update):
            item["First"] = reference(update.add(children[0]))
            item["Last"] = reference(update.add(children[-1]))
            item["Count"] = _shown(bookmark.children) * (1 if bookmark.is_open else -1)
    return items


def _shown(bookmarks: Sequence[Bookmark]) -> int:
    return sum(1 + (_shown(one.children) if one.is_open else 0) for one in bookmarks)
