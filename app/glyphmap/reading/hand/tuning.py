"""Adam (Kingma and Ba, 2015) on the line network, one line at a step."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.hand.gradients import Loss, gradients
from glyphmap.reading.network.layers import Network

_MOMENTUM, _MEMORY = 0.8, 0.98
_WARMING_STEPS = 5
# A gradient is cut to this length, so that one odd line cannot undo the others.
_LONGEST_GRADIENT = 20.0
_SIZE_OF_BIAS = 0.3
# A new character's output starts from nothing, and must get there within the same few steps.
_HASTE_OF_NEW_OUTPUT = 100.0


def tune(
    network: Network,
    examples: Iterator[tuple[Floats, Loss]],
    steps: int,
    rate: float,
    new: str = "",
) -> Iterator[Network]:
    """Yields the network after each example of a strip and its loss. It is changed in place.

    The output layer is left as it is, except for the characters in `new`.
    """
    kernels, biases = ([a.copy() for a in arrays] for arrays in (network.kernels, network.biases))
    network = replace(network, kernels=tuple(kernels), biases=tuple(biases))
    weights, sizes = [*kernels, *biases], _step_sizes(network, new)
    means, squares = ([np.zeros_like(values) for values in weights] for _ in range(2))
    for step, (strip, loss) in zip(range(1, steps + 1), examples, strict=False):
        _, slopes = gradients(network, strip, loss)
        length = sum(float(np.vdot(slope, slope)) for slope in slopes) ** 0.5
        # The rate rises quickly, and falls to nothing over the second half.
        now = rate * min(step / _WARMING_STEPS, 1, 2 * (steps + 1 - step) / steps)
        now *= (1 - _MEMORY**step) ** 0.5 / (1 - _MOMENTUM**step)
        for values, slope, mean, square, size in zip(
            weights, slopes, means, squares, sizes, strict=True
        ):
            slope *= _LONGEST_GRADIENT / max(length, _LONGEST_GRADIENT)
            mean += (1 - _MOMENTUM) * (slope - mean)
            square += (1 - _MEMORY) * (slope * slope - square)
            values -= now * size * mean / np.sqrt(square + 1e-14)
        yield network


def _step_sizes(network: Network, new: str) -> Sequence[Floats]:
    """For each array, by output channel. Channels differ widely in size, so each has its own."""
    is_new = np.array([*(c in new for c in network.alphabet), False, False], np.float32)
    of_kernels = [np.sqrt((k**2).reshape(-1, k.shape[-1]).mean(axis=0)) for k in network.kernels]
    of_biases = [np.full_like(bias, _SIZE_OF_BIAS) for bias in network.biases]
    for sizes in (of_kernels, of_biases):
        sizes[-1] *= _HASTE_OF_NEW_OUTPUT * is_new
    return [*of_kernels, *of_biases]
