"""`cosine-som`: Pankaj Agarwal's dot-product map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.learn.competitive import Rule
from glyphmap.learn.cosine_som import organise
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import strongest, unit_rows
from glyphmap.limits import Limits
from glyphmap.recognition.dot_product_model import DotProductModel, signed_bits
from glyphmap.recognition.map_model import seats_by_majority, within_limit
from glyphmap.recognition.model import Progress, progress_of
from glyphmap.recognition.sample import Glyph, Sample
from glyphmap.recognition.settings import Settings, setting


class CosineSomSettings(Settings):
    side: int = setting(
        0, "Lattice side", "Neurons along a side, or 0 to fit the samples.", ge=0, le=1000
    )
    rule: Rule = setting("additive", "Learning rule", "How neurons turn towards a sample.")
    rate: float = setting(
        0.6, "Learning rate", "The first rate. It falls after every sample.", ge=0.0001, le=1
    )
    shrink_every: int = setting(
        5, "Shrink every", "So many cycles pass before the radius shrinks.", ge=1, le=1000
    )
    angle_limit: float = setting(
        1.0, "Angle limit", "Stop once the mean angle is below this, in degrees.", ge=0, le=180
    )
    cycles: int = setting(60, "Cycles", "The most passes over the samples.", ge=1, le=5000)


@dataclass(frozen=True, eq=False)
class CosineSom(DotProductModel):
    method = "cosine-som"
    title = "Dot-product map"
    summary = "Pankaj Agarwal's map: the same 35 cells, and the winner's neighbours learn too."
    settings_class = CosineSomSettings
    doubtful_distance = 0.9  # about 8 of the 35 cells differ

    @classmethod
    def lattice_for(
        cls,
        settings: CosineSomSettings,
        samples: int,
        labels: int,  # noqa: ARG003
        limits: Limits,
    ) -> Lattice:
        return within_limit(Lattice.square(settings.side**2 or min(4 * samples, 576)), limits)

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: CosineSomSettings, limits: Limits
    ) -> Iterator[Progress]:
        vectors = unit_rows(signed_bits([sample.glyph for sample in samples]))
        lattice = cls.lattice_for(settings, len(samples), 0, limits)

        def build(weights: Floats) -> CosineSom:
            seats = seats_by_majority(weights, vectors, samples, strongest(vectors, weights))
            return cls(lattice, weights, seats)

        epochs = organise(
            vectors,
            lattice,
            np.random.default_rng(settings.seed),
            **settings.model_dump(
                include={"rule", "rate", "shrink_every", "angle_limit", "cycles"}
            ),
        )
        return progress_of(epochs, "mean angle to the winner, in degrees", build)

    def encode(self, glyphs: Sequence[Glyph]) -> Floats:
        return unit_rows(signed_bits(glyphs))
