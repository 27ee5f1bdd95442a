"""Sort a page's pieces into lines of writing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.paper.skew import sharpest_slope
from glyphmap.reading.pieces import Piece

_LEFT, _TOP, _RIGHT, _BOTTOM = range(4)
_NEIGHBOURS = 5
_SIZES_OF_LINE = 3


@dataclass(frozen=True, eq=False)
class Line:
    pieces: list[Piece]
    height: float
    """Roughly that of its taller letters."""
    slope: float
    """dy/dx along the line."""
    slant: float
    """dx/dy along its stems."""


def find_lines(pieces: Sequence[Piece]) -> list[Line]:
    """The lines from top to bottom. Stray specks that belong to none are left out."""
    boxes = np.array([piece.box for piece in pieces])
    slope = _page_slope(boxes)
    boxes[:, 1::2] -= slope * boxes[:, 0::2].mean(axis=1, keepdims=True)
    groups: list[Ints] = []
    rest: Ints = np.arange(len(pieces))
    smallest = 0.0
    # Tall pieces make the lines. What fits none of them may be a line of smaller writing.
    for _ in range(_SIZES_OF_LINE):
        if len(rest) == 0 or (usual := _usual_height(boxes[rest])) < smallest:
            break
        smallest = smallest or usual / 6
        is_tall = _heights(boxes[rest]) >= 0.45 * usual
        if not is_tall.any():  # nothing but bars and dots
            is_tall[:] = True
        chains = _merged(_chains(rest[is_tall], boxes, usual), boxes)
        found, rest = _with_small_pieces(chains, rest[~is_tall], boxes)
        groups += found
    groups = _without_fragments(groups, boxes)
    groups.sort(key=lambda group: np.median(boxes[group, 1::2]))
    return [_line([pieces[i] for i in group], slope) for group in groups]


def _heights(boxes: Floats) -> Floats:
    return boxes[:, _BOTTOM] - boxes[:, _TOP]


def _usual_height(boxes: Floats, share: float = 0.5) -> float:
    """A height of letters that bars and dots don't pull down, nor one large figure up."""
    heights = np.sort(_heights(boxes))
    weights = np.minimum(heights, np.quantile(heights, 0.85, method="higher")).cumsum()
    usual = heights[np.searchsorted(weights, share * weights[-1])]
    widths = boxes[:, _RIGHT] - boxes[:, _LEFT]
    return float(
        max(usual, 0.4 * np.median(widths)) or np.ptp(boxes.reshape(-1, 2), axis=0).max() or 1
    )


def _page_slope(boxes: Floats) -> float:
    usual = _usual_height(boxes)
    tall = boxes[_heights(boxes) >= 0.6 * usual]
    if len(tall) < 8:
        return 0.0
    # Several points down each piece make the measure smooth.
    y = np.linspace(tall[:, _TOP], tall[:, _BOTTOM], 9).ravel()
    return sharpest_slope(np.tile(tall[:, 0::2].mean(axis=1), 9), y, usual / 4)


def _chains(members: Ints, boxes: Floats, usual: float) -> list[list[int]]:
    """From left to right, each piece joins the line whose last few pieces it is level with."""
    chains: list[list[int]] = []
    bands = np.empty((len(members), 2))
    for member in members[boxes[members, _LEFT].argsort()].tolist():
        band = boxes[member, 1::2]
        fits = _overlap(bands[: len(chains)], band, usual)
        best = int(fits.argmax()) if chains and fits.max() > 0.3 else len(chains)
        if best == len(chains):
            chains.append([])
        chains[best].append(member)
        bands[best] = boxes[chains[best][-_NEIGHBOURS:], 1::2].mean(axis=0)
    return chains


