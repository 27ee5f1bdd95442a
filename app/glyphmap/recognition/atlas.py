"""A map as a page needs it in order to draw it: each neuron's label, colour and portrait."""

import zlib
from typing import Any

import numpy as np

from glyphmap.ink.drawing import Drawing
from glyphmap.recognition.map_model import MapModel
from glyphmap.recognition.portraits import Gallery, fitted, label_colours
from glyphmap.recognition.survey import Survey, drawn_columns, shades

_PORTRAIT_SIDE, _BARB = 40, 13
_MOST_POINTS = 120


def edition(model: MapModel) -> str:
    """Changes with the lattice, and not with the lessons beside it."""
    size = model.lattice.size
    names = "\n".join(model.names.get(neuron, "") for neuron in range(size))
    names += "".join(sorted(model.directed & {model.names.get(n, "") for n in range(size)}))
    return f"{zlib.crc32(model.weights[:size].tobytes(), zlib.crc32(names.encode())):08x}"


def describe(model: MapModel, gallery: Gallery, first: int = 0) -> dict[str, Any]:
    """The neurons from `first` on, ready for JSON."""
    portraits = gallery.portraits(model, first)
    numbers = {drawing: number for number, drawing in enumerate(dict.fromkeys(portraits.values()))}
    taught = (n for n in portraits if model.is_taught(np.array([n]))[0])
    directed = {portraits[n] for n in taught if model.names[n] in model.directed}
    heights = Survey.of(model).heights.round(4).tolist()
    levels = np.rint(9 * shades(model, model.weights[first:])).astype(int)
    return {
        "edition": edition(model),
        "colours": {label: "#" + bytes(c).hex() for label, c in label_colours(model).items()},
        "columns": drawn_columns(model),
        "portraits": [_as_path(one) + _arrowhead(one) * (one in directed) for one in numbers],
        "neurons": [
            {"label": model.names.get(neuron), "height": heights[neuron]}
            | (
                {"portrait": numbers[portraits[neuron]]}
                if neuron in portraits
                else {"shades": ["".join(map(str, row)) for row in rows.tolist()]}
            )
            for neuron, rows in enumerate(levels, first)
        ],
    }


def _arrowhead(drawing: Drawing) -> str:
    """Where the pen was lifted last."""
    points = fitted(drawing, _PORTRAIT_SIDE)[-1] @ (1, 1j)
    behind = points[np.abs(points - points[-1]) >= _BARB / 2]
    if not len(behind):
        return ""
    barbs = _BARB * np.exp(1j * (np.angle(behind[-1] - points[-1]) + np.array([-0.6, 0.6])))
    ends = (points[-1] + barbs[0], points[-1], points[-1] + barbs[1])
    return "M" + " ".join(f"{end.real:.0f} {end.imag:.0f}" for end in ends)


def _as_path(drawing: Drawing) -> str:
    """In SVG's notation. The tiny first move makes a dot visible."""
    step = -(-len(drawing.points) // _MOST_POINTS)
    parts = []
    for stroke in fitted(drawing, _PORTRAIT_SIDE)[:_MOST_POINTS]:
        points = np.rint(np.vstack([stroke[::step], stroke[-1:]])).astype(int)
        moves = np.diff(points, axis=0)
        along = " ".join(map(str, moves[moves.any(axis=1)].ravel().tolist()))
        parts.append(f"M{points[0, 0]} {points[0, 1]}l.01 0 {along}".replace(" -", "-").strip())
    return "".join(parts)
