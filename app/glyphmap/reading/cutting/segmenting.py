"""Choose one line's characters, and say how well each label suits each of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.cutting import context, spacing
from glyphmap.reading.cutting.grouping import Groups
from glyphmap.reading.cutting.placement import Zones
from glyphmap.reading.layout.lines import Line
from glyphmap.recognition.model import Model

_POINT = Drawing.parse([[[0, 0]]])
_COST_OF_MISFIT = 3.0
_COST_OF_TINY_CHARACTER = 12.0
_COST_OF_IGNORING_DOT = 7.0
_COST_OF_WRONG_DOT = 3.5
# Only their place in the line parts these, whichever of them the model happens to prefer.
_BARS = "lI1i"
_TWINS = (_BARS, "Oo", ",'", "Cc", "Ss", "Vv", "Ww", "Xx", "Zz")
_COST_OF_TWIN = 0.5
_THIN = 0.2


@dataclass(frozen=True, eq=False)
class Segmented:
    groups: Groups
    chosen: Ints
    """The groups that are characters, from left to right."""
    costs: Floats
    """(characters, labels)"""
    misfits: Floats
    """(characters,): that of the best label by shape."""
    gaps: Floats


@dataclass(frozen=True, eq=False)
class Segmenter:
    model: Model
    allowed: Bools

    @cached_property
    def labels(self) -> list[str]:
        return [label for label, ok in zip(self.model.labels, self.allowed, strict=True) if ok]

    def segment(self, line: Line) -> Segmented:
        groups = Groups.of(line)
        misfits = self._misfits(groups)
        shape_costs = self._shape_costs(groups, misfits)

        # A first reading by shape shows where the baseline is. The second uses that too.
        flatness = np.maximum(0.5 - (groups.boxes[:, 3] - groups.boxes[:, 1]), 0)
        rough = groups.cheapest(shape_costs.min(axis=1) + _COST_OF_TINY_CHARACTER * flatness)
        zones = Zones.of(self.labels)
        guide = zones.fit(
            groups.boxes[rough], shape_costs[rough], groups.boxes[:, 0::2].mean(axis=1)
        )
        costs = shape_costs + zones.costs(groups.boxes, guide)
        cheapest = costs.min(axis=1)
        is_stray = groups.are_dots & (cheapest > _COST_OF_IGNORING_DOT)
        cover = groups.cheapest(np.where(is_stray, _COST_OF_IGNORING_DOT, cheapest))
        chosen = np.array([group for group in cover if not is_stray[group]] or cover)
        gaps = spacing.gaps_between(groups.boxes[chosen], guide.height)
        return Segmented(groups, chosen, costs[chosen], misfits[chosen].min(axis=1), gaps)

    def _misfits(self, groups: Groups) -> Floats:
        """(groups, labels)"""
        # Enlarged to fill the grid, the wobble of a dot would look like a letter.
        drawings = [_POINT if dot else groups.drawing(g) for g, dot in enumerate(groups.are_dots)]
        blocks = [
            self.model.weigh(drawings[first : first + 256], self.allowed).misfits[:, self.allowed]
            for first in range(0, len(drawings), 256)
        ]
        return np.concatenate(blocks)

    def _shape_costs(self, groups: Groups, misfits: Floats) -> Floats:
        """Labels compete by the model's own odds; groups by how well their best label fits."""
        confidences = self.model.confidences(misfits)
        costs: Floats = np.log(confidences.max(axis=1, keepdims=True) / confidences)
        is_bar = groups.boxes[:, 2] - groups.boxes[:, 0] < _THIN
        for twins in _TWINS:
            if columns := [self.labels.index(label) for label in twins if label in self.labels]:
                nearest = costs[:, columns].min(axis=1, keepdims=True)
                if twins == _BARS:
                    nearest[~is_bar] = np.inf
                costs[:, columns] = np.minimum(costs[:, columns], nearest + _COST_OF_TWIN)
        # The grid blurs a dot into the stem below it, but the pieces show it.
        for labels, is_wrong in (("ij", ~groups.dotted), ("lI1J", groups.dotted)):
            costs += _COST_OF_WRONG_DOT * np.outer(is_wrong, np.isin(self.labels, list(labels)))
        # Much ink that fits badly is most likely two characters run together.
        badness = misfits.min(axis=1) ** 2 * groups.ink.clip(0.5, None) ** 0.6
        costs += _COST_OF_MISFIT * badness[:, None]
        return costs + context.label_costs(self.labels)
