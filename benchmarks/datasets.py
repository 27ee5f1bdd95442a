"""A data set of MNIST's size, through a real server."""

import struct
import tempfile
import time
from contextlib import suppress

import numpy as np

import glyphmap
from benchmarks import peers
from benchmarks.corpus import percent_correct
from benchmarks.reading import mnist_rows
from benchmarks.server import Client, Server, children_of
from glyphmap.formats.reading import read_bytes
from glyphmap.formats.shared.bundles import zipped
from glyphmap.formats.shared.contents import Wanted

_PICTURES = 60_000


def as_idx(values):
    header = struct.pack(f">3B B{values.ndim}I", 0, 0, 8, values.ndim, *values.shape)
    return header + values.astype(np.uint8).tobytes()


def _as_set(rows):
    pictures = rows[:, :-1].reshape(-1, 28, 28)
    return zipped({"images-idx3-ubyte": as_idx(pictures), "labels-idx1-ubyte": as_idx(rows[:, -1])})


def idx_set(_folder):
    """Only 5,000 digits are to hand, so 4,000 of them are repeated, and the rest are the test."""
    rows = np.random.default_rng(0).permutation(mnist_rows())
    learned, tested = np.resize(rows[:4000], (_PICTURES, rows.shape[1])), rows[4000:]
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch, workers=1) as server,
        Client(server.url) as client,
    ):
        [worker] = server.workers
        client.upload("/api/v1/imports", _as_set(learned))
        yield from _followed(client, worker, "imports")
        client.call("POST", "/api/v1/training", {"start": "blank"})
        yield from _followed(client, worker, "training")
        yield "the worker's peak megabytes", peers.peak_megabytes(worker)
        model = read_bytes(client.call("GET", "/api/v1/export?format=model")[1], "model", Wanted())
    samples = read_bytes(_as_set(tested), "test", Wanted()).samples()
    yield "other digits right", percent_correct(model.answering_model(), samples)
    yield "by the starter", percent_correct(glyphmap.load(), samples, "digits")


def _followed(client, worker, kind):
    began, peak = time.monotonic(), 0
    while (run := client.call("GET", f"/api/v1/{kind}")[1])["state"] in ("queued", "running"):
        with suppress(OSError, IndexError):  # its process may have just ended
            peak = max([peak, *map(peers.peak_megabytes, children_of(worker))])
        time.sleep(1)
    assert run["state"] == "done", run
    yield f"{kind}: seconds", time.monotonic() - began
    yield f"{kind}: peak megabytes of its process", peak
