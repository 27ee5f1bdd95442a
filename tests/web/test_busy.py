"""Nothing is lost, and nobody is stalled, when the server has much to do."""

import base64
import io
import json
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from werkzeug.datastructures import FileStorage

from benchmarks.pictures import render, saved
from benchmarks.server import Client, children_of, wait_for
from glyphmap.formats.own import jsonl
from glyphmap.paper.character import picture
from glyphmap.web.gates import Gate
from glyphmap.workspace import admin, runs, tables, transfer
from tests.support import HOUSE, LETTER_L, alphabet, line_of, page_of, written
from tests.workspace.test_store import same_browser

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def child_begun_by(start):
    before = set(children_of(os.getpid()))
    start()
    [child] = set(children_of(os.getpid())) - before
    return child


def test_a_run_that_gets_no_processor_time_is_not_taken_for_dead(user, monkeypatch):
    monkeypatch.setattr(runs, "SILENT_SECONDS", 2)
    user.teach("house", HOUSE)
    child = child_begun_by(lambda: user.post("/api/v1/training", json={"start": "blank"}))
    os.kill(child, signal.SIGSTOP)
    time.sleep(3.5)
    assert user.get("/api/v1/training").json["state"] == "running"
    os.kill(child, signal.SIGCONT)
    assert user.ending()["state"] == "done"


def test_a_run_that_was_reported_failed_changes_nothing_afterwards(user, database, monkeypatch):
    user.teach("house", HOUSE)
    user.start_long_training()
    with monkeypatch.context() as patch:
        patch.setattr(runs, "SILENT_SECONDS", -60)
        assert user.get("/api/v1/training").json["state"] == "failed"
    assert user.delete("/api/v1/training").json["state"] == "failed"
    time.sleep(1)
    assert user.ending()["state"] == "failed"
    with database.reading() as connection:
        assert connection.execute(tables.models.select()).all() == []


def test_an_import_can_be_a_run_with_progress(user):
    started = user.upload(jsonl.write(alphabet("LT")).data, "imports")
    assert (started.status_code, started.json["state"]) == (202, "running")
    assert user.upload(b"{}", "imports").status_code == 409
    run = user.ending("imports")
    assert (run["id"], run["state"], run["read"], run["total"]) == (
        started.json["id"],
        "done",
        6,
        6,
    )
    assert run["result"] == {"imported": 6, "skipped": 0, "models": 0, "notes": []}
    user.upload(b'{"label": "A", "strokes": [[[0, 0]]]}\n{"label": "B"}', "imports")
    run = user.ending("imports")
    assert (run["state"], run["result"]) == ("failed", None)
    assert "line 2: there is no ink" in run["message"]
    assert len(user.samples) == 6


@pytest.mark.parametrize("stop", ["imports", "workspace"])
def test_an_import_that_is_halted_or_loses_its_workspace_adds_nothing(user, database, stop):
    child = child_begun_by(lambda: user.upload(jsonl.write(alphabet("LT")).data, "imports"))
    os.kill(child, signal.SIGSTOP)
    user.delete(f"/api/v1/{stop}")
    time.sleep(1)
    if stop == "imports":
        os.kill(child, signal.SIGCONT)
    assert user.ending("imports")["state"] == ("halted" if stop == "imports" else "idle")
    assert user.samples == []
    assert len(admin.list_workspaces(database)) == (stop == "imports")


@pytest.mark.parametrize("by", ["cookie", "key"])
def test_a_workspace_deleted_during_an_import_stays_deleted(by, user, app, database, monkeypatch):
    key = user.post("/api/v1/keys", json={"scope": "full"}).json["key"]
    importer = same_browser(user, app)
    if by == "key":
        importer.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {key}"
    prepare = transfer.Load.of

    def prepare_while_it_is_deleted(*parts):
        admin.remove_unused(database, days=-1)
        return prepare(*parts)

    monkeypatch.setattr(transfer.Load, "of", prepare_while_it_is_deleted)
    assert importer.upload(jsonl.write(alphabet("L")).data).status_code == 409
    assert admin.list_workspaces(database) == []


@on_sqlite
def test_past_the_queue_heavy_work_is_told_to_come_back_and_drawings_are_not(app, user):
    services = app.extensions["glyphmap"]
    object.__setattr__(services, "heavy_work", Gate(working=1, waiting=0))
    photo = saved(render(written("K")))
    with services.heavy_work.entered():
        for reply in (
            user.upload(photo, "read"),
            user.post(
                "/api/v1/samples", json={"label": "K", "picture": base64.b64encode(photo).decode()}
            ),
            user.post("/api/v1/read", json={"strokes": LETTER_L * 301}),
        ):
            assert (reply.status_code, int(reply.headers["Retry-After"]) > 0) == (503, True)
        assert user.reads(LETTER_L) == "L"
        assert user.post("/api/v1/read", json={"strokes": page_of("OPEN")}).json["text"] == "OPEN"
        user.teach("house", HOUSE)
    assert user.upload(photo, "read").json["text"] == "K"


