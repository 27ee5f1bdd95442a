"""What `backprop` and `receptors` share: a feed-forward network with an output for each label."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Bools, Ints
from glyphmap.learn import backprop
from glyphmap.learn.backprop import Layers
from glyphmap.recognition.model import Evidence, Model, Progress, progress_of
from glyphmap.recognition.sample import Glyph
from glyphmap.recognition.settings import Settings, setting

_ALPHA = 2.0


class NetworkSettings(Settings):
    hidden: int = setting(
        0, "Hidden units", "The size of a layer before the outputs, or 0 for none.", ge=0, le=500
    )
    rate: float = setting(
        0.002, "Learning rate", "How far each sample moves the weights.", ge=0.0001, le=1
    )
    error_limit: float = setting(
        0.1, "Error limit", "Stop once the summed squared error is below this.", ge=0, le=1e6
    )
    epochs: int = setting(
        200, "Epochs", "The most passes over the samples. Too many overfit.", ge=1, le=5000
    )
    second_rate: float = setting(
        0.0, "Second pass: rate", "Then train again at this rate, or 0 not to.", ge=0, le=1
    )
    second_error_limit: float = setting(
        0.01, "Second pass: error limit", "Where the second pass stops.", ge=0, le=1e6
    )


@dataclass(frozen=True, eq=False)
class NetworkModel(Model):
    outputs: tuple[str, ...]
    layers: Layers

    settings_class = NetworkSettings
    sharpness = 12.0

    def __post_init__(self) -> None:
        if not self.layers or self.layers[-1].shape[1:] != (len(self.outputs),):
            raise ValueError("the last layer does not fit the labels")

    @abstractmethod
    def sense(self, glyphs: Sequence[Glyph]) -> Bools:
        """(glyphs, inputs)"""

    @property
    def labels(self) -> tuple[str, ...]:
        return self.outputs

    @property
    def can_doubt(self) -> bool:
        """With one label, it has only ever been taught to say yes."""
        return len(self.outputs) > 1

    def weigh(self, glyphs: Sequence[Glyph], allowed: Bools) -> Evidence:
        outputs = backprop.activations(self.layers, self.sense(glyphs) - 0.5, _ALPHA)[-1]
        # An output below −0.25 is closer to "not this label" than to "don't know".
        return Evidence(np.where(allowed, (1 - outputs) / 1.25, np.inf))


def train_network(
    inputs: Bools,
    classes: Ints,
    settings: NetworkSettings,
    rng: np.random.Generator,
    build: Callable[[Layers], Model],
) -> Iterator[Progress]:
    samples, targets = inputs - 0.5, backprop.targets_for(classes)
    sizes = [size for size in (samples.shape[1], settings.hidden, targets.shape[1]) if size]
    layers = backprop.random_layers(sizes, rng)
    passes = [(settings.rate, settings.error_limit)]
    if settings.second_rate:
        passes.append((settings.second_rate, settings.second_error_limit))
    for rate, limit in passes:
        for epoch in backprop.train(
            layers,
            samples,
            targets,
            rng,
            rate=rate,
            error_limit=limit,
            epochs=settings.epochs,
            alpha=_ALPHA,
        ):
            layers = epoch.weights
            yield from progress_of([epoch], "summed squared error", build)
