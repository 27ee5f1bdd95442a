"""Pair the lines that some ink has with the lines of its transcript."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError, NoInkError, counted
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.pacing import time_for_page
from glyphmap.reading.hand import taught
from glyphmap.reading.hand.taught import LONGEST_TEXT, Cutout, TaughtLine
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.leaves import Inked, Scanned, leaves_of
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.page import PLAINLY, StrokeLayout, teachable
from glyphmap.reading.pictures.page import layout_of
from glyphmap.reading.pictures.picture import OpenedPicture
from glyphmap.reading.readers import Reader, reader_for
from glyphmap.recognition.methods.som import starter_map

LONGEST_TRANSCRIPT, _MOST_ROWS = 100_000, 3000
# Unrelated lines are a fifth alike. A line that was found only in part is told by its length.
_LEAST_LIKENESS, _MOST_MISSING = 0.45, 0.25
# Between two lines that are matched, the order vouches for more.
_LEAST_LIKENESS_IN_ORDER = 0.25
# A picture of one line is flatter than this, even with scraps of its neighbours.
_FLATNESS_OF_LINE = 4
_LEAST_READING = 8  # characters. What is shorter is most likely a scrap.

_Inks = tuple[Sequence[Drawing | Cutout], Drawing | Cutout | None]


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
    ink: Drawing | Cutout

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
    pages = list(_lines_in(source, limits))
    if not (found := [line for lines, _ in pages for line in lines]):
        raise NoInkError("there is no writing in it")
    if len(found) == 1 and len(rows) == 1:
        return Matched([TaughtLine.checked(text, found[0].ink)], [])
    ways = [_paired(found, rows), _paired(found, _rewrapped(text, found))]
    if whole := pages[0][1] if len(pages) == 1 else None:
        ways.append(_paired([whole], [text]))
    _, best = max(ways, key=lambda way: way[0])
    if best.lines:
        return best
    if whole and len(rows) == 1:  # it is kept as doubtful, like any line that doesn't fit
        return Matched([TaughtLine.checked(text, whole.ink)], [])
    raise InputError("no line of the writing reads anything like the text")


def _lines_in(source: Any, limits: Limits) -> Iterator[tuple[list[_Found], _Found | None]]:
    """Each page's lines; and all its ink as one, if it may be a line that was wrongly split."""
    reader = reader_for(starter_map())
    for leaf in (leaves := leaves_of(source, limits)):
        try:
            with time_for_page(limits):
                if isinstance(leaf, Scanned):
                    inks, whole = _in_picture(leaf, reader, limits)
                else:
                    inks, whole = _in_strokes(leaf, reader, limits)
        except InputError:
            if len(leaves) == 1:
                raise
            continue  # its lines are then among those left out
        if inks:
            yield list(map(_Found, inks)), _Found(whole) if whole else None


def _in_picture(leaf: Scanned, reader: Reader, limits: Limits) -> _Inks:
    picture = OpenedPicture.of(leaf.photo(limits))
    rows = layout_of(picture, reader, limits, PLAINLY).rows
    inks = [Cutout.joined([line.teachable() for line in row]) for row in rows]
    width, height = picture.greys.size
    is_one_line = inks and width > _FLATNESS_OF_LINE * height
    return inks, max(inks, key=lambda ink: len(ink.png)) if is_one_line else None


def _in_strokes(leaf: Inked, reader: Reader, limits: Limits) -> _Inks:
    if not leaf.drawing:
        return [], None
    laid_out = partial(
        StrokeLayout.of, pieces_of_drawing(leaf.drawing, limits), leaf.is_traced, reader
    )
    # A single line is all writing, since its text says so, however odd its symbols.
    lines = laid_out(True).lines
    lines = lines if len(lines) == 1 else laid_out(False).lines or lines
    whole = replace(lines[0], pieces=[piece for line in lines for piece in line.pieces])
    width, height = np.ptp(whole.drawing.points, axis=0)
    return list(map(teachable, lines)), teachable(
        whole
    ) if width > _FLATNESS_OF_LINE * height else None


def _paired(found: Sequence[_Found], rows: Sequence[str]) -> tuple[float, Matched]:
    """The likest pairs first, in whatever order they stand; and how many characters agree."""
    wanted, readings = list(map(taught.plain, rows)), [one.reading for one in found]
    likeness = process.cdist(wanted, readings, scorer=Levenshtein.normalized_similarity)
    lengths = np.array(list(map(len, wanted)))[:, None]
    missing = np.abs(lengths - [len(reading) for reading in readings])
    fits = (missing <= _MOST_MISSING * lengths + 1) & (lengths <= LONGEST_TEXT)
    places: dict[int, int] = {}
    pairs = np.argwhere(fits & (likeness > _LEAST_LIKENESS)).tolist()
    for row, place in sorted(pairs, key=lambda pair: -likeness[*pair]):
        if row not in places and place not in places.values():
            places[row] = place
    if places:
        places |= _in_order(places, likeness * fits)
    lines = {
        row: TaughtLine(taught.parse_text(rows[row]), found[place].ink)
        for row, place in places.items()
    }
    agreement = sum(likeness[row, places[row]] * len(wanted[row]) for row in lines)
    used = set(places.values())
    left_out = [text for row, text in enumerate(rows) if row not in lines]
    spare = sum(len(text) >= _LEAST_READING for n, text in enumerate(readings) if n not in used)
    return agreement, Matched([lines[row] for row in sorted(lines)], left_out, spare)


def _in_order(places: dict[int, int], likeness: Floats) -> dict[int, int]:
    """For the rows that stand between two which have their lines, the lines between those.

    A hard hand's line may read like nothing at all. Learning sets it aside if its text doesn't
    fit, and tries it again once it knows the hand.
    """
    anchors = [(-1, -1), *sorted(places.items()), likeness.shape]
    found, taken = {}, set(places.values())
    for (row, place), (next_row, next_place) in pairwise(anchors):
        rows = range(row + 1, next_row)
        free = [n for n in range(place + 1, next_place) if n not in taken]
        # The most likeness that so many rows and lines can have together, as in an edit distance.
        gains = likeness[np.ix_(rows, free)] - _LEAST_LIKENESS_IN_ORDER * (len(rows) != len(free))
        best = np.zeros((len(rows) + 1, len(free) + 1))
        for n, own in enumerate(gains):
            best[n + 1, 1:] = np.maximum.accumulate(np.maximum(best[n, :-1] + own, best[n, 1:]))
        n, m = len(rows), len(free)
        while n and m:
            if best[n, m] == best[n, m - 1]:
                m -= 1
            elif best[n, m] == best[n - 1, m]:
                n -= 1
            else:
                n, m = n - 1, m - 1
                found[rows[n]] = free[m]
                taken.add(free[m])
    return found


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
