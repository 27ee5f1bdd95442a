import io
import json
import zipfile

import pytest
from sqlalchemy import func, select

import glyphmap
from benchmarks.server import wait_for
from glyphmap.workspace import admin, hands, tables
from tests.formats.own.test_models import FIXTURES, HAND_ANSWER
from tests.reading.hand.test_learning import ROWS, picture_of
from tests.support import HOUSE, ODD_LINES, UNTAUGHT_LINE, in_odd_hand, line_of

PROBE = in_odd_hand(UNTAUGHT_LINE, 9)


def teach(user, text, strokes=None):
    reply = user.post("/api/v1/lines", json={"text": text, "strokes": strokes or in_odd_hand(text)})
    assert reply.status_code == 201, reply.json
    return reply.json["id"]


def reads(user, strokes=PROBE, **options):
    return user.post("/api/v1/read", json={"strokes": strokes}, **options).json["text"]


def state(user):
    return user.get("/api/v1/hand").json


def lines_of(user, query=""):
    return user.get(f"/api/v1/lines{query}").json


def test_a_hand_is_learned_serves_keys_travels_and_goes_with_its_lines(user, app, database):
    untaught, ids = reads(user), [teach(user, text) for text in ODD_LINES]
    assert (user.get("/api/v1/adaptation").json["state"], reads(user)) == ("idle", untaught)
    assert user.post("/api/v1/adaptation").status_code == 202
    assert user.ending("adaptation")["state"] == "done"
    assert reads(user) == UNTAUGHT_LINE != untaught
    assert (state(user)["new"], state(user)["hand"]["outdated"]) == (0, False)

    key = user.post("/api/v1/keys", json={"scope": "recognize"}).json["key"]
    visitor, headers = app.test_client(), {"Authorization": f"Bearer {key}"}
    assert (reads(visitor, headers=headers), reads(visitor)) == (UNTAUGHT_LINE, untaught)
    for path in ("lines", f"lines/{ids[0]}", "hand", "adaptation", "export?format=model"):
        assert visitor.get(f"/api/v1/{path}", headers=headers).status_code == 403
    assert visitor.get(f"/api/v1/lines/{ids[0]}").status_code == 404

    for kind, texts in (("workspace", ODD_LINES), ("model", ())):
        other, file = app.test_client(), user.get(f"/api/v1/export?format={kind}").data
        for _ in range(2):
            assert other.upload(file).status_code == 200
        assert reads(other) == UNTAUGHT_LINE
        assert tuple(line["text"] for line in lines_of(other)["lines"]) == texts
        assert (state(other)["new"], state(other)["hand"]["imported"]) == (0, kind == "model")

    for in_use, text in ((False, untaught), (True, UNTAUGHT_LINE)):
        user.patch("/api/v1/hand", json={"in_use": in_use})
        assert reads(user) == text

    user.delete(f"/api/v1/lines/{ids.pop()}")
    assert state(user)["hand"]["outdated"]
    for line_id in ids:
        user.delete(f"/api/v1/lines/{line_id}")
    assert (reads(user), state(user)["hand"]) == (untaught, None)
    assert min(row.stored_bytes for row in admin.list_workspaces(database)) == 0


def test_lines_are_listed_in_pages_and_corrected(user, database):
    first, second = (
        teach(user, "one line"),
        teach(user, "not what it says at all", line_of(ROWS[0])),
    )
    page = lines_of(user, "?limit=1")
    assert (page["total"], page["next"]) == (2, first)
    assert page["lines"][0]["strokes"] == in_odd_hand("one line")
    assert lines_of(user, f"?after={first}")["lines"][0]["doubtful"]
    line = user.patch(f"/api/v1/lines/{second}", json={"text": f" {ROWS[0]}\n"}).json
    assert (line["text"], line["doubtful"]) == (ROWS[0], False)
    with database.reading() as connection:
        size = func.length(tables.lines.c.data) + func.length(tables.lines.c.text)
        assert admin.list_workspaces(database)[0].stored_bytes == connection.scalar(
            select(func.sum(size))
        )


