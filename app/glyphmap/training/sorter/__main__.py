"""Train the sorter on pages that the scribe composes, and real lines. `make sorter` runs this."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import torch

from glyphmap.arrays import Bools
from glyphmap.reading.sorting.features import Graph
from glyphmap.reading.sorting.sorter import ROUNDS, WEIGHTS, scores
from glyphmap.training.sorter.examples import examples_by
from glyphmap.training.sorter.real_examples import real_examples
from glyphmap.training.sources.pages import has_pages, is_by_pen

WRITERS, REAL_PAGES, EPOCHS = 400, 900, 5
_WIDTH, _WIDTH_OF_LINK = 48, 32
_PAGES_PER_BATCH = 12
_RATE, _WEIGHT_DECAY = 0.004, 0.05
# Real strokes are not the scribe's, so it should not lean on any one number being exact.
_NOISE_IN_SHAPES, _NOISE_IN_RELATIONS = 0.12, 0.06
_SMOOTHING = 0.004

Example = tuple[Graph, Bools]


def train(examples: Sequence[Example], epochs: int, out: Path) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    rng, weights = np.random.default_rng(0), _random_weights(examples[0][0])
    optimiser = torch.optim.AdamW(weights.values(), weight_decay=_WEIGHT_DECAY)
    batches = len(examples) // _PAGES_PER_BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, _RATE, epochs * batches, pct_start=0.1
    )
    for epoch in range(epochs):
        wrong = []
        for numbers in np.array_split(rng.permutation(len(examples)), batches):
            graph, is_drawn = _as_one([examples[n] for n in numbers])
            odds = scores(weights, graph, torch.amax)
            wanted = is_drawn.float().clip(_SMOOTHING, 1 - _SMOOTHING)
            optimiser.zero_grad()
            torch.nn.functional.binary_cross_entropy_with_logits(odds, wanted).backward()
            torch.nn.utils.clip_grad_norm_(weights.values(), 1)
            optimiser.step()
            schedule.step()
            wrong.append(((odds > 0) != is_drawn).float().mean().item())
        sys.stderr.write(f"epoch {epoch + 1}: {np.mean(wrong):.2%} of strokes wrong\n")
        np.savez_compressed(out, **{name: w.detach().half().numpy() for name, w in weights.items()})


def _random_weights(like: Graph) -> dict[str, torch.Tensor]:
    """The last row of each holds its biases."""
    shapes = {
        "shape 1": (like.shapes.shape[1], 2 * _WIDTH),
        "shape 2": (2 * _WIDTH, _WIDTH),
        "relation": (like.relations.shape[2], _WIDTH_OF_LINK),
        "verdict": (_WIDTH, 1),
    }
    for n in range(ROUNDS):
        shapes |= {f"{name} {n}": (_WIDTH, _WIDTH_OF_LINK) for name in ("speaker", "listener")}
        shapes |= {f"{name} {n}": (_WIDTH_OF_LINK, 2 * _WIDTH) for name in ("loudest", "mean")}
        shapes[f"link {n}"] = _WIDTH_OF_LINK, _WIDTH_OF_LINK
        shapes[f"own {n}"], shapes[f"change {n}"] = (_WIDTH, 2 * _WIDTH), (2 * _WIDTH, _WIDTH)
    return {
        name: (torch.randn(inputs + 1, outputs) * (0.5 / inputs) ** 0.5).requires_grad_()
        for name, (inputs, outputs) in shapes.items()
    }


def _as_one(examples: Sequence[Example]) -> tuple[Graph, torch.Tensor]:
    graphs, labels = zip(*examples, strict=True)
    firsts = np.cumsum([0, *map(len, labels[:-1])])
    shapes, neighbours, relations, is_drawn = (
        torch.from_numpy(np.concatenate(arrays))
        for arrays in (
            [graph.shapes for graph in graphs],
            [graph.neighbours + first for graph, first in zip(graphs, firsts, strict=True)],
            [graph.relations for graph in graphs],
            labels,
        )
    )
    shapes += _NOISE_IN_SHAPES * torch.randn_like(shapes)
    relations += _NOISE_IN_RELATIONS * torch.randn_like(relations[:, :1])
    return Graph(shapes, neighbours, relations), is_drawn


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path, nargs="+", help="folders or ZIPs of real lines")
    parser.add_argument("--writers", type=int, default=WRITERS)
    parser.add_argument("--epochs", type=int, default=EPOCHS)
    parser.add_argument("--out", type=Path, default=Path(str(WEIGHTS)))
    options = parser.parse_args()
    lines = [path for path in options.lines if not is_by_pen(path) and not has_pages(path)]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        pages = [page for some in pool.map(examples_by, range(options.writers)) for page in some]
        real = pool.map(real_examples, cycle(lines), range(REAL_PAGES), chunksize=20)
        pages += [page for some in real for page in some]
    train(pages, options.epochs, options.out)
