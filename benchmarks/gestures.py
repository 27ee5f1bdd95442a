"""Gestures that differ by direction: real writers' one-stroke letters, and their reversals."""

import numpy as np

import glyphmap
from benchmarks import corpus
from glyphmap import Drawing, Sample
from glyphmap.recognition.methods.som import empty_map, starter_map

_MOST_TAUGHT = 2


def backwards(drawing):
    return Drawing.from_arrays([stroke[::-1] for stroke in reversed(drawing.strokes)])


def with_reversals(folder, shapes=8, name="lower-test", taught=_MOST_TAUGHT):
    """For each writer who has enough: gestures to teach, and their later drawings of them."""
    single = [one for one in corpus.load(folder, name) if len(one.glyph.starts) == 1]
    for own in corpus.grouped(single, lambda one: one.writer).values():
        letters = corpus.grouped(own, lambda one: one.label).values()
        repeated = [drawn for drawn in letters if len(drawn) > _MOST_TAUGHT][:shapes]
        if len(repeated) == shapes:
            yield tuple(
                [
                    Sample(f"{one.label} {way}", turn(one.glyph))
                    for drawn in repeated
                    for one in drawn[part]
                    for way, turn in (("onward", lambda ink: ink), ("backward", backwards))
                ]
                for part in (slice(taught), slice(_MOST_TAUGHT, None))
            )


def gestures(folder, name="lower-test"):
    makers = {
        "straight after teaching, in a blank workspace": lambda s: empty_map().with_lessons(s, ()),
        "straight after teaching, beside the starter": lambda s: starter_map().with_lessons(s, ()),
        "trained": glyphmap.train,
        "trained, with direction off": lambda s: glyphmap.train(s, direction="off"),
    }
    for count in (1, _MOST_TAUGHT):
        writers = list(with_reversals(folder, name=name, taught=count))
        for title, make in makers.items():
            shares = [corpus.percent_correct(make(taught), tested) for taught, tested in writers]
            yield f"{count} of each, {title}", np.mean(shares)
    yield "writers", len(writers)
    yield from _beside_a_reversal(folder)


def _beside_a_reversal(folder):
    """Each alphabet of symbols, with its first symbol's reversal as a further label."""
    shares = {"auto": [], "off": []}
    for taught, tested in corpus.symbols(folder, 5):
        first = min(one.label for one in taught)
        reversals = [Sample("back", backwards(one.glyph)) for one in taught if one.label == first]
        others = [one for one in tested if one.label != first]
        for rule, own in shares.items():
            model = glyphmap.train([*taught, *reversals], direction=rule)
            own.append(corpus.percent_correct(model, others))
    for rule, own in shares.items():
        yield f"other symbols beside a reversal, with direction {rule}", np.mean(own)
