"""Have the scribe write the examples that the pages offer. `make screenshot` runs this first."""

import json
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps

from benchmarks import camera
from benchmarks.pictures import render
from tests.support import line_of, written

FOLDER = Path(__file__).parents[2] / "static" / "examples"
HAND = {"cursive": 1, "joins": 0.97, "slant": 0.25, "gap": 0.08, "haste": 0.4, "x_height": 0.5}
NOTE = (
    "Sunday, 14 June",
    "We reached the harbour before seven,",
    "and found the ferry had already left.",
    "An old man lent us his boat, the Zephyr,",
    "for the price of two loaves and a story.",
    "The island is smaller than on the map.",
    "Tomorrow we climb to the lighthouse,",
    "if the weather holds.",
)
_PITCH, _MARGIN = 96, 90


def note():
    rows = [list(map(np.array, line_of(text, 5, **HAND))) for text in NOTE]
    ink = render(camera.stacked(rows, 54, _PITCH / 54), pen=3, margin=_MARGIN)
    paper = Image.new("RGB", ink.size, (253, 251, 244))
    for y in range(_MARGIN + 54, ink.height, _PITCH):
        ImageDraw.Draw(paper).line([0, y, ink.width, y], (205, 218, 235), 2)
    paper.paste((30, 45, 120), mask=ImageOps.invert(ink))
    return paper.quantize(24)


def rounded(strokes):
    corner, size = np.concatenate(strokes).min(axis=0), np.ptp(np.concatenate(strokes)[:, 1])
    return [((stroke - corner) * 100 / size).round(1).tolist() for stroke in map(np.array, strokes)]


if __name__ == "__main__":
    note().save(FOLDER / "note.png", optimize=True)
    ink = {
        "letters": [rounded(written(letter, 2, 0.5)) for letter in "AGR"],
        "line": rounded(line_of("Meet me at the harbour", 3, **HAND)),
    }
    (FOLDER / "ink.json").write_text(json.dumps(ink, separators=(",", ":")) + "\n")
