"""Tell a highlighter from a pencil or a broad pen, in a format that doesn't name its tools."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import as_xy
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import Mark
from glyphmap.reading.network.strip import as_points, strung

# A highlighter is this much fainter than the ink that it marks, or this many times as broad.
_FAINTER, _BROADER = 0.65, 3.0
# Along it lies at least this much of that ink, for its own length. Writing only crosses other ink.
_LEAST_COVERED = 0.3
# A stroke that spans this many of its widths each way, and is this much longer than it is wide
# and high, has a shape that can be read.
_LEGIBLE_SIZE, _CURLINESS = 3.0, 1.25
_MOST_PENS, _BEADS = 30, 20_000


def highlights_among(marks: Sequence[Mark]) -> set[Mark]:
    """A pen's strokes are judged together, since some of a highlighter's miss their words."""
    pens: defaultdict[tuple[float, int], list[Mark]] = defaultdict(list)
    for mark in marks:
        pens[round(mark.opacity, 1), round(np.log2(mark.width + 1e-100))].append(mark)
    found = set()
    for own in sorted(pens.values(), key=len, reverse=True)[:_MOST_PENS] if len(pens) > 1 else ():
        opacity, width = own[0].opacity, own[0].width
        under = [m for m in marks if opacity < _FAINTER * m.opacity or width > _BROADER * m.width]
        under = [m for m in under if m.width <= 2 * width]
        if under and not _is_writing(own) and _covered(own, under) >= _LEAST_COVERED * _length(own):
            found.update(own)
    return found


def _is_writing(marks: Sequence[Mark]) -> bool:
    def is_legible(mark: Mark) -> bool:
        size = np.ptp(mark.points, axis=0)
        is_curly = _length([mark]) > _CURLINESS * np.hypot(*size)
        return bool(is_curly and size.min() > _LEGIBLE_SIZE * mark.width)

    return _length(list(filter(is_legible, marks))) > _length(marks) / 3


def _covered(marks: Sequence[Mark], under: Sequence[Mark]) -> float:
    """The length of the other ink that they touch."""
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    reach = (marks[0].width + max(mark.width for mark in under)) / 2
    spacing = max(reach / 4, _length([*marks, *under]) / _BEADS, 1e-100)
    own, other = (_beads(some, spacing) for some in (marks, under))
    is_near = KDTree(own).query(other, distance_upper_bound=(reach / spacing + 1))[0] < np.inf
    return float(np.mean(is_near)) * _length(under)


def _beads(marks: Sequence[Mark], spacing: float) -> np.ndarray:
    """(n, 2), in units of the spacing."""
    ink = Drawing.from_arrays([mark.points for mark in marks])
    beads = strung(as_points(ink.points, 0, spacing), ink.starts, 1)[0]
    return as_xy(beads)


def _length(marks: Sequence[Mark]) -> float:
    return float(sum(np.hypot(*np.diff(mark.points, axis=0).T).sum() for mark in marks))
