"""From the network's odds at each step to the likeliest texts, by the rules of CTC.

`log_odds` is always (steps, labels + 1), with the blank last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import exp

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.reading.language.prior import Prior, State

Spelled = tuple[int, ...]
"""A text, as indexes of labels."""
SPACE = 0
"""The space's index."""

_PRIOR_WEIGHT = 0.7
# Every character pays the prior, so without this the search would rather drop a faint one.
_BONUS_PER_CHARACTER, _BONUS_PER_SPACE = 2.4, 2.0
# A narrower search loses the right word of one in a hundred on paper; a wider one gains little.
_BEAM = 12
# As shares of the best: the least that is worth asking the prior about, and that is worth keeping.
_BEAM_DEPTH, _KEPT_DEPTH = 6e-4, 3e-4
_UNLIKELIEST = 6e-4
_MOST_OFFERS = 8
_BREAKS_WORD = np.log(0.04)  # About so many lines of running text end in a hyphen.
_BULLET_ENDS_LINE = np.log(0.1)  # A dot with nothing after it is rather a full stop.
_SILENT = np.log(0.998)
_IMPOSSIBLE, _TINY = -1e30, 1e-300
_STEPS_PER_RESCALING = 8  # of which even the unlikeliest leave a product that a float can hold


@dataclass(eq=False, slots=True)
class _Prefix:
    """The start of a text. The search meets the same one again and again."""

    text: Spelled
    state: State
    factor: float
    """What the prior makes of its last label."""
    longer: dict[int, "_Prefix"]


def condensed(log_odds: Floats) -> Floats:
    """With each run of steps that are certainly blank made one, which changes no text's odds."""
    is_heard = log_odds[:, -1] < _SILENT
    kept: Floats = log_odds[is_heard | np.append(True, is_heard[:-1])]
    return kept


def search(log_odds: Floats, labels: Sequence[str], prior: Prior, start: State) -> list[Spelled]:
    """A prefix beam search, which goes on from a state of the prior."""
    # Each prefix's probability, prior included, if the last step was a blank and if it was not.
    beam = {_Prefix((), start, 1.0, {}): [1.0, 0.0]}
    best = 1.0
    for offered, nothing in _offers(log_odds):
        following = {
            prefix: [
                (parted + open_) * nothing / best,
                open_ and open_ * offered.get(prefix.text[-1], 0) / best,
            ]
            for prefix, (parted, open_) in beam.items()
        }
        floor = _BEAM_DEPTH * max(nothing, next(iter(offered.values()), 0))
        for prefix, (parted, open_) in beam.items():
            last = prefix.text[-1] if prefix.text else None
            for label, chance in offered.items():
                if (arriving := chance * (parted + open_) / best) < floor:
                    break
                if label == last and (arriving := chance * parted / best) < floor:
                    continue
                if (longer := prefix.longer.get(label)) is None:
                    state, expected = prior.step(prefix.state, labels[label])
                    factor = exp(_worth(labels[label], expected))
                    longer = _Prefix((*prefix.text, label), state, factor, {})
                    prefix.longer[label] = longer
                following.setdefault(longer, [0.0, 0.0])[1] += arriving * longer.factor
        totals = sorted([parted + open_ for parted, open_ in following.values()], reverse=True)
        best = totals[0]
        least = max(_KEPT_DEPTH * best, totals[_BEAM - 1] if len(totals) > _BEAM else 0)
        beam = {p: ends for p, ends in following.items() if ends[0] + ends[1] >= least}
    return [prefix.text for prefix in beam]


def _offers(log_odds: Floats) -> Iterator[tuple[dict[int, float], float]]:
    """For each step: its likely labels, the likeliest first, and the chance of the blank."""
    odds = np.exp(log_odds)
    offers: list[dict[int, float]] = [{} for _ in odds]
    steps, likely = np.nonzero(odds[:, :-1] > _UNLIKELIEST)
    found = zip(odds[steps, likely].tolist(), steps.tolist(), likely.tolist(), strict=True)
    for chance, step, label in sorted(found, reverse=True):
        if len(offers[step]) < _MOST_OFFERS:
            offers[step][label] = chance
    return zip(offers, odds[:, -1].tolist(), strict=True)


