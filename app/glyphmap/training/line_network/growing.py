"""Make a finished network larger without changing its answers, so that training can go on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.network.layers import Layer, Network
from glyphmap.reading.network.strip import CHANNELS

# Against the size that would keep a layer's values as large as the last one's.
_SIZE_OF_NEW_WEIGHTS = 0.15


def grown(network: Network, layers: Sequence[Layer], rng: np.random.Generator) -> Network:
    """`layers` are the network's own, perhaps wider, with residual ones added anywhere."""
    old = list(zip(network.layers, network.kernels, network.biases, strict=False))
    kernels, biases, inputs = [], [], len(CHANNELS)
    for layer in layers:
        shape = (*layer.kernel, inputs, layer.channels)
        kernel = rng.normal(0, _SIZE_OF_NEW_WEIGHTS * np.prod(shape[:3]) ** -0.5, shape)
        bias = np.zeros(layer.channels, np.float32)
        if old and replace(old[0][0], channels=layer.channels) == layer:
            known, known_kernel, known_bias = old.pop(0)
            kernel[..., : known.channels] = _with_inputs(known_kernel, inputs)
            bias[: known.channels] = known_bias
        kernels.append(kernel.astype(np.float32))
        biases.append(bias)
        inputs = layer.channels
    if old:
        raise ValueError(f"the earlier network's {old[0][0]} is not among the layers")
    return replace(
        network,
        layers=tuple(layers),
        kernels=(*kernels, _with_inputs(network.kernels[-1], inputs)),
        biases=(*biases, network.biases[-1]),
    )


def _with_inputs(kernel: Floats, inputs: int) -> Floats:
    """It takes no notice of the new ones yet."""
    padding = [(0, 0)] * kernel.ndim
    padding[-2] = 0, inputs - kernel.shape[-2]
    return np.pad(kernel, padding)
