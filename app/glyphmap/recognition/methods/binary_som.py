"""`binary-som`: Purnendu Mishra's Euclidean map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink import bits
from glyphmap.learn import online_som
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import nearest
from glyphmap.limits import Limits
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.map_model import MapModel, seats_by_majority, within_limit
from glyphmap.recognition.model import Progress, pattern, progress_of
from glyphmap.recognition.sample import Glyph, Sample, as_cells
from glyphmap.recognition.settings import Settings, setting

_ROWS, _COLUMNS = 9, 7


class BinarySomSettings(Settings):
    shape: Literal["square", "line"] = setting(
        "square", "Lattice", "A map of two dimensions, or of one."
    )
    neurons: int = setting(
        0, "Neurons", "How many, or 0 to fit the samples. A square rounds up.", ge=0, le=1_000_000
    )
    first_weights: online_som.Start = setting(
        "random", "First weights", "Small random numbers, or copies of samples."
    )
    rate: float = setting(
        0.5, "Learning rate", "The first rate. It decays, as does the width.", ge=0.0001, le=1
    )
    change_limit: float = setting(
        0.001, "Change limit", "Stop once no weight moves this much in an epoch.", ge=0, le=1
    )
    epochs: int = setting(40, "Epochs", "The most rounds of random samples.", ge=1, le=5000)


@dataclass(frozen=True)
class Restoration:
    noisy: Bools
    restored: Bools
    label: str


@dataclass(frozen=True, eq=False)
class BinarySom(MapModel):
    method = "binary-som"
    title = "Euclidean map"
    summary = "Purnendu Mishra's map of 63 on/off cells, which can restore a noisy character."
    settings_class = BinarySomSettings
    features = bits.FEATURES
    doubtful_distance = 14.0  # cells that differ

    @classmethod
    def lattice_for(
        cls,
        settings: BinarySomSettings,
        samples: int,
        labels: int,  # noqa: ARG003
        limits: Limits,
    ) -> Lattice:
        neurons = settings.neurons or min(4 * samples, 576)
        shaped = Lattice.square(neurons) if settings.shape == "square" else Lattice(1, neurons)
        return within_limit(shaped, limits)

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: BinarySomSettings, limits: Limits
    ) -> Iterator[Progress]:
        vectors = _cells([sample.glyph for sample in samples])
        lattice = cls.lattice_for(settings, len(samples), 0, limits)

        def build(weights: Floats) -> BinarySom:
            seats = seats_by_majority(weights, vectors, samples, nearest(vectors, weights))
            return cls(lattice, weights, seats)

        epochs = online_som.organise(
            vectors,
            lattice,
            np.random.default_rng(settings.seed),
            start=settings.first_weights,
            **settings.model_dump(include={"rate", "change_limit", "epochs"}),
        )
        return progress_of(epochs, "mean distance to the winner", build)

    def encode(self, glyphs: Sequence[Glyph]) -> Floats:
        return _cells(glyphs)

    def decode(self, vectors: Floats) -> Floats:
        return vectors.clip(0, 1).reshape(-1, 1, _ROWS, _COLUMNS)

    def explain(self, answer: Answer) -> dict[str, Any]:
        rounded = self.decode(self.weights[answer.neuron])[0].round()
        return super().explain(answer) | {"winner": pattern(rounded)}

    def restore(self, glyph: Glyph, noise: float, rng: np.random.Generator) -> Restoration:
        """Flip that share of the glyph's cells, and answer with the winner's rounded weights."""
        cells = self.encode([glyph])
        flipped = rng.choice(cells.size, round(noise * cells.size), replace=False)
        cells[0, flipped] = 1 - cells[0, flipped]
        winner = min(self.names, key=self.distances(cells)[0].__getitem__)
        noisy, restored = self.decode(np.array([cells[0], self.weights[winner]]))[:, 0] > 0.5
        return Restoration(noisy, restored, self.names[winner])


def _cells(glyphs: Sequence[Glyph]) -> Floats:
    grids = [as_cells(glyph, _ROWS, _COLUMNS).ravel() for glyph in glyphs]
    return np.array(grids, float)
