"""Learning one writer's hand: what it gains them, what it costs others, and its time and memory."""

import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
from threadpoolctl import threadpool_limits

import glyphmap
from benchmarks import corpus, paper, peers
from benchmarks.server import Client, Server
from glyphmap.recognition.archive import pack

_WORKSPACES = 200


def adapted(lines):
    with warnings.catch_warnings(action="ignore"):
        return glyphmap.adapt(glyphmap.load(), [(line.glyph, line.label) for line in lines])


def error_of(model, lines, language="en"):
    texts = [paper.text_in(line.glyph, model, language=language) for line in lines]
    return paper.error_of(lines, texts)


def by_pen(folder):
    """For each writer: the lines to teach, and the others."""
    lines = corpus.load(folder, "joined-train") + corpus.load(folder, "joined-test")
    writers = corpus.grouped(lines, lambda line: line.writer).values()
    return [(own[:10], own[10:]) for own in writers if len(own) >= 20]


def on_paper(folder):
    writers = corpus.grouped(paper.load(folder, "en-hands-test"), lambda line: line.writer)
    return [(own[:13], own[13:]) for own in writers.values()]


def _mislabelled(lines, others):
    """The fifth line has the text of one that it has nothing to do with, and is about as long."""
    wrong = min(others, key=lambda other: abs(len(other.label) - len(lines[4].label)))
    return [*lines[:4], replace(lines[4], label=wrong.label), *lines[5:]]


def _gains(name, writers, strangers):
    models = [adapted(taught) for taught, _ in writers]
    before = np.array([error_of(None, rest) for _, rest in writers])
    after = np.array([error_of(m, rest) for m, (_, rest) in zip(models, writers, strict=True)])
    yield f"{name}, {len(writers)} writers: before", before.mean()
    yield f"{name}: after", after.mean()
    yield f"{name}: the most that a writer loses", (after - before).max()
    untaught = error_of(None, strangers)
    costs = [error_of(model, strangers) - untaught for model in models[::3]]
    yield f"{name}: other writers lose, on average", np.mean(costs)
    yield f"{name}: other writers lose, at most", max(costs)
    spoiled = [error_of(adapted(_mislabelled(t, strangers)), rest) for t, rest in writers[::3]]
    yield f"{name}: a mislabelled line costs", np.mean(spoiled) - after[::3].mean()


def hands(folder):
    yield from _gains("by pen", by_pen(folder), corpus.load(folder, "lines-test")[::4])
    yield from _gains("on paper", on_paper(folder), paper.load(folder, "en-lines-test")[::5])


def diary(folder):
    lines, strangers = paper.load(folder, "fr-diary"), paper.load(folder, "en-lines-test")[::5]
    yield "untaught", error_of(None, lines[-100:], "fr")
    for count in (10, 40, 200):
        model = adapted(lines[:count])
        yield f"{count} lines", error_of(model, lines[-100:], "fr")
    yield "other writers lose", error_of(model, strangers) - error_of(None, strangers)


def hand_costs(folder):
    for count in (13, 130):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            learning, untaught, taught, megabytes = fresh.submit(_timed, folder, count).result()
        yield f"{count} lines: seconds to learn", learning
        yield f"{count} lines: times the time to read them", learning / untaught
        yield f"{count} lines: reading with the hand, times without", taught / untaught
        yield f"{count} lines: peak megabytes", megabytes
    yield f"a worker's peak megabytes after {_WORKSPACES} hands", _serving(folder)


def _timed(folder, count):
    lines = paper.load(folder, "en-hands-test")[:count]

    def seconds(work):
        began = time.process_time()
        return work(), time.process_time() - began

    with threadpool_limits(1):
        error_of(None, lines[:1])
        model, learning = seconds(lambda: adapted(lines))
        others = paper.load(folder, "en-hands-test")[13 : 13 + count]
        reading = [seconds(lambda m=m: error_of(m, others))[1] for m in (None, model)]
    return learning, *reading, peers.peak_megabytes()


def _serving(folder):
    taught, (line, *_) = by_pen(folder)[0]
    model, body = pack(adapted(taught)), {"strokes": line.glyph.to_lists()}
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch, workers=1, rate_limit="off") as server,
    ):

        def visit(_):
            with Client(server.url) as client:
                assert client.upload("/api/v1/import", model)[0] == 200
                assert client.call("POST", "/api/v1/read", body)[0] == 200

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(visit, range(_WORKSPACES)))
        return peers.peak_megabytes(server.workers[0])
