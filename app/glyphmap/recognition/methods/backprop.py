"""`backprop`: Andrew Kirillov's feed-forward network on a 5×6 grid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from glyphmap.arrays import Bools
from glyphmap.ink import bits
from glyphmap.limits import Limits
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.model import Progress, pattern
from glyphmap.recognition.network_model import NetworkModel, NetworkSettings, train_network
from glyphmap.recognition.sample import Glyph, Sample, as_cells, number_labels

_ROWS, _COLUMNS = 6, 5


@dataclass(frozen=True, eq=False)
class Backprop(NetworkModel):
    method = "backprop"
    title = "Feed-forward network"
    summary = "Andrew Kirillov's network on 30 on/off cells, trained by backpropagation."
    features = bits.FEATURES

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: NetworkSettings, _limits: Limits
    ) -> Iterator[Progress]:
        labels, classes = number_labels(samples)
        inputs = cls.sense([sample.glyph for sample in samples])
        rng = np.random.default_rng(settings.seed)
        return train_network(inputs, classes, settings, rng, partial(cls, labels))

    @staticmethod
    def sense(glyphs: Sequence[Glyph]) -> Bools:
        return np.array([as_cells(g, _ROWS, _COLUMNS).ravel() for g in glyphs])

    def explain(self, answer: Answer) -> dict[str, Any]:
        return {"input": pattern(self.sense([answer.glyph]).reshape(1, _ROWS, _COLUMNS))}
