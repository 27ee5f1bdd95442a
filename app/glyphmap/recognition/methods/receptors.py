"""`receptors`: Andrew Kirillov's network on line sensors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from glyphmap.arrays import Bools, Floats
from glyphmap.ink import receptors
from glyphmap.learn.entropy import usability
from glyphmap.limits import Limits
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.model import Progress
from glyphmap.recognition.network_model import NetworkModel, NetworkSettings, train_network
from glyphmap.recognition.sample import Glyph, Sample, as_drawing, number_labels
from glyphmap.recognition.settings import setting


class ReceptorsSettings(NetworkSettings):
    generated: int = setting(
        500, "Receptors generated", "How many random lines are tried.", ge=1, le=2000
    )
    kept: int = setting(
        100, "Receptors kept", "How many of the most usable become inputs.", ge=1, le=2000
    )
    scaled: bool = setting(
        True, "Scale to the character", "Otherwise the lines cover a square of 200 units."
    )


@dataclass(frozen=True, eq=False)
class Receptors(NetworkModel):
    lines: Floats
    """(receptors, 4)"""
    scaled: bool

    method = "receptors"
    title = "Line sensors"
    summary = "Kirillov's network again, fed by lines that sense whether they cross ink."
    settings_class = ReceptorsSettings
    features = receptors.FEATURES

    @classmethod
    def learn(
        cls, samples: Sequence[Sample], settings: ReceptorsSettings, _limits: Limits
    ) -> Iterator[Progress]:
        labels, classes = number_labels(samples)
        rng = np.random.default_rng(settings.seed)
        lines = receptors.random_receptors(settings.generated, rng)
        drawings = [as_drawing(sample.glyph) for sample in samples]
        crossed = receptors.crossings(drawings, lines, settings.scaled)
        kept = np.argsort(-usability(crossed, classes), kind="stable")[: settings.kept]
        build = partial(cls, labels, lines=lines[kept], scaled=settings.scaled)
        return train_network(crossed[:, kept], classes, settings, rng, build)

    def sense(self, glyphs: Sequence[Glyph]) -> Bools:
        return receptors.crossings([as_drawing(glyph) for glyph in glyphs], self.lines, self.scaled)

    def explain(self, answer: Answer) -> dict[str, Any]:
        frame = receptors.frame(as_drawing(answer.glyph), self.scaled)
        corner, opposite = np.tile(np.reshape(frame, (2, 2)), 2)
        lines = (corner + self.lines * (opposite - corner)).tolist()
        active = self.sense([answer.glyph])[0].tolist()
        return {
            "receptors": [
                {"line": line, "active": on} for line, on in zip(lines, active, strict=True)
            ]
        }