def expectation(
    text: Spelled, labels: Sequence[str], prior: Prior, state: State, ends_line: bool = False
) -> tuple[State, float]:
    """The prior's state after the text and a space, and its part of the text's score."""
    total, written = 0.0, [labels[index] for index in text]
    is_broken = ends_line and written[-1:] == ["-"] and can_break_after(written[:-1])
    for label in written[:-1] if is_broken else (*written, " ") if text else ():
        state, chance = prior.step(state, label)
        total += _worth(label, chance)
    if ends_line and written[-1:] == ["•"]:
        total += _BULLET_ENDS_LINE
    return state, total + is_broken * (_worth("-", _BREAKS_WORD) + _worth(" ", 0))


def can_break_after(written: Sequence[str]) -> bool:
    """Whether a hyphen there may carry a word on to the next line."""
    return len(written) > 1 and "".join(written[-2:]).isalpha()


def likelihoods(log_odds: Floats, texts: Sequence[Spelled]) -> Floats:
    """(texts,): the log probability of each, summed over every way to lay it along the steps."""
    paths, may_skip = paths_of(texts, log_odds.shape[1] - 1)
    reached, log_scales = np.zeros((len(texts), paths.shape[1] + 2)), np.zeros(len(texts))
    reached[:, 2] = 1
    here, before, two_before = reached[:, 2:], reached[:, 1:-1], reached[:, :-2]
    # Sums of probabilities are several times as quick as those of their logarithms.
    for first in range(0, len(log_odds), _STEPS_PER_RESCALING):
        for odds in np.exp(log_odds[first : first + _STEPS_PER_RESCALING], dtype=float)[:, paths]:
            np.multiply(here + before + two_before * may_skip, odds, here)
        scales = here.max(axis=1) + _TINY
        here /= scales[:, None]
        log_scales += np.log(scales)
    rows, ends = np.arange(len(texts)), np.array([2 * len(text) + 2 for text in texts])
    totals: Floats = log_scales + np.log(reached[rows, ends] + reached[rows, ends - 1] + _TINY)
    return totals


def align(log_odds: Floats, text: Spelled) -> Ints:
    """(characters,): the step at which each is announced, on the likeliest path."""
    (path,), (may_skip,) = paths_of([text], log_odds.shape[1] - 1)
    reached = np.full(len(path) + 2, _IMPOSSIBLE)
    reached[2] = 0
    moves = np.empty((len(log_odds), len(path)), np.int8)
    for step, odds in enumerate(log_odds[:, path]):
        ways = np.array([reached[2:], reached[1:-1], np.where(may_skip, reached[:-2], _IMPOSSIBLE)])
        moves[step], reached[2:] = ways.argmax(axis=0), ways.max(axis=0) + odds
    place = len(path) - 1 - int(reached[-2] > reached[-1])
    # A text with more characters than steps has no path, and is spread evenly.
    steps = np.linspace(0, len(log_odds) - 1, len(text)).astype(np.intp)
    surest = np.full(len(text), -np.inf)
    for step in range(len(log_odds) - 1, -1, -1) if reached[place + 2] > _IMPOSSIBLE / 2 else ():
        if place % 2 and log_odds[step, path[place]] >= surest[place // 2]:
            steps[place // 2], surest[place // 2] = step, log_odds[step, path[place]]
        place -= int(moves[step, place])
    return steps


def greedy(log_odds: Floats) -> tuple[Ints, Ints]:
    """The likeliest label wherever a new one is likelier than the blank, and the step of each."""
    blank = log_odds.shape[1] - 1
    best = np.where(log_odds[:, blank] > np.log(0.5), blank, log_odds[:, :blank].argmax(axis=1))
    starts = np.flatnonzero(np.diff(best, prepend=-1))
    middles = (starts + np.append(starts[1:], len(best)) - 1) / 2
    return best[starts][best[starts] != blank], middles[best[starts] != blank]


def _worth(label: str, log_chance: float) -> float:
    return _PRIOR_WEIGHT * log_chance + (_BONUS_PER_SPACE if label == " " else _BONUS_PER_CHARACTER)


def paths_of(texts: Sequence[Spelled], blank: int) -> tuple[Ints, np.ndarray]:
    """Each text with blanks around its labels, and where a path may leave the blank out."""
    paths = np.full((len(texts), 2 * max(map(len, texts)) + 1), blank)
    for path, text in zip(paths, texts, strict=True):
        path[1 : 2 * len(text) : 2] = text
    may_skip = np.zeros(paths.shape, bool)
    may_skip[:, 2:] = paths[:, 2:] != paths[:, :-2]
    return paths, may_skip
