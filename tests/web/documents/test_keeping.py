import io
import time

import pytest
from PIL import Image

from glyphmap.workspace import tables
from glyphmap.workspace.documents import disposal
from glyphmap.workspace.documents.pages import ROOM_FOR_PAGE
from tests.formats.output import pdfs
from tests.support import CASES, HOUSE
from tests.web.documents.making import (
    BREAD,
    TWO_PAGES,
    Document,
    add,
    listed,
    rows_left,
    search,
    send,
    store,
)


def names(document):
    return [(page["name"], page["number"]) for page in document.pages]


def test_documents_are_named_listed_added_to_reordered_and_given_in_parts(user):
    first, second = add(user), add(user, {"two.pdf": TWO_PAGES}, name=" <b>Łódź ", language="pl")
    told = user.get("/api/v1/documents").json["documents"]
    assert [(one["name"], one["language"], one["state"]) for one in told] == [
        ("<b>Łódź", "pl", "reading"),
        ("bread", "en", "reading"),
    ]
    added = send(user, {"two.pdf": TWO_PAGES}, f"documents/{first.id}/pages").json["pages"]
    first.call("PATCH", f"/pages/{added[1]}", position=0)
    assert names(first) == [("two.pdf", 1), ("bread.png", 0), ("two.pdf", 0)]
    first.call("PATCH", f"/pages/{added[1]}", position=99)
    part = first.call("GET", "?limit=2").json
    rest = first.call("GET", f"?after={part['next']}").json
    assert ([page["id"] for page in rest["pages"]], rest["next"]) == ([added[1]], None)
    assert first.call("PATCH", name="Recipes").json["name"] == "Recipes"
    first.call("PUT", "/place", page=added[0])
    assert [one.id for one in listed(user)] == [first.id, second.id]


def test_deleting_leaves_no_page_file_line_or_charge_behind(user, database):
    kept, gone = store(user, ["kept words"]), store(user, ["secret words"], ["more"], name="Gone")
    assert gone.call("DELETE").status_code == 204
    assert (gone.call("GET").status_code, len(search(user, "words"))) == (404, 1)
    if database.is_sqlite:
        with database.reading() as connection:
            index = connection.exec_driver_sql("SELECT block FROM search_index_data").scalars()
            assert b"secret" not in b"".join(index)
    kept.call("DELETE", f"/pages/{kept.pages[0]['id']}")
    assert rows_left(database) == (1, 0)
    store(user, ["again"], name="Another")
    user.delete("/api/v1/workspace")
    assert rows_left(database) == (0, 0)


def test_a_discarded_page_can_be_put_back_until_it_is_swept_up(app, user, database):
    document = store(user, ["one"], ["two"], ["three"])
    path = f"/pages/{document.pages[1]['id']}"
    document.call("PATCH", path, discarded=True)
    assert (document.texts, search(user, "two")) == ([["one"], ["three"]], [])
    assert search(user, "three")[0]["position"] == 1
    document.call("PATCH", path, discarded=False)
    assert document.texts == [["one"], ["two"], ["three"]]
    document.call("PATCH", path, discarded=True)
    with database.writing() as connection:
        pages = tables.document_pages
        connection.execute(pages.update().values(discarded_at=pages.c.discarded_at - 61))
    disposal.sweep(database, app.extensions["glyphmap"].config)
    assert document.call("PATCH", path, discarded=False).status_code == 404
    assert rows_left(database)[1] == 2 * (len(BREAD) + ROOM_FOR_PAGE)


def test_an_upload_that_a_killed_server_left_half_stored_is_unseen_and_swept_up(
    app, user, database
):
    store(user, ["half"])
    for age, is_left in ((0, True), (301, False)):
        with database.writing() as connection:
            connection.execute(tables.documents.update().values(hidden_at=time.time() - age))
        disposal.sweep(database, app.extensions["glyphmap"].config)
        assert (listed(user), search(user, "half"), any(rows_left(database))) == ([], [], is_left)


@pytest.mark.parametrize(
    ("setting", "status"), [("max_document_bytes", 413), ("max_total_bytes", 507)]
)
def test_a_full_workspace_refuses_clearly_and_can_still_be_corrected(make_app, setting, status):
    user = make_app(readers=0, **{setting: 2 * (ROOM_FOR_PAGE + len(BREAD))}).test_client()
    document = store(user, ["one"])
    refusal = send(user, {"a.png": BREAD, "b.png": BREAD}, f"documents/{document.id}/pages")
    assert (refusal.status_code, document.texts) == (status, [["one"]])
    assert setting.upper() in refusal.json["error"]["message"]
    other = add(user)
    assert document.change_line(0, text="one, corrected").status_code == 200
    assert send(user, {"a.png": BREAD}).status_code == status
    taught = user.post("/api/v1/samples", json={"label": "house", "strokes": HOUSE})
    assert taught.status_code == (507 if setting == "max_total_bytes" else 201)
    other.call("DELETE")
    add(user)


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("files", "fields", "cause"),
    [
        ({"a.png": BREAD, "bad.txt": b"only text"}, {}, "bad.txt: this is not a picture"),
        ({"cut.pdf": TWO_PAGES[:200]}, {}, "cut.pdf: the PDF is damaged"),
        ({"empty.png": b""}, {}, "empty.png: the file is empty"),
        ({"big.png": BREAD + bytes(100_000)}, {}, "big.png: the file is past the limit of 0.1 MB"),
        ({"a.png": BREAD}, {"language": "xx"}, "unknown language"),
        ({"a.png": BREAD}, {"name": "a\0b"}, "U+0000"),
        ({"a.png": BREAD}, {"name": "  "}, "blank"),
    ],
)
def test_a_bad_upload_names_its_cause_and_stores_nothing(make_app, files, fields, cause):
    app = make_app(readers=0, max_picture_bytes=100_000)
    assert cause in send(app.test_client(), files, **fields).json["error"]["message"]
    assert rows_left(app.extensions["glyphmap"].database) == (0, 0)


