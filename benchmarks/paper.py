"""Real lines and pages on paper, beside RapidOCR."""

import io
import json
import re
import time
from dataclasses import dataclass

from PIL import Image

import glyphmap
from benchmarks import pages, peers, pictures

SETS = ("en-lines", "en-pages", "fr-lines", "fr-pages")
_YEAR = re.compile(r"(?<![\d.,])(?:1\d|20)\d\d(?![.,]?\d)")


@dataclass(frozen=True)
class Scan:
    label: str
    glyph: bytes
    writer: str


def load(folder, name):
    place = folder / "paper" / name
    records = map(json.loads, (place / "truth.jsonl").read_text("utf-8").splitlines())
    return [Scan(r["text"], (place / r["file"]).read_bytes(), r["writer"]) for r in records]


def text_in(ink, model=None, **options):
    try:
        return glyphmap.read(model or glyphmap.load(), ink, **options).text
    except glyphmap.InputError:
        return ""


def error_of(scans, texts):
    """A line break counts as a space."""
    truths = [" ".join(scan.label.split()) for scan in scans]
    return pages.error_rate(truths, [" ".join(text.split()) for text in texts])


def years_right(scans, texts):
    found = [
        year in _YEAR.findall(text)
        for scan, text in zip(scans, texts, strict=True)
        for year in _YEAR.findall(scan.label)
    ]
    return 100 * sum(found) / len(found)


def paper(folder):
    for name in SETS:
        scans, language = load(folder, f"{name}-test"), name[:2]
        text_in(scans[0].glyph, language=language)
        began = time.process_time()
        texts = [text_in(scan.glyph, language=language) for scan in scans]
        seconds = (time.process_time() - began) / len(scans)
        peer, peer_seconds = peers.rapidocr([s.glyph for s in scans], finds_lines="pages" in name)
        yield name, error_of(scans, texts)
        yield f"{name}: RapidOCR", error_of(scans, peer)
        if name == "fr-lines":
            yield f"{name}: years right", years_right(scans, texts)
        if "pages" in name:
            yield f"{name}: seconds", seconds
            yield f"{name}: times RapidOCR's time", seconds / peer_seconds


def many_lines(folder):
    """Real lines, one under another at their own size."""
    lines = [Image.open(io.BytesIO(scan.glyph)) for scan in load(folder, "en-lines-test")[:50]]
    text_in(pictures.saved(lines[0]))

    def seconds_for(some):
        page = Image.new("L", (max(line.width for line in lines), 72 * len(some)), 255)
        for row, line in enumerate(some):
            page.paste(line, (0, 72 * row))
        file, began = pictures.saved(page), time.process_time()
        text_in(file)
        return time.process_time() - began

    few = [seconds_for(lines[first : first + 5]) for first in range(0, len(lines), 5)]
    yield "50 lines on a page, times the time for 5", seconds_for(lines) * len(few) / sum(few)
