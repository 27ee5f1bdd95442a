"""The forms that lines are written with, all set on one baseline.

A point is a complex number, with y upward. Small letters reach 10, and tall ones 20.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Self

import numpy as np

from glyphmap.arrays import Bools, Floats, Points
from glyphmap.scribe import shapes

# Where the top and the bottom of a form of shapes.txt go, if not to 20 and 0.
_ZONES = {
    "acemnorsuvwxz": (10, 0),
    "gpqy": (10, -10),
    "it": (16.5, 0),
    "j": (16, -9),
    "()[]{}|": (22, -3),
    "/\\$": (21, -2),
    "'\"`": (22, 15),
    ",": (2, -5),
    ".": (0.5, 0.5),
    ":": (10, 0.5),
    ";": (10, -5),
    "-~=": (11, 5),
    "_": (-1, -2),
    "+<>": (14, 3),
    "*": (20, 8),
    "^": (21, 13),
    "@": (16, -1),
}
_ZONE_OF = {label: zone for labels, zone in _ZONES.items() for label in labels}
_WIDTH_OF_FLAT_SIGN = 11

SLASH = "\N{COMBINING SHORT SOLIDUS OVERLAY}"
NO_DOT = "\N{COMBINING GRAPHEME JOINER}"
# Unicode doesn't take these apart.
_PARTS = {"ø": "o" + SLASH, "Ø": "O" + SLASH, "ł": "l" + SLASH, "Ł": "L" + SLASH, "ı": "i" + NO_DOT}


@dataclass(frozen=True, eq=False)
class Letter:
    knots: Points
    """The points that the pen's curve runs through, stroke after stroke."""
    sharp: Bools
    starts: list[int]
    """The first knot of each stroke."""
    is_cursive: bool = False

    @classmethod
    def of(cls, strokes: list[Floats], is_cursive: bool = False) -> Self:
        """From strokes of rows (x, y, is_sharp)."""
        x, y, sharp = np.concatenate(strokes).T
        starts = np.cumsum([0, *map(len, strokes[:-1])]).tolist()
        return cls(x + 1j * y, sharp > 0, starts, is_cursive)


Form = tuple[Letter, Letter]
"""Without and with its optional parts, such as the way in from the letter before."""


def parts_of(character: str) -> str:
    """Its plain letter, and then its accents."""
    return _PARTS.get(character) or unicodedata.normalize("NFD", character)


def unaccented(character: str) -> str:
    return parts_of(character)[0]


@cache
def printed() -> dict[str, list[Form]]:
    forms = _read("print.txt", is_cursive=False)
    for shape in shapes.forms():
        for label in shape.labels:
            if label == "." and len(shape.tokens) > 1:  # a line's dots are the hand's own
                continue
            bare, full = (_in_zone(s, label, shape.labels) for s in _both_ways(shape.tokens))
            forms[label].append((bare, full))
    return dict(forms)


@cache
def cursive() -> dict[str, list[Form]]:
    return dict(_read("cursive.txt", is_cursive=True))


def _read(name: str, is_cursive: bool) -> defaultdict[str, list[Form]]:
    forms = defaultdict(list)
    for line in files(__package__).joinpath(name).read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            label, *tokens = line.split()
            bare, full = (Letter.of(strokes, is_cursive) for strokes in _both_ways(tuple(tokens)))
            forms[label].append((bare, full))
    return forms


def _both_ways(tokens: tuple[str, ...]) -> Iterator[list[Floats]]:
    yield shapes.strokes_of(tokens, lambda: False)
    yield shapes.strokes_of(tokens, lambda: True)


def _in_zone(strokes: list[Floats], label: str, alike: tuple[str, ...]) -> Letter:
    """A form of shapes.txt, which has no size or place, given those of the label."""
    has_tail = alike == ("z",)
    top, bottom = _ZONE_OF.get("y" if has_tail else label, (20, 0))
    letter = Letter.of(strokes)
    x, y = letter.knots.real, letter.knots.imag
    is_flat = label in "-_~=."
    scale = _WIDTH_OF_FLAT_SIGN / (np.ptp(x) or 1) if is_flat else (top - bottom) / np.ptp(y)
    heights = (top + bottom) / 2 - scale * (y - (y.min() + y.max()) / 2)
    return Letter(scale * x + 1j * heights, letter.sharp, letter.starts)
