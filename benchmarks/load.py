"""The server under pressure, on loopback."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import glyphmap
from benchmarks import corpus, peers, photos
from benchmarks.server import Client, Server, wait_for
from glyphmap.formats.own import jsonl
from glyphmap.recognition.archive import pack

_WORKSPACES, _PHOTOS = 1000, 24


def _body(sample):
    return {"label": sample.label, "strokes": sample.glyph.to_lists()}


def while_training(folder):
    bodies = [_body(sample) for sample in corpus.load(folder, "upper-test")[::4]]
    lessons = jsonl.write(corpus.load(folder, "upper-train")[::4]).data
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        Client(server.url) as reader,
    ):

        def slow_end():
            times = [
                peers.fastest(lambda b=b: reader.call("POST", "/api/v1/recognize", b), 1)
                for b in bodies
            ]
            return np.percentile(times, 95)

        idle = slow_end()
        with Client(server.url) as one, Client(server.url) as other:
            for trainer in (one, other):
                trainer.upload("/api/v1/import", lessons)
                trainer.call("POST", "/api/v1/training", {"epochs": 1000, "tuning_epochs": 1000})
                wait_for(
                    lambda trainer=trainer: trainer.call("GET", "/api/v1/training")[1]["epoch"]
                )
            busy = slow_end()
            assert all(
                t.call("GET", "/api/v1/training")[1]["state"] == "running" for t in (one, other)
            )
    yield "95th percentile when idle, milliseconds", 1000 * idle
    yield "times that while two workspaces train", busy / idle


def worker_memory(folder):
    """Each workspace imports a trained model, which stores what training there would have."""
    alphabet = next(corpus.own_hand(folder, 1))[0]
    model = pack(glyphmap.train(alphabet, start="starter"))
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch, workers=1, rate_limit="off") as server,
    ):

        def visit(_):
            with Client(server.url) as client:
                assert client.upload("/api/v1/import", model)[0] == 200
                assert client.call("POST", "/api/v1/recognize", _body(alphabet[0]))[0] == 200

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(visit, range(_WORKSPACES)))
        megabytes = peers.peak_megabytes(server.workers[0])
    yield (
        f"a worker's peak megabytes after {_WORKSPACES:,} workspaces",
        megabytes,
    )


def photo_rush(folder):
    """A class sends its photos at once, while somebody else draws."""
    photo, drawing = photos.full_page_photo(folder)[1], _body(corpus.load(folder, "digits-test")[0])

    def send(url):
        with Client(url) as client:
            for _ in range(200):
                if (status := client.upload("/api/v1/read", photo)[0]) != 503:
                    break
                time.sleep(int(client.last_headers["Retry-After"]))
        return status

    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        ThreadPoolExecutor(_PHOTOS) as pool,
    ):
        began, waits = time.perf_counter(), []
        sending = [pool.submit(send, server.url) for _ in range(_PHOTOS)]
        while not all(one.done() for one in sending):
            with Client(server.url) as client:
                asked = time.perf_counter()
                assert client.call("POST", "/api/v1/recognize", drawing)[0] == 200
            waits.append(time.perf_counter() - asked)
            time.sleep(0.1)
        yield "seconds for all the photos", time.perf_counter() - began
        yield f"photos read, of {_PHOTOS}", sum(one.result() == 200 for one in sending)
        yield "a drawing's longest wait, seconds", max(waits)
        yield "a worker's peak megabytes", max(map(peers.peak_megabytes, server.workers))
