import json
from contextlib import closing
from random import Random

import pytest

import glyphmap
from benchmarks.server import wait_for
from glyphmap.config import Config
from glyphmap.formats.reading import read_path
from glyphmap.formats.shared.bundles import unzipped, zipped
from glyphmap.formats.shared.contents import Wanted
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.workspace import admin
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents.pages import ROOM_FOR_PAGE
from tests.formats.own.test_models import FIXTURES
from tests.support import HOUSE
from tests.web.documents.making import (
    BREAD,
    assert_has_the_stored_document,
    exported,
    listed,
    packed,
    rows_left,
    search,
    send,
    store,
)
from tests.workspace.test_store import same_browser

STORED = (FIXTURES / "workspace-5.glyphmap").read_bytes()


def load(user, data, route):
    """What the import says, be it a report or a refusal."""
    reply = user.upload(data, route)
    if reply.status_code >= 400:
        return reply.json["error"]["message"]
    if route == "import":
        return " ".join(reply.json["notes"])
    run = user.ending(route)
    return " ".join(run["result"]["notes"]) if run["result"] else run["message"]


def test_the_workspace_file_of_version_5_imports_whole_and_adds_nothing_twice(user):
    assert "Added 1 document." in load(user, STORED, "import")
    assert "Skipped 1 document" in load(user, STORED, "import")
    assert_has_the_stored_document(user)
    assert user.reads(HOUSE) == "house"
    listed(user)[0].change_line(0, text="corrected since")
    assert "Added 1 document." in load(user, STORED, "import")


@pytest.mark.parametrize("route", ["import", "imports"])
def test_a_full_workspace_loads_again_though_it_is_far_past_the_limit_on_imports(make_app, route):
    original = BREAD + Random(0).randbytes(3_000_000)
    limits = {"max_import_bytes": 100_000, "max_workspace_bytes": 100_000, "max_samples": 10}
    app = make_app(readers=0, max_document_bytes=3 * (len(original) + ROOM_FOR_PAGE), **limits)
    user, other = app.test_client(), app.test_client()
    document = store(user, ["one", "two"], ["three"], ["four"], original=original)
    document.change_line(0, text="corrected")
    assert load(other, exported(user), route) == "Added 1 document."
    assert listed(other)[0].texts == [["corrected", "two"], ["three"], ["four"]]
    assert len(search(other, "corrected")) == 1
    assert unzipped(exported(other), DEFAULT_LIMITS)["documents/1/files/2"] == original


@pytest.mark.parametrize("route", ["import", "imports"])
def test_a_fault_in_a_workspaces_last_page_adds_nothing(user, database, route):
    members = unzipped(STORED, DEFAULT_LIMITS)
    members["documents/1/pages.jsonl"] += b'{"file": 7, "number": 0}\n'
    assert "pages.jsonl: line 4: document.json names no file 7" in load(
        user, zipped(members), route
    )
    assert (listed(user), user.samples) == ([], [])
    wait_for(lambda: rows_left(database) == (0, 0))


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"document.json": b"{"}, "document.json: invalid JSON"),
        ({"document.json": '{"name": "Поло"}'.encode("cp1251")}, "save it as UTF-8"),
        ({"pages.jsonl": b""}, "pages.jsonl: it has no page of 0.png"),
        (
            {
                "document.json": b'{"name": "a", "files": ["a", "b"]}',
                "pages.jsonl": b'{"file": 1, "number": 0}',
            },
            "files/1: the file is missing",
        ),
        ({"pages.jsonl": b'{"file": 0, "number": 0}\n' * 2}, "line 2: this page is there twice"),
        ({"pages.jsonl": b'{"file": 0, "number": 0, "box": [0, 0, NaN, 1]}'}, "line 1: box.2"),
    ],
)
def test_a_damaged_document_is_refused_with_the_cause(user, database, members, cause):
    reply = send(user, packed(["one"]) | members, "documents/import")
    assert (reply.status_code, rows_left(database)) == (400, (0, 0))
    assert cause in reply.json["error"]["message"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_documents_without_pages_have_a_limit_too(make_app):
    user = make_app(readers=0, max_document_bytes=10_000).test_client()
    members = unzipped(STORED, DEFAULT_LIMITS)
    members = {name: data for name, data in members.items() if not name.startswith("documents/")}
    index = json.loads(members["workspace.json"]) | {"documents": 101}
    members["workspace.json"] = json.dumps(index).encode()
    for number in range(1, 102):
        members[f"documents/{number}/document.json"] = b'{"name":"a","files":[]}'
        members[f"documents/{number}/pages.jsonl"] = b""
    assert "may hold 100 documents" in load(user, zipped(members), "import")
    assert listed(user) == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_workspace_file_has_version_5_only_for_documents(user):
    def version():
        index = unzipped(exported(user), DEFAULT_LIMITS)["workspace.json"]
        return json.loads(index)["format_version"]

    document = store(user, ["one"])
    assert version() == 5
    document.call("DELETE")
    assert version() == 1


def test_the_library_takes_a_workspaces_model_and_says_that_it_leaves_the_documents(tmp_path):
    members = unzipped(STORED, DEFAULT_LIMITS)
    members["documents/1/files/0"] = Random(0).randbytes(6_000_000)
    (path := tmp_path / "large.glyphmap").write_bytes(zipped(members))
    limits = Config(max_import_bytes=100_000, max_workspace_bytes=100_000, max_samples=10)
    assert glyphmap.load(path, limits).recognize(HOUSE).label == "house"
    assert read_path(path, Wanted(limits)).notes[-1].startswith("Left out 1 document")


def test_a_backup_restores_documents_with_their_index_and_ids_go_on(
    user, database, make_app, tmp_path
):
    load(user, STORED, "import")
    gone = store(user, ["gone"])
    gone.call("DELETE")
    admin.back_up(database, tmp_path / "backup")
    with closing(Database.open(url := f"sqlite:///{tmp_path}/new")) as new:
        admin.restore(admin.checked_backup(tmp_path / "backup"), new)
    restored = same_browser(user, make_app(database_url=url, readers=0))
    assert_has_the_stored_document(restored)
    assert store(restored, ["new"]).id > gone.id
