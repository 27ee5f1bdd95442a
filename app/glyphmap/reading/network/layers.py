"""The line network: from a strip to the odds of every character, at every few pixels."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import IO, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from glyphmap.arrays import Floats

WEIGHTS = files(__package__) / "weights.npz"
STEP = 4
"""The strip's pixels for each step of the output."""

# A long line is read in windows, whose overlap is more than any step can see.
_WINDOW, _OVERLAP = 2048, 128


@dataclass(frozen=True)
class Layer:
    """A convolution, then a rectifier. Pairs are (down, along)."""

    channels: int
    kernel: tuple[int, int]
    stride: tuple[int, int] = (1, 1)
    dilation: int = 1
    """Along the line."""
    is_residual: bool = False

    @property
    def padding(self) -> tuple[int, int]:
        return (self.kernel[0] - 1) // 2, self.kernel[1] // 2 * self.dilation


LAYERS = (
    Layer(32, (5, 5), stride=(2, 2)),
    Layer(64, (3, 3), stride=(2, 2)),
    Layer(64, (3, 3), is_residual=True),
    Layer(96, (3, 3), stride=(2, 1)),
    Layer(96, (3, 3), is_residual=True),
    Layer(128, (3, 3), stride=(2, 1)),
    Layer(192, (2, 1)),
    *(Layer(192, (1, 3), dilation=apart, is_residual=True) for apart in (1, 2, 4, 8, 3, 1)),
)


@dataclass(frozen=True, eq=False)
class Network:
    alphabet: str
    """The character of each output but the last, which is CTC's blank: no new character here."""
    kernels: tuple[Floats, ...]
    """(down, along, in, out) for each layer, and then (in, out) for the output."""
    biases: tuple[Floats, ...]

    @classmethod
    def load(cls, file: IO[bytes]) -> Self:
        with np.load(file) as arrays:
            kernels, biases = (
                tuple(arrays[f"{kind}{n}"].astype(np.float32) for n in range(len(LAYERS) + 1))
                for kind in ("kernel", "bias")
            )
            return cls(json.loads(arrays["settings"].item())["alphabet"], kernels, biases)

    def log_odds(self, strip: Floats) -> Floats:
        """(height, width, channels) to (steps, outputs): logarithms of probabilities."""
        windows = []
        for left in range(0, strip.shape[1], _WINDOW):
            start = max(left - _OVERLAP, 0)
            scores = self._scores(strip[:, start : left + _WINDOW + _OVERLAP])
            windows.append(scores[(left - start) // STEP :][: _WINDOW // STEP])
        return normalised(np.concatenate(windows))

    def _scores(self, values: Floats) -> Floats:
        for layer, kernel, bias in zip(LAYERS, self.kernels, self.biases, strict=False):
            found = np.maximum(_convolved(values, kernel, layer) + bias, 0)
            values = values + found if layer.is_residual else found
        scores: Floats = values[0] @ self.kernels[-1] + self.biases[-1]
        return scores


@cache
def line_network() -> Network:
    """The network that ships with Glyphmap, loaded once and shared."""
    with WEIGHTS.open("rb") as file:
        return Network.load(file)


def normalised(scores: Floats) -> Floats:
    """Each row shifted so that its exponentials sum to 1."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    log_odds: Floats = shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))
    return log_odds


def _convolved(values: Floats, kernel: Floats, layer: Layer) -> Floats:
    down, along = layer.padding
    padded = np.zeros((len(values) + 2 * down, values.shape[1] + 2 * along, values.shape[2]), "f4")
    padded[down : down + len(values), along : along + values.shape[1]] = values
    windows = sliding_window_view(padded, (layer.kernel[0], 2 * along + 1), axis=(0, 1))
    patches = windows[:: layer.stride[0], :: layer.stride[1], :, :, :: layer.dilation]
    return np.tensordot(patches.transpose(0, 1, 3, 4, 2), kernel, 3)