def test_only_the_cookie_or_a_full_key_reaches_a_document(app, user):
    document = store(user, ["private"])
    [page] = document.pages
    line, page = f"/lines/{page['lines'][0]['id']}", f"/pages/{page['id']}"
    asks = [
        ("GET", path) for path in ("", "/outline", "/export", page, f"{page}/picture.jpg", line)
    ]
    asks += [(method, path) for method in ("PATCH", "DELETE") for path in ("", page, line)]

    def statuses(client, document_id=document.id, asks=asks):
        theirs = Document(client, document_id)
        return {theirs.call(method, path, text="x").status_code for method, path in asks}

    def holder_of(scope):
        key = user.post("/api/v1/keys", json={"scope": scope, "labels": ["x"]}).json["key"]
        client = app.test_client()
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {key}"
        return client

    stranger = app.test_client()
    own = store(stranger, ["other"])
    assert statuses(stranger) == {404}
    assert statuses(stranger, own.id, [ask for ask in asks if ask[1].count("/") > 1]) == {404}
    assert search(stranger, "private") == []
    for client in map(holder_of, ("recognize", "contribute")):
        assert statuses(client) | {client.get("/api/v1/search?q=private").status_code} == {403}
    assert Document(holder_of("full"), document.id).texts == [["private"]]


def test_an_uninvited_visitor_can_store_nothing(make_app):
    assert send(make_app(invite_only=True).test_client(), {"a.png": BREAD}).status_code == 403


def test_a_correction_confirms_and_never_overwrites_one_that_was_not_seen(user):
    document = store(user, ["one", "two"])
    revision = user.workspace["revision"]
    first = document.change_line(0, text=" cre\u0300me\n brûlée ", version=0).json
    assert (first["text"], first["confirmed"], first["version"]) == ("crème brûlée", True, 1)
    assert document.change_line(0, text="crème brûlée", version=0).json["version"] == 1
    assert document.change_line(0, text="another", version=0).status_code == 409
    assert document.change_line(0, removed=True, version=0).status_code == 409
    assert document.change_line(1, text="still typ ", confirmed=False).json["confirmed"] is False
    assert [document.change_line(1, **bad).status_code for bad in ({}, {"text": "\0"})] == [400] * 2
    assert document.texts == [["crème brûlée", "still typ "]]
    assert user.workspace["revision"] == revision  # so no worker has to load its model again


def test_an_outline_tells_only_of_pages_that_have_changed(user):
    document = store(user, ["one"], ["two|too three"])
    first = document.call("GET", "/outline").json
    assert [page["tallies"]["doubtful"] for page in first["pages"]] == [0, 1]
    document.change_line(1, text="too three")
    later = document.call("GET", f"/outline?since={first['revision']}").json
    [changed] = later["pages"]
    assert (changed["id"], later["order"]) == (first["order"][1], first["order"])
    assert changed["tallies"] == {"lines": 1, "confirmed": 1, "doubtful": 0, "changed": 0}


def test_exports_have_the_corrections_in_the_documents_order(user):
    document = store(user, ["one two", "gone"], ["three"])
    document.change_line(0, text="<one> & 2")
    document.change_line(1, removed=True)
    document.call("PATCH", f"/pages/{document.pages[1]['id']}", position=0)
    send(user, {"later.png": BREAD}, f"documents/{document.id}/pages")
    assert document.export("text") == b"three\n\f\n<one> & 2\n"
    words = [[text for text, _ in page] for page in pdfs.by_pdfium(document.export("pdf"))]
    assert words == [["three"], ["<one>", "&", "2"]]
    with document.call("GET", "/export?format=hocr") as reply:
        assert (reply.text.count('"ocr_page"'), "&lt;one&gt;" in reply.text) == (2, True)
        assert "1 page still to be read" in reply.headers["Glyphmap-Losses"]
        assert reply.headers["Content-Disposition"] == "attachment; filename=Letters.hocr"
    assert add(user).call("GET", "/export").status_code == 409


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize("name", ["two-pages.pdf", "note.xopp", "bare-strokes.json"])
def test_a_page_can_be_seen_before_it_has_been_read(user, name):
    document = add(user, {name: (CASES / name).read_bytes()})
    thumbnail = document.call("GET", f"/pages/{document.pages[0]['id']}/thumbnail.jpg").data
    darkest, lightest = Image.open(io.BytesIO(thumbnail)).convert("L").getextrema()
    assert darkest < 230 < lightest
