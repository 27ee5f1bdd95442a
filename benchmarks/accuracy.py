"""How often `som` is right, and whether its confidence means anything."""

from dataclasses import replace
from functools import partial
from statistics import mean

import numpy as np

import glyphmap
from benchmarks import corpus, peers
from benchmarks.corpus import percent_correct
from glyphmap.recognition.suspects import suspects

ALPHABETS = ("upper", "digits", "lower")


def strangers(folder):
    starter = glyphmap.load()
    for name in ALPHABETS:
        yield name, percent_correct(starter, corpus.load(folder, f"{name}-test"), name)
    yield "signs", percent_correct(starter, corpus.load(folder, "signs-test"), "punctuation")
    mouse = corpus.load(folder, "mouse-lower")
    yield "mouse-lower", percent_correct(starter, mouse, "lower")
    unseen = [sample for sample in mouse if corpus.writer_number(sample) > 10]
    yield "mouse-lower, writers 11 to 20", percent_correct(starter, unseen, "lower")


GUIDE = {"baseline": 0, "height": 100}


def on_the_lines(sample, rng, wobble=1.0):
    """The corpus keeps no size or place, so they are simulated."""
    label = sample.label
    top = 0.85 if label in "ijt" else 0.55 if label in "acegmnopqrsuvwxyz" else 1
    foot = -0.35 if label in "gjpqy" else 0
    top, foot = rng.normal((top, foot), (0.08 * wobble, 0.06 * wobble))
    _, high, _, low = sample.glyph.box
    return _scaled(sample.glyph, 100 * max(top - foot, 0.1) / (low - high or 200), -100 * top)


def filling_the_pad(sample, rng):
    """Heedless of the lines: 60 to 95% of the page's pad, which is 2.75 capitals high."""
    _, high, _, low = sample.glyph.box
    scale = 275 * rng.uniform(0.6, 0.95) / 200
    return _scaled(sample.glyph, scale, rng.normal(-45, 10) - scale * (low - high) / 2)


def _scaled(drawing, scale, top):
    return replace(drawing, points=(drawing.points - drawing.box[:2]) * scale + (0, top))


def guided(folder, part="test"):
    samples = [sample for name in ALPHABETS for sample in corpus.load(folder, f"{name}-{part}")]
    yield "62 characters with no set chosen", percent_correct(glyphmap.load(), samples)
    for name, place in {
        "written to the guide lines": on_the_lines,
        "with twice the wobble": partial(on_the_lines, wobble=2),
        "filling the pad": filling_the_pad,
    }.items():
        rng = np.random.default_rng(0)
        placed = [replace(sample, glyph=place(sample, rng)) for sample in samples]
        yield name, percent_correct(glyphmap.load(), placed, guide=GUIDE)


def trained(folder):
    for name in ALPHABETS:
        taught, tested = (corpus.load(folder, f"{name}-{part}") for part in ("train", "test"))
        yield name, percent_correct(glyphmap.train(taught), tested)
        yield f"{name}, SVM", peers.svm(taught, tested)[0]
        yield f"{name}, Zinnia", peers.zinnia(taught, tested)[0]


def taught(folder):
    starter = glyphmap.load()
    for count in (1, 3):
        writers = list(corpus.own_hand(folder, count))
        for way, teach in {
            "from blank": glyphmap.train,
            "on the starter, trained": lambda some: glyphmap.train(some, start="starter"),
            "on the starter, untrained": lambda some: starter.with_lessons(some, ()),
        }.items():
            yield (
                f"own hand {way}, {count}",
                mean(percent_correct(teach(a), b, "upper") for a, b in writers),
            )
        yield f"own hand, Zinnia, {count}", mean(peers.zinnia(a, b)[0] for a, b in writers)
    yield (
        "own hand, the starter alone",
        mean(percent_correct(starter, b, "upper") for _, b in writers),
    )
    for count in (1, 5):
        alphabets = list(corpus.symbols(folder, count))
        yield f"symbols, {count}", mean(percent_correct(glyphmap.train(a), b) for a, b in alphabets)
        yield f"symbols, Zinnia, {count}", mean(peers.zinnia(a, b)[0] for a, b in alphabets)
    rng = np.random.default_rng(0)
    writers = corpus.own_hand(folder, 1)
    lessons = [[first[i] for i in rng.choice(len(first), 3, replace=False)] for first, _ in writers]
    yield (
        "points that three taught letters cost the others",
        mean(cost_to_others(folder, three) for three in lessons),
    )


def cost_to_others(folder, lessons):
    labels = {sample.label for sample in lessons}
    others = [s for s in corpus.load(folder, "upper-test")[::3] if s.label not in labels]
    after = percent_correct(glyphmap.train(lessons, start="starter"), others, "upper")
    return percent_correct(glyphmap.load(), others, "upper") - after


def confidence(folder):
    def read(drawings):
        return glyphmap.load().recognize_many(drawings, "upper")

    capitals = corpus.load(folder, "upper-test")
    answers = read([sample.glyph for sample in capitals])
    stated = np.array([answer.confidence for answer in answers])
    right = np.array([a.label == s.label for a, s in zip(answers, capitals, strict=True)])
    gaps = np.bincount(np.minimum(stated * 10, 9).astype(int), stated - right)
    yield "calibration error", np.abs(gaps).sum() / len(answers)
    yield "right among answers given at 0.85 to 0.95", 100 * right[abs(stated - 0.9) < 0.05].mean()
    balinese = [s.glyph for s in corpus.load(folder, "symbols") if s.label.startswith("balinese")]
    for name, some in (
        ("capitals", answers),
        ("Balinese", read(balinese)),
        ("scribbles", read(scribbles())),
    ):
        yield f"unsure of {name}", 100 * mean(answer.unsure for answer in some)


def with_swapped_labels(folder, part):
    """By kind of workspace: the samples of each, with 5% mislabelled, and which those are."""
    rng = np.random.default_rng(0)
    pooled = [sample for name in ALPHABETS for sample in corpus.load(folder, f"{name}-{part}")]
    writers = [own[:2000] for own in corpus.grouped(pooled, lambda s: s.writer).values()]
    by_label = [corpus.grouped(own, lambda s: s.label) for own in writers]
    for kind, workspaces in {
        "a writer's every character": writers,
        "three of each capital": [
            [s for label, same in own.items() if label.isupper() for s in same[:3]]
            for own in by_label
        ],
        "five of each symbol": [taught for taught, _ in corpus.symbols(folder, 5)],
    }.items():
        yield kind, [_swapped(own, rng) for own in workspaces if len(own) >= 20]


def _swapped(samples, rng):
    labels, samples = sorted({sample.label for sample in samples}), list(samples)
    wrong = rng.choice(len(samples), round(0.05 * len(samples)), replace=False).tolist()
    for index in wrong:
        others = [label for label in labels if label != samples[index].label]
        samples[index] = replace(samples[index], label=str(rng.choice(others)))
    return samples, set(wrong)


def mislabelled(folder, part="test"):
    for kind, workspaces in with_swapped_labels(folder, part):
        found = [(suspects(samples).keys(), wrong, samples) for samples, wrong in workspaces]
        caught, planted, alarms, total = np.sum(
            [(len(f & wrong), len(wrong), len(f - wrong), len(s)) for f, wrong, s in found], axis=0
        )
        yield f"{kind}: swapped labels found", 100 * caught / planted
        yield f"{kind}: other samples flagged", 100 * alarms / (total - planted)


def scribbles():
    rng = np.random.default_rng(0)
    return [[rng.uniform(0, 200, (rng.integers(8, 25), 2))] for _ in range(300)]
