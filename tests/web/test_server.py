"""The real server: processes, signals, proxies and limits."""

import os
import re
import signal
import socket
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPSConnection
from pathlib import Path

import pytest
from sqlalchemy import make_url

from benchmarks.pictures import WAYS
from benchmarks.server import Client, children_of, wait_for
from tests.paper.character.test_pictures import claiming_size
from tests.support import HOUSE, LETTER_L, program, written

LESSON = {"label": "house", "strokes": HOUSE}
LONG_RUN = {"epochs": 1000, "slow_motion": True, "start": "blank"}


def reads(client, strokes):
    return client.call("POST", "/api/v1/recognize", {"strokes": strokes})[1]["label"]


def run_of(client):
    return client.call("GET", "/api/v1/training")[1]


def test_acknowledged_samples_survive_kill_9_in_the_middle_of_writing(serve, database_url):
    server, acknowledged = serve(database_url=database_url), []
    with Client(server.url) as client, ThreadPoolExecutor(1) as pool:

        def keep_teaching():
            for _ in range(5000):
                acknowledged.append(client.call("POST", "/api/v1/samples", LESSON)[1]["id"])

        pool.submit(keep_teaching)
        wait_for(lambda: len(acknowledged) > 20)
        server.kill()
    with Client(server.start().url, client.cookie) as back:
        kept = {
            sample["id"] for sample in back.call("GET", "/api/v1/samples?limit=1000")[1]["samples"]
        }
    assert set(acknowledged) <= kept


@pytest.mark.parametrize("victim", ["the run", "everything"])
def test_a_killed_run_is_reported_leaves_the_old_map_and_can_start_again(serve, victim):
    server = serve(workers=1)
    with Client(server.url) as client:
        client.call("POST", "/api/v1/samples", LESSON)
        client.call("POST", "/api/v1/training", LONG_RUN)
        wait_for(lambda: run_of(client)["epoch"])
        if victim == "the run":
            os.kill(children_of(server.workers[0])[0], signal.SIGKILL)
        else:
            server.kill()
            server.start()
            client.connection.close()
        assert client.finished_training()["state"] == "failed"
        assert reads(client, LETTER_L) == "L"
        client.call("POST", "/api/v1/training", {})
        assert client.finished_training()["state"] == "done"


def test_sigterm_ends_it_cleanly_and_the_log_holds_no_drawing_label_or_key(serve):
    server = serve()
    with Client(server.url) as client:
        client.call("POST", "/api/v1/samples", {"label": "private", "strokes": [[[987654, 0]]]})
        key = client.call("POST", "/api/v1/keys", {"scope": "full"})[1]["key"]
        client.call("GET", "/api/v1/samples?label=private", Authorization=f"Bearer {key}")
        client.call("POST", "/api/v1/training", LONG_RUN)
        wait_for(lambda: run_of(client)["epoch"])
    assert server.stop() == 0
    log = server.log.read_text()
    assert '127.0.0.1 "GET /api/v1/samples" 200' in log
    assert not re.search(f"private|987654|{key}|Traceback", log)


def test_replicas_need_no_sticky_routing(serve, database_url):
    one, other = (serve(name, database_url=database_url, workers=1) for name in ("one", "other"))
    with Client(one.url) as here:
        here.call("GET", "/")
        with Client(other.url, here.cookie) as there:
            assert reads(there, HOUSE) != "house"
            here.call("POST", "/api/v1/samples", LESSON)
            assert reads(there, HOUSE) == "house"
            here.call("POST", "/api/v1/training", LONG_RUN)
            wait_for(lambda: run_of(there)["epoch"])
            there.call("DELETE", "/api/v1/training")
            assert here.finished_training()["state"] == "halted"
            assert reads(here, LETTER_L) == reads(there, LETTER_L) == "house"


