"""What a hand is shown at each step: the writer's lines, never twice alike, and the scribe's."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import count
from random import Random

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.hand.gradients import Loss, ctc, drift
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.reading.network import strip
from glyphmap.reading.network.cuts import cut_after, places_to_cut
from glyphmap.reading.network.distortion import Traced, warped_greys
from glyphmap.reading.network.layers import Network
from glyphmap.reading.network.strip import MARGIN
from glyphmap.reading.network.wear import photographed, rescanned
from glyphmap.scribe import hand as habits
from glyphmap.scribe.line import write_line
from glyphmap.scribe.sentences import practice

_WOBBLE_OF_STROKES = 0.5
_SHARE_WORN = 0.5  # of pictures, since the writer's next page may be ruled or squared
# A network soon knows a few lines by heart, so most are made anew from scraps of several.
_SHARE_SPLICED = 0.6
_SCRAP_LENGTHS, _SHORTEST_SPLICE = (2, 14), 16  # in characters
_SURE_ENOUGH_TO_CUT = 0.05
# Between the writer's lines the scribe writes some, which are to be read as they were before.
_REHEARSES_EVERY = 2
_SHARE_OF_OTHER_KIND = 0.25  # pictures for a writer by pen, and the reverse
# A line with a new character comes round so often that each is seen about this many times a pass.
_SIGHTINGS_OF_NEW = 4


class Course:
    """Endless pairs of a strip and its loss, pass after pass in a new order."""

    def __init__(
        self, lines: Sequence[TaughtLine], untaught: Network, new: str, rng: np.random.Generator
    ):
        """`new` are the characters that the shipped network lacks."""
        seen = Counter(c for line in lines for c in line.spelling if c in new)
        self._lines = [
            line
            for line in lines
            for _ in range(
                max([1, *(_SIGHTINGS_OF_NEW // seen[c] for c in line.spelling if c in new)])
            )
        ]
        self._untaught, self._rng = untaught, rng
        self._scribe = Random(int(rng.integers(2**32)))
        self._cuts_in = cache(self._find_cuts)

    def __iter__(self) -> Iterator[tuple[Floats, Loss]]:
        steps = count(1)
        while True:
            for line in (self._lines[n] for n in self._rng.permutation(len(self._lines))):
                if self._rng.random() < _SHARE_SPLICED:
                    text, drawn = self._spliced(line)
                else:
                    text, drawn = line.spelling, self._distorted(line)
                if not line.is_by_pen and self._rng.random() < _SHARE_WORN:
                    drawn = strip.without_pen(rescanned(drawn[..., 0], self._rng))
                yield drawn, partial(ctc, self._labels(text))
                if next(steps) % _REHEARSES_EVERY == 0:
                    yield self._rehearsal(line.is_by_pen)

    def _labels(self, text: str) -> tuple[int, ...]:
        return tuple(map(self._untaught.alphabet.index, text))

    def _distorted(self, line: TaughtLine) -> Floats:
        if not isinstance(line.ink, Drawing):
            return strip.without_pen(warped_greys(line.ink.greys(), self._rng))
        traced = Traced(line.frame.to_strip(line.ink.points), line.ink.starts)
        return strip.with_plain_pen(traced.warped(self._rng, _WOBBLE_OF_STROKES).drawn())

    def _spliced(self, like: TaughtLine) -> tuple[str, Floats]:
        """About as long as that line, and of its kind."""
        lines = [line for line in self._lines if line.is_by_pen == like.is_by_pen]
        lengths = np.array([len(line.spelling) for line in lines])
        text, scraps = "", []
        while len(text) < max(len(like.spelling), _SHORTEST_SPLICE):
            line = lines[self._rng.choice(len(lines), p=lengths / lengths.sum())]
            cuts, drawn = self._cuts_in(line), self._distorted(line)
            first = int(self._rng.integers(len(cuts) - 1))
            last = cut_after(cuts, first, int(self._rng.integers(*_SCRAP_LENGTHS)))
            # Distortion has stretched what lies between the margins, most of which are cut off.
            ends = [MARGIN, cuts[-1, 1] - MARGIN], [MARGIN - 2, drawn.shape[1] - MARGIN + 2]
            left, right = np.rint(np.interp(cuts[[first, last], 1], *ends)).astype(int)
            text += line.spelling[cuts[first, 0] : cuts[last, 0]]
            scraps.append(drawn[:, left:right])
        margins = (0, 0), (MARGIN, MARGIN), (0, 0)
        return text.strip(), np.pad(np.hstack(scraps), margins)

    def _find_cuts(self, line: TaughtLine) -> Ints:
        drawn, labels = line.strip(), self._labels(line.spelling)
        log_odds = self._untaught.log_odds(drawn)
        return places_to_cut(log_odds, labels, drawn, _SURE_ENOUGH_TO_CUT)

    def _rehearsal(self, is_by_pen: bool) -> tuple[Floats, Loss]:
        scribe = self._scribe
        text = practice(scribe)
        drawn = TaughtLine(text, write_line(text, habits.Hand.any(scribe), scribe).drawing).strip()
        if is_by_pen == (scribe.random() < _SHARE_OF_OTHER_KIND):
            drawn = strip.without_pen(photographed(drawn[..., 0], self._rng))
        return drawn, partial(drift, self._untaught.log_odds(drawn))
