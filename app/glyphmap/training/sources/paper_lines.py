"""Real lines on paper, cut as raw strips, with the places where each can be parted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from glyphmap.arrays import Floats, Ints
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.language import decoding
from glyphmap.reading.network import strip
from glyphmap.reading.network.cuts import cut_after, places_to_cut
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.network.strip import HEIGHT, MARGIN
from glyphmap.reading.pictures import strips
from glyphmap.scribe.phrases import ALPHABET
from glyphmap.training.sources.pages import frame_of, pictures_in

SPARE_ROWS = 6
"""Above the strip and below it, for when it is cut too small or beside its middle."""
# A strip outside these pixels for each character has lost its writing, or gained another line's.
_PITCHES = (5.5, 30.0)
_WORST_FIT = 5.0  # in nats a character: as bad as guessing
_SURE_ENOUGH = 0.15
_EDITORS_MARKS = set("<>[]|")  # of what was crossed out, unread or added
_EXCERPT_LENGTHS, _WIDEST_EXCERPT = (12, 26), 420
_NEIGHBOURS = 6  # lines this near in a set are mostly by one writer


@dataclass(frozen=True, eq=False)
class PaperLine:
    text: str
    ink: np.ndarray
    """(HEIGHT + 2 × SPARE_ROWS, width) of bytes."""
    cuts: Ints
    """(cuts, 2): a place in the text, and the column there. The first and the last are its ends."""

    def between(self, first: int, last: int) -> tuple[str, np.ndarray]:
        """The margin at either end of the line counts as a space."""
        (start, left), (end, right) = self.cuts[[first, last]]
        text = f" {self.text} "[start + (start > 0) : end + 1 + (end == len(self.text))]
        return text, self.ink[:, left:right]


def paper_lines(source: Path) -> Iterator[PaperLine]:
    """Those whose text is their ink's, as far as the shipped network can tell."""
    for page in pictures_in(source):
        picture = Pyramid.of(page.image)
        for line in page.lines:
            text = line.text.replace("^", "")  # the mark of a superscript
            if text and set(text) <= set(ALPHABET) - _EDITORS_MARKS:
                if not (frame := frame_of(line, picture)):
                    continue
                frame = strips.upright(frame, strips.ink_along(picture, frame))
                ink = strips.ink_along(picture, frame, 2, HEIGHT + 2 * SPARE_ROWS)
                if cut := _cut(text, _reduced(ink, 2)):
                    yield cut


def excerpt(lines: Sequence[PaperLine], rng: np.random.Generator) -> tuple[str, Floats]:
    """A stretch of one line, or a few short ones from neighbouring lines, set end to end.

    The sets repeat their words, which the network would otherwise learn by heart.
    """
    number, count = rng.integers(len(lines)), rng.choice((1, 1, 2, 3))
    length = rng.integers(*_EXCERPT_LENGTHS) // count
    parts = []
    for other in (number + rng.integers(-_NEIGHBOURS, _NEIGHBOURS, count)) % len(lines):
        line = lines[other]
        starts = int((line.cuts[:, 0] <= max(len(line.text) - length // 2, 0)).sum())
        first = int(rng.integers(min(starts, len(line.cuts) - 1)))
        first = 0 if count == 1 and len(line.text) <= length + 4 else first
        parts.append(line.between(first, cut_after(line.cuts, first, length)))
    text = " ".join("".join(text for text, _ in parts).split())
    ink = np.hstack([ink for _, ink in parts])
    if not text or not ink.any() or ink.shape[1] > _WIDEST_EXCERPT:
        return excerpt(lines, rng)
    return text, np.pad(ink, ((0, 0), (3, 3))) / np.float32(255)


def fit_of(log_odds: Floats, text: str) -> float:
    """The shipped network's loss on the text, in nats a character."""
    labels = tuple(map(line_network().alphabet.index, text))
    return float(-decoding.likelihoods(log_odds, [labels])[0] / len(text))


def _reduced(ink: Floats, fineness: int) -> Floats:
    return np.asarray(Image.fromarray(ink).reduce(fineness))


def _cut(text: str, ink: Floats) -> PaperLine | None:
    if not _PITCHES[0] * len(text) < ink.shape[1] - 2 * MARGIN < _PITCHES[1] * len(text):
        return None
    inner = strip.without_pen(ink[SPARE_ROWS:-SPARE_ROWS])
    log_odds = line_network().log_odds(inner)
    if fit_of(log_odds, text) > _WORST_FIT:
        return None
    labels = tuple(map(line_network().alphabet.index, text))
    cuts = places_to_cut(log_odds, labels, inner, _SURE_ENOUGH)
    return PaperLine(text, np.rint(255 * ink).astype(np.uint8), cuts)
