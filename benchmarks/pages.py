"""Put single characters together into lines and pages, and score a reading of them."""

import numpy as np
from rapidfuzz.distance import Levenshtein

CAPITAL_LINES = (
    *("ROOM 101 IS OPEN", "ORDER 2050 BOXES", "GATE 30 CLOSED TO 900", "CALL BOB ON 40718"),
    *("QUICK FOX JUMPS 60", "LAZY DOG WON 1000", "MEET AT 10 OR 1530", "SOLD 580 TONS"),
)
MIXED_LINES = (
    *("Buy 20 lemons for Sam", "The code is 4071", "Oscar owes Zoe 350", "call me on Monday"),
    *("Pack 10 boxes of wax", "Victor jumps quickly", "Flight 608 is late", "Chris has 19 cows"),
)


def _top_and_bottom(character):
    """In capital heights above the baseline, as school handwriting has them."""
    top = 0.55 if character in "acegmnopqrsuvwxyz" else 0.85 if character in "ijt" else 1.0
    return top, -0.35 if character in "gjpqy" else 0.0


def compose(lines, write, rng, height=120):
    """Strokes for the lines. `write` gives a character's strokes, in any size and place."""
    strokes, baseline = [], 0.0
    slope = rng.uniform(-0.03, 0.03)
    for line in lines:
        size = height * rng.uniform(0.8, 1.2)
        baseline += 1.2 * size + 0.7 * height
        x = rng.uniform(0, 0.5) * size
        for character in line:
            if character == " ":
                x += size * rng.uniform(0.6, 0.9)
                continue
            written = write(character)
            points = np.concatenate(written)
            width, tall = np.ptp(points, axis=0)
            top, bottom = np.array(_top_and_bottom(character)) + rng.normal(0, 0.035, 2)
            scale = (top - bottom) * size / max(tall, width / 1.8, 1e-9)
            corner = (x, baseline + slope * x - top * size)
            strokes += [(stroke - points.min(axis=0)) * scale + corner for stroke in written]
            x += width * scale + size * rng.uniform(0.1, 0.3)
    return strokes


def error_rate(truths, readings):
    """The summed edit distance over the summed length, in percent."""
    pairs = list(zip(truths, readings, strict=True))
    return (
        100
        * sum(Levenshtein.distance(*pair) for pair in pairs)
        / sum(len(truth) for truth, _ in pairs)
    )
