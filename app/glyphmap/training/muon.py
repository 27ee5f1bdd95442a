"""Muon (Jordan and others, 2024) for convolutions, which PyTorch's own does not take."""

from collections.abc import Iterable
from functools import cache

import torch
from torch import Tensor

_MOMENTUM = 0.93
# A polynomial that drives every singular value towards 1, from the method's authors.
_A, _B, _C = 3.4445, -4.775, 2.0315
_ROUNDS = 4


@cache
def precision() -> torch.dtype:
    """Sixteen bits are half again as quick where the processor has them, and far slower if not."""
    return torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32


class Muon(torch.optim.Optimizer):
    """Momentum, with each kernel's step made orthogonal so that weak directions learn too."""

    def __init__(self, kernels: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__(kernels, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self) -> None:
        (group,) = self.param_groups
        for kernel in group["params"]:
            velocity = self.state[kernel].setdefault("velocity", torch.zeros_like(kernel))
            velocity.lerp_(kernel.grad, 1 - _MOMENTUM)
            step = _orthogonal(kernel.grad.lerp(velocity, _MOMENTUM).flatten(1))
            # Sized as AdamW's step would be, so that one rate serves both.
            size = 0.2 * max(step.shape) ** 0.5
            kernel.mul_(1 - group["lr"] * group["weight_decay"])
            kernel.sub_(step.view(kernel.shape), alpha=group["lr"] * size)


def _orthogonal(matrix: Tensor) -> Tensor:
    matrix = (matrix / (matrix.norm() + 1e-7)).to(precision())
    for _ in range(_ROUNDS):
        square = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(square, square, square, beta=_B, alpha=_C), matrix, beta=_A
        )
    return matrix
