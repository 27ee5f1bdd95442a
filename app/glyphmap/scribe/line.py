"""Write a line of text in a hand."""

import math
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from glyphmap.arrays import Bools, Ints, Points
from glyphmap.ink.drawing import Drawing
from glyphmap.scribe import characters, pen
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.pen import Run

_CAPITAL_HEIGHT = 100
# Frequency and height of the waves that bend the paper, for letters of size 1.
_WAVES = np.array([(3, 0.045), (3, 0.045), (3, 0.045), (6.5, 0.018), (6.5, 0.018), (11, 0.007)])
_ROOMY = ".,:;!?'\""


@dataclass(frozen=True, eq=False)
class WrittenLine:
    drawing: Drawing
    """With y downward, the baseline near 0, and capitals about 100 high."""
    owners: Ints
    """(points,): the index in the text of each point's character."""


def write_line(text: str, hand: Hand, rng: Random) -> WrittenLine:
    runs: list[Run] = []
    x, index = 0.0, 0
    for word in text.split(" "):
        if word:
            written, width = _word(word, index, hand, rng)
            size = rng.lognormvariate(0, 0.07 * hand.unevenness)
            turn = size * np.exp(1j * rng.gauss(0, 0.03 * hand.unevenness))
            lift = rng.gauss(0, (0.25 if rng.random() < 0.08 else 0.05) * hand.unevenness)
            middle = complex(x + size * width / 2, lift)
            runs += [replace(run, knots=(run.knots - width / 2) * turn + middle) for run in written]
            x += size * width
        x += hand.gap + (hand.space - hand.gap) * rng.lognormvariate(
            0, 0.05 + 0.2 * hand.unevenness
        )
        index += len(word) + 1
    points, numbers, owners = pen.travel([_skidding(run, hand, rng) for run in runs], hand)
    share_of_small = sum(map(str.islower, text)) / len(text)
    points = _bent(points, 1 + share_of_small * (hand.x_height - 0.9), hand, rng)
    xy = np.stack([points.real + hand.slant * points.imag, -points.imag], axis=1)
    is_drawn = _touching_paper(points, numbers, hand, rng)
    starts = np.flatnonzero(np.diff((numbers + (~is_drawn).cumsum())[is_drawn], prepend=-1))
    return WrittenLine(Drawing(_CAPITAL_HEIGHT * xy[is_drawn], starts), owners[is_drawn])


def _word(word: str, first_index: int, hand: Hand, rng: Random) -> tuple[list[Run], float]:
    """The word's runs, starting at x = 0, and its width."""
    runs: list[Run] = []
    x, open_run, last_bar = 0.0, 0, -1
    for place, character in enumerate(word):
        before = word[place - 1] if place else ""
        is_joined = rng.random() < _chance_of_join(before, character, hand)
        height = _height(word, place, hand, rng)
        written = characters.write(
            character, first_index + place, hand, rng, height=height, is_joined=is_joined
        )
        if before:
            x += _gap(before, character, is_joined, written.is_cursive, hand, rng)
        strokes = [replace(run, knots=run.knots + x) for run in written.runs]
        x += written.width
        if not place and character.islower() and rng.random() < hand.flourish / 2:
            strokes[0] = _led_in(strokes[0], hand, rng)
        places = []
        for number, stroke in enumerate(strokes):
            is_bar = character == "t" and number == 1
            if number == 0 and is_joined:
                runs[open_run] = _joined(runs[open_run], stroke, hand, rng)
                places.append(open_run)
            elif is_bar and before == "t" and last_bar >= 0 and rng.random() < 0.6:
                one_bar = np.array([runs[last_bar].knots[0], stroke.knots[-1]])
                runs[last_bar] = Run(
                    one_bar, np.ones(2, bool), stroke.owners[:2] - np.array([1, 0])
                )
                places.append(last_bar)
            elif (
                0 < number <= written.exit_run and character.isalnum() and rng.random() < hand.drag
            ):
                runs[places[-1]] = _joined(runs[places[-1]], stroke, hand, rng)
                places.append(places[-1])
            else:
                places.append(len(runs))
                runs.append(stroke)
        open_run = places[written.exit_run]
        has_free_bar = character == "t" and len(places) == 2 and places[0] != places[1]
        last_bar = places[1] if has_free_bar else -1
        if last_bar == open_run and word[place + 1 : place + 2] == "t":
            open_run = places[0]
    if word[-1].islower() and rng.random() < hand.flourish:
        runs[open_run] = _led_out(runs[open_run], rng)
        x = max(x, runs[open_run].knots[-1].real - 0.1)
    return runs, x


