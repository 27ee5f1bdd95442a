"""What `classic` and `cosine-som` share: 5×7 bits as ±0.5, and the largest dot product wins."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink import bits
from glyphmap.recognition.labels import listed
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.sample import Glyph, Sample, as_cells

_CELLS = bits.ROWS * bits.COLUMNS
_MOST_CLASHES_TOLD = 5


def signed_bits(glyphs: Sequence[Glyph]) -> Floats:
    """(glyphs, 35): +0.5 for ink and −0.5 for paper, row by row."""
    return np.array([as_cells(glyph).ravel() for glyph in glyphs]) - 0.5


@dataclass(frozen=True, eq=False)
class DotProductModel(MapModel):
    features = bits.FEATURES
    reads_grids = True

    def distances(self, vectors: Floats) -> Floats:
        """2 − 2 w·x, which is the squared distance if the weights have length 1."""
        distances = np.maximum(2 - 2 * (vectors @ self.weights.T).round(9), 0)
        # Grids often tie exactly. The tiny slope gives a tie to the lowest neuron.
        tilted: Floats = distances + 1e-13 * np.arange(len(self.weights))
        return tilted

    def decode(self, vectors: Floats) -> Floats:
        cells = vectors[:, :_CELLS]
        scaled: Floats = cells / (2 * np.abs(cells).max(axis=1, keepdims=True) + 1e-30) + 0.5
        return scaled.reshape(-1, 1, bits.ROWS, bits.COLUMNS)

    @classmethod
    def remarks(cls, samples: Sequence[Sample]) -> list[str]:
        labels_by_grid = defaultdict(set)
        for sample in samples:
            labels_by_grid[as_cells(sample.glyph).tobytes()].add(sample.label)
        clashes = sorted(
            {listed(sorted(same)) for same in labels_by_grid.values() if len(same) > 1}
        )
        told = [
            f"{clash} have the same grid, so this method cannot tell them apart."
            for clash in clashes[:_MOST_CLASHES_TOLD]
        ]
        if untold := len(clashes) - len(told):
            told.append(f"So do {untold:,} more groups of labels.")
        return told
