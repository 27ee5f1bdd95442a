"""The server under pressure, on loopback."""

import random
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import glyphmap
from benchmarks import corpus, peers
from benchmarks.server import Client, Server, wait_for
from glyphmap.formats import jsonl
from glyphmap.recognition.archive import pack

_USERS, _ROUNDS, _WORKSPACES = 100, 20, 1000


def _body(sample):
    return {"label": sample.label, "strokes": sample.glyph.to_lists()}


def many_users(folder):
    capitals = corpus.load(folder, "upper-test")

    def user(url, seed):
        statuses, acknowledged = Counter(), []
        with Client(url) as client:
            for sample in random.Random(seed).sample(capitals, _ROUNDS):
                statuses[client.call("POST", "/api/v1/recognize", _body(sample))[0]] += 1
                status, reply = client.call("POST", "/api/v1/samples", _body(sample))
                statuses[status] += 1
                acknowledged += [reply["id"]] if status == 201 else []
            kept = {sample["id"] for sample in client.call("GET", "/api/v1/samples")[1]["samples"]}
        return statuses, len(set(acknowledged) - kept)

    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        ThreadPoolExecutor(_USERS) as pool,
    ):
        began = time.perf_counter()
        results = list(pool.map(user, [server.url] * _USERS, range(_USERS)))
        seconds = time.perf_counter() - began
    statuses = sum((counts for counts, _ in results), Counter())
    yield "requests", statuses.total()
    yield "requests a second", statuses.total() / seconds
    yield "replies that were not 2xx", sum(n for status, n in statuses.items() if status >= 300)
    yield "acknowledged samples lost", sum(lost for _, lost in results)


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
        status = Path(f"/proc/{server.workers[0]}/status").read_text()
    yield (
        f"a worker's peak megabytes after {_WORKSPACES:,} workspaces",
        int(status.partition("VmHWM:")[2].split()[0]) / 1000,
    )
