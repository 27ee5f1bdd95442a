"""The network of `network.LAYERS` in PyTorch, its loss, and its weights as plain arrays."""

import unicodedata

import numpy as np
import torch
from torch import Tensor, nn

from glyphmap.arrays import Floats
from glyphmap.reading.network.layers import LAYERS, Network
from glyphmap.reading.network.strip import CHANNELS
from glyphmap.reading.network.training.examples import Batch
from glyphmap.scribe.phrases import ALPHABET

_COST_OF_WRONG_PLACE = 6.0
# About where weight decay leaves a kernel's values. Their size sets how far a step turns it.
_SETTLED_SIZE = 0.06


class Trainable(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.convolutions, self.norms = nn.ModuleList(), nn.ModuleList()
        inputs = len(CHANNELS)
        for layer in LAYERS:
            shape = layer.kernel, layer.stride, layer.padding, (1, layer.dilation)
            self.convolutions.append(nn.Conv2d(inputs, layer.channels, *shape, bias=False))
            self.norms.append(nn.BatchNorm2d(layer.channels, momentum=0.02))
            nn.init.constant_(self.norms[-1].weight, 0.4 if layer.is_residual else 1)
            inputs = layer.channels
        self.parts = _parts()
        self.output = nn.Linear(inputs, len(self.parts))
        self.to(memory_format=torch.channels_last)

    def forward(self, strips: Floats) -> Tensor:
        """(lines, height, width, channels) to (lines, steps, outputs) of log probabilities."""
        values = torch.from_numpy(strips).permute(0, 3, 1, 2)
        for layer, convolution, norm in zip(LAYERS, self.convolutions, self.norms, strict=True):
            found = norm(convolution(values)).relu_()
            values = values + found if layer.is_residual else found
        return (self.output(values[:, :, 0].transpose(1, 2)) @ self.parts).log_softmax(-1)

    def loss(self, batch: Batch) -> Tensor:
        """CTC's, summed over the characters, with a cost for announcing one away from its ink.

        That teaches far sooner than CTC alone, and makes the output say where each character is.
        """
        placed = self(batch.strips) - _COST_OF_WRONG_PLACE * torch.from_numpy(~batch.in_place)
        # PyTorch's CTC takes for granted that each step sums to 1.
        totals = placed.logsumexp(-1, keepdim=True)
        loss = nn.functional.ctc_loss(
            (placed - totals).transpose(0, 1),
            torch.from_numpy(batch.outputs),
            [placed.shape[1]] * len(placed),
            batch.lengths,
            blank=len(ALPHABET),
            reduction="sum",
            zero_infinity=True,
        )
        return loss - totals.sum()

    @torch.no_grad()
    def take(self, network: Network, strips: Floats) -> None:
        """The reverse of `arrays`. The normalisations get their statistics from the strips."""
        values = torch.from_numpy(strips).permute(0, 3, 1, 2)
        kernels, biases = (map(torch.from_numpy, a) for a in (network.kernels, network.biases))
        for layer, convolution, norm in zip(LAYERS, self.convolutions, self.norms, strict=True):
            kernel = next(kernels)
            gain = kernel.square().mean((0, 1, 2)).sqrt() / _SETTLED_SIZE + 1e-9
            convolution.weight.copy_((kernel / gain).permute(3, 2, 0, 1))
            summed = convolution(values)
            norm.running_var, norm.running_mean = torch.var_mean(summed, (0, 2, 3))
            norm.weight.copy_(gain * (norm.running_var + norm.eps).sqrt())
            norm.bias.copy_(next(biases) + gain * norm.running_mean)
            found = norm(summed).relu_()
            values = values + found if layer.is_residual else found
        apart = torch.linalg.pinv(self.parts)
        self.output.weight.copy_((next(kernels) @ apart).T)
        self.output.bias.copy_(next(biases) @ apart)

    @torch.no_grad()
    def arrays(self) -> dict[str, Floats]:
        """As `Network.load` takes them, with each normalisation folded into its convolution."""
        layers = []
        for convolution, norm in zip(self.convolutions, self.norms, strict=True):
            gain = norm.weight / (norm.running_var + norm.eps).sqrt()
            kernel = convolution.weight.permute(2, 3, 1, 0) * gain
            layers.append((kernel, norm.bias - gain * norm.running_mean))
        layers.append((self.output.weight.T @ self.parts, self.output.bias @ self.parts))
        return {
            f"{kind}{number}": np.ascontiguousarray(values.numpy(), np.float16)
            for number, layer in enumerate(layers)
            for kind, values in zip(("kernel", "bias"), layer, strict=True)
        }


def _parts() -> Tensor:
    """(parts, outputs): é is scored as e, an acute and itself, so that it learns from each."""
    made_of = [{c, *unicodedata.normalize("NFD", c)} for c in ALPHABET] + [{"blank"}]
    parts = sorted(set().union(*made_of))
    return torch.tensor([[float(part in whole) for whole in made_of] for part in parts])
