import io
import os
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import pytest
from flask.testing import FlaskClient
from hypothesis import settings
from threadpoolctl import threadpool_limits
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from benchmarks.cluster import new_database
from benchmarks.server import Server, wait_for
from glyphmap.config import Config
from glyphmap.web.app import create_app
from tests.support import need

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
# As low as a background run, which the other processes' tests would otherwise starve.
os.nice(19)


def pytest_terminal_summary(terminalreporter):
    """Each reason for skipping once, rather than each test."""
    skipped = terminalreporter.stats.get("skipped", ())
    for reason, count in Counter(report.longrepr[2] for report in skipped).items():
        terminalreporter.line(f"{count} {reason[0].lower()}{reason[1:]}")


@pytest.fixture(autouse=True, scope="session")
def _one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def corpus_folder():
    folder = os.environ.get("GLYPHMAP_CORPUS", "")
    need(folder and Path(folder).is_dir(), "GLYPHMAP_CORPUS names no folder of public handwriting")
    return Path(folder)


@pytest.fixture
def postgres_url():
    """That of a new, empty database."""
    url = need(
        os.environ.get("GLYPHMAP_TEST_POSTGRES"), "GLYPHMAP_TEST_POSTGRES names no PostgreSQL"
    )
    with new_database(url) as new:
        yield new


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, tmp_path):
    if request.param == "postgres":
        return request.getfixturevalue("postgres_url")
    return f"sqlite:///{tmp_path}/store.sqlite3"


class User(FlaskClient):
    """A client with a cookie jar, and shorthands for what tests do most."""

    def teach(self, label, strokes, **more):
        reply = self.post("/api/v1/samples", json={"label": label, "strokes": strokes, **more})
        assert reply.status_code == 201, reply.json
        return reply.json["id"]

    def teach_all(self, samples):
        return [self.teach(sample.label, sample.glyph.to_lists()) for sample in samples]

    def answer(self, strokes, **options):
        return self.post("/api/v1/recognize", json={"strokes": strokes, **options}).json

    def reads(self, strokes, **options):
        return self.answer(strokes, **options)["label"]

    def upload(self, data, path="import", name="upload", **fields):
        boundary, body = encode_multipart(
            MultiDict({"file": FileStorage(io.BytesIO(data), name), **fields})
        )
        kind = f"multipart/form-data; boundary={boundary}"
        return self.post(f"/api/v1/{path}", data=body, content_type=kind)

    def run(self, kind="training", **options):
        started = self.post(f"/api/v1/{kind}", json=options)
        assert started.status_code == 202, started.json
        return self.ending(kind)

    def ending(self, kind="training"):
        wait_for(
            lambda: self.get(f"/api/v1/{kind}").json["state"] not in ("queued", "running"), 300
        )
        return self.get(f"/api/v1/{kind}").json

    def start_long_training(self):
        self.post("/api/v1/training", json={"epochs": 1000, "slow_motion": True, "start": "blank"})
        wait_for(lambda: self.get("/api/v1/training").json["epoch"])

    @property
    def cookie_name(self):
        return self.application.config["SESSION_COOKIE_NAME"]

    @property
    def samples(self):
        return self.get("/api/v1/samples?limit=1000").json["samples"]

    @property
    def workspace(self):
        return self.get("/api/v1/workspace").json


@pytest.fixture
def make_app(database_url):
    """Each app is like another worker on the same store."""
    with ExitStack() as stack:

        def make(**settings):
            app = create_app(Config(**{"database_url": database_url, **settings}))
            app.test_client_class = User
            stack.callback(app.extensions["glyphmap"].close)
            return app

        yield make


@pytest.fixture
def app(make_app):
    return make_app()


@pytest.fixture
def user(app):
    return app.test_client()


@pytest.fixture
def database(app):
    return app.extensions["glyphmap"].database


@pytest.fixture
def serve(tmp_path):
    """Starts a real `glyphmap serve`."""
    with ExitStack() as stack:
        yield lambda name="server", **settings: stack.enter_context(
            Server(tmp_path / name, **settings)
        )
