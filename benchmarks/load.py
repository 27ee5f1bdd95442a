"""The server under pressure, on loopback."""

import json
import os
import random
import signal
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

import numpy as np

import glyphmap
from benchmarks import camera, corpus, peers, photos
from benchmarks.server import Client, Server, wait_for
from glyphmap.formats.own import jsonl
from glyphmap.recognition.archive import pack

_WORKSPACES, _PHOTOS, _READINGS, _KILLS = 1000, 24, 40, 1000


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


def reading_rush(folder):
    """Forty readings at once, of each size, while somebody else draws."""
    lines = [line.glyph.strokes for line in corpus.load(folder, "joined-test")]
    drawing = _body(corpus.load(folder, "digits-test")[0])
    with tempfile.TemporaryDirectory() as scratch, Server(scratch, workers=1) as server:
        for count in (1, 3, 25):
            ink = glyphmap.Drawing.from_arrays(camera.stacked(lines[:count], pitch=1.6))
            body = json.dumps({"strokes": ink.to_lists()}).encode()

            def send(_, body=body):
                with Client(server.url) as client:
                    return client.call("POST", "/api/v1/read", body)[0]

            send(None)
            with ThreadPoolExecutor(_READINGS) as pool:
                sending = [pool.submit(send, n) for n in range(_READINGS)]
                waits = _waits(server, drawing, sending)
            yield f"of {count} lines: a drawing's longest wait, seconds", max(waits)
            yield (
                f"of {count} lines: told to come back",
                sum(one.result() == 503 for one in sending),
            )
        yield "a worker's peak megabytes", peers.peak_megabytes(server.workers[0])


def _waits(server, drawing, others):
    """Of a drawing that is sent again and again, until the other requests are done."""
    waits = []
    while not (waits and all(one.done() for one in others)):
        with Client(server.url) as client:
            asked = time.perf_counter()
            assert client.call("POST", "/api/v1/recognize", drawing)[0] == 200
        waits.append(time.perf_counter() - asked)
        time.sleep(0.1)
    return waits


def kills(_folder):
    """The worker gets SIGKILL at a random moment, again and again, while two clients write."""
    body, rng = {"label": "L", "strokes": [[[0, 0], [0, 140], [80, 140]]]}, random.Random(0)
    acknowledged, is_over = [], threading.Event()

    def write(url, cookie):
        while not is_over.is_set():
            with suppress(OSError, HTTPException), Client(url, cookie) as client:
                status, reply = client.call("POST", "/api/v1/samples", body)
                acknowledged.extend([reply["id"]] if status == 201 else [])

    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch, workers=1, rate_limit="off") as server,
        Client(server.url) as owner,
        ThreadPoolExecutor(2) as pool,
    ):
        owner.call("POST", "/api/v1/samples", body)
        writers = [pool.submit(write, server.url, owner.cookie) for _ in range(2)]
        try:
            for _ in range(_KILLS):
                [worker] = wait_for(lambda: server.workers)
                wait_for(lambda before=len(acknowledged) + 2: len(acknowledged) > before)  # noqa: B008
                time.sleep(rng.uniform(0, 0.01))
                os.kill(worker, signal.SIGKILL)
                wait_for(lambda worker=worker: worker not in server.workers)
        finally:
            is_over.set()
        for writer in writers:
            writer.result()
        kept, after = set(), 0
        while after is not None:
            page = owner.call("GET", f"/api/v1/samples?limit=1000&after={after}")[1]
            kept, after = kept | {sample["id"] for sample in page["samples"]}, page["next"]
    yield f"samples acknowledged between {_KILLS:,} kills", len(acknowledged)
    yield "of those, lost", len(acknowledged) - len(kept.intersection(acknowledged))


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
        began = time.perf_counter()
        sending = [pool.submit(send, server.url) for _ in range(_PHOTOS)]
        waits = _waits(server, drawing, sending)
        yield "seconds for all the photos", time.perf_counter() - began
        yield f"photos read, of {_PHOTOS}", sum(one.result() == 200 for one in sending)
        yield "a drawing's longest wait, seconds", max(waits)
        yield "a worker's peak megabytes", max(map(peers.peak_megabytes, server.workers))
