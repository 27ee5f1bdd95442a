"""A hand and its file, which holds the whole network and so needs nothing of the shipped one."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from glyphmap.errors import InputError, quoted
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import STEP, Network
from glyphmap.recognition import archive
from glyphmap.scribe.characters import SCRIBBLE

FORMAT_VERSION = 1
_HEADER = "glyphmap-hand.npy"
# Several times the shipped network's. They bound what a file can make a reading cost.
_MOST_WEIGHTS, _MOST_LAYERS, _LARGEST_NUMBER = 8_000_000, 40, 16
MOST_CHARACTERS = 2000


@dataclass(frozen=True)
class Gain:
    """How many words were misread, in lines that the hand had not yet learned from."""

    words: int
    wrong_before: int
    wrong_after: int


@dataclass(frozen=True, eq=False)
class Hand:
    network: Network
    taught: str
    """The characters beyond ASCII that its lines had, sorted."""
    origin: str
    """Names the network that it was tuned from."""

    def pack(self) -> bytes:
        header = {
            "format_version": FORMAT_VERSION,
            "strip": strip.NAME,
            "taught": self.taught,
            "origin": self.origin,
            **self.network.settings(),
        }
        return archive.packed_arrays(_HEADER, header, self.network.arrays(), compresses=False)

    @classmethod
    def unpack(cls, data: bytes, limits: Limits = DEFAULT_LIMITS) -> Self:
        with archive.opened_arrays(data, _HEADER, "hand", limits) as (header, weights):
            archive.check_format_version(header["format_version"], FORMAT_VERSION)
            if header["strip"] != strip.NAME:
                raise InputError(
                    f"its hand needs the strip {quoted(header['strip'])}, which this release "
                    "lacks: upgrade Glyphmap"
                )
            hand = cls(Network.of(header, weights), header["taught"], str(header["origin"]))
            hand._check()
            return hand

    def _check(self) -> None:
        """Refuse now whatever would fail on the first line."""
        network = self.network
        numbers = [n for one in network.layers for n in (*one.kernel, *one.stride, one.dilation)]
        is_bounded = (
            len(network.layers) <= _MOST_LAYERS
            and sum(kernel.size for kernel in network.kernels) <= _MOST_WEIGHTS
            and all(type(n) is int and 1 <= n <= _LARGEST_NUMBER for n in numbers)
        )
        characters = network.alphabet + self.taught
        if not (is_bounded and characters.isprintable() and len(characters) <= 2 * MOST_CHARACTERS):
            raise ValueError("the network is beyond any that is made")
        scores = network.scores(strip.without_pen(np.eye(strip.HEIGHT)))
        has_outputs = scores.shape == (strip.HEIGHT // STEP, len(network.alphabet) + 2)
        has_basics = network.alphabet.startswith(" ") and SCRIBBLE in network.alphabet
        if not (has_outputs and has_basics and np.isfinite(scores).all()):
            raise ValueError("the network does not fit its alphabet")


@lru_cache(maxsize=2)
def opened(data: bytes) -> Hand:
    """For a model's hand, which is asked for at every reading."""
    return Hand.unpack(data)
