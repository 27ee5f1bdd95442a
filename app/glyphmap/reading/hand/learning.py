"""Make a hand from taught lines.

A short trial, with some of them held back, finds out how much a hand helps. The hand itself is then
learned afresh from all of them.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError, counted
from glyphmap.reading.hand.course import Course
from glyphmap.reading.hand.stored import MOST_CHARACTERS, Gain, Hand
from glyphmap.reading.hand.taught import TaughtLine, glimpse
from glyphmap.reading.hand.tuning import tune
from glyphmap.reading.line_reader import LineReader
from glyphmap.reading.network.layers import Network, line_network, shipped_name
from glyphmap.reading.readers import reader_for
from glyphmap.reading.scoring import TextScore
from glyphmap.recognition.labels import listed
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model

# Strokes are soon known by heart, and at thrice their rate some writers lose several points.
_RATE_BY_PEN, _RATE_ON_PAPER = 0.0012, 0.0025
_BASIC_STEPS = 200
# A dozen lines are seen some twenty times each, and hundreds about seven times.
_PASSES, _MOST_PASSES, _MOST_STEPS = 10, 30, 3000
_MOST_TRIAL_STEPS = 400
_STEPS_AT_FULL_RATE = 300  # a longer run takes smaller steps, and so strays no further
# What is kept of the change: not all, which reads both the writer and others better, and less if
# the held lines then read worse.
_SHARES = (0.8, 0.4, 0.0)
# A network that has seen the same few lines again and again is too sure of itself.
_SOFTENING = 0.8
_HOLDS_EVERY, _MOST_HELD = 3, 12
_COMMON_FROM = 6  # lines with a new character, from which the trial can spare some
_FEWEST_WORDS_TO_TELL = 20
# The held lines are few, so a few more errors in them may be chance.
_CHANCE_ERRORS, _CHANCE_SHARE = 2, 0.3


@dataclass
class Learning:
    """Iterate over it to do the work. It pauses after each step, with `done` from 0 to 1."""

    lines: Sequence[TaughtLine]
    language: str = "en"
    seed: int = 0
    done: float = 0.0
    doubtful: set[TaughtLine] = field(default_factory=set)
    gain: Gain | None = None
    hand: Hand | None = None
    """None until the end, and then if no hand would read this writer better."""
    notes: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[None]:
        if not self.lines:
            raise InputError("there are no lines to learn from")
        rng = np.random.default_rng(self.seed)
        for line in self.lines:
            if line.is_doubtful():
                self.doubtful.add(line)
            yield
        if not (sound := [line for line in self.lines if line not in self.doubtful]):
            raise InputError("no line's text is what its ink says: correct them, or teach others")
        held = _held_out(sound)
        trial_steps = min(_steps_for(sound) // 2, _MOST_TRIAL_STEPS) if held else 0
        tick, share = 1 / (trial_steps + _steps_for(sound)), _SHARES[0]
        if held:
            others, untaught = [line for line in sound if line not in held], _knowing(sound)
            tried = yield from self._followed(_tuned(untaught, others, trial_steps, rng), tick)
            share = self._share_to_keep(untaught, tried, held, sound)
            # A hard hand's lines may make sense now.
            self.doubtful = {line for line in self.doubtful if line.is_doubtful(tried)}
            sound = [line for line in self.lines if line not in self.doubtful]
        if share:
            untaught = _knowing(sound)
            tuned = yield from self._followed(_tuned(untaught, sound, _steps_for(sound), rng), tick)
            self.hand = _as_hand(untaught, tuned, share, sound)
        self.done = 1
        self.notes = self._remarks(sound)

    def given_to(self, model: Model) -> Model:
        return replace(model, hand=self.hand.pack() if self.hand else None)

    def _followed(self, tuning: Iterator[Network], tick: float) -> Generator[None, None, Network]:
        for network in tuning:  # noqa: B007
            self.done = min(self.done + tick, 1)
            yield
        return network

    def _share_to_keep(
        self, untaught: Network, tuned: Network, held: list[TaughtLine], sound: list[TaughtLine]
    ) -> float:
        before = self._score(None, held)
        for share in _SHARES:
            after = self._score(_as_hand(untaught, tuned, share, sound), held) if share else before
            if (
                after.character_edits
                <= (1 + _CHANCE_SHARE) * before.character_edits + _CHANCE_ERRORS
            ):
                break
        if before.words >= _FEWEST_WORDS_TO_TELL:
            wrong = (min(score.word_edits, before.words) for score in (before, after))
            self.gain = Gain(before.words, *wrong)
        return share

    def _score(self, hand: Hand | None, lines: list[TaughtLine]) -> TextScore:
        reader = reader_for(starter_map(), alternatives=1, language=self.language, hand=hand)
        assert isinstance(reader, LineReader)
        # By itself, or the untaught network's second opinion would hide a hand that is no good.
        reader, score = replace(reader, untaught=None), TextScore()
        for line in lines:
            score.add(line.text, reader.text_in(line.strip))
        return score

    def _remarks(self, sound: list[TaughtLine]) -> list[str]:
        notes = []
        if self.doubtful:
            notes.append(f"Set aside {counted(len(self.doubtful), 'line')} as doubtful.")
        if self.hand is None:
            return [*notes, "They read no better for it, so the untaught reader stays."]
        new = set(self.hand.network.alphabet) - set(line_network().alphabet)
        for line in sound:
            if not new.isdisjoint(line.spelling):
                new -= set(glimpse(self.hand.network, line.strip()))
        if new:
            notes.append(f"It cannot read {listed(sorted(new))} yet: teach more lines with each.")
        return notes


def _knowing(lines: Sequence[TaughtLine]) -> Network:
    network = line_network().knowing(set().union(*(line.spelling for line in lines)))
    if len(network.alphabet) > MOST_CHARACTERS:
        raise LimitError(f"the lines have too many characters: the limit is {MOST_CHARACTERS:,}")
    return network


def _held_out(lines: Sequence[TaughtLine]) -> list[TaughtLine]:
    """None whose text the others would give away, or that has a rare character to teach."""
    repeats = Counter(line.text for line in lines)
    uses = Counter(character for line in lines for character in set(line.spelling))
    known = {*line_network().alphabet, *(c for c, count in uses.items() if count >= _COMMON_FROM)}
    fair = [line for line in lines if repeats[line.text] == 1 and known >= set(line.spelling)]
    every = max(_HOLDS_EVERY, len(fair) // _MOST_HELD)
    return fair[every - 1 :: every][:_MOST_HELD]


def _steps_for(lines: Sequence[TaughtLine]) -> int:
    return min(_BASIC_STEPS + _PASSES * len(lines), _MOST_PASSES * len(lines), _MOST_STEPS)


def _tuned(
    untaught: Network, lines: list[TaughtLine], steps: int, rng: np.random.Generator
) -> Iterator[Network]:
    new = untaught.alphabet[len(line_network().alphabet) :]
    are_by_pen = 2 * sum(line.is_by_pen for line in lines) > len(lines)
    rate = _RATE_BY_PEN if are_by_pen else _RATE_ON_PAPER
    rate *= min(_STEPS_AT_FULL_RATE / steps, 1) ** 0.5
    return tune(untaught, iter(Course(lines, untaught, new, rng)), steps, rate, new)


def _as_hand(untaught: Network, tuned: Network, share: float, lines: list[TaughtLine]) -> Hand:
    """Part of the way from one to the other, rounded as its file will be."""

    def between(before: Sequence[Floats], after: Sequence[Floats]) -> tuple[Floats, ...]:
        mixed = [old + share * (new - old) for old, new in zip(before[:-1], after, strict=False)]
        return tuple(
            a.astype(np.float16).astype(np.float32) for a in (*mixed, _SOFTENING * after[-1])
        )

    network = replace(
        tuned,
        kernels=between(untaught.kernels, tuned.kernels),
        biases=between(untaught.biases, tuned.biases),
    )
    beyond_ascii = {c for line in lines for c in line.spelling if not c.isascii()}
    return Hand(network, "".join(sorted(beyond_ascii)), shipped_name())
