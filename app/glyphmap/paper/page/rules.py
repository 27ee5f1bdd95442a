"""Find the long straight lines of a page, such as rules and underlines, and lift them off it."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.pacing import checkpoint
from glyphmap.paper.extremes import largest, least
from glyphmap.paper.masks import EIGHT_WAYS
from glyphmap.paper.page.blobs import Blobs, quantiles

_STEEPEST = 0.58  # 30 degrees
_THICKEST = 0.08  # of its length
_CELLS = 8  # in a stretch
_SHORTEST_STRETCH, _LONGEST_STRETCH = 88, 240  # pixels
_COARSE_LENGTH = 56  # a stretch is searched for on a grid in which it is about so long
_LEVEL_RUN, _FULL_CELL = 5, 0.75  # pixels side by side; and the share of a cell that a line fills
_PIXELS_PER_SLOPE = 1.5  # between the ends of neighbouring slopes
_WIDEST_BREAK = 30  # pixels
_USUAL_HEIGHT, _USUAL_DARKNESS = 0.4, 0.7  # quantiles along a line
# Writing on a line is thicker by this share; or darker or more tinted, by a factor and a margin.
_THICKER, _DARKER, _MORE_TINTED = 0.35, (1.3, 0.06), (4, 0.018)
_LEAST_DARKNESS = 0.02


def straight_runs(ink: Bools, length: float) -> Bools:
    """The pixels on nearly level lines of at least this length, which may bend or have gaps."""
    stretch = float(np.clip(length / 2, _SHORTEST_STRETCH, _LONGEST_STRETCH))
    if length <= stretch:
        return _stretches(ink, length)
    # A long line is a chain of straight stretches, which lets it bend as a page does.
    stretches = Blobs.of(_stretches(ink, stretch))
    if not stretches:
        return stretches.ink
    bridged = Blobs.of(_bridged(stretches.ink))
    return bridged.only((bridged.high - bridged.low)[:, 1] > length).ink & stretches.ink


def _stretches(ink: Bools, length: float) -> Bools:
    # A coarser grid is quicker, and forgives a slight curve.
    shrink = max(int(length / _COARSE_LENGTH), 1)
    # Lines that cross these would fill the coarse grid, so only ink with more beside it counts.
    beside = least(largest(ink, (3, 1)), (1, _LEVEL_RUN))
    coarse = _any_in_blocks(ink & beside, shrink)
    cell = max(round(length / shrink / _CELLS), 1)
    thick = coarse.copy()
    thick[1:] |= coarse[:-1]
    y, x = np.nonzero(thick)
    found = np.zeros_like(coarse)
    if len(x) == 0 or coarse.shape[1] < cell * _CELLS:
        return np.zeros_like(ink)
    columns = x // cell
    across = coarse.shape[1] // cell + 2
    is_on_run = np.zeros(len(x), bool)
    turns = int(_STEEPEST * cell * _CELLS / _PIXELS_PER_SLOPE)
    for slope in np.linspace(-_STEEPEST, _STEEPEST, 2 * turns + 1):
        checkpoint()
        rows = y - np.rint(slope * np.arange(coarse.shape[1])).astype(np.intp)[x]
        cells = (rows - rows.min()) * across + columns
        is_on_run |= _in_long_runs(np.bincount(cells) > _FULL_CELL * cell)[cells]
    found[y[is_on_run], x[is_on_run]] = True
    # A line ends somewhere within the cell after its last full one.
    found = largest(found, (1, 2 * cell + 1))
    found[:-1] |= found[1:]
    enlarged = found.repeat(shrink, axis=0).repeat(shrink, axis=1)
    return ink & enlarged[: ink.shape[0], : ink.shape[1]]


def lifted(runs: Bools, ink: Bools, darkness: Floats, colours: Floats) -> Bools:
    """The pixels of level runs that are the line alone, with no writing on them.

    Writing shows by being thicker than the line, or darker, or of another colour.
    """
    if not (runs := runs & ink).any():
        return runs
    y, x = np.nonzero(runs)
    lines = ndimage.label(_bridged(runs), EIGHT_WAYS)[0][y, x] - 1
    heights = _upright_lengths(ink)[y, x]
    # Every column of a line has the same say, however thick the writing makes it.
    say = 1 / heights
    usual_height = quantiles(heights, lines, _USUAL_HEIGHT, say)
    is_thicker = heights > usual_height + np.maximum(_THICKER * usual_height, 1)
    own = darkness[y, x]
    usual = quantiles(own, lines, _USUAL_DARKNESS, say)
    is_darker = own > np.polyval(_DARKER, usual)
    tints = colours[:, y, x] - colours[:, y, x].mean(axis=0)
    shares = tints / (own + _LEAST_DARKNESS)
    expected = np.array([quantiles(share, lines, 0.5, say) for share in shares]) * (
        own + _LEAST_DARKNESS
    )
    departure = np.abs(tints - expected).max(axis=0)
    is_tinted = departure > np.polyval(_MORE_TINTED, quantiles(departure, lines, 0.5, say))
    # Dark ink across a faint line hides it, and leaves stubs that are no darker than the line.
    is_crossed = is_thicker & ((heights > 2 * usual_height + 1) | (own > usual / 2))
    # A row of letters written with a marker can be as unbroken as a line, but it is not thin.
    is_line = usual_height < _THICKEST * np.bincount(lines, say)[lines]
    alone = np.zeros_like(runs)
    alone[y, x] = is_line & ~(is_crossed | is_darker | is_tinted)
    return alone


def _bridged(runs: Bools) -> Bools:
    return largest(runs, (1, _WIDEST_BREAK))


def _any_in_blocks(ink: Bools, side: int) -> Bools:
    for axis in (0, 1) if side > 1 else ():
        ink = np.logical_or.reduceat(ink, np.arange(0, ink.shape[axis], side), axis=axis)
    return ink


def _in_long_runs(is_full: Bools) -> Bools:
    """One cell may be missing, where darker ink crosses and hides the line."""
    padded = np.zeros(len(is_full) + _CELLS, np.uint8)
    padded[_CELLS // 2 : -_CELLS // 2] = is_full
    counts = sum(padded[n : n + len(is_full)] for n in range(_CELLS + 1))
    is_long: Bools = largest(np.atleast_2d(counts >= _CELLS), (1, _CELLS + 1))[0]
    return is_long & is_full


def _upright_lengths(ink: Bools) -> Ints:
    """For each inked pixel, the length of the upright run of ink that it is in."""
    columns = np.pad(ink.T, ((0, 0), (1, 1)))
    starts, ends = np.flatnonzero(np.diff(columns.ravel())).reshape(-1, 2).T
    lengths = np.zeros(columns.shape, np.int16)
    lengths[columns] = (ends - starts).repeat(ends - starts)
    return lengths[:, 1:-1].T
