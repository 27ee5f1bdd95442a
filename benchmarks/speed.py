"""Speed, as ratios to peers in the same run."""

import gzip
import json
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import numpy as np
from minisom import MiniSom
from threadpoolctl import threadpool_limits

import glyphmap
from benchmarks import corpus, peers
from benchmarks.server import Client, Server
from glyphmap.formats.own import jsonl
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.som import organise
from glyphmap.learn.winners import quantisation_error

_SIDE, _EPOCHS = 24, 10


def som_training(folder):
    vectors = glyphmap.load().encode(
        [sample.glyph for sample in corpus.load(folder, "upper-train")]
    )

    def ours():
        *_, last = organise(vectors, Lattice(_SIDE, _SIDE), np.random.default_rng(0), _EPOCHS)
        return last.weights

    seconds = peers.fastest(ours)
    yield "our seconds", seconds
    yield "our quantisation error", quantisation_error(vectors, ours())
    for mode, train in {
        "online": lambda som: som.train(vectors, _EPOCHS, use_epochs=True),
        "batch": lambda som: som.train_batch_offline(vectors, _EPOCHS),
    }.items():
        theirs = MiniSom(_SIDE, _SIDE, vectors.shape[1], sigma=3, random_seed=0)
        theirs.random_weights_init(vectors)
        yield (
            f"times MiniSom's {mode} speed",
            peers.fastest(lambda t=train, som=theirs: t(som), 1) / seconds,
        )
        yield f"MiniSom's {mode} quantisation error", theirs.quantization_error(vectors)


def recognition(folder):
    taught, tested = corpus.load(folder, "upper-train"), corpus.load(folder, "upper-test")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "upper-test.jsonl")
        path.write_bytes(gzip.decompress((folder / "upper-test.jsonl.gz").read_bytes()))
        seconds = peers.fastest(
            lambda: corpus.percent_correct(glyphmap.load(), glyphmap.load_samples(path), "upper")
        )
    yield "milliseconds a character, from the file to the label", 1000 * seconds / len(tested)
    yield "times Zinnia's time", seconds / peers.zinnia(taught, tested)[1]
    yield "times the SVM's time to predict", seconds / peers.svm(taught, tested)[1]


def over_http(folder):
    capitals = corpus.load(folder, "upper-test")[::6]
    bodies = [json.dumps({"strokes": sample.glyph.to_lists()}).encode() for sample in capitals]
    alphabet = next(corpus.own_hand(folder, 1))[0]
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        Client(server.url) as client,
    ):

        def timed(*request):
            return peers.fastest(lambda: client.call(*request), 1)

        for caller in ("a stranger", "a trained workspace"):
            pairs = [
                (timed("GET", "/healthz"), timed("POST", "/api/v1/recognize", b)) for b in bodies
            ]
            health, reading = (median(times) for times in zip(*pairs, strict=True))
            yield f"milliseconds for {caller}", 1000 * reading
            yield f"times /healthz for {caller}", reading / health
            client.upload("/api/v1/import", jsonl.write(alphabet).data)
            began = time.perf_counter()
            client.call("POST", "/api/v1/training", {})
            client.finished_training()
        yield (
            f"seconds to train on {len(alphabet)} samples, request to done",
            time.perf_counter() - began,
        )


def scaling(folder):
    for count in (26, 100, 1000, 10_000, 100_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            seconds, megabytes = fresh.submit(_train_on, folder, count).result()
        yield f"seconds to train on {count:,}", seconds
    yield "peak megabytes for that", megabytes


def _train_on(folder, count):
    capitals = corpus.load(folder, "upper-train")
    chosen = np.resize(np.random.default_rng(0).permutation(len(capitals)), count)
    samples = [
        glyphmap.Sample(capitals[i].label, glyphmap.Drawing.from_arrays(capitals[i].glyph.strokes))
        for i in chosen
    ]
    with threadpool_limits(1):
        seconds = peers.fastest(lambda: glyphmap.train(samples), 1)
    return seconds, peers.peak_megabytes()
