"""A small graph network: each stroke hears from its neighbours a few times, and then decides."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.sorting.features import Graph

WEIGHTS = files(__package__) / "weights.npz"
ROUNDS = 4


def scores(weights: Mapping[str, Any], graph: Graph, largest: Callable[..., Any] = np.max) -> Any:
    """(strokes,): the log odds that each is drawing. It works on PyTorch's tensors too."""

    def dense(name: str, values: Any) -> Any:
        return values @ weights[name][:-1] + weights[name][-1]

    states = dense("shape 2", dense("shape 1", graph.shapes).clip(0)).clip(0)
    relations = dense("relation", graph.relations).clip(0)
    for n in range(ROUNDS):
        said = dense(f"speaker {n}", states)[graph.neighbours] + dense(f"link {n}", relations)
        heard = (said + dense(f"listener {n}", states)[:, None]).clip(0)
        news = dense(f"loudest {n}", largest(heard, 1)) + dense(f"mean {n}", heard.mean(1))
        states = states + dense(f"change {n}", (news + dense(f"own {n}", states)).clip(0))
    return dense("verdict", states)[:, 0]


def odds_of_drawing(drawing: Drawing, is_traced: bool) -> Floats:
    """(strokes,), as logarithms."""
    odds: Floats = scores(_shipped(), Graph.of(drawing, is_traced))
    return odds


@cache
def _shipped() -> dict[str, Floats]:
    with WEIGHTS.open("rb") as file, np.load(file) as arrays:
        return {name: values.astype(np.float32) for name, values in arrays.items()}
