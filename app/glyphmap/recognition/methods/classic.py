"""`classic`: Jeff Heaton's competitive layer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.learn.competitive import Normalisation, Rule, compete, normalise
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import strongest
from glyphmap.limits import Limits
from glyphmap.recognition.dot_product_model import DotProductModel, signed_bits
from glyphmap.recognition.map_model import seats_by_majority, within_limit
from glyphmap.recognition.model import Progress, progress_of
from glyphmap.recognition.sample import Glyph, Sample
from glyphmap.recognition.settings import Settings, setting


class ClassicSettings(Settings):
    neurons_per: Literal["sample", "label"] = setting(
        "sample", "One neuron per", "His program has one per sample; his book, one per label."
    )
    most_neurons: int = setting(
        256, "Most neurons", "With fewer neurons than samples, they must share.", ge=1, le=4096
    )
    normalisation: Normalisation = setting(
        "multiplicative", "Normalisation", "How the input is brought to length 1."
    )
    rule: Rule = setting("subtractive", "Learning rule", "How a winner moves to its samples.")
    rate: float = setting(
        0.5, "Learning rate", "The first rate. It falls by 1% each epoch.", ge=0.0001, le=1
    )
    error_limit: float = setting(
        0.01, "Error limit", "Stop once every sample is this close to its winner.", ge=0, le=2
    )
    patience: int = setting(
        100, "Patience", "Stop after so many epochs without improvement.", ge=1, le=5000
    )
    epochs: int = setting(1000, "Epochs", "The most tries, forced wins included.", ge=1, le=5000)


@dataclass(frozen=True, eq=False)
class Classic(DotProductModel):
    normalisation: Normalisation

    method = "classic"
    has_neighbours = False
    title = "Competitive layer"
    summary = "Jeff Heaton's original: 35 on/off cells, and the winner takes all."
    settings_class = ClassicSettings
    doubtful_distance = 0.9  # about 8 of the 35 cells differ

    @classmethod
    def lattice_for(
        cls, settings: ClassicSettings, samples: int, labels: int, limits: Limits
    ) -> Lattice:
        wanted = samples if settings.neurons_per == "sample" else labels
        return within_limit(Lattice(1, min(wanted, settings.most_neurons)), limits)

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: ClassicSettings, limits: Limits
    ) -> Iterator[Progress]:
        vectors = normalise(signed_bits([s.glyph for s in samples]), settings.normalisation)
        lattice = cls.lattice_for(settings, len(samples), len({s.label for s in samples}), limits)

        def build(weights: Floats) -> Classic:
            seats = seats_by_majority(weights, vectors, samples, strongest(vectors, weights))
            return cls(lattice, weights, seats, settings.normalisation)

        epochs = compete(
            vectors,
            lattice.size,
            np.random.default_rng(settings.seed),
            **settings.model_dump(include={"rule", "rate", "error_limit", "patience", "epochs"}),
        )
        return progress_of(epochs, "largest distance to a winner", build)

    def encode(self, glyphs: Sequence[Glyph]) -> Floats:
        return normalise(signed_bits(glyphs), self.normalisation)

    def distances(self, vectors: Floats) -> Floats:
        # The z-axis input is the same for all bits, and leaves them a quarter of the distance.
        return super().distances(vectors) * (4 if self.normalisation == "z-axis" else 1)
