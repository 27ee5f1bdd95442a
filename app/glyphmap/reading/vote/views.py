"""The network's odds along a line, with the map's votes in, at one width or at several."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.language.repertoire import Repertoire
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import STEP, Network
from glyphmap.reading.network.strip import MARGIN, Frame
from glyphmap.reading.vote.allotting import Share
from glyphmap.reading.vote.voting import Claim, Opinion
from glyphmap.scribe.characters import SCRIBBLE

_CONTEXT = 40
# The prior would otherwise talk a taught letter back into the one that it resembles.
_BENEFIT_OF_LESSON = 4.0
_CERTAIN = 20.0
_SHARE_OF_POINT = 0.98

Drawer = Callable[[Line, Frame], Floats]
"""Gives a line's strip."""


def from_strokes(line: Line, frame: Frame) -> Floats:
    return strip.with_plain_pen(strip.draw(line.drawing, frame))


def from_centre_lines(line: Line, frame: Frame) -> Floats:
    """As a picture, since tracing doesn't know which way the pen went."""
    return strip.without_pen(strip.evenly_dark(strip.draw(line.drawing, frame)[..., 0]))


@dataclass(frozen=True, eq=False)
class Views:
    """Columns are those of the strip at its usual width."""

    network: Network
    repertoire: Repertoire
    draw: Callable[[float], Floats]
    """Gives the strip, so many times as wide as usual."""
    opinions: Sequence[Opinion] = ()
    claims: Sequence[Claim] = ()
    points: Sequence[tuple[float, float]] = ()
    """Pairs of columns between which the ink has a decimal point."""
    _seen: dict[float, Floats] = field(default_factory=dict)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The repertoire's, and then the taught symbols that are in this line."""
        known = self.repertoire.labels
        symbols = sorted({claim.label for claim in self.claims} - set(known[1:]))
        return (*known, *symbols)

    def spelled(self, text: Sequence[int]) -> str:
        return "".join(self.labels[label] for label in text)

    @cached_property
    def usual(self) -> Floats:
        """(steps, labels + 1) for the whole line."""
        return self._voted(self._plain, self._columns)

    @cached_property
    def scribbled(self) -> Floats:
        """(steps,): the probability that what starts there is no character at all."""
        return self._unclaimed(np.exp(self._plain[:, self.network.alphabet.index(SCRIBBLE)]))

    @cached_property
    def strayed(self) -> Floats:
        """(steps,): likewise, that it is nothing that may be read."""
        return self._unclaimed(np.exp(self._plain) @ (1 - self.repertoire.folding.sum(axis=1)))

    def _unclaimed(self, odds: Floats) -> Floats:
        for claim in self.claims:
            odds[_steps(self._columns, claim.share.left - STEP, claim.share.right + STEP)] = 0
        return odds

    def objection(self, share: Share) -> float:
        """Log odds against some ink being one taught shape, by how many letters it plainly is."""
        steps = _steps(self._columns, share.left - 2, share.right + 2)
        odds = np.exp(self.usual[steps, 1:-1])
        count = odds.sum()
        clarity = odds.max(axis=1).sum() / (count + 1e-9)
        doubt = min(self.scribbled[steps].sum(), 1)
        return float(0.8 + (2.4 * max(count - 1, 0) + 2.8 * clarity) * (1 - doubt) - 2 * doubt)

    def stretched(self, factor: float, steps: slice) -> Floats:
        """Those of the usual steps once more, from a strip drawn wider or narrower."""
        if factor not in self._seen:
            self._seen[factor] = self.draw(factor)
        left, right = (
            (STEP * (s - 0.5) - MARGIN) * factor + MARGIN for s in (steps.start, steps.stop)
        )
        start = max(int(left) - _CONTEXT, 0)
        log_odds = self.network.log_odds(self._seen[factor][:, start : int(right) + _CONTEXT])
        columns = start + STEP * np.arange(len(log_odds))
        within = (left <= columns) & (columns < right)
        return self._voted(log_odds[within], (columns[within] - MARGIN) / factor + MARGIN)

    @cached_property
    def _columns(self) -> Floats:
        return STEP * np.arange(len(self._plain), dtype=float)

    @property
    def _plain(self) -> Floats:
        if 1 not in self._seen:
            self._seen[1] = self.network.log_odds(self.draw(1))
        return self._seen[1]

    def _voted(self, log_odds: Floats, columns: Floats) -> Floats:
        known = len(self.repertoire.labels)
        odds = np.exp(self.repertoire.restricted(log_odds))
        for opinion in self.opinions:
            # The map says which character it is, and the network still whether there is one.
            steps = odds[_steps(columns, opinion.share.left, opinion.share.right)]
            if len(steps) and opinion.presence:
                loudest = steps[:, 1:-1].sum(axis=1).argmax()
                steps[:, 1:-1] *= np.exp(
                    np.where(np.arange(len(steps)) == loudest, 1, -1) * opinion.presence
                )[:, None]
                steps /= steps.sum(axis=1, keepdims=True)
            there = steps[:, 1:known]
            weighed = there * np.exp(opinion.bias[1:])
            there[:] = weighed * (there.sum(axis=1) / weighed.sum(axis=1))[:, None]
        for left, right in self.points:
            between = odds[(left < columns) & (columns < right)]
            if len(between):
                point = self.labels.index(".")
                step = columns.searchsorted(left, "right") + between[:, point].argmax()
                odds[step, [point, -1]] += odds[step, -1] * _SHARE_OF_POINT * np.array([1, -1])
        odds = np.insert(odds, [known] * (len(self.labels) - known), 1e-30, axis=1)
        for claim in self.claims:
            there = odds[_steps(columns, claim.share.left, claim.share.right)]
            if len(there):
                label = self.labels.index(claim.label, 1)
                strength = claim.strength + _BENEFIT_OF_LESSON if label < known else _CERTAIN
                loudest = there[:, 1:-1].sum(axis=1).argmax()
                there *= np.exp(-min(strength, _CERTAIN))
                there[
                    np.arange(len(there)), np.where(np.arange(len(there)) == loudest, label, -1)
                ] += 1
                there /= there.sum(axis=1, keepdims=True)
        return np.log(odds)


def _steps(columns: Floats, left: float, right: float) -> slice:
    """Those within a character's ink, or about its middle if it is thin."""
    reach = max((right - left) / 2, 1.25 * STEP)
    return slice(*columns.searchsorted((left + right) / 2 + np.array([-reach, reach])))
