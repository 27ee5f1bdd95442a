"""The formats that can be read. A new one is a module in this folder and a name in this list."""

from typing import Protocol
from weakref import WeakKeyDictionary

from glyphmap.errors import InputError, quoted
from glyphmap.formats import picture
from glyphmap.formats.ink import (
    closed,
    excalidraw,
    html,
    inkml,
    quick_draw,
    signature_pad,
    stroke_list,
    svg,
    xournal,
)
from glyphmap.formats.own import jsonl
from glyphmap.formats.sets import dat, fonts, idx, pixel_table
from glyphmap.formats.shared import text
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File


class Format(Protocol):
    def holds(self, file: File) -> bool:
        """By its content alone. It never fails."""

    def read(self, file: File, wanted: Wanted) -> Contents: ...


FORMATS: tuple[Format, ...] = (
    *(picture, fonts, idx),
    *(inkml, xournal, svg, html),
    *(excalidraw, jsonl, quick_draw, signature_pad, stroke_list),
    *(dat, pixel_table),
)


_known: "WeakKeyDictionary[File, Format | None]" = WeakKeyDictionary()


def format_of(file: File) -> Format | None:
    """Each file is looked into only once."""
    if file not in _known:
        _known[file] = next((known for known in FORMATS if known.holds(file)), None)
    return _known[file]


def read(file: File, known: Format | None, wanted: Wanted) -> Contents:
    if known is jsonl and not file.first_has("label"):  # other programs have "strokes" too
        closed.refuse(file.name, file.data)
    contents = (known or _nearest(file)).read(file, wanted)
    if known in (picture, fonts, idx):
        return contents
    if not contents.records:
        raise InputError(f"{file.name}: the file is empty")
    return contents.noting(text.guess_note(file.name)) if file.decoded[1] else contents


def _nearest(file: File) -> Format:
    """For a file that no format owns: the one whose reader can best say what is wrong with it."""
    closed.refuse(file.name, file.data)
    if not file.text.strip() or file.is_json:
        return jsonl
    if file.root_tag:
        found = quoted(file.root_tag)
        raise InputError(f"{file.name}: expected InkML's <ink>, <svg> or <xournal>, found {found}")
    if dat.resembles(file):
        return dat
    first_line = file.start.partition("\n")[0]
    advice = ". A table of labels needs its pictures: give the folder that holds both"
    raise InputError(
        f"{file.name}: this is not a picture, nor ink or samples that Glyphmap reads; it begins "
        + quoted(first_line)
        + (advice if any(mark in first_line for mark in ",;\t") else "")
    )
