"""The public handwriting files, and the protocols that split them."""

import gzip
import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from glyphmap.ink.drawing import Drawing
from glyphmap.recognition.sample import Sample


@dataclass(frozen=True)
class Written(Sample):
    writer: str


@cache
def load(folder, name):
    with gzip.open(folder / f"{name}.jsonl.gz", "rt") as lines:
        records = map(json.loads, lines)
        return [Written(r["label"], Drawing.parse(r["strokes"]), r["writer"]) for r in records]


def grouped(samples, key):
    groups = defaultdict(list)
    for sample in samples:
        groups[key(sample)].append(sample)
    return groups


def own_hand(folder, taught):
    """For each writer with enough capitals: the first few of each letter, and the 4th onward."""
    pooled = load(folder, "upper-train") + load(folder, "upper-test")
    for samples in grouped(pooled, lambda s: s.writer).values():
        letters = [same for same in grouped(samples, lambda s: s.label).values() if len(same) >= 4]
        if len(letters) >= 20:
            yield (
                [sample for same in letters for sample in same[:taught]],
                [sample for same in letters for sample in same[3:]],
            )


def symbols(folder, taught):
    """For each alphabet: the first few writers, and writers 11 to 20."""
    for samples in grouped(load(folder, "symbols"), lambda s: s.writer.rpartition("-")[0]).values():
        yield (
            [sample for sample in samples if writer_number(sample) <= taught],
            [sample for sample in samples if writer_number(sample) > 10],
        )


def writer_number(sample):
    return int(sample.writer.rpartition("-")[2])


def hands(folder, alphabets, characters, rng):
    """For each test writer who wrote all the characters, a function that gives one's strokes."""
    samples = [sample for name in alphabets for sample in load(folder, f"{name}-test")]
    by_label = (
        grouped(own, lambda s: s.label) for own in grouped(samples, lambda s: s.writer).values()
    )
    return [
        lambda character, own=own: own[character][rng.integers(len(own[character]))].glyph.strokes
        for own in by_label
        if set(characters) - {" "} <= set(own)
    ]


def percent_correct(model, samples, only=None, guide=None):
    glyphs = [sample.glyph for sample in samples]
    answers = model.recognize_many(glyphs, only, alternatives=1, guide=guide)
    return (
        100 * sum(a.label == s.label for a, s in zip(answers, samples, strict=True)) / len(samples)
    )
