"""Train the line finder. It takes one core, and `make finder` runs it."""

import argparse
import sys
import time
from collections import deque
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from glyphmap.arrays import Floats
from glyphmap.reading.finder.network import WEIGHTS, Map, planes_of, unet
from glyphmap.training.finder import camera
from glyphmap.training.finder.layouts import Compositor
from glyphmap.training.finder.real_pages import real_pages
from glyphmap.training.finder.targets import COUNTS, NEAR
from glyphmap.training.line_network.composing import Pens
from glyphmap.training.line_network.fonts import Fonts
from glyphmap.training.muon import Muon, precision
from glyphmap.training.runs import Checkpoint, folded, save_weights, share_of_rate
from glyphmap.training.sources.pages import has_pages
from glyphmap.training.sources.prepared import Sources

STEPS, RATE = 5400, 0.005
_COMPOSED, _REAL = 7, 1  # pictures in a batch
_LAYOUTS = 160  # Every other step replaces one, since composing costs more than photographing.
_STEPS_PER_CHECKPOINT = 100
_WARMING_STEPS = 50
# A line that is missed is lost, but a false one is refused once it has been read.
_WEIGHT_OF_MIDDLES = 1.5


class Trainable(nn.Module):
    """Each layer is made when `unet` first asks for it."""

    def __init__(self) -> None:
        super().__init__()
        self.convolutions, self.norms = nn.ModuleDict(), nn.ModuleDict()
        self(np.zeros((2, 32, 32, 2), np.float32))
        self.to(memory_format=torch.channels_last)

    def forward(self, planes: Floats, dtype: torch.dtype = torch.float32) -> Tensor:
        """(pictures, height, width, planes) to (pictures, maps, rows, columns)."""
        with torch.autocast("cpu", torch.bfloat16, enabled=dtype == torch.bfloat16):
            values = torch.from_numpy(planes).permute(0, 3, 1, 2)
            return unet(self._convolve, nn.Upsample(scale_factor=2), values).float()

    def _convolve(self, name: str, values: Tensor, channels: int, size: int, stride: int) -> Tensor:
        is_last = name == "maps"
        if name not in self.convolutions:
            shape = values.shape[1], channels, size, stride, size // 2
            self.convolutions[name] = nn.Conv2d(*shape, bias=is_last)
            self.norms[name] = nn.Identity() if is_last else nn.BatchNorm2d(channels, momentum=0.03)
        sums = self.norms[name](self.convolutions[name](values))
        return sums if is_last else sums.relu_()

    @torch.no_grad()
    def arrays(self) -> dict[str, Floats]:
        """With each normalisation folded into its convolution."""
        arrays: dict[str, Tensor] = {}
        for name, convolution in self.convolutions.items():
            kernel, bias = folded(convolution, self.norms[name])
            arrays |= {f"{name} kernel": kernel, f"{name} bias": bias}
        return {name: values.half().contiguous().numpy() for name, values in arrays.items()}


def losses(maps: Tensor, targets: Tensor) -> Tensor:
    """(maps,). Where no line is near, only whether there is one counts, and drawings."""
    counts, near = targets[:, COUNTS], targets[:, NEAR]
    logits = slice(Map.OFFSET)
    wrong = torch.cat(
        [
            nn.functional.binary_cross_entropy_with_logits(
                maps[:, logits], targets[:, logits], reduction="none"
            ),
            nn.functional.smooth_l1_loss(
                maps[:, Map.OFFSET :], targets[:, Map.OFFSET : NEAR], reduction="none", beta=0.1
            ),
        ],
        dim=1,
    )
    weights = {
        Map.MIDDLE: counts * (1 + (_WEIGHT_OF_MIDDLES - 1) * targets[:, Map.MIDDLE]) * 2,
        Map.SIDEWAYS: counts,
        Map.DRAWING: (counts >= 1) * (1 + targets[:, Map.DRAWING]) * 1.5,
        Map.LIGHT: near * 0.3,
        Map.UPSIDE_DOWN: near * 0.8,
        Map.OFFSET: near,
        Map.SIZE: near * 2.5,
        Map.SLOPE: near,
    }
    return (wrong * torch.stack([weights[one] for one in Map], dim=1)).mean((0, 2, 3))


