"""Reading stored pages: the queue's order, rereading, and readers and servers that die."""

import os
import signal
import time

import pytest

from benchmarks.server import Client, children_of, wait_for
from glyphmap.workspace import tables
from glyphmap.workspace.documents.background import queue, results
from glyphmap.workspace.documents.pages import StoredLine
from glyphmap.workspace.workspace import Workspace
from tests.formats.own.test_models import FIXTURES
from tests.support import CASES, text_of
from tests.web.documents.making import BREAD, TWO_PAGES, add, as_line, search, store


class Reader:
    """Takes pages from the queue as a real one does, and reads what a test tells it to."""

    def __init__(self, app):
        self.database, self.config = (
            getattr(app.extensions["glyphmap"], name) for name in ("database", "config")
        )

    def claim(self):
        return queue.claim(self.database, self.config)

    def finish(self, claimed, *rows, **options):
        lines = [StoredLine(**as_line(text, row)) for row, text in enumerate(rows) if text]
        self.store(claimed, lines, **options)

    def store(self, claimed, lines, is_by_hand=False):
        result = results.Result(reading=results.Reading(lines, [], 0, is_by_hand))
        results.store(Workspace(self.database, claimed.workspace_id, self.config), claimed, result)

    def read(self, *rows, **options):
        self.finish(self.claim(), *rows, **options)

    def set_pages(self, **columns):
        with self.database.writing() as connection:
            connection.execute(tables.document_pages.update().values(columns))


@pytest.fixture
def reader(app):
    return Reader(app)


