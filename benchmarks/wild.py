"""People's own pages: recipe cards, lists, letters, notes and whiteboards, beside RapidOCR."""

import json
import re
import time
from collections import Counter
from dataclasses import dataclass

import numpy as np

import glyphmap
from benchmarks import peers

_WORD = re.compile(r"[^\W_]+(?:['/.][^\W_]+)*")
_FRACTION = re.compile(r"\d/\d")


@dataclass(frozen=True)
class Page:
    text: str
    file: bytes
    language: str


def load(folder):
    place = folder / "paper" / "wild"
    records = map(json.loads, (place / "truth.jsonl").read_text("utf-8").splitlines())
    return [Page(r["text"], (place / r["file"]).read_bytes(), r["language"]) for r in records]


def reading_of(page):
    try:
        return glyphmap.read(glyphmap.load(), page.file, language=page.language)
    except glyphmap.InputError:
        return glyphmap.Text(())


def words_in(text):
    return Counter(_WORD.findall(text.lower()))


def found_and_true(pages, texts):
    """(pages, 2): the percentage of true words that were read, and of read ones that are true."""
    scores = []
    for page, text in zip(pages, texts, strict=True):
        truth, read = words_in(page.text), words_in(text)
        shared = 100 * (truth & read).total()
        scores.append((shared / truth.total(), shared / max(read.total(), 1)))
    return np.array(scores)


def fractions(pages, readings):
    """How many there are, how many were read, and how many that are not there are not unsure."""
    total = right = confident = 0
    for page, reading in zip(pages, readings, strict=True):
        truth = Counter({w: n for w, n in words_in(page.text).items() if _FRACTION.fullmatch(w)})
        sure = words_in(" ".join(word.text for word in reading.words if not word.unsure))
        total, right = total + truth.total(), right + (truth & words_in(reading.text)).total()
        confident += sum(n for word, n in (sure - truth).items() if _FRACTION.fullmatch(word))
    return total, right, confident


def wild(folder):
    pages = load(folder)
    for language in {page.language for page in pages}:  # loading its words is no part of a page
        glyphmap.read(glyphmap.load(), pages[0].file, language=language)
    began = time.process_time()
    readings = list(map(reading_of, pages))
    seconds = (time.process_time() - began) / len(pages)
    peer, peer_seconds = peers.rapidocr([page.file for page in pages])
    for way, texts in (("", [reading.text for reading in readings]), (": RapidOCR", peer)):
        scores = found_and_true(pages, texts)
        yield from zip((f"words found{way}", f"words true{way}"), scores.mean(axis=0), strict=True)
        yield f"found on the worst page{way}", scores[:, 0].min()
    names = ("fractions", "fractions right", "wrong fractions not marked unsure")
    yield from zip(names, fractions(pages, readings), strict=True)
    yield "seconds", seconds
    yield "times RapidOCR's time", seconds / peer_seconds