def batches(paths: list[Path], folder: Path, seed: int) -> Iterator[tuple[Floats, Floats]]:
    """Planes and targets, without end."""
    rng, kept_in = np.random.default_rng(seed), folder / "sources"
    whole = [path for path in paths if has_pages(path)]
    sources = Sources.prepared([path for path in paths if path not in whole], kept_in)
    pages = [page for path in whole for page in real_pages(path, kept_in)]
    lines = [line for some in sources.paper.values() for line in some]
    compositor = Compositor(Pens(sources.writers), Fonts(folder / "fonts"), lines, rng)
    layouts = deque((compositor.layout() for _ in range(_LAYOUTS // 4)), _LAYOUTS)
    for step in count():
        if step % 2 or len(layouts) < _LAYOUTS:
            layouts.append(compositor.layout())
        pictures = [camera.photographed(layouts, rng) for _ in range(_COMPOSED)]
        for number in rng.integers(len(pages), size=_REAL):
            part, cells, _ = camera.cropped(pages[number][0], pages[number][1], rng)
            pictures.append(camera.reshot(part, cells, rng))
        greys, targets = zip(*pictures, strict=True)
        yield np.stack(list(map(planes_of, greys))), np.stack(targets)


def train(paths: list[Path], steps: int, rate: float, folder: Path, out: Path) -> None:
    """`folder` has the fonts, and keeps the prepared sources and a checkpoint to carry on from."""
    torch.manual_seed(0)
    torch.set_num_threads(1)
    model = Trainable()
    inner = [one.weight for name, one in model.convolutions.items() if name != "maps"]
    others = [*model.norms.parameters(), *model.convolutions["maps"].parameters()]
    optimisers = Muon(inner, 0.03), torch.optim.AdamW(others, weight_decay=0.01)
    checkpoint = Checkpoint(folder / "finder-checkpoint", (model, *optimisers))
    first = checkpoint.restore()
    recent, began = [], time.monotonic()
    for step, (planes, targets) in zip(
        range(first, steps), batches(paths, folder, first), strict=False
    ):
        each = losses(model(planes, precision()), torch.from_numpy(targets))
        model.zero_grad()
        each.sum().backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * share_of_rate(step, steps, _WARMING_STEPS)
            optimiser.step()
        recent.append(each.detach().numpy())
        if (done := step + 1) % _STEPS_PER_CHECKPOINT == 0 or done == steps:
            checkpoint.save(done)
            _export(model, {"steps": done, "rate": rate, "sources": [p.name for p in paths]}, out)
            told = " ".join(f"{loss:.4f}" for loss in np.mean(recent, axis=0))
            sys.stderr.write(
                f"step {done}: {told}, {(time.monotonic() - began) / 60:.1f} minutes\n"
            )
            recent.clear()


@torch.no_grad()
def _export(model: Trainable, settings: dict[str, Any], out: Path) -> None:
    """With a picture and PyTorch's maps of it, by which a test checks NumPy's."""
    y, x = np.indices((64, 96))
    probe = (1 - 0.7 * (np.abs(y - 32 - 8 * np.sin(x / 1.7)) < 2.5)).astype(np.float32)
    maps = model.eval()(planes_of(probe)[None])[0].numpy()
    model.train()
    save_weights(out, settings, model.arrays() | {"probe": probe, "probe_maps": maps})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+", help="real lines, pages and pens")
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--rate", type=float, default=RATE)
    parser.add_argument("--folder", type=Path, default=Path(".network"))
    parser.add_argument("--out", type=Path, default=Path(str(WEIGHTS)))
    options = parser.parse_args()
    train(options.sets, options.steps, options.rate, options.folder, options.out)
