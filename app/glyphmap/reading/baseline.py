"""The baseline of a line that has been read: where its letters stand."""

from collections.abc import Sequence

import numpy as np

from glyphmap.ink.drawing import Box

_HANGING = set("fgjpqyzçąęşșțQJ")
_LETTERS_PER_POINT = 8  # enough for a median, and few enough to follow a curve


def baseline_of(labels: Sequence[str], boxes: Sequence[Box]) -> list[tuple[float, float]]:
    """Points from its start to its end, given its characters' boxes on the upright page."""
    lefts, tops, rights, feet = np.array(boxes).T
    stands = np.flatnonzero([label.isalnum() and label not in _HANGING for label in labels])
    stands = stands if len(stands) else np.arange(len(labels))
    runs = np.array_split(
        stands, min(len(stands) // _LETTERS_PER_POINT + 2, max(len(stands) // 2, 1))
    )
    x, y = np.array(
        [(np.median((lefts + rights)[run]) / 2, np.median(feet[run])) for run in runs]
    ).T
    slope = (y[-1] - y[0]) / (x[-1] - x[0]) if x[-1] > x[0] else 0
    # On a slope, a box's lowest corner is beside its letter's foot, and so are its ends.
    y -= abs(slope) * np.median(rights - lefts) / 4
    lean = -slope * np.median(feet - tops) / 2
    start, end = lefts.min() + max(lean, 0), rights.max() + min(lean, 0)
    points = [(start, y[0] + slope * (start - x[0])), *zip(x[1:-1], y[1:-1], strict=True)]
    return [(float(x), float(y)) for x, y in (*points, (end, y[-1] + slope * (end - x[-1])))]