def test_files_are_read_and_a_page_that_cannot_be_says_why(reading_user):
    files = {
        "two.pdf": TWO_PAGES,
        "cut.png": BREAD[:300],
        "note.xopp": (CASES / "note.xopp").read_bytes(),
    }
    document = add(reading_user, files).once_read()
    assert document.texts == [*([text] for text in text_of(TWO_PAGES).split("\f")), [], ["HARBOR"]]
    assert [page["fault"] for page in document.pages][1:3] == [
        None,
        "the picture is damaged or cut off",
    ]
    [hit] = search(reading_user, "harbor")
    assert hit["box"] == document.lines[-1]["box"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_line_teaches_once_if_asked_to_and_a_removed_one_is_forgotten(reading_user):
    def taught():
        return [line["text"] for line in reading_user.get("/api/v1/lines").json["lines"]]

    document, example = (
        add(reading_user).once_read(),
        add(reading_user, teaches="false").once_read(),
    )
    example.change_line(0, text="FRESH BREAD", teach=True)
    document.change_line(1, text="AND JAM")
    for text in ("FRESH BRAID", "FRESH BREAD"):
        assert document.change_line(0, text=text, teach=True).json["untaught"] is None
    assert taught() == ["FRESH BREAD"]
    refused = document.change_line(1, text="far too long " * 9, teach=True).json
    assert (refused["confirmed"], "its ink can hold" in refused["untaught"]) == (True, True)
    document.change_line(0, removed=True)
    assert taught() == []


def test_workspaces_take_turns_and_the_page_in_view_comes_first(app, user, reader):
    long = add(user, {f"{n}.png": BREAD for n in range(6)})
    pages = [page["id"] for page in long.pages]
    assert reader.claim().page_id == pages[0]
    [single] = add(app.test_client()).pages
    long.call("PUT", "/place", page=pages[3])
    order = [claimed.page_id for claimed in iter(reader.claim, None)]
    assert order == [single["id"], *pages[3:], *pages[1:3]]


def test_a_silent_readers_page_is_taken_up_and_its_late_result_is_dropped(user, reader):
    document, silent = add(user), reader.claim()
    assert reader.claim() is None
    reader.set_pages(heartbeat=time.time() - queue.SILENT_SECONDS - 1)
    reader.read("in time")
    reader.finish(silent, "too late")
    assert document.texts == [["in time"]]


def test_a_page_that_keeps_crashing_its_reader_fails_and_can_be_tried_again(user, reader):
    document = add(user)
    for claimed in iter(reader.claim, None):
        results.note_crash(Workspace(reader.database, claimed.workspace_id, reader.config), claimed)
    [page] = document.once_read().pages
    assert "stopped the reader" in page["fault"]
    document.call("POST", f"/pages/{page['id']}/reading")
    reader.read("at last")
    assert document.texts == [["at last"]]


def test_a_new_reading_changes_only_lines_that_nobody_has_touched(user, reader):
    document = add(user)
    reader.read("one", "two", "three", "four", "five")
    before = [line["id"] for line in document.lines]
    document.change_line(0, text="confirmed")
    document.call("PATCH", language="fr")
    claimed = reader.claim()
    document.change_line(1, text="typed meanwhile", confirmed=False)
    document.change_line(2, removed=True)
    reader.finish(claimed, "un", "deux", "trois", "quatre", "", "six")
    assert document.texts == [["confirmed", "typed meanwhile", "quatre", "six"]]
    assert document.call("PATCH", f"/lines/{before[3]}", text="on its way", version=0).json["text"]
    assert (document.texts[0][2], len(search(user, "five"))) == ("on its way", 0)


def test_two_lines_that_are_now_read_as_one_both_stay_if_either_was_touched(user, reader):
    document = add(user)
    left, right = as_line("left half", 0), as_line("_ _ right half", 0)
    halves = [
        StoredLine(**left),
        StoredLine(**right | {"text": "right half", "words": right["words"][2:]}),
    ]
    reader.store(reader.claim(), halves)
    document.change_line(0, text="Left half")
    document.call("PATCH", language="fr")
    reader.read("all in one line")
    assert document.texts == [["Left half", "right half"]]


@pytest.mark.parametrize("cause", ["hand", "language", "release"])
def test_a_new_way_of_reading_makes_open_pages_due_once(user, reader, cause):
    document = add(user, {"done.png": BREAD, "open.png": BREAD})
    for text in ("done", "open"):
        reader.read(text)
    document.change_line(0, text="done")
    if cause == "hand":
        user.upload((FIXTURES / "model-2.npz").read_bytes())
    elif cause == "language":
        document.call("PATCH", language="de")
    else:
        reader.set_pages(release="an earlier one")
    for states in (["read", "stale"], ["read", "read"]):
        queue.read_again_by_this_release(reader.database, reader.config)
        assert [page["state"] for page in document.pages] == states
        if claimed := reader.claim():
            reader.finish(claimed, "oven", is_by_hand=True)
    [line] = document.call("GET", f"/pages/{document.pages[1]['id']}").json["lines"]
    assert line["words"][0]["was"] == ("open" if cause == "hand" else None)


def test_a_reading_that_began_in_the_old_language_is_not_stored(user, reader):
    document, begun = add(user), reader.claim()
    document.call("PATCH", language="fr")
    reader.finish(begun, "english")
    assert (document.texts, reader.claim().language) == ([[]], "fr")


def test_a_text_whose_line_is_gone_takes_the_place_of_what_was_only_read_there(user):
    document = store(user, ["one", "two", "three"])
    [page] = document.pages
    document.call("POST", f"/pages/{page['id']}/lines", box=page["lines"][1]["box"], text="typed")
    assert document.texts == [["one", "typed", "three"]]


def test_reading_goes_on_after_its_process_is_killed_and_on_another_server(serve, database_url):
    def pages_read(client):
        told = client.call("GET", f"/api/v1/documents/{added['id']}")[1]
        return [page["lines"] for page in told["pages"] if page["state"] == "read"]

    first = serve("first", database_url=database_url, workers=1, readers=1)
    with Client(first.url) as here:
        added = here.upload("/api/v1/documents", *[BREAD] * 4)[1]
        os.kill(wait_for(lambda: children_of(first.workers[0]))[0], signal.SIGKILL)
        line = wait_for(lambda: pages_read(here))[0][0]["id"]
        here.call("PATCH", f"/api/v1/documents/{added['id']}/lines/{line}", {"text": "corrected"})
        first.kill()
    with Client(serve("second", database_url=database_url, workers=1).url, here.cookie) as there:
        wait_for(lambda: len(pages_read(there)) == 4, 120)
        assert [page[0]["text"] for page in pages_read(there)] == ["corrected"] + 3 * [
            "FRESH BREAD"
        ]