def _chance_of_join(before: str, character: str, hand: Hand) -> float:
    if not (before.isalnum() and character.isalnum()):
        return 0
    if character.islower() and before.isalpha():
        # These end far from where the next letter begins.
        is_awkward = before.isupper() or before in "bgjpqsxy"
        return math.pow(hand.joins, 2.2 if is_awkward else 1) * (1 if before.islower() else 0.6)
    return 0.25 * hand.drag * (hand.gap < 0.25)


def _height(word: str, place: int, hand: Hand, rng: Random) -> float:
    size = rng.lognormvariate(0, 0.06 * hand.unevenness)
    if hand.slurs and place and word[place] in "aeimnorsuw" and rng.random() < hand.slurs:
        size *= rng.uniform(0.5, 0.8)
    if word[place].islower():
        return size * (1 - hand.trailing * math.pow(place / max(len(word) - 1, 4), 1.5))
    if word[place].isupper() and word.isupper():
        is_shrunk = word[place] in "OCSUAEMN" and rng.random() < 0.07 * hand.unevenness
        initial = hand.initial if hand.initial > 1.3 and rng.random() < 0.6 else 1
        return size * (hand.small_capitals if place else initial) * (0.72 if is_shrunk else 1)
    return size * (hand.initial if word[place].isupper() and not place else 1)


def _gap(
    before: str, character: str, is_joined: bool, is_cursive: bool, hand: Hand, rng: Random
) -> float:
    gap = hand.gap + rng.gauss(0, (0.03 + 0.2 * abs(hand.gap)) * (0.4 + 0.6 * hand.unevenness))
    if hand.digit_gap is not None and before.isdigit() and character.isdigit():
        return hand.digit_gap * (0.2 if "1" in before + character else 1) + rng.gauss(0, 0.05)
    if (character in ".," or before in ".,") and rng.random() < 0.35:
        return rng.uniform(0.05, 0.17)
    if character in _ROOMY or before in _ROOMY:
        is_closing = character in ',;:!?"' and rng.random() < 0.25
        return max(gap, 0) + rng.uniform(0.06, 0.65 if is_closing else 0.28)
    if before in "TFPVWY" and character.islower():
        gap -= rng.uniform(0, 0.25)
    if is_joined:
        # Joined-up forms bring their own ways in and out, which can overlap.
        return (
            min(gap, 0.6) * (2 * hand.x_height * hand.width) ** 0.7 + 0.04
            if is_cursive
            else max(gap, 0) + 0.06
        )
    is_thin = before in "ilI1" or character in "ilI1"
    return (
        max(gap, 0.03) + 0.07
        if is_thin
        else max(gap + 0.03, min(hand.gap, -0.07) * (not hand.cursive))
    )


def _joined(one: Run, other: Run, hand: Hand, rng: Random) -> Run:
    """The pen stays down from the end of one to the start of the other."""
    one, other = _shortened(one, other, hand, rng)
    end, start = one.knots[-1], other.knots[0]
    link = start - end
    sharp = np.concatenate([one.sharp, other.sharp])
    last = len(one.knots) - 1
    # The pen stops only where it has to turn back.
    sharp[last] = (link * np.conj(end - one.knots[-2])).real < -0.02 and rng.random() < 0.6
    sharp[last + 1] |= (link * np.conj(other.knots[1] - start)).real < 0
    knots, owners = np.append(one.knots, other.knots), np.append(one.owners, other.owners)
    if abs(link) < 0.3 * hand.x_height:
        return Run(knots, sharp, owners)
    sagging = end + link * complex(0.5, -rng.gauss(0.09, 0.07))
    return Run(
        np.insert(knots, last + 1, sagging),
        np.insert(sharp, last + 1, False),
        np.insert(owners, last + 1, owners[last + 1]),
    )


