"""Move a pen through knots, the way a hand does: smoothly, and never quite where it meant to."""

from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Bools, Ints, Points
from glyphmap.scribe.hand import Hand

# A hand takes little longer over a long movement than over a short one.
_STEPS_PER_ROOT_OF_LENGTH = 8


@dataclass(frozen=True, eq=False)
class Run:
    """The knots of one stroke, or of several joined."""

    knots: Points
    sharp: Bools
    owners: Ints
    """The index in the text of each knot's character."""


def travel(runs: list[Run], hand: Hand) -> tuple[Points, Ints, Ints]:
    """The pen's points, each one's run, and each one's character. A run has two knots or more."""
    knots = np.concatenate([run.knots for run in runs])
    numbers = np.arange(len(runs)).repeat([len(run.knots) for run in runs])
    ends = np.diff(numbers, append=-1) != 0
    sharp = np.concatenate([run.sharp for run in runs]) | ends | np.roll(ends, 1)
    points, origins = _spline(knots, sharp, ends, hand.roundness)
    owners = np.concatenate([run.owners for run in runs])
    return _hurried(points, numbers[origins], hand), numbers[origins], owners[origins]


def _spline(knots: Points, sharp: Bools, ends: Bools, roundness: float) -> tuple[Points, Ints]:
    """Cubic curves from knot to knot, and the knot that each point follows."""
    chords = np.where(ends, 0, np.roll(knots, -1) - knots)
    lengths = np.abs(chords)
    heading = roundness * (chords + np.roll(chords, 1)) / (lengths + np.roll(lengths, 1) + 1e-9)
    leaving = np.where(sharp, chords, heading * lengths)
    arriving = np.where(np.roll(sharp, -1), chords, np.roll(heading, -1) * lengths)
    steps = np.where(ends, 1, 1.5 + _STEPS_PER_ROOT_OF_LENGTH * np.sqrt(lengths)).astype(np.intp)
    origins = np.arange(len(knots)).repeat(steps)
    t = (np.arange(len(origins)) - (steps.cumsum() - steps)[origins]) / steps[origins]
    points = (
        knots[origins]
        + t * t * (3 - 2 * t) * chords[origins]
        + t * (1 - t) ** 2 * leaving[origins]
        - t * t * (1 - t) * arriving[origins]
    )
    return points, origins


def _hurried(points: Points, numbers: Ints, hand: Hand) -> Points:
    """Blur the movement in time, and let x trail y. Both stay within each run."""
    first = np.searchsorted(numbers, numbers)
    last = np.searchsorted(numbers, numbers, "right") - 1
    times = np.arange(len(points))
    offsets = np.arange(-3, 4)
    weights = np.exp(-0.5 * (offsets / (hand.haste + 1e-3)) ** 2)
    smooth = weights @ points[(times + offsets[:, None]).clip(first, last)] / weights.sum()
    x = np.interp((times + hand.lag).clip(first, last), times, smooth.real)
    hurried: Points = x + 1j * smooth.imag
    return hurried
