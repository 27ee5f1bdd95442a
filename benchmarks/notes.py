"""Notes as people keep them: real flow charts, and real lines with things drawn about them.

The drawings here owe nothing to those on which the sorter was trained.
"""

import gzip
import json
import time
from itertools import pairwise

import numpy as np

import glyphmap
from benchmarks import camera, corpus, pages, pictures

_HEIGHT, _PITCH = 60, 2.1


def flowcharts(folder, name="flowcharts-test"):
    with gzip.open(folder / f"{name}.jsonl.gz", "rt") as lines:
        charts = list(map(json.loads, lines))
    is_writing, is_read, invented = [], [], []
    for chart in charts:
        words = glyphmap.read(glyphmap.load(), chart["strokes"]).words
        read, writing = {n for word in words for n in word.strokes}, set(chart["writing"])
        is_writing += [n in writing for n in range(len(chart["strokes"]))]
        is_read += [n in read for n in range(len(chart["strokes"]))]
        invented += [] if writing else [len(words)]
    is_writing, is_read = np.array(is_writing), np.array(is_read)
    yield "of the writing's strokes, in words", 100 * is_read[is_writing].mean()
    yield "of the other strokes, in words", 100 * is_read[~is_writing].mean()
    yield (
        f"of {len(invented)} charts with no writing, those that give a word",
        np.count_nonzero(invented),
    )


def _by_hand(corners, rng):
    corners = np.array(corners, float)
    legs = [np.linspace(a, b, int(np.hypot(*(b - a)) / 6) + 2) for a, b in pairwise(corners)]
    points = np.vstack(legs)
    steps = np.arange(len(points))[:, None]
    return points + 1.5 * np.sin(steps / rng.uniform(8, 25, 2) + rng.uniform(0, 7, 2))


def _bounds(strokes, room=0):
    points = np.concatenate(strokes)
    return *(points.min(axis=0) - room), *(points.max(axis=0) + room)


def _box(left, top, right, bottom, rng):
    return _by_hand(
        [(left, top), (right, top), (right, bottom), (left, bottom), (left, top + 3)], rng
    )


def _ellipse(x, y, across, down):
    turns = np.linspace(0.3, 6.8, 70)
    return np.stack([x + across * np.cos(turns), y + down * np.sin(turns)], axis=1)


def _framed(rows, texts, rng):
    left, top, right, bottom = _bounds(rows[2], 14)
    ring = _ellipse(
        (left + right) / 2, (top + bottom) / 2, 0.6 * (right - left), 0.62 * (bottom - top)
    )
    return [_box(*_bounds(rows[0], 14), rng), ring], texts


def _tabled(rows, texts, rng):
    left, top, right, bottom = _bounds([stroke for row in rows for stroke in row], 20)
    between = (_HEIGHT * _PITCH * (n + 0.5) for n in range(len(rows) - 1))
    rules = [_by_hand([(left, y), (right + 200, y)], rng) for y in between]
    upright = _by_hand([(right, top), (right, bottom)], rng)
    return [_box(left, top, right + 200, bottom, rng), upright, *rules], texts


def _sketched(rows, texts, rng):
    _, top, right, bottom = _bounds([stroke for row in rows for stroke in row])
    x, y = right + 220, (top + bottom) / 2
    boat = [(x, y + 60), (x + 300, y + 60), (x + 250, y + 130), (x + 50, y + 130), (x, y + 60)]
    sail = [(x + 150, y + 60), (x + 150, y - 160), (x + 270, y + 30), (x + 150, y + 30)]
    arrow = [(right + 40, y), (x - 30, y)], [(x - 55, y - 16), (x - 30, y), (x - 55, y + 16)]
    left, _, end, foot = _bounds(rows[0])
    underline = [(left, foot + 6), (end, foot + 9)]
    return [
        _ellipse(x + 20, y - 130, 40, 40),
        *(_by_hand(s, rng) for s in (boat, sail, *arrow, underline)),
    ], texts


