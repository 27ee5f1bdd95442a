"""The line network: from a strip to the odds of every character, at every few pixels."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass
from functools import cache
from importlib.resources import files
from typing import IO, Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from glyphmap.arrays import Floats
from glyphmap.pacing import checkpoint
from glyphmap.scribe.characters import SCRIBBLE
from glyphmap.scribe.letters import unaccented

WEIGHTS = files(__package__) / "weights.npz"
STEP = 4
"""The strip's pixels for each step of the output."""

# A long line is read in windows, whose overlap is more than any step can see.
_WINDOW, _OVERLAP = 2048, 128
_DOUBT_OF_NEW_CHARACTER = 3.0  # in log odds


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


@dataclass(frozen=True, eq=False)
class Network:
    alphabet: str
    """The character of each output. Two more follow: CTC's blank, which says that no new
    character is here, and the log odds that the ink is crossed out."""
    layers: tuple[Layer, ...]
    kernels: tuple[Floats, ...]
    """(down, along, in, out) for each layer, and then (in, out) for the output."""
    biases: tuple[Floats, ...]

    @classmethod
    def of(cls, settings: Mapping[str, Any], array_named: Callable[[str], Floats]) -> Self:
        """The reverse of `settings` and `arrays`."""
        layers = tuple(
            Layer(channels, tuple(kernel), tuple(stride), *rest)
            for channels, kernel, stride, *rest in settings["layers"]
        )
        kernels, biases = (
            tuple(array_named(f"{kind}{n}").astype(np.float32) for n in range(len(layers) + 1))
            for kind in ("kernel", "bias")
        )
        return cls(settings["alphabet"], layers, kernels, biases)

    @classmethod
    def load(cls, file: IO[bytes]) -> Self:
        with np.load(file) as arrays:
            return cls.of(json.loads(arrays["settings"].item()), arrays.__getitem__)

    def settings(self) -> dict[str, Any]:
        return {"alphabet": self.alphabet, "layers": [astuple(layer) for layer in self.layers]}

    def arrays(self) -> dict[str, Floats]:
        """In 16 bits, which changes no answer."""
        return {
            f"{kind}{number}": values.astype(np.float16)
            for kind, arrays in (("kernel", self.kernels), ("bias", self.biases))
            for number, values in enumerate(arrays)
        }

    def knowing(self, characters: Iterable[str]) -> Self:
        """With an output for each new character, which starts as an unlikely kind of another."""
        new = sorted(set(characters) - set(self.alphabet))
        end = len(self.alphabet)
        plain = (c if c in self.alphabet else SCRIBBLE for c in map(unaccented, new))
        like = list(map(self.alphabet.index, plain))
        kernel, bias = self.kernels[-1], self.biases[-1]
        kernel = np.insert(kernel, [end] * len(new), kernel[:, like], axis=1)
        bias = np.insert(bias, [end] * len(new), bias[like] - _DOUBT_OF_NEW_CHARACTER)
        return type(self)(
            self.alphabet + "".join(new),
            self.layers,
            (*self.kernels[:-1], kernel),
            (*self.biases[:-1], bias),
        )

    def with_outputs(self, alphabet: str) -> Self:
        """For those characters alone and in their order, so that it can stand in for another."""
        known = self.knowing(alphabet)
        outputs = [*map(known.alphabet.index, alphabet), -2, -1]
        kernel, bias = known.kernels[-1][:, outputs], known.biases[-1][outputs]
        return type(self)(
            alphabet, self.layers, (*self.kernels[:-1], kernel), (*self.biases[:-1], bias)
        )

    def log_odds(self, strip: Floats) -> Floats:
        """(height, width, channels) to (steps, characters + 1): logarithms of probabilities."""
        return normalised(self.scores(strip)[:, :-1])

    def scores(self, strip: Floats) -> Floats:
        """(height, width, channels) to (steps, outputs)."""
        windows = []
        for left in range(0, strip.shape[1], _WINDOW):
            checkpoint()
            start = max(left - _OVERLAP, 0)
            scores = self._window_scores(strip[:, start : left + _WINDOW + _OVERLAP])
            windows.append(scores[(left - start) // STEP :][: _WINDOW // STEP])
        return np.concatenate(windows)

    def _window_scores(self, values: Floats) -> Floats:
        for layer, kernel, bias in zip(self.layers, self.kernels, self.biases, strict=False):
            found = rectified(patches(values, layer), kernel, bias)
            values = values + found if layer.is_residual else found
        scores: Floats = values[0] @ self.kernels[-1] + self.biases[-1]
        return scores


@cache
def line_network() -> Network:
    """The network that ships with Glyphmap, loaded once and shared."""
    with WEIGHTS.open("rb") as file:
        return Network.load(file)


@cache
def shipped_name() -> str:
    """It changes whenever a release ships other weights."""
    return hashlib.sha256(WEIGHTS.read_bytes()).hexdigest()[:16]


def normalised(scores: Floats) -> Floats:
    """Each row shifted so that its exponentials sum to 1."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    log_odds: Floats = shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))
    return log_odds


def patches(values: Floats, layer: Layer) -> Floats:
    """(height, width, in) to (rows, columns, down × along × in): what each place's kernel sees."""
    down, along = layer.padding
    height, width, channels = values.shape
    padded = np.zeros((height + 2 * down, width + 2 * along, channels), values.dtype)
    padded[down : down + height, along : along + width] = values
    windows = sliding_window_view(padded, (layer.kernel[0], 2 * along + 1), axis=(0, 1))
    seen = windows[:: layer.stride[0], :: layer.stride[1], :, :, :: layer.dilation]
    return np.ascontiguousarray(seen.transpose(0, 1, 3, 4, 2)).reshape(*seen.shape[:2], -1)


def rectified(seen: Floats, kernel: Floats, bias: Floats) -> Floats:
    """A layer's result for its patches: (rows, columns, out)."""
    sums = seen.reshape(-1, seen.shape[2]) @ kernel.reshape(-1, len(bias))
    sums += bias
    found: Floats = np.maximum(sums, 0, out=sums).reshape(*seen.shape[:2], -1)
    return found