def test_a_gate_lets_some_wait_their_turn():
    gate, has_entered = Gate(working=1, waiting=1), threading.Event()

    def enter():
        with gate.entered():
            has_entered.set()

    with ThreadPoolExecutor(1) as pool, ExitStack() as first:
        first.enter_context(gate.entered())
        second = pool.submit(enter)
        assert not has_entered.wait(0.2)
    second.result()


@on_sqlite
def test_alternatives_are_bounded_for_a_long_text_only(user):
    def most_candidates(strokes):
        every = "upper,lower,digits,punctuation"  # so that no bar is left out as a drawing
        body = {"strokes": strokes, "alternatives": 10**6, "only": every}
        reply = user.post("/api/v1/read", json=body).json
        return max(len(character["candidates"]) for character in reply["characters"])

    bars = [
        [[30 * (n % 50), 90 * (n // 50)], [30 * (n % 50), 90 * (n // 50) + 50]] for n in range(1000)
    ]
    assert most_candidates(bars[:3]) > 90
    assert 5 <= most_candidates(bars) <= 50


@on_sqlite
def test_stored_pictures_are_traced_once(user, monkeypatch):
    for seed in range(3):
        user.upload(saved(render(written("K", seed + 100))), "samples", label="K")
    user.reads(HOUSE)
    monkeypatch.setattr(picture, "trace", None)
    user.teach("house", HOUSE)
    assert user.reads(HOUSE) == "house"
    assert user.get("/api/v1/map.png").status_code == 200


@on_sqlite
@pytest.mark.parametrize("file_format", ["workspace", "jsonl", "inkml"])
def test_a_full_workspaces_export_loads_into_an_empty_one(make_app, file_format):
    app = make_app(max_workspace_bytes=20_000, max_import_bytes=20_000)
    full, empty = app.test_client(), app.test_client()
    full.teach("house", HOUSE)
    full.run(method="classic", start="blank")
    lesson = {"label": "a label as long as any may be...", "strokes": HOUSE}
    wait_for(
        lambda: any(full.post("/api/v1/samples", json=lesson).status_code == 413 for _ in range(99))
    )
    exported = full.get(f"/api/v1/export?format={file_format}").data
    assert empty.upload(exported).json["imported"] == len(full.samples) > 200


@on_sqlite
@pytest.mark.parametrize("kind", ["training", "comparison"])
def test_a_run_whose_weights_would_not_fit_is_refused_at_once(make_app, kind):
    user = make_app(max_workspace_bytes=50_000).test_client()
    user.teach_all(alphabet("LT"))
    refusal = user.post(f"/api/v1/{kind}", json={})
    assert refusal.status_code == 413
    assert "the trained weights would take about" in refusal.json["error"]["message"]


@on_sqlite
def test_too_many_neurons_are_refused_at_once_and_as_many_as_ever_are_not(user):
    user.teach("house", HOUSE)
    for options in ({"neurons": 4000}, {"method": "binary-som", "neurons": 4097}):
        assert user.post("/api/v1/training", json=options).status_code == 413
    assert user.run(neurons=2480, epochs=1, tuning_epochs=0)["state"] == "done"
    assert user.upload(user.get("/api/v1/export?format=model").data).json["models"] == 1


@on_sqlite
@pytest.mark.parametrize(("count", "status"), [(10_000, 200), (10_001, 413)])
def test_an_upload_may_have_exactly_10000_files(user, count, status):
    record = json.dumps({"label": "L", "strokes": LETTER_L}).encode()
    files = [FileStorage(io.BytesIO(record), f"{number}.json") for number in range(count)]
    assert user.upload(None, file=files, only="upper").status_code == status


@on_sqlite
def test_a_reading_is_weighed_by_its_writing_and_not_by_its_number_of_strokes(app, user):
    services = app.extensions["glyphmap"]
    object.__setattr__(services, "heavy_work", Gate(working=1, waiting=0))
    word = [point for stroke in line_of("handful") for point in stroke]  # the pen never lifts
    joined = [[[x + 900 * (n % 8), y + 400 * (n // 8)] for x, y in word] for n in range(40)]
    with services.heavy_work.entered():
        assert user.post("/api/v1/read", json={"strokes": page_of("HI")}).status_code == 200
        assert user.post("/api/v1/read", json={"strokes": joined}).status_code == 503
    object.__setattr__(services, "light_work", Gate(working=1, waiting=0))
    with services.light_work.entered():
        assert user.post("/api/v1/read", json={"strokes": page_of("HI")}).status_code == 503
        assert user.reads(LETTER_L) == "L"


def test_the_server_stops_reading_for_a_client_that_has_gone(serve):
    server, page = serve(workers=1), render(page_of("FRESH BREAD"))
    data = saved(page, "TIFF", save_all=True, append_images=[page] * 60, compression="tiff_lzw")
    with Client(server.url) as client:
        client.connection.getresponse = client.connection.close
        with pytest.raises(AttributeError):  # there is no response to read
            client.upload("/api/v1/read", data)
    wait_for(lambda: "POST /api/v1/read" in server.log.read_text())
    assert '"POST /api/v1/read" 400' in server.log.read_text()