def _bulleted(rows, texts, rng):
    turns = np.linspace(0, 20, 40)
    dot = np.stack([np.cos(turns), np.sin(turns)], axis=1) * np.linspace(1, 5, 40)[:, None]
    dots = [
        dot + np.array([-55, _HEIGHT * _PITCH * n + rng.normal(0, 3)]) for n in range(len(rows))
    ]
    return dots, [f"• {text}" for text in texts]


def _with_checkboxes(rows, texts, rng):
    middles = [_HEIGHT * _PITCH * n for n in range(len(rows))]
    boxes = [_box(-85, y - 22, -42, y + 20, rng) for y in middles]
    tick = _by_hand([(-77, middles[1] - 3), (-66, middles[1] + 12), (-38, middles[1] - 30)], rng)
    return [*boxes, tick], [f"[{'x' if n == 1 else ' '}] {text}" for n, text in enumerate(texts)]


def _crossed_out(rows, texts, rng):
    """A word of the second line is struck through, and one of the third scribbled over."""
    marks, left_over = [], list(texts)
    for row in (1, 2):
        words = glyphmap.read(glyphmap.load(), rows[row]).words
        place = int(np.argmax([len(word.text) for word in words]))
        left, _, right, _ = words[place].box
        y = np.concatenate([rows[row][n] for n in words[place].strokes])[:, 1].mean()
        to_and_fro = [((left - 5, right + 5)[n % 2], y - 18 + 6 * n) for n in range(7)]
        marks.append(
            _by_hand(to_and_fro if row == 2 else [(left - 8, y + 2), (right + 8, y - 2)], rng)
        )
        left_over[row] = " ".join(word.text for n, word in enumerate(words) if n != place)
    return marks, left_over


DRAWINGS = {
    "frames": _framed,
    "a table": _tabled,
    "a sketch": _sketched,
    "bullets": _bulleted,
    "checkboxes": _with_checkboxes,
    "crossings-out": _crossed_out,
}


def notes_of(folder, name, count):
    """Each is three real lines by one writer, one under another."""
    writers = corpus.grouped(corpus.load(folder, name), lambda line: line.writer).values()
    triples = [own[n : n + 3] for own in writers for n in range(0, len(own) - 2, 3)]
    for lines in triples[:: max(len(triples) // count, 1)][:count]:
        rows = (camera.stacked([line.glyph.strokes], _HEIGHT) for line in lines)
        yield [[s + np.array([0, n * _HEIGHT * _PITCH]) for s in row] for n, row in enumerate(rows)]


def as_picture(strokes):
    return pictures.saved(pictures.render(strokes, pen=3))


def differences(notes, draw, shown):
    """The plain readings as they should come out with the drawing, and as they do."""
    rng = np.random.default_rng(0)
    for rows in notes:
        writing = [stroke for row in rows for stroke in row]
        plain = [glyphmap.read(glyphmap.load(), shown(row)).text for row in rows]
        drawing, wanted = draw(rows, plain, rng)
        text = glyphmap.read(glyphmap.load(), shown(writing + drawing)).text
        yield " ".join(" ".join(wanted).split()), " ".join(text.split())


def drawn_about(folder, name="lines-test", count=20):
    notes = list(notes_of(folder, name, count))
    for way, shown in (("ink", list), ("pictures", as_picture)):
        for kind, draw in DRAWINGS.items():
            yield (
                f"{kind}, as {way}",
                pages.error_rate(*zip(*differences(notes, draw, shown), strict=True)),
            )


def all_drawing(folder):
    """Beside a page of writing that has as many strokes."""
    with gzip.open(folder / "flowcharts-test.jsonl.gz", "rt") as lines:
        charts = [chart["strokes"] for chart in map(json.loads, lines) if not chart["writing"]]
    drawing = camera.stacked([list(map(np.array, chart)) for chart in charts], 1000, 1.2)
    writing = camera.stacked(
        [line.glyph.strokes for line in corpus.load(folder, "lines-test")], pitch=1.6
    )
    seconds = []
    for strokes in (writing[:50], writing[: len(drawing)], drawing):
        began = time.process_time()
        text = glyphmap.read(glyphmap.load(), strokes)
        seconds.append(time.process_time() - began)
    yield f"words in {len(drawing)} strokes of drawing", len(text.words)
    yield "times the time for as much writing", seconds[2] / seconds[1]
