"""One writer's habits, drawn at random. Lengths are in capital heights."""

from dataclasses import dataclass, field
from random import Random
from typing import Self

from glyphmap.scribe import letters
from glyphmap.scribe.letters import Form

_CHANCE_OF_OTHER_FORM = 0.25


@dataclass(frozen=True)
class Hand:
    x_height: float = 0.55
    ascender: float = 1.0
    descender: float = 0.4
    width: float = 1.0
    """Of small letters, as a factor."""
    capital_width: float = 1.0
    gap: float = 0.2
    digit_gap: float | None = None
    """For a hand whose digits touch, however far apart its letters are."""
    space: float = 0.7
    slant: float = 0.0
    climb: float = 0.0
    """How steeply the level strokes of each letter rise."""
    skips: float = 0.0
    """The chance that the pen leaves the paper for a moment, mostly on its way up."""
    sloppiness: float = 0.3
    """How much each letter departs from its form: 1 is an ordinary hand."""
    unevenness: float = 0.3
    """How much the letters' sizes and places vary."""
    cursive: float = 0.0
    """The share of letters that have a joined-up form."""
    joins: float = 0.0
    """The chance that a small letter runs on from the one before."""
    drag: float = 0.0
    """The chance that the pen stays down between strokes where it should lift."""
    haste: float = 0.0
    """How far the pen cuts its corners."""
    lag: float = 0.0
    """How far the pen's sideways movement trails its upright one, which turns points to loops."""
    roundness: float = 1.0
    trailing: float = 0.0
    """How much a word flattens towards its end."""
    slurs: float = 0.0
    """The chance that a small letter within a word shrinks to a mere bump."""
    flourish: float = 0.0
    """The chance of a stroke into a word, or out of it."""
    small_capitals: float = 1.0
    """The height of the capitals that follow a word's first."""
    mixes_case: float = 0.0
    """The chance that a letter borrows the form of its other case."""
    initial: float = 1.1
    """The height of a capital that begins a word."""
    serif: float = 0.0
    """The length of the serifs, in a hand that imitates type."""
    dot: float = 0.02
    """The length of a dot."""
    _habits: dict[str, Form] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def any(cls, rng: Random) -> Self:
        kind = rng.choices(("print", "mixed", "cursive"), (0.33, 0.24, 0.43))[0]
        is_cursive = kind == "cursive"
        is_tidy = rng.random() < (0.14 if kind == "print" else 0.05)
        uniform = rng.uniform
        gap = uniform(-0.08, 0.22) if is_cursive else -0.04 + 0.55 * rng.random() ** 1.8
        if kind == "print" and rng.random() < 0.08:
            gap = uniform(0.4, 1.1)
        if is_cursive and rng.random() < 0.15:
            gap = uniform(0.2, 0.5)
        if kind == "print" and rng.random() < 0.08:
            gap = uniform(-0.22, -0.04)
        width = rng.lognormvariate(0.1, 0.3 if is_cursive else 0.22)
        if kind != "print" and rng.random() < 0.06:  # tall and cramped
            width, gap = uniform(0.45, 0.7), uniform(-0.04, 0.08)
        cursive, joins, haste = {
            "print": (0.0, rng.choice((0, 0, 0.12)), uniform(0, 0.8)),
            "mixed": (uniform(0, 0.5), uniform(0.2, 0.8), uniform(0, 1.1)),
            "cursive": (uniform(0.6, 1.0), min(uniform(0.65, 1.15), 0.99), uniform(0.2, 1.5)),
        }[kind]
        return cls(
            x_height=uniform(0.26, 0.7) if is_cursive else uniform(0.38, 0.78),
            ascender=uniform(0.85, 1.15),
            descender=uniform(0.25, 0.8 if is_cursive else 0.6),
            width=width,
            capital_width=width**0.6 * uniform(0.75, 1.15),
            gap=gap,
            digit_gap=uniform(-0.28, -0.02) if rng.random() < 0.22 else None,
            space=max(gap, 0) * uniform(1.1, 1.8) + width**0.5 * uniform(0.32, 1.15),
            slant=rng.gauss(0.3, 0.28) if is_cursive else rng.gauss(0.08, 0.22),
            climb=0 if is_tidy else rng.gauss(0.05, 0.1),
            skips=0 if is_tidy else rng.choice((0, 0, 0, 0.005, 0.03)),
            sloppiness=uniform(0, 0.4) if is_tidy else uniform(0.3, 1.35 if is_cursive else 1.6),
            unevenness=uniform(0, 0.4) if is_tidy else uniform(0.3, 1.6),
            cursive=cursive,
            joins=joins,
            drag=0 if is_tidy else rng.choice((0, 0, 0.05, 0.3)),
            haste=0 if is_tidy else haste,
            lag=rng.gauss(0, 0.35 if is_cursive else 0.2),
            roundness=uniform(0.6, 1.35),
            trailing=rng.choice((0, uniform(0, 0.45))),
            slurs=0 if is_tidy or kind == "print" else rng.choice((0, 0.08, 0.2)),
            flourish=rng.choice((0, 0.3, 0.8)) if is_cursive else rng.choice((0, 0, 0, 0.15)),
            small_capitals=uniform(0.6, 0.9) if rng.random() < 0.15 else 1.0,
            mixes_case=0 if is_tidy else rng.choice((0, 0, 0, 0, 0.03, 0.12)),
            initial=uniform(1.3, 2.1) if rng.random() < 0.07 else uniform(0.95, 1.3),
            serif=uniform(0.15, 0.3) if is_tidy and kind == "print" and rng.random() < 0.5 else 0,
            dot=rng.choice((0.01, 0.04, 0.08, 0.16)),
        )

    def form_of(self, character: str, rng: Random) -> Form:
        """Mostly the same form each time."""
        if character not in self._habits or rng.random() < _CHANCE_OF_OTHER_FORM:
            share = self.cursive * (0.55 if character.isupper() else 1)
            is_joined = character in letters.cursive() and rng.random() < share
            forms = letters.cursive() if is_joined else letters.printed()
            self._habits[character] = rng.choice(forms[character])
        return self._habits[character]
