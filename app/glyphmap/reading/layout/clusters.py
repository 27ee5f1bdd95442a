"""Gather boxes that are near each other."""

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.pacing import checkpoint


def clusters(boxes: Floats, reach: float | Floats = 0.0) -> list[Ints]:
    """The indexes in each, from the top down. Boxes are near if they meet when grown by `reach`."""
    low, high = boxes[:, :2] - np.reshape(reach, (-1, 1)), boxes[:, 2:] + np.reshape(reach, (-1, 1))
    order = low[:, 1].argsort(kind="stable")
    low, high = low[order], high[order]
    labels = np.arange(len(boxes))
    for box, end in enumerate(low[:, 1].searchsorted(high[:, 1], "right").tolist()):
        checkpoint()
        is_met = (low[box:end, 0] <= high[box, 0]) & (low[box, 0] <= high[box:end, 0])
        if len(met := np.unique(labels[box:end][is_met])) > 1:
            for label in met[1:].tolist():
                np.putmask(labels[label:], labels[label:] == label, met[0])
    ranks = labels.argsort(kind="stable")
    return np.split(order[ranks], np.flatnonzero(np.diff(labels[ranks])) + 1) if len(boxes) else []
