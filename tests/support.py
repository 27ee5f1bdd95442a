"""Ink to test with, and what a test may need from the machine."""

import os
import shutil
from pathlib import Path
from random import Random

import numpy as np
import pytest

import glyphmap
from benchmarks import methods, pages
from glyphmap import Drawing, Sample
from glyphmap.scribe import shapes
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line

CASES = Path(__file__).parent / "fixtures" / "cases"
GESTURES = [glyphmap.load_samples(CASES / "gestures" / f"{n}.jsonl") for n in ("train", "test")]
LETTER_L = [[[0, 0], [0, 140], [80, 140]]]
LETTER_T = [[[0, 0], [80, 0]], [[40, 0], [40, 100]]]
HOUSE = [[[0, 100], [0, 45], [50, 0], [100, 45], [100, 100], [0, 100], [100, 45], [0, 45]]]
ARROW = [[[0, 50], [100, 50]], [[65, 20], [100, 50], [65, 80]]]
GRID_L = ["10000"] * 6 + ["11111"]
AWKWARD_LABELS = ["<b>", "é", "猫", "👩‍🔬", ":", "/", "..", " ", "a", "A", '"&\\', "=1+1"]


def need(thing, reason):
    """Skip without it, unless everything is meant to run."""
    if not thing:
        (pytest.fail if os.environ.get("GLYPHMAP_TEST_EVERYTHING") else pytest.skip)(reason)
    return thing


def program(*names):
    path = f"{os.environ['PATH']}{os.pathsep}/usr/sbin"
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    return need(found, f"{names[0]} is not installed")


def font(name="DejaVuSans"):
    return need(methods.font_path(name), f"the font {name} is not installed")


def written(character, seed=0, sloppiness=0.6):
    """The character's first starter form, about 200 high, as a list of strokes."""
    form = next(form for form in shapes.forms() if character in form.labels)
    drawing = shapes.write(form, np.random.default_rng([seed, ord(character)]), sloppiness)
    return [(10 * stroke).round(1).tolist() for stroke in drawing.strokes]


def wobbled(strokes, seed=0):
    rng = np.random.default_rng(seed)
    return [(stroke + rng.normal(0, 2.5, np.shape(stroke))).tolist() for stroke in strokes]


def sample(label, strokes):
    return Sample(label, Drawing.parse(strokes))


def alphabet(letters="ALTOX", each=3):
    return [sample(letter, written(letter, seed)) for letter in letters for seed in range(each)]


def page_of(*lines):
    def write(character):
        return [np.array(stroke) for stroke in written(character, sloppiness=0.3)]

    return [stroke.tolist() for stroke in pages.compose(lines, write, np.random.default_rng(0))]


def moved(strokes, right, down):
    return [np.add(stroke, (right, down)) for stroke in strokes]


def line_of(text, seed=0, **habits):
    """As the scribe writes it, in a neat hand unless told otherwise."""
    return write_line(text, Hand(**habits), Random(seed)).drawing.to_lists()


def text_of(page, model=None, **options):
    return glyphmap.read(model or glyphmap.load(), page, **options).text


def in_odd_hand(text, seed=0):
    """As written by someone whose a looks like anybody else's x, and whose þ is a looped cross."""
    return line_of(text.replace("a", "x").replace("þ", "&"), seed)


ODD_LINES = ("a calm lake", "that bad man", "and read all", "we had tea", "dark paths")
UNTAUGHT_LINE = "hand made jam"
