"""A web page whose SVGs are pages of ink, as some note-taking programs save them."""

import re
from dataclasses import replace
from html import escape
from html.parser import HTMLParser

from glyphmap.errors import InputError, LimitError, counted
from glyphmap.formats.ink import svg
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File

_ROOTS = ("html", "head", "body", "div", "meta", "title")
_DEEPEST_UNCLOSED = 200
_NAME = re.compile(r"[a-z][a-z0-9-]*")
_ICON_SIDE = re.compile(r"[1-5]?\d(\.\d*)?(px)?|[\d.]+r?em")


def holds(file: File) -> bool:
    is_page = file.start[:15].lower().startswith("<!doctype html")
    return (is_page or (file.root_tag or "").lower() in _ROOTS) and "<svg" in file.text


def read(file: File, wanted: Wanted) -> Contents:
    if file.text.count("<") > 2 * (most := wanted.limits.max_text_points):
        cause = f"{file.name}: it has more than the limit of {most:,} elements"
        raise LimitError(cause, setting="max_text_points")
    finder = _Finder()
    finder.feed(file.text)
    if finder.open_tags:
        raise InputError(f"{file.name}: an SVG in it is never closed: is it cut off?")
    pages = (
        replace(file, name=f"{file.name}, the SVG from line {line}", data="".join(parts).encode())
        for line, parts, is_icon in finder.found
        if not is_icon
    )
    contents = svg.read_pages(pages, file.name, wanted)
    icons = sum(is_icon for *_, is_icon in finder.found)
    return (
        contents.noting(f"{file.name}: left out {counted(icons, 'icon')}.") if icons else contents
    )


class _Finder(HTMLParser):
    """Writes each SVG out again as XML, which asks for more than HTML does."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[int, list[str], bool]] = []
        """Each one's line, its text in parts, and whether it is as small as an icon."""
        self.open_tags: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {name.removeprefix("xlink:"): value or "" for name, value in attrs}
        if tag == "svg" and not self.open_tags:
            sides = [values[side] for side in ("width", "height") if side in values]
            is_icon = bool(sides) and all(map(_ICON_SIDE.fullmatch, sides))
            self.found.append((self.getpos()[0], [], is_icon))
        if (tag == "svg" or self.open_tags) and _NAME.fullmatch(tag):
            pairs = (f' {k}="{escape(v)}"' for k, v in values.items() if _NAME.fullmatch(k))
            self.found[-1][1].append(f"<{tag}{''.join(pairs)}>")
            self.open_tags.append(tag)

    def handle_endtag(self, tag: str) -> None:
        """It closes whatever was left open within."""
        if tag in self.open_tags[-_DEEPEST_UNCLOSED:] or (tag == "svg" and self.open_tags):
            while (last := self.open_tags.pop()) != tag:
                self.found[-1][1].append(f"</{last}>")
            self.found[-1][1].append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if self.open_tags:
            self.found[-1][1].append(
                escape(data) if self.open_tags[-1] == "style" else "\n" * data.count("\n")
            )