def _overlap(bands: Floats, band: Floats, least: float) -> Floats:
    """How much of the smaller height they share; nothing if one is far larger than the other."""
    heights = np.maximum(bands[:, 1] - bands[:, 0], least / 4)
    height = max(band[1] - band[0], least / 4)
    apart = np.abs(bands.mean(axis=1) - band.mean())
    smaller, larger = np.minimum(heights, height), np.maximum(heights, height)
    shared = np.minimum((heights + height) / 2 - apart, smaller)
    fits: Floats = np.where(larger < 3.2 * smaller, shared / smaller - 0.1 * apart / larger, 0)
    return fits


def _merged(chains: list[list[int]], boxes: Floats) -> list[list[int]]:
    """Join chains that began apart, as the two arms of a K can, but run along the same line."""
    merged: list[list[int]] = []
    bands = np.empty((len(chains), 2))
    for chain in sorted(chains, key=len, reverse=True):
        band = np.quantile(boxes[chain, _TOP], 0.2), np.quantile(boxes[chain, _BOTTOM], 0.8)
        fits = _overlap(bands[: len(merged)], np.array(band), 1e-300)
        if merged and fits.max() > (0.5 if len(chain) > 3 else 0.2):
            merged[fits.argmax()] += chain
        else:
            bands[len(merged)] = band
            merged.append(chain)
    return merged


def _with_small_pieces(
    chains: list[list[int]], small: Ints, boxes: Floats
) -> tuple[list[Ints], Ints]:
    """Give dots and bars to the line beside them. Returns the lines, and what is left over."""
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    x, y = centres[small].T
    best, owners = np.ones(len(small)), np.full(len(small), -1)
    for number, chain in enumerate(chains):
        members = np.array(chain)[centres[chain, 0].argsort()]
        height = _usual_height(boxes[members], 0.7)
        beside = np.searchsorted(centres[members, 0], x)[:, None] + np.arange(-2, 2)
        around = boxes[members[beside.clip(0, len(members) - 1)]]
        # Dots float high above their letters, but little lies far below the line.
        reach_up = np.where(_heights(boxes[small]) < 0.25 * height, 1.0, 0.3) * height
        above = (around[..., _TOP].min(axis=1) - y) / reach_up
        below = (y - np.median(around[..., _BOTTOM], axis=1)) / (0.5 * height)
        aside = np.abs(around[..., 0::2] - x[:, None, None]).min(axis=(1, 2)) / (6 * height)
        distance = np.max([above, below, aside], axis=0)
        owners[distance < best] = number
        best = np.minimum(best, distance)
    lines = [np.concatenate([chain, small[owners == n]]) for n, chain in enumerate(chains)]
    return lines, small[owners < 0]


def _without_fragments(groups: list[Ints], boxes: Floats) -> list[Ints]:
    """A mark or two that nearly touch a line of larger writing belong to it."""
    kept: list[Ints] = []
    extents = np.empty((len(groups), 4))
    for group in sorted(groups, key=len, reverse=True):
        low, high = boxes[group, :2].min(axis=0), boxes[group, 2:].max(axis=0)
        others = extents[: len(kept)]
        heights = _heights(others)
        gaps = np.maximum(others[:, :2] - high, low - others[:, 2:]).max(axis=1)
        hosts = np.flatnonzero((gaps < 0.1 * heights) & (high[1] - low[1] < 0.75 * heights))
        if len(group) <= 2 and len(hosts):
            kept[hosts[0]] = np.append(kept[hosts[0]], group)
        else:
            extents[len(kept)] = *low, *high
            kept.append(group)
    return kept


def _line(pieces: list[Piece], slope: float) -> Line:
    moves = np.concatenate(
        [np.diff(stroke, axis=0) for piece in pieces for stroke in piece.strokes]
    )
    stems = moves[np.abs(moves[:, 0]) < np.abs(moves[:, 1])]
    slant = (stems[:, 0] * np.sign(stems[:, 1])).sum() / (np.abs(stems[:, 1]).sum() or 1)
    return Line(pieces, _usual_height(np.array([p.box for p in pieces]), 0.7), slope, float(slant))
