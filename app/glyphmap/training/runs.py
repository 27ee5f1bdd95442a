"""What the networks' trainings share: a schedule, checkpoints, and the way to a weights file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from glyphmap.arrays import Floats

_FALLING = 0.6  # of a run, at its end. Until then it can still be made longer or shorter.


def share_of_rate(step: int, steps: int, warming: int) -> float:
    """It rises over the first `warming` steps, stays, and falls to nothing."""
    return min((step + 1) / warming, 1, (1 - step / steps) / _FALLING)


@dataclass(frozen=True)
class Checkpoint:
    file: Path
    parts: Sequence[nn.Module | torch.optim.Optimizer]

    def restore(self) -> int:
        """How many steps were done: 0 if there is no file yet."""
        done, states = torch.load(self.file) if self.file.exists() else (0, ())
        for part, state in zip(self.parts, states, strict=False):
            part.load_state_dict(state)
        return int(done)

    def save(self, done: int) -> None:
        unfinished = self.file.with_suffix(".part")
        torch.save((done, [part.state_dict() for part in self.parts]), unfinished)
        unfinished.replace(self.file)


def folded(convolution: nn.Module, norm: nn.Module) -> tuple[Tensor, Tensor]:
    """The kernel, as (down, along, in, out), and the bias that do the work of both."""
    kernel = convolution.weight.permute(2, 3, 1, 0)
    if not isinstance(norm, nn.BatchNorm2d):
        return kernel, convolution.bias
    gain = norm.weight / (norm.running_var + norm.eps).sqrt()
    return kernel * gain, norm.bias - gain * norm.running_mean


def save_weights(out: Path, settings: Mapping[str, Any], arrays: Mapping[str, Floats]) -> None:
    unfinished = out.with_suffix(".part")
    with unfinished.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, settings=json.dumps(settings), **arrays)
    unfinished.replace(out)
