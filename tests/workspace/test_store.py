import json
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import event, func, select

from benchmarks.server import wait_for
from glyphmap import InputError
from glyphmap.errors import StorageError
from glyphmap.workspace import admin, tables
from glyphmap.workspace.database import Database
from tests.formats.own.test_models import FIXTURES, HAND_ANSWER
from tests.support import ARROW, HOUSE, LETTER_L, alphabet
from tests.web.documents.making import assert_has_the_stored_document

MIGRATIONS = ScriptDirectory(Path(tables.__file__).with_name("migrations"))


def same_browser(user, app):
    client = app.test_client()
    client.set_cookie(client.cookie_name, user.get_cookie(user.cookie_name).value)
    return client


def test_the_migrations_make_exactly_the_tables(database):
    assert MIGRATIONS.get_current_head() == database.schema_version() == tables.SCHEMA_VERSION
    with database.reading() as connection:
        # Each database has the search index in a form of its own, which no Table can state.
        shared = {"include_name": lambda name, *_: not (name or "").startswith(tables.SEARCH_INDEX)}
        context = MigrationContext.configure(connection, opts=shared)
        assert compare_metadata(context, tables.metadata) == []


def test_workers_that_start_together_agree_on_one_schema_and_secret(database_url):
    code = (
        "import sys, alembic.command; from glyphmap.workspace.database import Database;"
        "print(flush=True); print(Database.open(input()).session_secret())"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [subprocess.Popen([sys.executable, "-c", code], **pipes) for _ in range(4)]
    for worker in workers:
        worker.stdout.readline()
    with ThreadPoolExecutor(4) as pool:
        [secret] = set(
            pool.map(lambda worker: worker.communicate(database_url)[0].strip(), workers)
        )
    assert len(secret) == 64


def test_a_database_from_a_newer_release_is_refused_untouched(tmp_path):
    path = tmp_path / "newer"
    with closing(sqlite3.connect(path)) as newer:
        newer.executescript(
            "CREATE TABLE alembic_version (version_num);INSERT INTO alembic_version VALUES ('0999')"
        )
    before = path.read_bytes()
    with pytest.raises(StorageError, match="newer release"):
        Database.open(f"sqlite:///{path}")
    assert path.read_bytes() == before


@pytest.mark.parametrize("version", [script.revision for script in MIGRATIONS.walk_revisions()])
def test_a_dump_of_each_schema_version_opens_whole(version, tmp_path, make_app, database_url):
    dump = (FIXTURES / f"schema-{version}.sql").read_text("utf-8")
    expected = json.loads(dump.partition("\n")[0].removeprefix("-- "))
    with closing(sqlite3.connect(tmp_path / "old")) as old:
        old.executescript(dump)
    with closing(Database.open(database_url)) as database:
        admin.restore(admin.checked_backup(tmp_path / "old"), database)
    for url in (f"sqlite:///{tmp_path}/old", database_url):
        user = make_app(database_url=url).test_client()
        assert user.post("/api/v1/session", json={"key": expected["key"]}).status_code == 204
        assert [sample["label"] for sample in user.samples] == expected["labels"]
        assert user.get("/api/v1/vocabulary").json["words"] == expected.get("words", [])
        assert (user.reads(HOUSE), user.workspace["model"]["method"]) == ("house", "classic")
        lines = [line["text"] for line in user.get("/api/v1/lines").json["lines"]]
        reading = user.post("/api/v1/read", json={"strokes": HAND_ANSWER["strokes"]}).json["text"]
        authors = [one["author"] for one in user.workspace["authors"]]
        assert (user.workspace["name"], authors) == (
            expected.get("name", ""),
            expected.get("authors", []),
        )
        if link := expected.get("link"):
            asked = user.get("/api/v1/contribution", headers={"Authorization": f"Bearer {link}"})
            assert asked.json["labels"] == ["left", "right"]
        assert (lines, reading == HAND_ANSWER["text"]) == (expected.get("lines", []), bool(lines))
        if "documents" in expected:
            assert_has_the_stored_document(user)


def test_writes_from_many_threads_are_all_kept_and_counted(user, make_app, database):
    user.get("/")
    clients = [same_browser(user, app) for app in (make_app(), make_app()) for _ in range(4)]
    with ThreadPoolExecutor(8) as pool:
        taught = [
            id_
            for ids in pool.map(lambda client: client.teach_all(alphabet()), clients)
            for id_ in ids
        ]
    assert sorted(taught) == [sample["id"] for sample in user.samples]
    assert admin.list_workspaces(database)[0].sample_count == 120


def test_the_byte_count_follows_samples_and_models(user, database):
    first, *_ = user.teach_all(alphabet("LT"))
    for _ in range(3):
        user.run(method="classic")
    user.delete(f"/api/v1/samples/{first}")
    with database.reading() as connection:
        sizes = [
            connection.scalar(select(func.sum(func.length(t.c.data))))
            for t in (tables.samples, tables.models)
        ]
    assert admin.list_workspaces(database)[0].stored_bytes == sum(sizes)


def test_damaged_weights_cost_a_retraining_but_no_samples(user, database, make_app):
    user.teach("house", HOUSE)
    user.run(start="blank")
    with database.writing() as connection:
        connection.execute(tables.models.update().values(data=b"PK\3\4 rot"))
    user = same_browser(user, make_app())
    assert (user.workspace["model"]["damaged"], user.reads(HOUSE), user.reads(LETTER_L)) == (
        True,
        "house",
        "L",
    )
    assert user.get("/api/v1/export?format=workspace").status_code == 200
    user.run()
    assert not user.workspace["model"]["damaged"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_full_disk_gives_a_clear_error_and_then_recovers(user, database):
    user.teach("house", HOUSE)
    pages = [1]  # SQLite keeps the pages that it has, and takes no more
    event.listen(
        database.engine,
        "checkout",
        lambda raw, *_: raw.execute(f"PRAGMA max_page_count = {pages[0]}").close(),
    )
    large = {"label": "large", "strokes": [[[n, n] for n in range(5000)]]}
    refusal = user.post("/api/v1/samples", json=large)
    assert (refusal.status_code, "disk is full" in refusal.json["error"]["message"]) == (507, True)
    assert user.reads(HOUSE) == "house"
    pages[0] = 10**6
    user.teach(**large)
    assert len(user.samples) == 2


def test_a_backup_taken_during_writes_restores_consistently_with_cookies_and_models(
    user, database, make_app, tmp_path
):
    user.teach("house", HOUSE)
    user.run()
    stop, writer = threading.Event(), same_browser(user, make_app())

    def keep_teaching():
        while not stop.is_set():
            writer.teach("arrow", ARROW)

    with ThreadPoolExecutor(1) as pool:
        teaching = pool.submit(keep_teaching)
        wait_for(lambda: len(user.samples) > 3)
        admin.back_up(database, tmp_path / "backup")
        stop.set()
        teaching.result()
    with pytest.raises(InputError, match="restore into an empty one"):
        admin.restore(admin.checked_backup(tmp_path / "backup"), database)
    with closing(Database.open(f"sqlite:///{tmp_path}/new")) as new:
        admin.restore(admin.checked_backup(tmp_path / "backup"), new)
        [workspace] = admin.list_workspaces(new)
    restored = same_browser(user, make_app(database_url=f"sqlite:///{tmp_path}/new"))
    assert workspace.sample_count == restored.workspace["samples"] > 3
    assert restored.answer(HOUSE, labels=["house", "A"]) == user.answer(
        HOUSE, labels=["house", "A"]
    )


def test_a_sqlite_store_moves_to_either_database_and_ids_go_on(make_app, database_url, tmp_path):
    user = make_app(database_url=f"sqlite:///{tmp_path}/old").test_client()
    _, newest = user.teach("house", HOUSE), user.teach("gone", LETTER_L)
    user.run()
    user.delete(f"/api/v1/samples/{newest}")
    with closing(Database.open(database_url)) as target:
        admin.restore(admin.checked_backup(tmp_path / "old"), target)
    moved = same_browser(user, make_app())
    assert moved.teach("arrow", ARROW) > newest
    assert [moved.reads(HOUSE), moved.reads(ARROW)] == ["house", "arrow"]


def test_workspaces_expire_only_when_the_operator_says_so(app, database, database_url, serve):
    idle, active = app.test_client(), app.test_client()
    for user in (idle, active):
        user.teach("house", HOUSE)
    with database.writing() as connection:
        connection.execute(tables.workspaces.update().values(used_at=time.time() - 1000 * 86_400))
    active.reads(HOUSE)
    serve("keeps", database_url=database_url, workers=1)
    assert len(admin.list_workspaces(database)) == 2
    serve("expires", database_url=database_url, workers=1, expire_days=30)
    wait_for(lambda: len(admin.list_workspaces(database)) == 1)
    assert (len(idle.samples), len(active.samples)) == (0, 1)


def test_ids_of_deleted_rows_are_not_used_again_after_a_restore(user, database, make_app, tmp_path):
    user.teach("house", HOUSE)
    newest = user.teach("gone", LETTER_L)
    user.delete(f"/api/v1/samples/{newest}")
    admin.back_up(database, tmp_path / "backup")
    with closing(Database.open(f"sqlite:///{tmp_path}/new")) as new:
        admin.restore(admin.checked_backup(tmp_path / "backup"), new)
    assert (
        same_browser(user, make_app(database_url=f"sqlite:///{tmp_path}/new")).teach("x", ARROW)
        > newest
    )


@pytest.mark.parametrize("journal", ["as it is written", "WAL"])
def test_restoring_writes_nothing_to_the_backups_folder(journal, user, database, tmp_path):
    user.teach("house", HOUSE)
    backup = tmp_path / "a #1 100% safe?" / "backup"
    backup.parent.mkdir()
    admin.back_up(database, backup)
    with closing(sqlite3.connect(backup)) as file:
        assert file.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        if journal == "WAL":  # as the first release left it
            file.execute("PRAGMA journal_mode = WAL")
    before = backup.read_bytes(), backup.parent.stat().st_mtime_ns
    with closing(Database.open(f"sqlite:///{tmp_path}/new")) as new:
        with pytest.raises(InputError, match="no such file"):
            admin.checked_backup(backup.with_name("bakcup"))
        admin.restore(admin.checked_backup(backup), new)
        assert admin.list_workspaces(new)[0].sample_count == 1
    assert (backup.read_bytes(), backup.parent.stat().st_mtime_ns) == before


def test_a_sqlite_that_is_too_old_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StorageError, match=r"needs 3\.35"):
        Database.open(f"sqlite:///{tmp_path}/store")
