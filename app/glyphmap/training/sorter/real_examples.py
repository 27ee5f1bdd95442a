"""Real lines, set on ruled and grainy paper. They show the sorter how rough writing can look."""

import io
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.reading.sorting.features import Graph
from glyphmap.training.sorter.examples import traced_example
from glyphmap.training.sources.pages import Folder, opened

_MOST_LINES = 3
_HEIGHTS, _MARGIN, _WIDEST = (45, 130), 12, 1300  # in pixels
_SHARE_RULED, _SHARE_GRAINY = 0.6, 0.5
_INK = 0.25  # the least darkness that is writing
_NEAR = 5  # pixels across


def real_examples(source: Path, seed: int) -> list[tuple[Graph, Bools]]:
    """One page from a folder or ZIP of lines, with a `truth.jsonl` that names each `file`."""
    rng = np.random.default_rng(seed)
    inks = list(_neighbouring_lines(source, rng))
    width = max(ink.shape[1] for ink in inks)
    writing = np.vstack([np.pad(ink, ((0, 0), (0, width - ink.shape[1]))) for ink in inks])
    rules = np.zeros_like(writing)
    if rng.random() < _SHARE_RULED:
        tops = np.cumsum([0, *map(len, inks)])
        for top, ink in zip(tops, inks, strict=False):
            y = top + min(ink.sum(axis=1).argmax() + rng.integers(len(ink) // 4), len(ink) - 2)
            strength = np.interp(np.arange(width), np.linspace(0, width, 9), rng.uniform(0.1, 1, 9))
            rules[y : y + rng.integers(1, 3)] = strength
    page = np.maximum(writing, rules)
    if rng.random() < _SHARE_GRAINY:
        grain = ndimage.gaussian_filter(rng.normal(size=page.shape), rng.uniform(0.5, 1.2))
        page = (page * (1 + rng.uniform(0.2, 0.6) * grain / grain.std())).clip(0, 1)
    is_rule = (ndimage.maximum_filter(rules, _NEAR) > 0) & (writing < _INK)
    is_rule = np.pad(is_rule, _MARGIN)

    def is_drawn(points: Floats) -> Bools:
        on_rule: Bools = ndimage.map_coordinates(is_rule, points.T[::-1] - 0.5, order=0)
        return on_rule

    return list(traced_example(1 - np.pad(page, _MARGIN).astype(np.float32), is_drawn))


def _neighbouring_lines(source: Path, rng: np.random.Generator) -> Iterator[Floats]:
    """As darkness from 0 to 1, all of one height."""
    folder, names = _listed(source)
    first, height = int(rng.integers(len(names))), int(rng.integers(*_HEIGHTS))
    for name in names[first : first + rng.integers(1, _MOST_LINES + 1)]:
        with Image.open(io.BytesIO((folder / name).read_bytes())) as image:
            size = image.width * height // image.height + 1, height
            greys = np.asarray(image.convert("L").resize(size), np.float32)[:, :_WIDEST]
        darkest, paper = np.quantile(greys, (0.005, 0.5))
        yield ((paper - greys) / max(paper - darkest, 1)).clip(0, 1)


@cache
def _listed(source: Path) -> tuple[Folder, list[str]]:
    folder = opened(source)
    records = (folder / "truth.jsonl").read_text("utf-8").splitlines()
    return folder, [json.loads(record)["file"] for record in records]
