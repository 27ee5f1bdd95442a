"""Make a strip look cut from a photograph: another pen, blur, grain and what cleaning left."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.reading.network.strip import HEIGHT, evenly_dark


def photographed(ink: Floats, rng: np.random.Generator) -> Floats:
    """(HEIGHT, width) of drawn ink, as a picture of it would reach the network."""

    def happens(chance: float) -> bool:
        return rng.random() < chance

    if happens(0.12):
        ink = ink + _neighbour(ink, rng)
    ink = _with_pen(ink, rng)
    if happens(0.3):
        return evenly_dark(ink)
    if happens(0.5):
        pressure = _blotches(ink.shape, rng.uniform(1, 5), rng)
        ink = ink * (1 + rng.uniform(0.1, 0.45) * pressure).clip(0, 1.3)
    if happens(0.25):
        rules = _rules(ink.shape[1], rng)
        if happens(0.3):  # erased, along with some of the ink that they crossed
            ink = ink * (1 - rules * rng.uniform(0.5, 1))
        else:
            stubs = ndimage.maximum_filter(ink, 5).clip(0, 1) if happens(0.5) else 1
            ink = np.maximum(ink, rules * stubs * rng.uniform(0.2, 1))
    if happens(0.15):
        specks = rng.random(ink.shape) < rng.uniform(0, 0.002)
        ink = ink + ndimage.gaussian_filter(specks * rng.uniform(0.3, 1.5), 0.5)
    if happens(0.4):
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.3, 0.8))
    ink = evenly_dark(ink)
    if happens(0.5):
        grain = _blotches(ink.shape, rng.uniform(0.2, 1), rng) * rng.uniform(0.02, 0.12)
        is_near_ink = ndimage.maximum_filter(ink, 3) > 0.2
        ink = ink + grain * (is_near_ink if happens(0.7) else 1)
    return evenly_dark(ink.clip(0, None) ** rng.uniform(0.75, 1.4))


def _with_pen(ink: Floats, rng: np.random.Generator) -> Floats:
    """From a fine liner to a marker that fills the loops."""
    ink = ink.clip(0, rng.uniform(1, 1.6))
    if rng.random() < 0.35:
        return ink
    breadth = rng.uniform(0.35, 0.75) if rng.random() < 0.75 else rng.uniform(0.7, 1.15)
    soaked = ndimage.gaussian_filter(ink, breadth * rng.uniform(0.85, 1.15, 2))
    return (soaked * breadth * rng.uniform(2.5, 5) - rng.uniform(0, 0.25)).clip(0, 1)


def _blotches(shape: tuple[int, ...], size: float, rng: np.random.Generator) -> Floats:
    noise = ndimage.gaussian_filter(rng.standard_normal(shape, np.float32), size, truncate=2)
    blotches: Floats = noise / noise.std()
    return blotches


def _neighbour(ink: Floats, rng: np.random.Generator) -> Floats:
    """The tails of the line above, or the tops of the line below."""
    other = np.roll(ink[:, ::-1], rng.integers(ink.shape[1]), axis=1)
    return ndimage.shift(other, (rng.choice([-1, 1]) * rng.integers(19, 27), 0), order=0)


def _rules(width: int, rng: np.random.Generator) -> Floats:
    """An underline, ruled or squared paper, or the teeth of a comb."""
    y, x = np.indices((HEIGHT, width), np.float32)
    level = y - rng.uniform(19, 27) - rng.normal(0, 2) * np.sin(x / 80 + rng.uniform(0, 6))
    distance = np.abs(level)
    if rng.random() < 0.3:
        pitch = rng.uniform(12, 40)
        upright = np.abs((x + rng.normal(0, 0.2) * y + rng.uniform(0, pitch)) % pitch - pitch / 2)
        distance = np.minimum(np.abs((level + pitch / 2) % pitch - pitch / 2), upright + 0.45)
    rules: Floats = (rng.uniform(0.9, 1.4) - distance).clip(0, 1)
    return rules