def _shortened(one: Run, other: Run, hand: Hand, rng: Random) -> tuple[Run, Run]:
    """Two letters share one stroke, where each by itself would have its own way out or in."""
    end, start = one.knots[-1], other.knots[0]
    if len(other.knots) > 3 and not other.sharp[0]:
        rises = (other.knots[1] - start).real > 0 and (other.knots[1] - start).imag > 0
        stays_high = end.imag > start.imag + 0.15 * hand.x_height and rng.random() < 0.75
        if rises and (stays_high or start.real < end.real):
            other = Run(other.knots[1:], other.sharp[1:], other.owners[1:])
    leaves_rightward = (end - one.knots[-2]).real > abs((end - one.knots[-2]).imag)
    if len(one.knots) > 4 and leaves_rightward and other.knots[0].real < end.real + 0.04:
        one = Run(one.knots[:-1], one.sharp[:-1], one.owners[:-1])
    return one, other


def _led_in(run: Run, hand: Hand, rng: Random) -> Run:
    start = complex(run.knots[0].real - rng.uniform(0.15, 0.5), rng.uniform(-0.1, 0.2))
    from_above = complex(-0.08, rng.uniform(0.15, 0.4)) if rng.random() < 0.2 else -0.03
    lead = Run(start + np.array([from_above, 0]), np.zeros(2, bool), run.owners[:2])
    return _joined(lead, run, hand, rng)


def _led_out(run: Run, rng: Random) -> Run:
    length = rng.uniform(0.1, 1.2 if rng.random() < 0.25 else 0.5)
    end = run.knots[-1] + complex(length, rng.uniform(-0.05, 0.25))
    curls_up = rng.random() < 0.2
    run = _extended(run, end)
    return (
        _extended(run, end + complex(rng.gauss(0.1, 0.1), rng.uniform(0.2, 0.8)))
        if curls_up
        else run
    )


def _extended(run: Run, knot: complex) -> Run:
    return Run(
        np.append(run.knots, knot),
        np.append(run.sharp, False),
        np.append(run.owners, run.owners[-1]),
    )


def _skidding(run: Run, hand: Hand, rng: Random) -> Run:
    """A pen skids as it lands and leaves, or touches down late. Some strokes run backward."""
    for _ in range(2):
        chance = rng.random() / (hand.sloppiness + 1e-9)
        last_move = run.knots[-1] - run.knots[-2]
        if chance < 0.07 and abs(last_move) > 0.15:
            run = _extended(run, run.knots[-1] + complex(rng.gauss(0.02, 0.06), rng.gauss(0, 0.06)))
        elif chance < 0.25:
            end = run.knots[-1] + last_move * rng.uniform(-0.4, 0.25)
            run = replace(run, knots=np.append(run.knots[:-1], end))
        run = _reversed(run)
    is_single = run.owners[0] == run.owners[-1]
    return (
        _reversed(run)
        if is_single and rng.random() < (0.15 if len(run.knots) < 4 else 0.04)
        else run
    )


def _reversed(run: Run) -> Run:
    return Run(run.knots[::-1], run.sharp[::-1], run.owners[::-1])


def _touching_paper(points: Points, numbers: Ints, hand: Hand, rng: Random) -> Bools:
    is_drawn = np.ones(len(points), bool)
    rising = np.flatnonzero(
        (np.diff(points).imag > 0) & (np.diff(points).real > 0) & (np.diff(numbers) == 0)
    )
    for start in rng.sample(rising.tolist(), round(2 * hand.skips * len(rising))):
        is_drawn[start + 1 : start + rng.randint(2, 4)] = False
    return is_drawn


def _bent(points: Points, size: float, hand: Hand, rng: Random) -> Points:
    """Bend every letter differently, and let the line's size, slant and baseline wander."""

    def normal(count: int) -> np.ndarray:
        return np.array([complex(rng.gauss(0, 1), rng.gauss(0, 1)) for _ in range(count)]) / 2**0.5

    frequencies, heights = _WAVES.T
    headings = normal(len(_WAVES))
    phases = np.outer(np.conj(headings / np.abs(headings)) * frequencies / size, points).real
    waves = np.sin(phases + 9 * normal(len(_WAVES)).real[:, None])
    points = points + size * hand.sloppiness * (heights * normal(len(_WAVES))) @ waves
    x, y = points.real, points.imag
    slow = 0.7 * normal(3)[:, None]
    swell, lean, drift = hand.unevenness * np.sin(slow.real * x + 9 * slow.imag)
    bent: Points = x + 0.08 * lean * y + 1j * (y * (1 + 0.1 * swell) + 0.1 * drift)
    return bent
