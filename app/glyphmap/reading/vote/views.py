"""The network's odds along a line, with the map's votes in, at one width or at several."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.reading.language.repertoire import Repertoire
from glyphmap.reading.network.layers import STEP, Network, normalised
from glyphmap.reading.network.strip import MARGIN
from glyphmap.reading.vote.allotting import Share
from glyphmap.reading.vote.voting import TaughtShape, Vote
from glyphmap.scribe.characters import SCRIBBLE

_CONTEXT = 40
# The prior would otherwise talk a taught letter back into the one that it resembles.
_BENEFIT_OF_LESSON = 4.0
_CERTAIN = 20.0
_REACH_OF_STOP = 12  # columns between a stop and where the network announces it
_SHARE_OF_POINT = 0.98
# Log odds against ink being a taught shape: at all, for each letter beyond one that the network
# sees in it, and for those being clear. They turn in its favour if the network sees a scribble.
_AGAINST_SHAPE, _PER_EXTRA_LETTER, _FOR_CLEAR_LETTERS, _FOR_SCRIBBLE = 0.8, 2.4, 2.8, -2.0


@dataclass(frozen=True, eq=False)
class Views:
    """Columns are those of the strip at its usual width."""

    network: Network
    repertoire: Repertoire
    draw: Callable[[float], Floats]
    """Gives the strip, so many times as wide as usual."""
    votes: Sequence[Vote] = ()
    taught_shapes: Sequence[TaughtShape] = ()
    points: Sequence[tuple[float, float]] = ()
    """Pairs of columns between which the ink has a decimal point."""
    stops: Floats | None = None
    """The only columns about which there can be a full stop. By pen, it is a stroke of its own."""
    strips: dict[float, Floats] = field(default_factory=dict)
    """Those that have been drawn at other widths."""
    _seen: list[Floats] = field(default_factory=list)
    """The network's scores at the usual width, which a copy with other votes shares."""

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The repertoire's, and then the taught symbols that are in this line."""
        known = self.repertoire.labels
        symbols = sorted({shape.label for shape in self.taught_shapes} - set(known[1:]))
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
        return self._outside_taught_shapes(
            np.exp(self._plain[:, self.network.alphabet.index(SCRIBBLE)])
        )

    @cached_property
    def crossed_out(self) -> Floats:
        """(steps,): the probability that the ink there is."""
        return self._outside_taught_shapes((1 + np.tanh(self._scores[:, -1] / 2)) / 2)

    @cached_property
    def strayed(self) -> Floats:
        """(steps,): the probability that what starts there is nothing that may be read."""
        return self._outside_taught_shapes(
            np.exp(self._plain) @ (1 - self.repertoire.folding.sum(axis=1))
        )

    def _outside_taught_shapes(self, odds: Floats) -> Floats:
        for shape in self.taught_shapes:
            odds[_steps(self._columns, shape.share.left - STEP, shape.share.right + STEP)] = 0
        return odds

    def has_taught_shape(self, steps: slice) -> bool:
        return not self._outside_taught_shapes(np.ones(len(self._columns)))[steps].all()

    def odds_against_shape(self, share: Share) -> float:
        """Log odds against some ink being one taught shape, by how many letters it plainly is."""
        steps = _steps(self._columns, share.left - 2, share.right + 2)
        odds = np.exp(self.usual[steps, 1:-1])
        count = odds.sum()
        clarity = odds.max(axis=1).sum() / (count + 1e-9)
        doubt = min(self.scribbled[steps].sum(), 1)
        as_letters = _PER_EXTRA_LETTER * max(count - 1, 0) + _FOR_CLEAR_LETTERS * clarity
        return float(_AGAINST_SHAPE + as_letters * (1 - doubt) + _FOR_SCRIBBLE * doubt)

    def stretched(self, factor: float, steps: slice, network: Network) -> Floats:
        """Those of the usual steps once more, from a strip drawn wider or narrower."""
        if factor not in self.strips:
            self.strips[factor] = self.draw(factor)
        left, right = (
            (STEP * (s - 0.5) - MARGIN) * factor + MARGIN for s in (steps.start, steps.stop)
        )
        start = max(int(left) - _CONTEXT, 0)
        log_odds = network.log_odds(self.strips[factor][:, start : int(right) + _CONTEXT])
        columns = start + STEP * np.arange(len(log_odds))
        within = (left <= columns) & (columns < right)
        return self._voted(log_odds[within], (columns[within] - MARGIN) / factor + MARGIN)

    @cached_property
    def _columns(self) -> Floats:
        return STEP * np.arange(len(self._plain), dtype=float)

    @cached_property
    def _plain(self) -> Floats:
        return normalised(self._scores[:, :-1])

    @property
    def _scores(self) -> Floats:
        if not self._seen:
            self._seen.append(self.network.scores(self.draw(1)))
        return self._seen[0]

    def _voted(self, log_odds: Floats, columns: Floats) -> Floats:
        known = len(self.repertoire.labels)
        odds = np.exp(self.repertoire.restricted(log_odds))
        for vote in self.votes:
            _count_vote(odds[_steps(columns, vote.share.left, vote.share.right)], vote)
        if self.stops is not None and "." in self.labels:
            away = np.abs(columns[:, None] - self.stops).min(axis=1, initial=np.inf)
            _take_point(odds, self.labels.index("."), away >= _REACH_OF_STOP)
        for left, right in self.points:
            between = slice(columns.searchsorted(left, "right"), columns.searchsorted(right))
            _put_point(odds[between], self.labels.index("."))
        if len(self.labels) > known:
            odds = np.insert(odds, [known] * (len(self.labels) - known), 1e-30, axis=1)
        for shape in self.taught_shapes:
            label = self.labels.index(shape.label, 1)
            strength = shape.strength + _BENEFIT_OF_LESSON if label < known else _CERTAIN
            _put_shape(odds[_steps(columns, shape.share.left, shape.share.right)], label, strength)
        return np.log(odds)


