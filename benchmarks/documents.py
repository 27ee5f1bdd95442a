"""Documents on the server: against the command, a thousand pages, search, and killed servers."""

import io
import json
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from http.client import HTTPException
from itertools import count, cycle, islice
from pathlib import Path
from urllib.parse import quote

import numpy as np

from benchmarks import peers, stacks, wild
from benchmarks.server import Client, Server, children_of, wait_for
from glyphmap.config import Config
from glyphmap.formats.own.document_file import Member
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line
from glyphmap.workspace import keys
from glyphmap.workspace.database import Database, url_of
from glyphmap.workspace.documents import arrivals
from glyphmap.workspace.documents.background import queue, results
from glyphmap.workspace.documents.background.child import PageReader
from glyphmap.workspace.documents.search.terms import terms_in
from glyphmap.workspace.workspace import Workspace, new_id

_DOCUMENTS = "/api/v1/documents"
_SHORTEST_SOUGHT = 4  # letters


def _wait_until_read(client):
    while any(one["state"] != "done" for one in client.call("GET", _DOCUMENTS)[1]["documents"]):
        time.sleep(0.5)


def _pages_of(client, document_id):
    after = 0
    while after is not None:
        part = client.call("GET", f"{_DOCUMENTS}/{document_id}?after={after}")[1]
        yield from part["pages"]
        after = part["next"]


def _processor_seconds(pid):
    """Of a running process, and all below it."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    own = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return own + sum(map(_processor_seconds, children_of(pid)))


def documents_against_command(folder, pages=100):
    """From the files to a searchable PDF."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = stacks.stack_of(folder, scratch, pages)
        before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        command = ["-m", "glyphmap", "read", *paths, "--out", f"{scratch}/all.pdf"]
        subprocess.run([sys.executable, *command], check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        by_command = np.array([time.perf_counter() - began, sum(after[:2]) - sum(before[:2])])
        with Server(scratch) as server, Client(server.url) as client:
            before, began = _processor_seconds(server.process.pid), time.perf_counter()
            added = client.upload(_DOCUMENTS, *(path.read_bytes() for path in paths))[1]
            _wait_until_read(client)
            assert client.call("GET", f"{_DOCUMENTS}/{added['id']}/export?format=pdf")[0] == 200
            spent = _processor_seconds(server.process.pid) - before
            by_server = np.array([time.perf_counter() - began, spent])
    for clock, command, served in zip(("", "processor "), by_command, by_server, strict=True):
        yield f"{pages} pages: {clock}seconds, by the command", command
        yield f"{pages} pages: {clock}seconds, as a document", served
        yield f"times the command's {clock}time", served / command


def _stored(data, files, pages):
    """A store whose one document has the files again and again, each of them read just once.

    Returns a key to it, and the seconds that each reading took.
    """
    config, read, seconds = Config(data=data), {}, []
    with closing(Database.open(url_of(config))) as database:
        workspace = Workspace(database, new_id(), config)
        named = [(f"{n}.jpg", Member(len(x), partial(io.BytesIO, x))) for n, x in enumerate(files)]
        arrivals.add_files(workspace, list(islice(cycle(named), pages)))
        reader = PageReader(database, config)
        claims = iter(partial(queue.claim, database, config), None)
        for number, claimed in zip(cycle(range(len(files))), claims, strict=False):
            if number not in read:
                began = time.process_time()
                read[number] = reader.result_for(claimed)
                seconds.append(time.process_time() - began)
            results.store(workspace, claimed, read[number])
        return keys.create(workspace, "full", "benchmark")[1], seconds


def _seconds_for(client, paths):
    began = time.perf_counter()
    assert all(client.call("GET", path)[0] == 200 for path in paths)
    return time.perf_counter() - began


def thousand_pages(folder, pages=1000):
    own, rng = wild.load(folder), random.Random(0)
    words = [word for page in own for word in terms_in(page.text)]
    with tempfile.TemporaryDirectory() as scratch:
        key, reading = _stored(Path(scratch, "data"), [page.file for page in own], pages)
        yield "reading a page: median processor seconds", np.median(reading)
        with Server(scratch, workers=1, readers=0) as server, Client(server.url) as client:
            client.call("POST", "/api/v1/session", {"key": key})
            [listed] = client.call("GET", _DOCUMENTS)[1]["documents"]
            document = f"{_DOCUMENTS}/{listed['id']}"
            order = client.call("GET", f"{document}/outline")[1]["order"]
            some = [f"{document}/pages/{page}" for page in rng.sample(order, 50)]
            [worker] = server.workers
            for name, tries in (
                ("a search", [[f"/api/v1/search?q={quote(x)}*"] for x in rng.sample(words, 200)]),
                ("opening a page", [[page, f"{page}/picture.jpg"] for page in some]),
                ("opening the document", [[f"{document}/outline"]] * 20),
            ):
                before = _processor_seconds(worker)
                seconds = [_seconds_for(client, paths) for paths in tries]
                spent = _processor_seconds(worker) - before
                yield f"{name}: mean processor seconds", spent / len(tries)
                for share in (50, 95):
                    yield f"{name}: seconds, {share}th percentile", np.percentile(seconds, share)
            yield "the worker's peak megabytes so far", peers.peak_megabytes(worker)
            for name, path in (
                ("the PDF", f"{document}/export?format=pdf"),
                ("the workspace", "/api/v1/export?format=workspace"),
            ):
                file = client.call("GET", path)[1]
                yield f"{name}: megabytes", len(file) / 1e6
                yield f"{name}: the worker's peak megabytes", peers.peak_megabytes(worker)
            with Client(server.url) as other:
                other.connection.timeout = 3600
                assert other.upload("/api/v1/import", file)[1]["notes"] == ["Added 1 document."]
                assert other.call("DELETE", "/api/v1/workspace")[0] == 204
            yield "imported and deleted: the worker's peak megabytes", peers.peak_megabytes(worker)


def wild_search(folder):
    """Every true word is sought in all the pages. A hit is true if its page has the word."""
    pages, truth, hits = wild.load(folder), {}, []
    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        Client(server.url) as client,
    ):
        for page in pages:
            added = client.upload(f"{_DOCUMENTS}?language={page.language}", page.file)[1]
            words = terms_in(page.text)
            truth[added["id"]] = {w for w in words if len(w) >= _SHORTEST_SOUGHT and w.isalpha()}
        _wait_until_read(client)
        read = {
            document: terms_in(
                " ".join(x["text"] for p in _pages_of(client, document) for x in p["lines"])
            )
            for document in truth
        }
        for word in set().union(*truth.values()):
            found = client.call("GET", f"/api/v1/search?q={quote(word)}")[1]["hits"]
            hits += [(word, hit["document"], hit["exact"]) for hit in found]
    wrong = {
        (w, document) for document, words in truth.items() for w in words - set(read[document])
    }
    yield "words that the text has wrong", len(wrong)
    yield "of those, found", 100 * len(wrong & {hit[:2] for hit in hits}) / len(wrong)
    for kind, is_exact in (("exact", True), ("likely", False)):
        are_true = [word in truth[document] for word, document, exact in hits if exact == is_exact]
        yield f"{kind} hits", len(are_true)
        yield f"{kind} hits that are true", 100 * np.mean(are_true)


