"""Real words and characters by pen, each writer's brought to the scribe's size and baseline."""

import gzip
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from glyphmap.arrays import Floats, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.reading.language import decoding
from glyphmap.reading.layout.lines import find_lines
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import STEP, line_network
from glyphmap.reading.network.strip import Frame
from glyphmap.scribe.phrases import ALPHABET
from glyphmap.training.sources.paper_lines import fit_of

# In the scribe's units, where a capital is 100 high: the ink's spread, and its middle's height.
_SPREAD, _MIDDLE = 27.0, -33.0
_WORST_FIT = 3.5  # in nats a character. Most of what is worse is mislabelled or turned.
_WORST_CHARACTER = 9.0  # more, since by itself a character has no size to tell its case
_SPACING = 0.2  # in spreads: as fine as a strip can show
_MARKS_OF_LABELLERS = set("@\\_")  # in single words, where they stand for nothing in the ink


@dataclass(frozen=True, eq=False)
class Written:
    """A word or a character that begins at x = 0, with y downward and its baseline near 0."""

    text: str
    strokes: list[Points]


@dataclass
class Writer:
    words: list[Written] = field(default_factory=list)
    """In the order written, where they come from lines."""
    characters: dict[str, list[Written]] = field(default_factory=dict)
    """These are 1 high if they are as high as the writer's digits, and have their top at 0."""


def writers_in(source: Path) -> Iterator[Writer]:
    """Of gzipped JSON Lines with a `label`, a `writer` and `strokes`, all of one kind."""
    by_writer: dict[str, list[tuple[str, Drawing]]] = defaultdict(list)
    with gzip.open(source, "rt", encoding="utf-8") as file:
        for record in map(json.loads, file):
            if set(label := " ".join(record["label"].split())) <= set(ALPHABET) and label:
                drawing = Drawing.from_arrays([np.array(s, float) for s in record["strokes"] if s])
                by_writer[record["writer"]].append((label, drawing))
    for drawn in by_writer.values():
        if all(len(label) == 1 for label, _ in drawn):
            writer = Writer(characters=_characters(drawn))
        else:
            lines = [word for text, ink in drawn if " " in text for word in _words_of(text, ink)]
            writer = Writer(lines + _words([one for one in drawn if " " not in one[0]]))
        if writer.words or writer.characters:
            yield writer


def _characters(drawn: list[tuple[str, Drawing]]) -> dict[str, list[Written]]:
    heights = [ink.box[3] for label, ink in drawn if label.isdigit() or label.isupper()]
    characters = defaultdict(list)
    for label, ink in drawn if heights else ():
        if not label.isalnum() or _fit(label, ink, Frame.around(ink)) < _WORST_CHARACTER:
            strokes = [stroke @ (1, 1j) / np.median(heights) for stroke in ink.strokes]
            characters[label].append(Written(label, strokes))
    return dict(characters)


def _words(drawn: list[tuple[str, Drawing]]) -> list[Written]:
    framed = [(text, ink, Frame.around(ink)) for text, ink in drawn]
    # A word without tall letters has a small spread, so all are scaled by the writer's usual one.
    spread = np.median([abs(frame.unit) for *_, frame in framed] or [1])
    words = []
    for text, ink, frame in framed:
        if not _MARKS_OF_LABELLERS & set(text) and _fit(text, ink, frame) < _WORST_FIT:
            size = np.clip(spread, 0.8 * abs(frame.unit), 1.6 * abs(frame.unit))
            points = strip.as_points(ink.points, frame.origin, frame.unit * size / abs(frame.unit))
            beads, strokes = strip.strung(points, ink.starts, _SPACING)
            # Tails and tall letters move the median less than they do the mean.
            words.append(_placed(text, _parted(beads - 1j * np.median(beads.imag), strokes)))
    return words


def _words_of(text: str, ink: Drawing) -> Iterator[Written]:
    """Each stroke goes to the word that the shipped network finds nearest to it."""
    lines = find_lines(pieces_of_drawing(ink, DEFAULT_LIMITS))
    odds = [_log_odds(line.drawing, line.frame) for line in lines]
    for part in odds[1:]:  # a line's end is a space
        part[0] = np.where(np.arange(part.shape[1]), -20, 0)
    if fit_of(log_odds := np.concatenate(odds), text) > _WORST_FIT:
        return
    steps = decoding.align(log_odds, tuple(map(line_network().alphabet.index, text)))
    spaces = np.flatnonzero(np.array(list(text)) == " ")
    borders = STEP * (steps[spaces - 1] + steps[spaces + 1]) / 2
    words: list[list[tuple[int, Points]]] = [[] for _ in text.split()]
    for line, start in zip(lines, STEP * np.cumsum([0, *map(len, odds)]), strict=False):
        frame = line.frame
        for piece in line.pieces:
            level = strip.as_points(piece.points, frame.origin, frame.unit)
            level = level - 1j * np.interp(level.real, *frame.middle)
            word = borders.searchsorted(start + frame.to_strip(piece.points).real.mean())
            words[word].append((piece.source, strip.strung(level, np.zeros(1, int), _SPACING)[0]))
    if all(words):
        for label, strokes in zip(text.split(), words, strict=True):
            yield _placed(label, [points for _, points in sorted(strokes, key=lambda s: s[0])])


def _parted(points: Points, strokes: np.ndarray) -> list[Points]:
    return np.split(points, np.flatnonzero(np.diff(strokes)) + 1)


def _placed(text: str, strokes: list[Points]) -> Written:
    left = min(stroke.real.min() for stroke in strokes)
    return Written(
        text,
        [((stroke - left) * _SPREAD + 1j * _MIDDLE).astype(np.complex64) for stroke in strokes],
    )


def _log_odds(ink: Drawing, frame: Frame) -> Floats:
    return line_network().log_odds(strip.with_plain_pen(strip.draw(ink, frame)))


def _fit(text: str, ink: Drawing, frame: Frame) -> float:
    return fit_of(_log_odds(ink, frame), text)
