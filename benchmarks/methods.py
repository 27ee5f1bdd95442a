"""The historical methods beside `som`."""

import time
from pathlib import Path
from statistics import mean

import numpy as np

import glyphmap
from benchmarks import corpus
from benchmarks.corpus import percent_correct
from glyphmap.learn.winners import nearest
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.sample import as_cells

FONT_FOLDER = Path("/usr/share/fonts/truetype")
_LIBERATION = [f"Liberation{face}" for face in ("Sans", "Serif", "Mono")]
UPRIGHT_FONTS = ["DejaVuSans", "DejaVuSerif", *(f"{name}-Regular" for name in _LIBERATION)]
ITALIC_FONTS = [
    "DejaVuSans-Oblique",
    "DejaVuSerif-Italic",
    *(f"{name}-Italic" for name in _LIBERATION),
]


def font_path(name):
    return next(FONT_FOLDER.rglob(f"{name}.ttf"), None)


def own_hand_score(folder, count, **options):
    writers = corpus.own_hand(folder, count)
    return mean(
        percent_correct(glyphmap.train(taught, **options), tested) for taught, tested in writers
    )


def side_by_side(folder):
    for method in METHODS:
        for count in (1, 3):
            yield f"{method}, own hand, {count}", own_hand_score(folder, count, method=method)
        taught = corpus.load(folder, "upper-train")
        began = time.perf_counter()
        model = glyphmap.train(taught, method=method)
        yield f"{method}, seconds to train on upper-train", time.perf_counter() - began
        yield f"{method}, trained", percent_correct(model, corpus.load(folder, "upper-test"))


def nearest_sample(folder):
    """What each on/off grid allows: the own-hand figure of simply answering the nearest sample."""
    for rows, columns in ((7, 5), (9, 7), (6, 5)):
        scores = []
        for taught, tested in corpus.own_hand(folder, 3):
            known, asked = (
                np.array([as_cells(s.glyph, rows, columns).ravel() for s in some], float)
                for some in (taught, tested)
            )
            pairs = zip(nearest(asked, known), tested, strict=True)
            scores.append(mean(taught[index].label == sample.label for index, sample in pairs))
        yield f"{columns}×{rows} cells, own hand, 3", 100 * mean(scores)


def originals(folder):
    letters = glyphmap.train(glyphmap.load_samples(folder / "classic" / "letters.dat"))
    yield (
        "classic, letters.dat on upper-test",
        percent_correct(letters, corpus.load(folder, "upper-test")),
    )
    yield from font_misreadings()
    for name, generated in (("100 chosen of 500", 500), ("100 random", 100)):
        options = {"method": "receptors", "generated": generated}
        yield f"receptors, {name}, own hand, 3", own_hand_score(folder, 3, **options)
        model = glyphmap.train(corpus.load(folder, "upper-train")[::5], **options)
        yield (
            f"receptors, {name}, a fifth of upper-train",
            percent_correct(model, corpus.load(folder, "upper-test")),
        )


def font_misreadings():
    for fonts in (UPRIGHT_FONTS[:1], UPRIGHT_FONTS, UPRIGHT_FONTS + ITALIC_FONTS):
        samples = [
            s for name in fonts for s in glyphmap.load_samples(font_path(name), only="upper")
        ]
        wrong = 100 - percent_correct(glyphmap.train(samples, method="receptors"), samples)
        yield (
            f"receptors, misread of {len(samples)} font pictures",
            round(wrong * len(samples) / 100),
        )
