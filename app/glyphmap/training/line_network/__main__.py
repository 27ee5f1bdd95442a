"""The training run. It takes one core for the network, and part of another for the scribe."""

import argparse
import json
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn
from torch.utils.data import DataLoader

from glyphmap.reading.network.layers import WEIGHTS, Network
from glyphmap.scribe.phrases import ALPHABET
from glyphmap.training.line_network import fonts, probes
from glyphmap.training.line_network.composing import Pens
from glyphmap.training.line_network.examples import LINES_PER_BATCH, Course, Mix
from glyphmap.training.line_network.growing import grown
from glyphmap.training.line_network.trainable import LAYERS, Trainable
from glyphmap.training.muon import Muon
from glyphmap.training.runs import Checkpoint, save_weights, share_of_rate
from glyphmap.training.sources.prepared import Sources

_ROUNDS_PER_CHECKPOINT = 10
_WARMING_ROUNDS = 3
_CHARACTERS_PER_BATCH = 15 * LINES_PER_BATCH


@dataclass(frozen=True)
class Recipe:
    seed: int = 0
    rounds: int = 1400
    rate: float = 0.003
    weight_decay: float = 0.05
    averaging: float = 0.85
    """How much of the averaged weights is kept after each round."""
    after: Path | None = None
    """Finished weights to start from, rather than from noise. They may be of a smaller network."""

    def settings(self) -> dict[str, Any]:
        """For the weights' file, with those of any earlier runs inside."""
        if self.after is None:
            return asdict(self)
        with np.load(self.after) as arrays:
            earlier = json.loads(arrays["settings"].item())
        del earlier["alphabet"], earlier["layers"]
        return asdict(self) | {"after": earlier}


def train(recipe: Recipe, sets: list[Path], folder: Path, out: Path) -> None:
    """`folder` has the fonts, and keeps the prepared sources and a checkpoint to carry on from."""
    sources = Sources.prepared(sets, folder / "sources")
    course = Course(
        recipe.seed,
        fonts.Fonts(folder / "fonts"),
        Pens(sources.writers),
        list(sources.paper.values()),
    )
    torch.manual_seed(recipe.seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    settings = recipe.settings() | {
        "mix": asdict(Mix()),
        "sources": sources.sizes(),
        "fonts": fonts.listed(),
    }
    model = Trainable()
    if recipe.after and not (folder / "checkpoint").exists():
        with recipe.after.open("rb") as file:
            earlier = Network.load(file).knowing(ALPHABET)
        larger = grown(earlier, LAYERS, np.random.default_rng(recipe.seed))
        model.take(larger, course.batches(0)[0].strips)
    average = AveragedModel(
        model, multi_avg_fn=get_ema_multi_avg_fn(recipe.averaging), use_buffers=True
    )
    others = [*model.norms.parameters(), *model.output.parameters()]
    optimisers = (
        Muon(model.convolutions.parameters(), recipe.weight_decay),
        torch.optim.AdamW(others, weight_decay=0.01),
    )
    checkpoint = Checkpoint(folder / "checkpoint", (model, average, *optimisers))
    numbers = range(checkpoint.restore(), recipe.rounds)
    rounds = DataLoader(
        numbers, batch_size=None, num_workers=1, collate_fn=course.batches, prefetch_factor=8
    )
    losses, began = [], time.monotonic()
    for number, batches in zip(numbers, rounds, strict=True):
        rate = recipe.rate * share_of_rate(number, recipe.rounds, _WARMING_ROUNDS)
        for batch in batches:
            loss = model.loss(batch)
            model.zero_grad()
            (loss / _CHARACTERS_PER_BATCH).backward()
            torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = rate
                optimiser.step()
            losses.append(loss.item() / sum(batch.lengths))
        average.update_parameters(model)
        done = number + 1
        if done % _ROUNDS_PER_CHECKPOINT == 0 or done == recipe.rounds:
            checkpoint.save(done)
            _export(average.module.eval(), settings | {"rounds_done": done}, out)
            minutes = (time.monotonic() - began) / 60
            sys.stderr.write(f"round {done}: loss {np.mean(losses):.3f}, {minutes:.1f} minutes\n")
            losses.clear()


@torch.no_grad()
def _export(model: Trainable, settings: dict[str, Any], out: Path) -> None:
    """With a strip and PyTorch's scores for it, by which tests check the strip and the network."""
    network, probe = model.network(), probes.probe_strip()
    probed = {"probe": probe, "probe_scores": model(probe[None])[0].numpy()}
    save_weights(out, settings | network.settings(), probed | network.arrays())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+", help="real lines, pages and pens")
    parser.add_argument("--seed", type=int, default=Recipe.seed)
    parser.add_argument("--rounds", type=int, default=Recipe.rounds)
    parser.add_argument("--rate", type=float, default=Recipe.rate)
    parser.add_argument("--after", type=Path, help="finished weights to start from")
    parser.add_argument("--folder", type=Path, default=Path(".network"))
    parser.add_argument("--out", type=Path, default=Path(str(WEIGHTS)))
    options = parser.parse_args()
    recipe = Recipe(options.seed, options.rounds, options.rate, after=options.after)
    train(recipe, options.sets, options.folder, options.out)
