"""Ink on a picture back to strokes, so that pictures and drawings end in the same features."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.errors import LimitError
from glyphmap.pacing import checkpoint

# North first, then clockwise.
_AROUND = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))
_WHISKER = 1.6  # in depths of the ink where it joins


def thin(mask: Bools) -> tuple[Bools, Ints]:
    """Peel the ink to lines one pixel wide (Guo and Hall). Also gives the ink's depth at each."""
    ink = np.pad(mask, 1).ravel()
    offsets = np.array(_AROUND) @ (mask.shape[1] + 2, 1)
    depth = np.zeros(len(ink), np.int16)
    pixels = np.flatnonzero(ink)
    edge = pixels[~np.logical_and.reduce([ink[pixels + offset] for offset in offsets])]
    peeled = 0
    while len(edge):
        checkpoint()
        peeled += 1
        touched = []
        for removable in _removable():
            depth[edge[depth[edge] == 0]] = peeled
            gone = removable[
                np.packbits(ink[edge[:, None] + offsets], axis=1, bitorder="little")[:, 0]
            ]
            ink[edge[gone]] = False
            beside = (edge[gone, None] + offsets).ravel()
            touched.append(beside[ink[beside]])
            edge = np.union1d(edge[~gone], touched[-1])
        # Only a pixel whose neighbourhood has just changed can go in the next round.
        edge = np.unique(np.concatenate(touched))
        edge = edge[ink[edge]]
    shape, inner = (len(mask) + 2, -1), np.s_[1:-1, 1:-1]
    return ink.reshape(shape)[inner], depth.reshape(shape)[inner]


@cache
def _removable() -> tuple[Bools, Bools]:
    """For each of the two passes: whether a pixel may go, by its eight neighbours as a byte."""
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0, bitorder="little") > 0
    sides, corners = bits[0::2], bits[1::2]
    next_sides = np.roll(sides, -1, axis=0)
    connects_nothing = (~sides & (corners | next_sides)).sum(axis=0) == 1
    neighbours = np.minimum((corners | next_sides).sum(axis=0), (sides | corners).sum(axis=0))
    spare = connects_nothing & (neighbours >= 2) & (neighbours <= 3)
    north, north_east, east, south_east, south, south_west, west, north_west = bits
    return (
        spare & ~((south | south_west | ~north_west) & west),
        spare & ~((north | north_east | ~south_east) & east),
    )


def trace(mask: Bools, most_pixels: float = np.inf) -> list[Floats]:
    """The centre lines of the ink, as a few long strokes of (x, y)."""
    skeleton, depth = thin(mask)
    if skeleton.sum() > most_pixels:
        raise LimitError(
            f"the picture has more than the limit of {most_pixels:,} pixels of line",
            setting="max_text_points",
        )
    width = mask.shape[1]
    links = _links(skeleton)
    depths = depth.ravel()
    # Thinning a blunt end or a sharp corner leaves whiskers no longer than the pen is wide.
    for path in list(_from_ends(links, _WHISKER * depths.max(initial=0) + 1)):
        inner = path[-1]
        if len(links[inner]) > 2 and len(path) <= _WHISKER * depths[inner] + 1:
            for one, other in pairwise(path):
                links[one].remove(other)
                links[other].remove(one)
            for pixel in set(path) - {inner}:
                del links[pixel]

    def stroke_along(path: list[int]) -> Floats:
        points = np.stack(np.divmod(path, width)[::-1], axis=1) + 0.5
        is_blob = (
            len(links[path[0]]) + len(links[path[-1]]) <= 2
            and len(path) <= 1.5 * depths[path].max()
        )
        return points.mean(axis=0, keepdims=True) if is_blob else _smoothed(points)

    return list(map(stroke_along, _paths(links)))


def _links(skeleton: Bools) -> dict[int, list[int]]:
    """Each pixel's neighbours. A diagonal counts only where no side joins the two already."""
    width = skeleton.shape[1]
    padded = np.pad(skeleton, 1)
    y, x = np.nonzero(skeleton)
    pixels = y * width + x
    links: dict[int, list[int]] = {pixel: [] for pixel in pixels.tolist()}
    for down, right in _AROUND:
        linked = padded[y + 1 + down, x + 1 + right]
        if down and right:
            linked &= ~padded[y + 1 + down, x + 1] & ~padded[y + 1, x + 1 + right]
        for pixel in pixels[linked].tolist():
            links[pixel].append(pixel + down * width + right)
    return links


def _from_ends(links: dict[int, list[int]], longest: float) -> Iterator[list[int]]:
    """The way from each loose end to the first fork, or as far as is worth going."""
    for end, neighbours in links.items():
        if len(neighbours) == 1:
            path = [end, neighbours[0]]
            while len(onward := links[path[-1]]) == 2 and len(path) <= longest:
                path.append(onward[onward[0] == path[-2]])
            yield path


def _paths(links: dict[int, list[int]]) -> list[list[int]]:
    """Walk every link once, on through the forks."""
    left = {pixel: neighbours[:] for pixel, neighbours in links.items()}
    # Ends first and then forks, so that only closed rings start in the middle of a line.
    starts = sorted((p for p, near in links.items() if len(near) != 2), key=lambda p: len(links[p]))
    paths = [[pixel] for pixel in starts if not links[pixel]]
    for start in chain(starts, links):
        while onward := left[start]:
            path = [here := start]
            while onward:
                path.append(there := onward.pop())
                (onward := left[there]).remove(here)
                here = there
            paths.append(path)
    return paths


def _smoothed(points: Floats) -> Floats:
    """Every other point, each averaged with its neighbours to take out the pixels' stairs."""
    inner = (points[:-2] + points[1:-1] + points[2:]) / 3
    return np.concatenate([points[:1], inner[1::2], points[-1:]])