def test_a_page_is_cut_into_lines_which_can_be_sent_again(user):
    text = "\n".join([*ROWS, "Zebra 12345 quizzed"])
    reply = user.upload(picture_of(*map(line_of, ROWS)), "lines", text=text).json
    assert (len(reply["ids"]), reply["left_out"]) == (3, ["Zebra 12345 quizzed"])
    line = user.get(f"/api/v1/lines/{reply['id']}").json
    again = user.post("/api/v1/lines", json=line).json["id"]
    assert user.get(f"/api/v1/lines/{again}").json == line | {"id": again}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"text": "ink"}, "there is no ink"),
        ({"text": "ink", "strokes": []}, "there is no ink"),
        ({"strokes": HOUSE}, "text: field required"),
        ({"text": " ", "strokes": HOUSE}, "there is no text"),
        ({"text": "word " * 20, "strokes": HOUSE}, "far more than its ink can hold"),
        ({"text": "ink", "picture": "AAAA"}, "Send any other picture as a file"),
    ],
)
def test_a_line_that_cannot_be_learned_from_is_refused_and_nothing_is_stored(
    user, database, body, cause
):
    reply = user.post("/api/v1/lines", json=body)
    assert (reply.status_code, cause in reply.json["error"]["message"]) == (400, True), reply.json
    assert admin.list_workspaces(database) == []


@pytest.mark.parametrize(
    ("limit", "cause"),
    [({"max_lines": 1}, "GLYPHMAP_MAX_LINES"), ({"max_workspace_bytes": 15_000}, "may hold")],
)
def test_lines_count_towards_the_limits(make_app, limit, cause):
    user = make_app(**limit).test_client()
    teach(user, "on")
    reply = user.post("/api/v1/lines", json={"text": ROWS[0], "strokes": line_of(ROWS[0])})
    assert cause in reply.json["error"]["message"]
    assert lines_of(user)["total"] == 1


def test_an_adaptation_needs_lines_and_changes_nothing_if_it_is_halted(user):
    assert "no lines" in user.post("/api/v1/adaptation", json={}).json["error"]["message"]
    for text in ROWS * 5:
        teach(user, text)
    user.post("/api/v1/adaptation", json={})
    wait_for(lambda: user.get("/api/v1/adaptation").json["progress"])
    assert user.post("/api/v1/adaptation", json={}).status_code == 409
    user.delete("/api/v1/adaptation")
    assert (user.ending("adaptation")["state"], state(user)["hand"]) == ("halted", None)


def test_an_imported_hand_is_replaced_only_on_request(user):
    user.upload((FIXTURES / "model-2.npz").read_bytes())
    teach(user, "a line")
    assert user.post("/api/v1/adaptation", json={}).status_code == 409
    assert reads(user, HAND_ANSWER["strokes"]) == HAND_ANSWER["text"]
    assert user.run("adaptation", replace=True)["state"] == "done"
    assert not state(user)["hand"]["imported"]
    own = user.get("/api/v1/export?format=model").data
    user.upload((FIXTURES / "model-2.npz").read_bytes())
    assert user.upload(own).status_code == 409
    assert user.upload(own, replace_hand="true").status_code == 200
    user.patch("/api/v1/hand", json={"in_use": False})
    assert "Left out the hand" in user.get("/api/v1/export?format=model").headers["Glyphmap-Losses"]


def test_a_hand_from_another_network_reads_on_and_is_due_to_be_learned_anew(user):
    user.upload((FIXTURES / "workspace-3.glyphmap").read_bytes())
    assert reads(user, HAND_ANSWER["strokes"]) == HAND_ANSWER["text"]
    assert state(user)["hand"]["outdated"]


def test_a_damaged_hand_gives_way_to_the_untaught_reader(user, database):
    untaught = reads(user)
    user.upload((FIXTURES / "workspace-3.glyphmap").read_bytes())
    with database.writing() as connection:
        connection.execute(tables.hands.update().values(data=b"PK"))
    hands.opened.cache_clear()
    assert (reads(user), state(user)["hand"]["outdated"]) == (untaught, True)


def test_a_workspace_file_has_version_3_only_for_lines_which_other_formats_say_they_lack(user):
    def version():
        with zipfile.ZipFile(io.BytesIO(user.get("/api/v1/export?format=workspace").data)) as file:
            return json.loads(file.read("workspace.json"))["format_version"]

    user.teach("house", HOUSE)
    assert version() == 1
    teach(user, "a line")
    assert version() == 3
    assert "1 taught line" in user.get("/api/v1/export?format=jsonl").headers["Glyphmap-Losses"]


def test_only_whole_characters_are_marked_as_fit_for_the_map(user):
    strokes = line_of("moon 42", cursive=1, joins=1)
    reply = user.post("/api/v1/read", json={"strokes": strokes, "explain": True}).json
    assert [character["whole"] for character in reply["characters"]] == [False] * 4 + [True] * 2
    assert glyphmap.read(glyphmap.load(), strokes).text == reply["text"] == "moon 42"