def document_kills(_folder, kills=200):
    """The worker and its reader get SIGKILL again and again, while pages come and are corrected."""
    rng, is_over = random.Random(0), threading.Event()
    note = json.dumps(write_line("fresh bread", Hand(), rng).drawing.to_lists()).encode()
    added, sent, acknowledged = [], {}, {}

    def keep(url, cookie, act, seconds):
        for number in count():
            if is_over.wait(seconds):
                return
            with suppress(OSError, HTTPException), Client(url, cookie) as client:
                act(client, number)

    def add(client, _number):
        status, reply = client.upload(f"{path}/pages", note)
        added.extend(reply["pages"] if status == 201 else [])

    def correct(client, number):
        if number % 20 == 0:
            read[:] = [page for page in _pages_of(client, document["id"]) if page["lines"]]
        page = rng.choice(read)
        line = page["lines"][0]["id"]
        sent.setdefault(line, []).append(text := f"correction {number}")
        if client.call("PATCH", f"{path}/lines/{line}", {"text": text})[0] == 200:
            acknowledged.setdefault(line, []).append(text)

    def pages_read():
        with suppress(OSError, HTTPException), Client(server.url, owner.cookie) as client:
            outline = client.call("GET", f"{path}/outline")[1]
            return sum(page["state"] == "read" for page in outline["pages"])
        return 0

    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch, workers=1, readers=1, rate_limit="off") as server,
        Client(server.url) as owner,
        ThreadPoolExecutor(2) as pool,
    ):
        document = owner.upload(_DOCUMENTS, note)[1]
        path = f"{_DOCUMENTS}/{document['id']}"
        _wait_until_read(owner)
        read = list(_pages_of(owner, document["id"]))
        work = [
            pool.submit(keep, server.url, owner.cookie, *x) for x in ((add, 0.4), (correct, 0.05))
        ]
        try:
            for kill in range(kills):
                [worker] = wait_for(lambda: server.workers)
                before = wait_for(pages_read)
                if kill % 10 == 0:  # or no reader would ever get as far as storing a page
                    wait_for(lambda before=before: pages_read() > before, 300)
                time.sleep(rng.uniform(0, 0.3))
                for pid in (worker, *children_of(worker)):
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
                wait_for(lambda worker=worker: worker not in server.workers)
        finally:
            is_over.set()
        for one in work:
            one.result()
        _wait_until_read(owner)
        kept = {page["id"]: page["lines"] for page in _pages_of(owner, document["id"])}
    texts = {line["id"]: line["text"] for lines in kept.values() for line in lines}
    yield f"pages acknowledged between {kills} kills", len(added)
    yield "of those, lost or never read", sum(not kept.get(page) for page in added)
    yield "corrections acknowledged", sum(map(len, acknowledged.values()))
    # One that was sent later, but not acknowledged, may have been stored too.
    since = {line: sent[line][sent[line].index(own[-1]) :] for line, own in acknowledged.items()}
    yield "lines that lack their last one", sum(texts.get(x) not in since[x] for x in since)
