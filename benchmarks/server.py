"""A real `glyphmap serve` on loopback, and a small keep-alive client for it."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(0.05)
    return result


def children_of(pid):
    with subprocess.Popen(
        ["ps", "-A", "-o", "pid=,ppid="], stdout=subprocess.PIPE, text=True
    ) as ps:
        pairs = [tuple(map(int, line.split())) for line in ps.stdout]
    return [child for child, parent in pairs if parent == pid and child != ps.pid]


class Server:
    def __init__(self, folder, wrapper=(), **settings):
        self.folder, self.wrapper, self.port = Path(folder), wrapper, 0
        self.settings = {"data": self.folder / "data", **settings}
        self.log = self.folder / "server.log"

    def start(self):
        """After a restart it has the same port, so that browsers keep their cookies."""
        self.folder.mkdir(parents=True, exist_ok=True)
        inherited = {name: v for name, v in os.environ.items() if not name.startswith("GLYPHMAP_")}
        settings = {f"GLYPHMAP_{name.upper()}": str(v) for name, v in self.settings.items()}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [
                    *self.wrapper,
                    sys.executable,
                    "-m",
                    "glyphmap",
                    "serve",
                    "--port",
                    str(self.port),
                ],
                env=inherited | settings,
                stdout=log,
                start_new_session=True,
            )
        self.url = wait_for(self._announced_address).rstrip("/")
        self.port = urlsplit(self.url).port
        with Client(self.url) as client:
            client.call("GET", "/healthz")
        return self

    def _announced_address(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"the server ended at once: {self.log.read_text()}")
        found = re.search(r"Glyphmap is at (\S+)\n", self.log.read_text())
        return found and found[1]

    @property
    def workers(self):
        return children_of(self.process.pid)

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)

    def kill(self):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Client:
    """Keeps its cookie and its connection, and adds little time of its own."""

    def __init__(self, url, cookie=None):
        self.address = urlsplit(url)
        self.connection = http.client.HTTPConnection(self.address.netloc, timeout=120)
        self.cookie, self.last_used = cookie, 0.0

    def call(self, method, path, body=None, **headers):
        """Returns the status and the reply's JSON."""
        if time.monotonic() - self.last_used > 1:  # the server may be about to close it
            self.connection.close()
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        headers |= {"Cookie": self.cookie} if self.cookie else {}
        self.connection.request(method, self.address.path + path, data, headers)
        response = self.connection.getresponse()
        reply, self.last_used = response.read(), time.monotonic()
        self.last_headers = response.headers
        if cookie := response.getheader("Set-Cookie"):
            self.cookie = cookie.partition(";")[0]
        is_json = reply and response.getheader("Content-Type") == "application/json"
        return response.status, json.loads(reply) if is_json else reply

    def upload(self, path, *files):
        part = b'--cut-here\r\nContent-Disposition: form-data; name="file"; filename="file"\r\n\r\n'
        kind = {"Content-Type": "multipart/form-data; boundary=cut-here"}
        body = b"".join(part + data + b"\r\n" for data in files) + b"--cut-here--\r\n"
        return self.call("POST", path, body, **kind)

    def finished_training(self):
        def ended():
            _, run = self.call("GET", "/api/v1/training")
            return run["state"] not in ("queued", "running") and run

        return wait_for(ended, 300)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()
