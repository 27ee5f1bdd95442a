"""A map described neuron by neuron, and measured on samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, sqrt
from typing import Any, Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.errors import ConflictError
from glyphmap.ink.bits import as_rows
from glyphmap.learn.lattice import topographic_error, u_matrix
from glyphmap.learn.winners import quantisation_error
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Sample


def as_map(model: Model) -> MapModel:
    if not isinstance(model, MapModel):
        raise ConflictError(f"a {model.method} model is a network, so it has no map to show")
    return model


def drawn_columns(model: MapModel) -> int:
    """Neurons are drawn in rows of this many. A one-dimensional map wraps like text."""
    lattice = model.lattice
    return lattice.columns if lattice.rows != 1 else min(lattice.size, ceil(sqrt(2 * lattice.size)))


@dataclass(frozen=True, eq=False)
class Survey:
    model: MapModel
    vectors: Floats
    """(measured, features)"""
    measured: list[int]
    """Which of the samples those are: a map may be unable to read bare grids."""
    winners: Ints

    @classmethod
    def of(cls, model: MapModel, samples: Sequence[Sample] = ()) -> Self:
        measured = [i for i, s in enumerate(samples) if model.reads_grids or not s.is_grid]
        if not measured or not model.labels:
            return cls(model, model.weights[:0], [], np.array([], np.intp))
        glyphs = [samples[index].glyph for index in measured]
        vectors, allowed = model.encode(glyphs), model.allowed()
        blocks = (slice(first, first + 256) for first in range(0, len(glyphs), 256))
        winners = [
            model.seating.neurons[model.misfits_of(glyphs[block], allowed).argmin(axis=1)]
            if model.directed
            else model.match(vectors[block], allowed)[1]
            for block in blocks
        ]
        return cls(model, vectors, measured, np.concatenate(winners))

    @property
    def hits(self) -> Ints:
        return np.bincount(self.winners, minlength=len(self.model.weights))

    @property
    def heights(self) -> Floats:
        """The U-matrix. Neurons beside the lattice have no neighbours, and get 0."""
        lattice, weights = self.model.lattice, self.model.weights
        if not lattice.size:
            return np.zeros(len(weights))
        return np.pad(u_matrix(weights[: lattice.size], lattice), (0, len(weights) - lattice.size))

    def errors(self) -> tuple[float | None, float | None]:
        """The lattice's quantisation and topographic errors, if any sample was measured."""
        if not self.measured or not self.model.lattice.size:
            return None, None
        lattice = self.model.lattice
        weights = self.model.weights[: lattice.size]
        return quantisation_error(self.vectors, weights), topographic_error(
            self.vectors, weights, lattice
        )

    def to_dict(self, sample_ids: Sequence[int] = ()) -> dict[str, Any]:
        model, lattice = self.model, self.model.lattice
        won: list[list[int]] = [[] for _ in model.weights]
        for index, winner in zip(self.measured, self.winners.tolist(), strict=True):
            won[winner] += sample_ids[index : index + 1]
        quantisation, topographic = self.errors()
        return {
            "method": model.method,
            "rows": lattice.rows,
            "columns": lattice.columns,
            "drawn_columns": drawn_columns(model),
            "measured": len(self.measured),
            "quantisation_error": quantisation,
            "topographic_error": topographic,
            "neurons": [
                {
                    "label": model.names.get(n),
                    "grid": as_rows(cells),
                    "height": height,
                    "hits": hits,
                    "samples": won[n],
                }
                for n, (cells, height, hits) in enumerate(
                    zip(
                        shades(model, model.weights) > 0.5,
                        self.heights.round(4).tolist(),
                        self.hits.tolist(),
                        strict=True,
                    )
                )
            ],
        }


def shades(model: MapModel, weights: Floats) -> Floats:
    """(neurons, rows, columns), from 0 to 1: how much ink the weights expect in each cell."""
    if not len(weights):
        return np.zeros((0, 0, 0))
    patterns = model.decode(weights)
    if len(model.channels) == 1:
        return patterns[:, 0].clip(0, 1)
    ink = (patterns[:, :4] ** 2).sum(axis=1)
    shares: Floats = ink / (ink.max(axis=(1, 2), keepdims=True) + 1e-30)
    return shares
