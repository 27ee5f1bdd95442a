"""The text of an InkML trace: points parted by commas, their values plain or difference-coded."""

import math
import re
from collections.abc import Iterator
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
    channels: int = 2
    optional_channels: int = 0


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


def values_in(text: str, most: float = math.inf) -> list[tuple[str, ...]]:
    """Each with its prefix, as far as they are values."""
    values: list[tuple[str, ...]] = []
    position = 0
    while len(values) < most and (match := _VALUE.match(text, position)):
        values.append(match.groups())
        position = match.end()
    return values


def parse_points(text: str, layout: Layout) -> list[list[float]]:
    channels = _Channel(), _Channel()
    return [
        [
            sign * channel.advance(*values[place])
            for channel, place, sign in zip(channels, layout.places, layout.signs, strict=True)
        ]
        for values in _values_of_points(text, layout)
    ]


def _values_of_points(text: str, layout: Layout) -> Iterator[list[tuple[str, ...]]]:
    needed = max(layout.places) + 1
    points = list(filter(None, map(str.strip, text.split(","))))
    # One value too many is more likely a channel that was not declared than half a point.
    if len(points) == 1 and len(run := values_in(points[0])) > layout.channels + max(
        layout.optional_channels, 1
    ):
        yield from _without_commas(points[0], run, layout)
        return
    for number, point in enumerate(points, 1):
        if len(values := values_in(point, needed)) < needed:
            raise InputError(f"point {number} lacks a number for X or Y: {quoted(point)}")
        yield values


def _without_commas(
    text: str, run: list[tuple[str, ...]], layout: Layout
) -> Iterator[list[tuple[str, ...]]]:
    """Its points are plain if each has every channel, and no line of the text says otherwise."""
    size = layout.channels
    is_uneven = any(len(values_in(line)) % size for line in text.split("\n"))
    if layout.optional_channels or is_uneven or _VALUE.sub("", text).strip():
        raise InputError(
            f"the trace has no commas, and its {len(run):,} values cannot be told apart as points "
            f"of {size} channels: put a comma after each point"
        )
    return (run[first : first + size] for first in range(0, len(run), size))
