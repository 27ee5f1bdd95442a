"""Find what is drawn around other ink: rings, frames, and the outlines of drawings."""

import numpy as np
from scipy import ndimage

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.paper.page.blobs import Blobs, quantiles

_MOST_TRIED = 40
_SECTORS = 120


def without_rings(ink: Bools, darkness: Floats) -> tuple[Bools, Floats]:
    """The rest of the ink, letters that touch a ring included, and (rings, 4) of their bounds."""
    blobs, rest, bounds = Blobs.of(ink), ink.copy(), []
    short, long = blobs.sides
    strengths = blobs.strengths(darkness)
    sparse = np.flatnonzero(blobs.outlines < 8 * (short + long))
    for ring in sparse[np.argsort(-short[sparse])[:_MOST_TRIED]]:
        low, high = blobs.low[ring], blobs.high[ring]
        is_within = ((low < blobs.low) & (blobs.high < high)).all(axis=1)
        if not is_within.any():
            continue
        y, x = blobs.y[blobs.owners == ring], blobs.x[blobs.owners == ring]
        is_inside = is_within & _is_roofed(blobs, y, x)
        inside = blobs.outlines[is_inside & (strengths > 0.6 * strengths[ring])]
        if inside.sum() < (0.25 if len(inside) > 1 else 0.6) * blobs.outlines[ring]:
            continue
        places = (np.stack([y, x], axis=1) - (low + high) / 2) / (high - low)
        if (is_rim := _rim(places, (2.5 * blobs.pens[ring] + 2) / short[ring])) is not None:
            rest[y[is_rim], x[is_rim]] = False
            bounds.append([*low[::-1], *high[::-1]])
    return rest, np.reshape(bounds, (-1, 4)).astype(float)


def _is_roofed(blobs: Blobs, y: Ints, x: Ints) -> Bools:
    """Whether those pixels pass over and under each blob, as an underline's letters do not."""
    tops, bottoms = np.full((2, blobs.ink.shape[1]), [[len(blobs.ink)], [0]])
    np.minimum.at(tops, x, y)
    np.maximum.at(bottoms, x, y)
    rows, columns = ((blobs.low + blobs.high - 1) // 2).T
    is_roofed: Bools = (tops[columns] < rows) & (rows < bottoms[columns])
    return is_roofed


def _rim(places: Floats, thickness: float) -> Bools | None:
    """Which places, within ±0.5, lie on a line that runs nearly all the way around them."""
    radii = np.hypot(*places.T)
    turns = np.floor((np.arctan2(*places.T) / (2 * np.pi) + 0.5) * _SECTORS) % _SECTORS
    seen, sectors = np.unique(turns, return_inverse=True)
    outermost = np.zeros(len(seen))
    outermost[sectors] = quantiles(radii, sectors, 0.9, np.ones(len(radii)))
    usual = ndimage.median_filter(outermost, 5, mode="wrap")
    is_rim: Bools = radii > usual[sectors] - thickness - 0.02
    is_ring = (usual > 0.3).sum() > 0.85 * _SECTORS and is_rim.mean() > 0.6
    return is_rim if is_ring else None
