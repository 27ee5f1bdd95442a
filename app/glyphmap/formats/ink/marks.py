"""What the readers of other programs' ink share: telling the writing from the other marks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PIL import ImageColor

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError, counted, located
from glyphmap.formats.ink.highlights import highlights_among
from glyphmap.formats.shared.contents import Contents, Record, Wanted
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import BLACK, Colour, Look, Mark, Notebook
from glyphmap.limits import Limits

_ALPHA = re.compile(r"(?:rgb|hsl)a?\((?:[^,]*,[^,]*,[^,]*,|[^/]*/)\s*(\d*\.?\d+)(%?)\s*\)")
_HEX_ALPHA = re.compile(r"#(?:[0-9a-f]{3}([0-9a-f])|[0-9a-f]{6}([0-9a-f]{2}))")
_MOST_ERASER_POINTS = 2000
_MOST_ERASERS = 500


class Budget:
    """Counts a file's points as they come, so that a huge one is refused early."""

    def __init__(self, limits: Limits):
        self.limit = self.left = limits.max_text_points

    def spend(self, count: int) -> None:
        self.left -= count
        if self.left < 0:
            raise LimitError(
                f"the ink has more than the limit of {self.limit:,} points",
                setting="max_text_points",
            )

    def points(self, stroke: Any) -> Floats:
        """A list of points from JSON, checked."""
        if not isinstance(stroke, list):
            raise InputError("a stroke's points must be a list")
        self.spend(len(stroke) or 1)
        try:
            return Drawing.parse([stroke], self.limit).points if stroke else np.zeros((0, 2))
        except InputError as error:
            raise InputError(str(error).removeprefix("stroke 1, ")) from None


def numbers(text: str, budget: Budget) -> Floats:
    """(n, 2): from x and y in turn, parted by blanks or commas."""
    words = text.replace(",", " ").split(maxsplit=2 * budget.left + 2)
    budget.spend(len(words) // 2 or 1)
    try:
        values = np.array(words, float)
    except ValueError:
        raise InputError("its points must be numbers") from None
    if len(values) % 2:
        raise InputError(f"its points must be pairs of x and y, but it has {len(values)} numbers")
    return checked(values.reshape(-1, 2))


def checked(points: Floats) -> Floats:
    if not (np.abs(points) <= 1e50).all():
        raise InputError("a coordinate is not finite, or absurdly large")
    return points


def opacity_of(colour: Any) -> float:
    """Of a colour in CSS's notation."""
    text = str(colour)[:100].strip().lower()
    if text in ("none", "transparent"):
        return 0
    if match := _ALPHA.fullmatch(text):
        return float(match[1]) / (100 if match[2] else 1)
    if match := _HEX_ALPHA.fullmatch(text):
        return int(match[2] or 2 * match[1], 16) / 255
    return 1


def colour_of(colour: Any, default: Colour = BLACK) -> Colour:
    """Of a colour in CSS's notation, less its opacity."""
    try:
        red, green, blue, *_ = ImageColor.getrgb(str(colour)[:100].strip())
    except ValueError:
        return default
    return red / 255, green / 255, blue / 255


def _without_highlights(marks: Sequence[Mark]) -> list[Mark]:
    found = highlights_among([m for m in marks if m.is_highlighter is None and not m.erases])
    return [mark for mark in marks if not (mark.is_highlighter or mark in found)]


def highlights_note(name: str, count: int) -> list[str]:
    return [f"{name}: left out {counted(count, 'highlighter stroke')}."] if count else []


def as_contents(
    name: str,
    kind: str,
    pages: Iterable[Sequence[Mark] | Look],
    wanted: Wanted,
    is_traced: bool = False,
) -> Contents:
    """The pages are one text, or else each is one character. `kind` names the format."""
    inked: dict[int, Drawing] = {}
    count, highlights, looks = 0, 0, []
    for count, page in enumerate(pages, 1):
        look = page if isinstance(page, Look) else Look(tuple(page))
        seen = [mark for mark in look.marks if len(mark.points) and mark.opacity]
        looks.append(replace(look, marks=tuple(seen)))
        kept = _without_highlights(seen)
        highlights += len(seen) - len(kept)
        with located(name):
            strokes = _after_erasing(kept)
        if strokes:
            inked[count] = Drawing.from_arrays(strokes)
        if len(inked) > (most := wanted.limits.max_pages):
            cause = f"{name}: it has ink on more than the limit of {most:,} pages"
            raise LimitError(cause, setting="max_pages")
    if not inked:
        raise InputError(f"{name}: it is {kind}, but has no strokes of a pen")
    if wanted.as_text:
        drawings = tuple(map(inked.get, range(1, count + 1)))
        records = [Record(name, None, Notebook(drawings, is_traced, tuple(looks)))]
    else:
        several = count > 1
        records = [Record(f"{name}, page {n}" if several else name, None, inked[n]) for n in inked]
    return Contents.of(records, wanted.limits).noting(*highlights_note(name, highlights))


def _after_erasing(marks: Sequence[Mark]) -> list[Floats]:
    if sum(bool(mark.erases) for mark in marks) > _MOST_ERASERS:
        raise LimitError(f"a page has more than the limit of {_MOST_ERASERS} eraser strokes")
    strokes: list[Floats] = []
    for mark in marks:
        if not mark.erases:
            strokes.append(mark.points)
        elif strokes:
            strokes = _beyond(mark, strokes)
    return strokes


def _beyond(eraser: Mark, strokes: list[Floats]) -> list[Floats]:
    """The parts of the strokes that an eraser left."""
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    travelled = np.append(0, np.linalg.norm(np.diff(eraser.points, axis=0), axis=1).cumsum())
    count = int(min(2 * travelled[-1] / eraser.erases, _MOST_ERASER_POINTS)) + 2
    stops = np.linspace(0, travelled[-1], count)
    path = np.stack([np.interp(stops, travelled, along) for along in eraser.points.T], axis=1)
    ink = Drawing.from_arrays(strokes)
    is_left = np.isinf(KDTree(path).query(ink.points, distance_upper_bound=eraser.erases)[0])
    if is_left.all():
        return strokes
    cuts = np.union1d(ink.starts[1:], np.flatnonzero(np.diff(is_left)) + 1)
    parts = zip(np.split(ink.points, cuts), is_left[np.append(0, cuts)], strict=True)
    return [part for part, is_kept in parts if is_kept]