# These change the probabilities of some steps in place. The space is first, the blank last.


def _count_vote(odds: Floats, vote: Vote) -> None:
    """The map says which character it is, and the network still whether there is one."""
    characters = odds[:, 1:-1]
    if len(odds) and vote.presence:
        characters *= np.exp(np.where(_is_loudest(odds), vote.presence, -vote.presence))[:, None]
        odds /= odds.sum(axis=1, keepdims=True)
    weighed = characters * np.exp(vote.bias[1:])
    characters[:] = weighed * (characters.sum(axis=1) / weighed.sum(axis=1))[:, None]


def _put_point(odds: Floats, point: int) -> None:
    """At the step where the network came nearest to seeing it."""
    if len(odds):
        step = odds[odds[:, point].argmax()]
        step[[point, -1]] += step[-1] * _SHARE_OF_POINT * np.array([1, -1])


def _take_point(odds: Floats, point: int, where: Bools) -> None:
    taken = odds[where, point] * _SHARE_OF_POINT
    odds[where, point] -= taken
    odds[where, -1] += taken


def _put_shape(odds: Floats, label: int, strength: float) -> None:
    """Its label at one step and blanks at the others outweigh what the network read there."""
    if len(odds):
        outputs = np.where(_is_loudest(odds), label, -1)
        odds *= np.exp(-min(strength, _CERTAIN))
        odds[np.arange(len(odds)), outputs] += 1
        odds /= odds.sum(axis=1, keepdims=True)


def _is_loudest(odds: Floats) -> Bools:
    """(steps,): the one at which some character is likeliest."""
    is_loudest: Bools = np.arange(len(odds)) == odds[:, 1:-1].sum(axis=1).argmax()
    return is_loudest


def _steps(columns: Floats, left: float, right: float) -> slice:
    """Those within a character's ink, or about its middle if it is thin."""
    reach = max((right - left) / 2, 1.25 * STEP)
    return slice(*columns.searchsorted((left + right) / 2 + np.array([-reach, reach])))
