"""Pictures of real lines, put through the same cleaning as a user's, once, and kept as strips."""

import json
import unicodedata
import zipfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.errors import InputError
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.paper.decoding.photo import decode
from glyphmap.paper.page.cleaning import clean_page
from glyphmap.reading.language import decoding
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.network import strip
from glyphmap.reading.network.cuts import cut_after, places_to_cut
from glyphmap.reading.network.layers import line_network
from glyphmap.reading.network.strip import HEIGHT, MARGIN
from glyphmap.reading.pictures.sheet import Sheet, traced
from glyphmap.reading.readers import reader_for
from glyphmap.recognition.methods.som import starter_map
from glyphmap.scribe.phrases import ALPHABET

# A strip outside these pixels for each character has lost its writing, or gained another line's.
_PITCHES = (5.5, 30.0)
# A line that spans less of the picture's ink than this is a part of one that was wrongly split.
_LEAST_SPAN = 0.85
_WORST_FIT = 6.5  # in nats a character: worse than guessing
_SURE_ENOUGH = 0.15
_EXCERPT_LENGTHS, _WIDEST_EXCERPT = (12, 26), 420
_NEIGHBOURS = 6  # lines this near in a set are mostly by one writer


@dataclass(frozen=True, eq=False)
class RealLine:
    text: str
    greys: np.ndarray
    """(HEIGHT, width) of bytes."""
    cuts: Ints
    """(cuts, 2): a place in the text, and the column there. The first and the last are its ends."""

    def between(self, first: int, last: int) -> tuple[str, np.ndarray]:
        (start, left), (end, right) = self.cuts[[first, last]]
        return self.text[start:end], self.greys[:, left:right]


def real_lines(source: Path, kept_in: Path) -> list[RealLine]:
    """`source` is a folder or a ZIP of pictures, with a `truth.jsonl` of `file` and `text`."""
    kept = kept_in / f"{source.stem}.npz"
    if not kept.exists():
        _keep(_prepared(source), kept)
    with np.load(kept) as arrays:
        strips = np.split(arrays["greys"], arrays["ends"][:-1], axis=1)
        cuts = np.split(arrays["cuts"], arrays["cut_ends"][:-1])
        lines = map(RealLine, arrays["texts"].tolist(), strips, cuts)
    return [line for line in lines if set(line.text) <= set(ALPHABET)]


def excerpt(lines: Sequence[RealLine], rng: np.random.Generator) -> tuple[str, Floats]:
    """A stretch of one line, or a few short ones from neighbouring lines, set end to end.

    The sets repeat their words, which the network would otherwise learn by heart.
    """
    number, count = rng.integers(len(lines)), rng.choice((1, 1, 2, 3))
    length = rng.integers(*_EXCERPT_LENGTHS) // count
    parts = []
    for other in (number + rng.integers(-_NEIGHBOURS, _NEIGHBOURS, count)) % len(lines):
        line = lines[other]
        starts = int((line.cuts[:, 0] <= max(len(line.text) - length // 2, 0)).sum())
        first = int(rng.integers(min(starts, len(line.cuts) - 1)))
        first = 0 if count == 1 and len(line.text) <= length + 4 else first
        parts.append(line.between(first, cut_after(line.cuts, first, length)))
    text = " ".join("".join(text for text, _ in parts).split())
    greys = np.hstack([greys for _, greys in parts])
    if not text or not greys.any() or greys.shape[1] > _WIDEST_EXCERPT:
        return excerpt(lines, rng)
    inked = np.flatnonzero(greys.any(axis=0))
    return text, np.pad(greys[:, inked[0] : inked[-1] + 1], ((0, 0), (5, 5))) / np.float32(255)


def cut_line(text: str, ink: Floats) -> RealLine | None:
    """With the places where the shipped network can part it. None if the text is not the ink's."""
    network = line_network().knowing(text)
    log_odds = network.log_odds(strip.without_pen(ink))
    labels = tuple(map(network.alphabet.index, text))
    if decoding.likelihoods(log_odds, [labels])[0] < -_WORST_FIT * len(text):
        return None
    cuts = places_to_cut(log_odds, labels, ink, _SURE_ENOUGH)
    return RealLine(text, np.rint(255 * ink).astype(np.uint8), cuts)


def _prepared(source: Path) -> list[RealLine]:
    folder = source if source.is_dir() else zipfile.Path(source)
    records = list(map(json.loads, (folder / "truth.jsonl").read_text("utf-8").splitlines()))
    texts = [" ".join(unicodedata.normalize("NFC", r["text"]).split()) for r in records]
    pictures = ((folder / record["file"]).read_bytes() for record in records)
    # Fresh processes, since SciPy's KD-tree crashes once PyTorch flushes denormals.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        inks = list(pool.map(_ink_of, pictures, chunksize=64))
    lines = (
        cut_line(text, ink)
        for text, ink in zip(texts, inks, strict=True)
        if _PITCHES[0] * len(text) < ink.shape[1] - 2 * MARGIN < _PITCHES[1] * len(text)
    )
    return list(filter(None, lines))


def _ink_of(picture: bytes) -> Floats:
    """(HEIGHT, width), of no width if nothing can be made of it."""
    try:
        page = clean_page(decode(picture, DEFAULT_LIMITS), DEFAULT_LIMITS)
    except InputError:
        return np.zeros((HEIGHT, 0))
    if not page.ink.any():
        return np.zeros((HEIGHT, 0))
    sheet = Sheet(
        page=page,
        pieces=traced(page.ink, page, DEFAULT_LIMITS),
        reader=reader_for(starter_map()),
        takes_all=True,
    )
    whole = Line(sheet.pieces, 0.0)
    line = max(sheet.lines, key=lambda line: line.length)
    if np.ptp(line.drawing.points[:, 0]) < _LEAST_SPAN * np.ptp(whole.drawing.points[:, 0]):
        line = whole
    return sheet.draw(line, line.frame)[..., 0]


def _keep(lines: list[RealLine], kept: Path) -> None:
    kept.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(
        kept,
        texts=[line.text for line in lines],
        greys=np.hstack([line.greys for line in lines]),
        ends=np.cumsum([line.greys.shape[1] for line in lines]),
        cuts=np.vstack([line.cuts for line in lines]),
        cut_ends=np.cumsum([len(line.cuts) for line in lines]),
    )
