"""Pair the lines that some ink has with the lines of its transcript."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from glyphmap.errors import InputError, LimitError, NoInkError, counted
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.pacing import time_for_page
from glyphmap.reading.hand import taught
from glyphmap.reading.hand.taught import LONGEST_TEXT, Cutout, TaughtLine
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.leaves import Scanned, leaves_of
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.page import surface_of
from glyphmap.reading.pictures.document import sheet_of
from glyphmap.reading.readers import reader_for
from glyphmap.reading.surface import Surface
from glyphmap.recognition.methods.som import starter_map

LONGEST_TRANSCRIPT, _MOST_ROWS = 100_000, 3000
# Unrelated lines are a fifth alike. A line that was found only in part is told by its length.
_LEAST_LIKENESS, _MOST_MISSING = 0.45, 0.25
# A picture of one line is flatter than this, even with scraps of its neighbours.
_FLATNESS_OF_LINE = 4
_LEAST_READING = 8  # characters. What is shorter is most likely a scrap.


@dataclass(frozen=True)
class Matched:
    lines: list[TaughtLine]
    left_out: list[str]
    """The transcript's lines for which no writing was found."""
    without_text: int = 0
    """How many lines of writing got no text."""

    @property
    def notes(self) -> list[str]:
        notes = [f"Left out “{text}”, since no line reads like it." for text in self.left_out]
        if self.without_text > len(self.left_out):
            notes.append(f"Found no text for {counted(self.without_text, 'line')} of the writing.")
        return notes


@dataclass(frozen=True, eq=False)
class _Found:
    line: Line
    cut: Callable[[Line], Drawing | Cutout]
    page: int

    @cached_property
    def ink(self) -> Drawing | Cutout:
        return self.cut(self.line)

    @cached_property
    def reading(self) -> str:
        try:
            drawn = TaughtLine.checked("a", self.ink).strip()
        except InputError:
            return ""
        return taught.plain(taught.glimpse(line_network(), drawn))


def match(source: Any, transcript: Any, limits: Limits) -> Matched:
    """`source` is whatever `read` takes: a line, a page or several."""
    text = taught.parse_text(transcript, LONGEST_TRANSCRIPT)
    rows = [" ".join(row.split()) for row in transcript.splitlines() if row.strip()]
    if len(rows) > _MOST_ROWS:
        raise LimitError(f"the text has {len(rows):,} lines; the limit is {_MOST_ROWS:,}")
    if not (found := list(_lines_in(source, limits))):
        raise NoInkError("there is no writing in it")
    if len(found) == 1 and len(rows) == 1:
        return Matched([TaughtLine.checked(text, found[0].ink)], [])
    ways = [_paired(found, rows), _paired(found, _rewrapped(text, found))]
    if whole := _as_one_line(found):
        ways.append(_paired([whole], [text]))
    _, best = max(ways, key=lambda way: way[0])
    if best.lines:
        return best
    if whole and len(rows) == 1:  # it is kept as doubtful, like any line that doesn't fit
        return Matched([TaughtLine.checked(text, whole.ink)], [])
    raise InputError("no line of the writing reads anything like the text")


def _lines_in(source: Any, limits: Limits) -> Iterator[_Found]:
    reader = reader_for(starter_map())
    for leaf in (leaves := leaves_of(source, limits)):
        try:
            with time_for_page(limits):
                if isinstance(leaf, Scanned):
                    surface: Surface = sheet_of(reader, leaf.photo(limits), limits)
                else:
                    surface = surface_of(reader, leaf, limits)
                # A single line is all writing, since its text says so, however odd its symbols.
                whole = replace(surface, takes_all=True)
                lines = whole.lines if len(whole.lines) == 1 else surface.lines or whole.lines
        except InputError:
            if len(leaves) == 1:
                raise
            continue  # its lines are then among those left out
        yield from (_Found(line, surface.teachable, leaf.number) for line in lines)


def _as_one_line(found: Sequence[_Found]) -> _Found | None:
    """For a line that was wrongly split."""
    whole = replace(found[0].line, pieces=[piece for one in found for piece in one.line.pieces])
    width, height = np.ptp(whole.drawing.points, axis=0)
    is_one_line = found[0].page == found[-1].page and width > _FLATNESS_OF_LINE * height
    return replace(found[0], line=whole) if is_one_line else None


def _paired(found: Sequence[_Found], rows: Sequence[str]) -> tuple[float, Matched]:
    """The likest pairs first, in whatever order they stand; and how many characters agree."""
    wanted, readings = list(map(taught.plain, rows)), [one.reading for one in found]
    likeness = process.cdist(wanted, readings, scorer=Levenshtein.normalized_similarity)
    lines: dict[int, TaughtLine] = {}
    used, agreement = set(), 0.0
    pairs = np.argwhere(likeness > _LEAST_LIKENESS).tolist()
    for row, place in sorted(pairs, key=lambda pair: -likeness[*pair]):
        length = len(wanted[row])
        is_whole = abs(len(readings[place]) - length) <= _MOST_MISSING * length + 1
        if row not in lines and place not in used and is_whole and length <= LONGEST_TEXT:
            lines[row] = TaughtLine(taught.parse_text(rows[row]), found[place].ink)
            used.add(place)
            agreement += likeness[row, place] * length
    left_out = [text for row, text in enumerate(rows) if row not in lines]
    spare = sum(len(text) >= _LEAST_READING for n, text in enumerate(readings) if n not in used)
    return agreement, Matched([lines[row] for row in sorted(lines)], left_out, spare)


def _rewrapped(text: str, found: Sequence[_Found]) -> list[str]:
    """A transcript that was typed as running text, broken where the writing's lines end."""
    readings = [one.reading for one in found]
    is_space = np.array([character == " " for character in text])
    if not is_space.any():
        return [text]
    blocks = Levenshtein.opcodes(" ".join(readings), taught.plain(text))
    in_readings, in_text = np.array([(0, 0), *((b.src_end, b.dest_end) for b in blocks)]).T
    ends = np.interp(np.cumsum([len(r) + 1 for r in readings[:-1]]) - 1, in_readings, in_text)
    spaces = np.flatnonzero(is_space)
    # A line that ends far from any space is a scrap, or ends within a word.
    nearest = spaces[np.abs(spaces - ends[:, None]).argmin(axis=1)]
    breaks = [0, *np.unique(nearest[np.abs(nearest - ends) <= 2]).tolist(), len(text)]
    return [text[start:end].strip() for start, end in pairwise(breaks)]
