"""The formats that can be read. A new one is a module in this folder and a name in this list."""

from typing import Protocol

from glyphmap.errors import InputError, quoted
from glyphmap.formats import picture
from glyphmap.formats.ink import (
    excalidraw,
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
    *(inkml, xournal, svg),
    *(jsonl, quick_draw, excalidraw, signature_pad, stroke_list),
    *(dat, pixel_table),
)


def format_of(file: File) -> Format | None:
    return next((known for known in FORMATS if known.holds(file)), None)


def read(file: File, known: Format | None, wanted: Wanted) -> Contents:
    contents = (known or _nearest(file)).read(file, wanted)
    if known in (picture, fonts, idx):
        return contents
    if not contents.records:
        raise InputError(f"{file.name}: the file is empty")
    return contents.noting(text.guess_note(file.name)) if file.decoded[1] else contents


def _nearest(file: File) -> Format:
    """For a file that no format owns: the one whose reader can best say what is wrong with it."""
    if not file.text.strip() or file.is_json:
        if file.first_has("data") and "engine_snapshot" in file.start[:2000]:
            raise InputError(f"{file.name}: this is Rnote's own format: export it as SVG or .xopp")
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
