"""The ways to cross a word out. Its ink lies between y = -1 and 1, and x = 0 and its width."""

import numpy as np

from glyphmap.arrays import Points


def crossing_out(width: float, rng: np.random.Generator) -> list[Points]:
    ways = (_struck, _struck_again, _shaded, _zigzag, _coiled, _crossed)
    way = ways[rng.choice(len(ways), p=(0.4, 0.15, 0.15, 0.14, 0.08, 0.08))]
    return [
        stroke + rng.normal(0, 0.08, len(stroke)) + 1j * rng.normal(0, 0.08, len(stroke))
        for stroke in way(width, rng)
    ]


def level_stroke(width: float, y: float, rng: np.random.Generator) -> Points:
    """From end to end, give or take, and not quite straight."""
    x = np.linspace(-rng.uniform(-0.2, 0.7), width + rng.uniform(-0.2, 0.7), 5)
    stroke: Points = x + 1j * (y + np.linspace(-1, 1, 5) * rng.normal(0, 0.15))
    return stroke


def _struck(width: float, rng: np.random.Generator) -> list[Points]:
    return [level_stroke(width, rng.normal(0, 0.17), rng)]


def _struck_again(width: float, rng: np.random.Generator) -> list[Points]:
    return [level_stroke(width, y, rng) for y in np.linspace(-0.35, 0.35, rng.integers(2, 4))]


def _shaded(width: float, rng: np.random.Generator) -> list[Points]:
    """To and fro along the word."""
    count = rng.integers(4, 14)
    x = width * (np.arange(count) % 2) + rng.normal(0, 0.3, count)
    return [x + 1j * np.linspace(-1, 1, count) * rng.uniform(0.5, 1.3)]


def _zigzag(width: float, rng: np.random.Generator) -> list[Points]:
    x = np.arange(0, width + 0.3, rng.uniform(0.15, 0.7))
    y = (-1) ** np.arange(len(x)) * rng.uniform(0.7, 1.3)
    return [x - rng.uniform(0, 0.8) * y + 1j * y]


def _coiled(width: float, rng: np.random.Generator) -> list[Points]:
    x = np.arange(0, width, rng.uniform(0.05, 0.13))
    return [x + rng.uniform(0.6, 1.1) * np.exp(-0.8j * np.arange(len(x)))]


def _crossed(width: float, rng: np.random.Generator) -> list[Points]:
    height = 1j * rng.uniform(0.7, 1.3)
    return [np.array([-height, width + height]), np.array([height, width - height])]
