"""A layout as a photograph, on paper and on a desk. The numbers only spread the examples."""

from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.reading.finder.network import CELL, Map
from glyphmap.training.finder.layouts import Layout
from glyphmap.training.finder.targets import COUNTS, NEAR, turned

CROP = 256
_Y, _X = np.indices((CROP, CROP), np.float32) + 0.5
_CELLS = np.s_[CELL // 2 :: CELL, CELL // 2 :: CELL]


def cropped(
    picture: np.ndarray, targets: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, complex]:
    """A part of both, and where its corner is."""
    top, left = (int(rng.integers(side - CROP // CELL + 1)) for side in targets.shape[1:])
    part = picture[CELL * top :, CELL * left :][:CROP, :CROP] / np.float32(255)
    cells = targets[:, top : top + CROP // CELL, left : left + CROP // CELL].astype(np.float32)
    return part, cells, CELL * complex(left, top)


def photographed(layouts: Sequence[Layout], rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Greys, and their targets."""
    layout, other = (layouts[n] for n in rng.integers(len(layouts), size=2))
    # Much of a page is bare, and that is soon learned.
    crops = [cropped(layout.ink, layout.targets, rng) for _ in range(3)]
    ink, targets, corner = max(crops, key=lambda crop: crop[0].sum())
    other_ink, other_targets, _ = cropped(other.ink, other.targets, rng)
    if rng.random() < 0.15:  # a note in the margin, or writing of another size
        quarters, width = rng.choice((0, 1, 3)), int(rng.integers(7, 30))
        ink[:, : CELL * width] = np.rot90(other_ink, quarters)[:, : CELL * width]
        targets[..., :width] = turned(other_targets, quarters)[..., :width]
    if rng.random() < 0.05:
        ink[:], targets[:COUNTS] = 0, 0
    if rng.random() < 0.12:  # as a program draws it
        return reshot(_with_polarity(1 - ink, targets, rng), targets, rng, is_clean=True)
    strength = rng.uniform(0.25, 1) if rng.random() < 0.8 else rng.uniform(0.12, 0.3)
    ink *= strength * (1 + rng.uniform(0, 0.3) * _noise(rng.choice((2, 6, 60)), rng)).clip(
        0.25, 1.2
    )
    clear = 1 - ink.clip(0, 1)
    if rng.random() < 0.55:
        clear *= 1 - _rules(layout, corner, rng) * min(strength * rng.uniform(0.3, 1.2) ** 2, 0.9)
    if rng.random() < 0.3:
        back = ndimage.gaussian_filter(
            other_ink[::-1] if rng.random() < 0.2 else other_ink[:, ::-1], rng.uniform(0.6, 1.6)
        )
        clear *= 1 - back * strength * rng.uniform(0.08, 0.45)
    if rng.random() < 0.15:  # stains, or a highlighter
        patches = _noise(rng.uniform(10, 60), rng, rng.choice((1, 6))) - rng.uniform(0.5, 2)
        clear *= 1 - rng.uniform(0.08, 0.35) * (patches * rng.uniform(1, 12)).clip(0, 1)
    if rng.random() < 0.15:
        clear *= 1 - (_noise(rng.uniform(1.5, 5), rng) - 2.7).clip(0, 0.4) * rng.uniform(0.5, 2)
    greys = _with_polarity(clear, targets, rng) * np.float32(rng.uniform(0.5, 1))
    while rng.random() < 0.3:
        greys = _on_desk(greys, targets, rng)
    return reshot(greys * _light(rng), targets, rng)


def reshot(
    greys: Floats, targets: Floats, rng: np.random.Generator, is_clean: bool = False
) -> tuple[Floats, Floats]:
    """Blurred, grainy, and perhaps held another way up."""
    if rng.random() < 0.5 and not is_clean:
        greys = ndimage.gaussian_filter(greys, rng.uniform(0.3, 1.1))
    if rng.random() < 0.65 and not is_clean:
        greys = greys + _noise(rng.choice((1, 1, 1.6, 3)), rng) * rng.uniform(0.04, 0.17) ** 2
    quarters = rng.choice(4, p=(0.64, 0.06, 0.24, 0.06))
    return np.rot90(greys, quarters).clip(0, 1).astype(np.float32), turned(targets, quarters)


def _noise(size: float, rng: np.random.Generator, stretch: float = 1) -> Floats:
    """Blotches of about that size, with a standard deviation near 1."""
    shape = int(CROP / size) + 2, int(CROP / size / stretch) + 2
    coarse = Image.fromarray(rng.standard_normal(shape, np.float32))
    return np.asarray(coarse.resize((CROP, CROP), Image.Resampling.BICUBIC))


def _across(angle: float) -> Floats:
    """Each pixel's distance from a line at that angle through the middle."""
    sine, cosine = np.float32(np.sin(angle)), np.float32(np.cos(angle))
    distances: Floats = (_Y - CROP / 2) * cosine - (_X - CROP / 2) * sine
    return distances


def _rules(layout: Layout, corner: complex, rng: np.random.Generator) -> Floats:
    """Ruled, squared or dotted paper, perhaps with a margin."""
    on, step = layout.rules or (
        0j,
        layout.spread * rng.uniform(3.5, 9) * np.exp(1j * rng.normal(1.57, 0.03)),
    )
    angle, kind = np.angle(step) - np.pi / 2, rng.random()
    pitch = abs(step) / (rng.choice((1, 2, 2)) if kind < 0.35 else 1)
    phase = float(((on - corner - CROP * (0.5 + 0.5j)) * np.exp(-1j * angle)).imag)
    breadth = rng.uniform(0.7, 1.1) + 0.06 * layout.spread

    def lines(distances: Floats, apart: float) -> Floats:
        distances = np.abs(distances - apart * np.rint(distances / apart))
        return (breadth - distances).clip(0, 1)

    level, upright = lines(_across(angle) - phase, pitch), _across(angle + np.pi / 2)
    if rng.random() < 0.3:
        dashes = rng.uniform(3, 22)
        level *= upright % dashes < rng.uniform(0.15, 0.7) * dashes
    if kind < 0.35:
        return (np.minimum if kind < 0.1 else np.maximum)(level, lines(upright, pitch))
    return np.maximum(level, lines(upright - rng.uniform(-250, 250), 999))


def _with_polarity(clear: Floats, targets: Floats, rng: np.random.Generator) -> Floats:
    """Now and then it is light on dark, all over or in a band."""
    chance = rng.random()
    if chance > 0.17:
        return clear
    is_dark = np.abs(_Y - rng.uniform(0, CROP)) < (CROP if chance < 0.12 else rng.uniform(15, 60))
    targets[Map.LIGHT] = is_dark[_CELLS]
    return np.where(is_dark, 1 - clear * np.float32(rng.uniform(0.6, 1)), clear)


def _on_desk(greys: Floats, targets: Floats, rng: np.random.Generator) -> Floats:
    """Beyond the sheet's edge is stone, wood or cloth, and along it perhaps a spiral binding."""
    angle = rng.integers(4) * np.pi / 2 + rng.normal(0, 0.1)
    beyond = _across(angle) - rng.uniform(-110, 120)
    desk = rng.uniform(0.05, 0.9) * np.exp(rng.uniform(0.1, 0.8) ** 2 * _texture(rng))
    desk = rng.choice([desk, desk, desk, desk, np.full_like(desk, desk.mean()), _dithered(rng)])
    greys, covered = np.where(beyond > 0, desk, greys), beyond > 0
    if rng.random() < 0.35:
        pitch, length = rng.uniform(8, 45), rng.uniform(4, 30)
        along = (_across(angle + np.pi / 2) + rng.normal(0, 0.2) * beyond) % pitch / pitch - 0.5
        ring = np.hypot(along / rng.uniform(0.15, 0.4), (beyond + rng.uniform(0, length)) / length)
        is_wire = (ring < 1) & (ring > rng.choice((0, 0.5, 0.7)))
        greys, covered = np.where(is_wire, rng.uniform(0, 0.3), greys), beyond > -2 * length
    targets[:COUNTS, covered[_CELLS]] = 0
    targets[COUNTS, covered[_CELLS] & (beyond[_CELLS] < 0)] *= 0.3
    targets[NEAR] *= targets[COUNTS] > 0
    return greys.astype(np.float32)


def _texture(rng: np.random.Generator) -> Floats:
    """Of grains, veins or chips, at several sizes at once."""
    size, stretch = rng.lognormal(1.2, 0.6) + 1, rng.choice((1, 1, 1, 1, 4, 30))
    ways = (np.positive, np.abs, np.floor, np.sign, lambda x: np.tanh(4 * np.abs(x) - 2))
    layers = (
        ways[rng.integers(len(ways))](_noise(size * times, rng, stretch)) * rng.normal(0, 0.6)
        for times in (1, 2.2, 5, 14)
    )
    texture: Floats = sum(layers) + _noise(1.5, rng) * rng.uniform(0, 0.5)
    return texture if rng.random() < 0.5 else texture.T


def _dithered(rng: np.random.Generator) -> Floats:
    side = int(CROP * rng.lognormal(0, 0.4))
    shades = (rng.uniform(60, 200) + 40 * _noise(120, rng)).clip(0, 255).astype(np.uint8)
    dots = Image.fromarray(shades).resize((side, side)).convert("1").convert("L")
    return np.asarray(dots.resize((CROP, CROP))) / np.float32(255)


def _light(rng: np.random.Generator) -> Floats:
    """Uneven, and perhaps with the edge of a shadow."""
    light: Floats = 1 + _noise(150, rng) * np.float32(rng.uniform(0, 0.1))
    if rng.random() < 0.25:
        edge = _across(rng.uniform(0, 7)) - rng.uniform(-100, 100) + 15 * _noise(90, rng)
        light *= 1 - np.float32(rng.uniform(0.1, 0.6)) * (edge / rng.uniform(2, 40)).clip(0, 1)
    return light
