"""A web page whose SVGs are pages of ink, as some note-taking programs save them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html import unescape

from glyphmap.errors import InputError
from glyphmap.formats.ink import svg
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File

_TAG = re.compile(r"<!--|<(/?)(svg|script|style)\b[^<>]*>", re.IGNORECASE)
_NAMED_CHARACTER = re.compile(r"&(?!(?:lt|gt|amp|quot|apos);)[A-Za-z]\w*;")


def holds(file: File) -> bool:
    is_page = (file.root_tag or "").lower() in ("html", "head", "body", "div")
    return is_page and "<svg" in file.text


def read(file: File, wanted: Wanted) -> Contents:
    return svg.read_pages(_pictures_in(file), file.name, wanted)


def _pictures_in(file: File) -> Iterator[File]:
    """Each as XML, which asks for more than HTML does."""
    text, position, start, depth = file.text, 0, 0, 0
    line, counted_to = 1, 0
    while tag := _TAG.search(text, position):
        is_end, name, position = bool(tag[1]), (tag[2] or "").lower(), tag.end()
        if name != "svg":
            if not (is_end or tag[0].endswith("/>")):
                closing = re.compile(f"</{name}" if name else "-->", re.IGNORECASE)
                position = found.end() if (found := closing.search(text, position)) else len(text)
        elif not tag[0].endswith("/>"):
            start = start if depth else tag.start()
            depth += -1 if is_end else 1
            if depth == 0:
                source = _NAMED_CHARACTER.sub(lambda name: unescape(name[0]), text[start:position])
                line, counted_to = line + text.count("\n", counted_to, start), start
                name = f"{file.name}, the SVG from line {line}"
                yield replace(
                    file, name=name, data=source.replace(" xlink:href=", " href=").encode()
                )
            depth = max(depth, 0)
    if depth:
        raise InputError(f"{file.name}: an SVG in it is never closed: is it cut off?")