def test_limits_hold_for_chunked_bodies_under_a_cap_on_memory(serve):
    cap = [program("prlimit"), f"--data={900 * 2**20}", "env", "OPENBLAS_NUM_THREADS=1"]
    server = serve(wrapper=cap, workers=1)
    worker = server.workers

    def chunked(path, opening, megabytes, ending=b" ", **headers):
        with Client(server.url) as client:
            with suppress(ConnectionError):  # it may answer before everything is sent
                chunks = [opening, *[b" " * 1_000_000] * megabytes, ending]
                client.connection.request("POST", f"/api/v1/{path}", iter(chunks), headers)
            reply = client.connection.getresponse()
            return reply.status, reply.read().decode()

    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n'
    form = {"Content-Type": "multipart/form-data; boundary=b"}
    assert chunked("recognize", b'{"strokes": [[[0, 0]]]}', 9)[0] == 200
    for limit, (status, message) in [
        (10, chunked("recognize", b'{"strokes": [[[0, 0]]]}', 11)),
        (30, chunked("read", part, 31, **form)),
        (200, chunked("import", part, 201, b"\r\n--b--\r\n", **form)),
        (200, chunked("import", part, 300, **form)),
    ]:
        assert (status, f"limit of {limit} MB" in message) == (413, True)
    with Client(server.url) as client:
        assert client.upload("/api/v1/read", claiming_size(20_000))[0] == 413
        assert (
            client.upload("/api/v1/recognize", WAYS["48 megapixels"](written("R")))[1]["label"]
            == "R"
        )
        zigzag = [[n % 2 * 1000, n % 997] for n in range(20_000)]
        assert client.call("POST", "/api/v1/recognize", {"strokes": [zigzag]})[0] == 200
        assert client.call("POST", "/api/v1/read", {"strokes": [zigzag] * 15})[0] == 200
        assert client.call("POST", "/api/v1/read", {"strokes": [zigzag] * 16})[0] == 413
    assert server.workers == worker


def test_the_documented_nginx_setup_ends_https_under_a_sub_path(serve, tmp_path):
    nginx, server = program("nginx"), serve(url_prefix="/ink", trusted_proxies=1)
    manual = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text("utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1].replace(
        ":8000", f":{server.port}"
    )
    certificate = tmp_path / "own.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [program("openssl"), *request.split(), "-keyout", certificate, "-out", certificate],
        check=True,
        capture_output=True,
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    scratch = "".join(
        f"{kind}_temp_path {tmp_path};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
        f"http {{ access_log off; {scratch}"
        f"server {{ listen 127.0.0.1:{port} ssl; ssl_certificate {certificate};"
        f"ssl_certificate_key {certificate}; {location} }} }}"
    )
    with (
        subprocess.Popen([nginx, "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as proxy,
        Client(server.url) as client,
    ):
        try:
            wait_for((tmp_path / "pid").exists)
            client.connection = HTTPSConnection(
                "127.0.0.1", port, context=ssl.create_default_context(cafile=certificate)
            )
            client.connection.request("GET", "/ink/")
            page = client.connection.getresponse()
            assert "Secure; HttpOnly; Path=/ink" in page.getheader("Set-Cookie")
            assert 'src="/ink/static/js/pages/draw.js"' in page.read().decode()
            assert (
                client.call("POST", "/api/v1/samples", LESSON, Origin=f"https://127.0.0.1:{port}")[
                    0
                ]
                == 201
            )
            assert reads(client, HOUSE) == "house"
        finally:
            proxy.terminate()


class Cable:
    """Passes connections on to the database, until it is pulled."""

    def __init__(self, host, port):
        self.target, self.is_pulled, self.ends = (host, port), False, []
        self.listener = socket.create_server(("127.0.0.1", 0))
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if self.is_pulled:
                    near.close()
                    continue
                self.ends += (pair := [near, socket.create_connection(self.target)])
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self.pump, args=ends, daemon=True).start()

    def pump(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)

    def pull(self):
        self.is_pulled = True
        for end in self.ends:
            with suppress(OSError), end:
                end.shutdown(socket.SHUT_RDWR)


def test_a_database_that_goes_away_gives_clear_errors_and_then_recovers(serve, postgres_url):
    url = make_url(postgres_url)
    cable = Cable(url.host, url.port or 5432)
    through = url.set(host="127.0.0.1", port=cable.listener.getsockname()[1])
    with (
        cable.listener,
        Client(serve(database_url=through.render_as_string(False), workers=1).url) as client,
    ):
        client.call("POST", "/api/v1/samples", LESSON)
        cable.pull()
        status, reply = client.call("POST", "/api/v1/samples", LESSON)
        assert (status, reply["error"]["code"]) == (503, "unavailable")
        assert [client.call("GET", path)[0] for path in ("/healthz", "/readyz")] == [200, 503]
        cable.is_pulled = False
        assert client.call("GET", "/api/v1/samples")[1]["total"] == 1
        cable.pull()
