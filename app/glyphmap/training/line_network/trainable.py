"""The line network in PyTorch, its loss, and its weights as plain arrays."""

import torch
from torch import Tensor, nn

from glyphmap.arrays import Floats
from glyphmap.reading.network.layers import Layer, Network
from glyphmap.reading.network.strip import CHANNELS
from glyphmap.scribe.letters import parts_of
from glyphmap.scribe.phrases import ALPHABET
from glyphmap.training.line_network.examples import Batch
from glyphmap.training.muon import precision
from glyphmap.training.runs import folded

LAYERS = (
    Layer(32, (5, 5), stride=(2, 2)),
    Layer(64, (3, 3), stride=(2, 2)),
    Layer(64, (3, 3), is_residual=True),
    Layer(96, (3, 3), stride=(2, 1)),
    Layer(96, (3, 3), is_residual=True),
    Layer(128, (3, 3), stride=(2, 1)),
    Layer(128, (3, 3), is_residual=True),
    Layer(224, (2, 1)),
    *(Layer(224, (1, 3), dilation=apart, is_residual=True) for apart in (1, 2, 4, 8, 3, 2, 1)),
)

_COST_OF_WRONG_PLACE = 6.0
_WEIGHT_OF_CROSSING_OUT = 0.5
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

    def forward(self, strips: Floats, dtype: torch.dtype = torch.float32) -> Tensor:
        """(lines, height, width, channels) to (lines, steps, outputs), as `Network.scores`."""
        values = torch.from_numpy(strips).permute(0, 3, 1, 2)
        with torch.autocast("cpu", torch.bfloat16, enabled=dtype == torch.bfloat16):
            for layer, convolve, norm in zip(LAYERS, self.convolutions, self.norms, strict=True):
                found = norm(convolve(values)).relu_()
                values = values + found if layer.is_residual else found
        kernel, bias = self._output_weights()
        return values[:, :, 0].transpose(1, 2).float() @ kernel + bias

    def loss(self, batch: Batch) -> Tensor:
        """CTC's, summed over the characters, with a cost for announcing one away from its ink.

        That teaches far sooner than CTC alone, and makes the output say where each character is.
        """
        scores = self(batch.strips, precision())
        crossing_out = nn.functional.binary_cross_entropy_with_logits(
            scores[..., -1], torch.from_numpy(batch.crossed_out).float(), reduction="sum"
        )
        misplaced = torch.from_numpy(~batch.in_place)
        placed = scores[..., :-1].log_softmax(-1) - _COST_OF_WRONG_PLACE * misplaced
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
        return loss - totals.sum() + _WEIGHT_OF_CROSSING_OUT * crossing_out

    @torch.no_grad()
    def take(self, network: Network, strips: Floats) -> None:
        """The reverse of `network`. The normalisations get their statistics from the strips."""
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
        outputs = [*map(network.alphabet.index, ALPHABET), -2, -1]
        apart = torch.linalg.pinv(self.parts)
        self.output.weight.copy_((next(kernels)[:, outputs] @ apart).T)
        self.output.bias.copy_(next(biases)[outputs] @ apart)

    @torch.no_grad()
    def network(self) -> Network:
        """With each normalisation folded into its convolution."""
        layers = [*map(folded, self.convolutions, self.norms), self._output_weights()]
        kernels, biases = (
            tuple(values.contiguous().numpy() for values in kind)
            for kind in zip(*layers, strict=True)
        )
        return Network(ALPHABET, LAYERS, kernels, biases)

    def _output_weights(self) -> tuple[Tensor, Tensor]:
        return self.output.weight.T @ self.parts, self.output.bias @ self.parts


def _parts() -> Tensor:
    """(parts, outputs): é is scored as e, an acute and itself, so that it learns from each."""
    made_of = [{c, *parts_of(c)} for c in ALPHABET] + [{"blank"}, {"crossed out"}]
    parts = sorted(set().union(*made_of))
    return torch.tensor([[float(part in whole) for whole in made_of] for part in parts])
