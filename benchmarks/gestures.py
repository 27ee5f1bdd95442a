"""Gestures that differ by direction: real writers' one-stroke letters, and their reversals."""

import numpy as np

import glyphmap
from benchmarks import corpus
from glyphmap import Drawing, Sample
from glyphmap.recognition.methods.som import empty_map, starter_map

_TAUGHT = 2


def backwards(drawing):
    return Drawing.from_arrays([stroke[::-1] for stroke in reversed(drawing.strokes)])


def with_reversals(folder, shapes=8, name="lower-test"):
    """For each writer who has enough: gestures to teach, and their later drawings of them."""
    single = [one for one in corpus.load(folder, name) if len(one.glyph.starts) == 1]
    for own in corpus.grouped(single, lambda one: one.writer).values():
        letters = corpus.grouped(own, lambda one: one.label).values()
        repeated = [drawn for drawn in letters if len(drawn) > _TAUGHT][:shapes]
        if len(repeated) == shapes:
            yield tuple(
                [
                    Sample(f"{one.label} {way}", turn(one.glyph))
                    for drawn in repeated
                    for one in drawn[part]
                    for way, turn in (("onward", lambda ink: ink), ("backward", backwards))
                ]
                for part in (slice(_TAUGHT), slice(_TAUGHT, None))
            )


def gestures(folder, name="lower-test"):
    makers = {
        "straight after teaching, in a blank workspace": lambda s: empty_map().with_lessons(s, ()),
        "straight after teaching, beside the starter": lambda s: starter_map().with_lessons(s, ()),
        "trained": glyphmap.train,
        "trained, with direction off": lambda s: glyphmap.train(s, direction="off"),
    }
    writers = list(with_reversals(folder, name=name))
    yield "writers", len(writers)
    for title, make in makers.items():
        shares = []
        for taught, tested in writers:
            answers = make(taught).recognize_many([one.glyph for one in tested])
            shares.append(
                np.mean([a.label == s.label for a, s in zip(answers, tested, strict=True)])
            )
        yield title, 100 * np.mean(shares)
