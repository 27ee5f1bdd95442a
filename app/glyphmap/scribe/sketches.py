"""Whole drawings, about the origin and about `size` from it each way. They are model-written."""

import numpy as np

from glyphmap.scribe.figures import Sketcher, Strokes, curve


def sketch(pen: Sketcher, size: float) -> Strokes:
    kinds = (_house, _face, _plant, _graph, _cube, _person, _shapes, _shapes, _tangle, _shading)
    drawn: Strokes = pen.one_of(*kinds)(pen, size)
    return drawn


def doodle(pen: Sketcher, size: float) -> Strokes:
    """One shape."""
    half = size * complex(*pen.rng.uniform(0.5, 1, 2))
    turns = np.linspace(0, pen.rng.uniform(9, 25), 90)
    corners = pen.one_of(3, 3, 5, 6)
    regular = -1j * size * np.exp(2j * np.pi * np.arange(corners) / corners)
    drawn: Strokes = pen.one_of(
        lambda: pen.box(0, half),
        lambda: pen.ring(0, half),
        lambda: pen.ring(0, size * (1 + 1j)),
        lambda: pen.polygon(regular),
        lambda: pen.polygon(-1j * size * np.exp(0.8j * np.pi * np.arange(5))),
        lambda: pen.stroke(size * turns / turns[-1] * np.exp(1j * turns)),
        lambda: pen.cloud(0, half),
        lambda: pen.link(*pen.scatter(size, 2)),
    )()
    return drawn


def _moved(strokes: Strokes, by: complex) -> Strokes:
    return [stroke + by for stroke in strokes]


def _house(pen: Sketcher, size: float) -> Strokes:
    strokes = pen.box(0.3j * size, size * (0.7 + 0.6j))
    strokes += pen.path(size * np.array([-0.8 - 0.3j, -1j, 0.8 - 0.3j]))
    strokes += pen.box(0.6j * size, size * (0.15 + 0.3j))
    for x in pen.rng.choice((-0.45, 0.45), pen.rng.integers(3), replace=False):
        pane = size * pen.rng.uniform(0.08, 0.2) * np.linspace(-1, 1, pen.one_of(2, 3))
        strokes += _moved(pen.grid(pane.tolist(), pane.tolist()), size * x)
    return strokes + _moved(_sun(pen, size * pen.rng.uniform(0.12, 0.3)), size * (1.2 - 0.9j))


def _sun(pen: Sketcher, size: float) -> Strokes:
    count = pen.one_of(0, 0, 7, 11)
    rays = size * np.exp(2j * np.pi * np.arange(count) / max(count, 1))
    return pen.ring(0, size * (1 + 1j)) + [
        s for ray in rays for s in pen.stroke([1.2 * ray, 1.9 * ray])
    ]


def _face(pen: Sketcher, size: float) -> Strokes:
    eye = size * pen.rng.uniform(0.02, 0.15) * (1 + 1j)
    strokes = pen.ring(0, size * (1 + 1j)) + pen.stroke(
        0.6 * size * np.exp(1j * np.linspace(0.5, 2.6, 9))
    )
    return strokes + pen.ring(size * (-0.35 - 0.3j), eye) + pen.ring(size * (0.35 - 0.3j), eye)


def _plant(pen: Sketcher, size: float) -> Strokes:
    strokes, tips = [], [(1j * size, -0.7j * size)]
    leaf = pen.one_of(None, _sun, _tangle, doodle)
    for _ in range(pen.rng.integers(2, 6)):
        for start, way in tips:
            strokes += pen.stroke(
                curve([start, start + way * complex(0.5, pen.rng.normal(0, 0.15)), start + way])
            )
        bends = 0.7 * np.exp(1j * (pen.rng.normal(0, 0.25, 2) + np.array([0.5, -0.5])))
        tips = [(start + way, way * bend) for start, way in tips for bend in bends]
    for start, _ in tips[::3] if leaf else ():
        strokes += _moved(leaf(pen, size * pen.rng.uniform(0.05, 0.15)), start)
    return strokes


def _graph(pen: Sketcher, size: float) -> Strokes:
    origin = size * (-1 + 1j)
    strokes = [s for way in (2, -2j) for s in pen.link(origin, origin + way * size, pen.maybe(0.7))]
    x = np.linspace(-0.8, 0.8, pen.rng.integers(3, 9))
    for at in size * (x + 1j) if pen.maybe(0.5) else ():
        strokes += pen.stroke([at - 20j, at + 20j])
    tops = size * (x + 1j * pen.rng.uniform(-0.9, 0.8, len(x)))
    if pen.maybe(0.7):
        return strokes + pen.stroke(curve(tops) if pen.maybe(0.7) else tops)
    for top in tops:
        right = top + size / len(x)
        strokes += pen.path([complex(top.real, size), top, right, complex(right.real, size)])
    return strokes


def _cube(pen: Sketcher, size: float) -> Strokes:
    half, depth = 0.6 * size * (1 + 1j), size * (0.5 - 0.4j)
    edges = (pen.stroke([corner, corner + depth]) for corner in half * 1j ** np.arange(4))
    return pen.box(0, half) + pen.box(depth, half) + [s for edge in edges for s in edge]


def _person(pen: Sketcher, size: float) -> Strokes:
    limbs = ([-0.5j, 0.3j], [-0.5, -0.25j, 0.5], [-0.4 + 1j, 0.3j, 0.4 + 1j])
    body = [stroke for limb in limbs for stroke in pen.path(size * np.array(limb))]
    return _moved(_face(pen, size / 4), -0.75j * size) + body


def _shapes(pen: Sketcher, size: float) -> Strokes:
    places = pen.scatter(0.55 * size, pen.one_of(1, 2, 4, 8, 14))
    return [
        s
        for at in places
        for s in _moved(doodle(pen, max(size * pen.rng.uniform(0.15, 0.7), 70)), at)
    ]


def _tangle(pen: Sketcher, size: float) -> Strokes:
    strokes: Strokes = []
    for at in pen.scatter(
        0.4 * size, pen.one_of(1, 2, 3, 6) if size < 150 else pen.one_of(2, 6, 20)
    ):
        steps = pen.scatter(size * pen.rng.uniform(0.08, 0.4), pen.rng.integers(3, 14))
        strokes += pen.stroke(curve(at + steps.cumsum()))
    return strokes


def _shading(pen: Sketcher, size: float) -> Strokes:
    """A shape that is hatched, and a dashed line."""
    turn = np.exp(1j * pen.rng.uniform(0, 3))
    x = np.arange(-0.6 * size, 0.6 * size, pen.rng.uniform(18, 60))
    ends = turn * (x + 1j * np.sqrt(0.5 * size**2 - x**2) * (-1) ** np.arange(len(x)))
    hatching = (s for end in ends for s in pen.stroke([end, np.conj(end / turn) * turn]))
    dashes = size * 1j + np.arange(-size, size, pitch := pen.rng.uniform(50, 110))
    dashed = [s for at in dashes * turn for s in pen.stroke([at, at + 0.55 * pitch * turn])]
    filling = pen.stroke(ends) if pen.maybe(0.5) else list(hatching)
    return pen.frame(0, 0.6 * size * (1 + 1j))[0] + filling + dashed * pen.maybe(0.4)
