"""The text of an InkML trace: points parted by commas, their values plain or difference-coded."""

import re
from dataclasses import dataclass

from glyphmap.errors import InputError, quoted

# Values need no space between them where a sign or a prefix parts them, as in "3-5" or "'2'4".
_VALUE = re.compile(
    r"""\s*([!'"]?)\s*(-?#[0-9A-Fa-f]{1,16}|[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[TF*?])"""
)


@dataclass(frozen=True)
class Layout:
    """Where X and Y stand among a point's values, and which way each runs."""

    places: tuple[int, int] = (0, 1)
    signs: tuple[int, int] = (1, 1)


@dataclass
class _Channel:
    """A prefix holds until the next: ! for plain values, ' for differences, " for theirs."""

    prefix: str = "!"
    value: float = 0.0
    velocity: float = 0.0
    acceleration: float = 0.0

    def advance(self, prefix: str, text: str) -> float:
        self.prefix = prefix or self.prefix
        last = {"!": self.value, "'": self.velocity, '"': self.acceleration}[self.prefix]
        if text in "TF":
            raise InputError(f"X and Y must be numbers, not {text}")
        given = (
            last if text in "*?" else int(text.replace("#", ""), 16) if "#" in text else float(text)
        )
        if self.prefix == "!":
            velocity = given - self.value
        else:
            velocity = given if self.prefix == "'" else self.velocity + given
        self.value = given if self.prefix == "!" else self.value + velocity
        self.velocity, self.acceleration = velocity, velocity - self.velocity
        return self.value


def parse_points(text: str, layout: Layout) -> list[list[float]]:
    channels = _Channel(), _Channel()
    points = []
    for number, point in enumerate(filter(None, map(str.strip, text.split(","))), 1):
        values: list[tuple[str, ...]] = []
        position = 0
        while len(values) <= max(layout.places) and (match := _VALUE.match(point, position)):
            values.append(match.groups())
            position = match.end()
        if len(values) <= max(layout.places):
            raise InputError(f"point {number} lacks a number for X or Y: {quoted(point)}")
        points.append(
            [
                sign * channel.advance(*values[place])
                for channel, place, sign in zip(channels, layout.places, layout.signs, strict=True)
            ]
        )
    return points
