"""A thousand users, through nginx, on two servers that share one PostgreSQL. All on loopback."""

import os
import random
import secrets
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from sqlalchemy import make_url

from benchmarks import corpus
from benchmarks.server import Client, Server, wait_for
from glyphmap.workspace.database import Database

_USERS, _ROUNDS, _SECONDS_BETWEEN = 1000, 6, 10


@contextmanager
def new_database(url):
    name = f"glyphmap_{secrets.token_hex(6)}"
    with closing(Database(url)) as admin, admin.reading() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield make_url(url).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def _balancer(folder, servers):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{ worker_connections 4096; }}"
        f"http {{ access_log off; {''.join(f'{kind}_temp_path {folder};' for kind in kinds)}"
        f"upstream both {{ {''.join(f'server 127.0.0.1:{one.port};' for one in servers)} }}"
        f"server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass http://both; }} }} }}"
    )
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    with subprocess.Popen([nginx, "-e", folder / "errors", "-c", folder / "nginx.conf"]) as proxy:
        try:
            wait_for((folder / "pid").exists)
            yield f"http://127.0.0.1:{port}"
        finally:
            proxy.terminate()


def _user(url, capitals, seed, start):
    """Each reply's status and seconds, and how many acknowledged samples were lost."""
    rng, replies, acknowledged = random.Random(seed), [], set()
    start += rng.uniform(0, _SECONDS_BETWEEN)
    with Client(url) as client:
        for number in range(_ROUNDS):
            time.sleep(max(start + number * _SECONDS_BETWEEN - time.monotonic(), 0))
            sample, path = rng.choice(capitals), rng.choice(("recognize", "samples"))
            body, asked = (
                {"label": sample.label, "strokes": sample.glyph.to_lists()},
                time.monotonic(),
            )
            status, reply = client.call("POST", f"/api/v1/{path}", body)
            client.connection.close()  # or a thousand would be open at once
            replies.append((status, time.monotonic() - asked))
            acknowledged |= {reply["id"]} if status == 201 else set()
        time.sleep(_SECONDS_BETWEEN)
        kept = client.call("GET", "/api/v1/samples")[1]["samples"]
    return replies, len(acknowledged - {sample["id"] for sample in kept})


def thousand_users(folder):
    if not (postgres := os.environ.get("GLYPHMAP_TEST_POSTGRES")):
        raise SystemExit("this part needs GLYPHMAP_TEST_POSTGRES, and nginx")
    capitals = corpus.load(folder, "upper-test")
    for way, seconds_to_live in (("steady", None), ("one killed", _ROUNDS * _SECONDS_BETWEEN / 2)):
        with (
            tempfile.TemporaryDirectory() as scratch,
            new_database(postgres) as url,
            Server(Path(scratch, "one"), database_url=url, rate_limit="off") as one,
            Server(Path(scratch, "other"), database_url=url, rate_limit="off") as other,
            _balancer(Path(scratch), (one, other)) as address,
            ThreadPoolExecutor(_USERS) as pool,
        ):
            if seconds_to_live:
                threading.Timer(seconds_to_live, other.kill).start()
            start = time.monotonic() + 2
            users = [pool.submit(_user, address, capitals, seed, start) for seed in range(_USERS)]
            replies, lost = zip(*(user.result() for user in users), strict=True)
        statuses, seconds = zip(*(reply for own in replies for reply in own), strict=True)
        yield f"{way}: requests", len(statuses)
        yield f"{way}: replies that were not 2xx", sum(status >= 300 for status in statuses)
        yield f"{way}: 95th percentile, milliseconds", 1000 * np.percentile(seconds, 95)
        yield f"{way}: acknowledged samples lost", sum(lost)
