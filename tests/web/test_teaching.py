import base64

import pytest
from sqlalchemy import func, select

from benchmarks.pictures import render, saved
from glyphmap.workspace import tables
from tests.support import (
    ARROW,
    AWKWARD_LABELS,
    GRID_L,
    HOUSE,
    LETTER_L,
    LETTER_T,
    page_of,
    wobbled,
    written,
)


def test_an_answer_has_the_documented_shape(user):
    answer = user.answer([[[x + 31, y + 20] for x, y in LETTER_L[0]]], alternatives=2)
    assert set(answer) == {"label", "confidence", "unsure", "neuron", "candidates", "crop", "grid"}
    assert (answer["label"], answer["crop"], answer["grid"]) == ("L", [31, 20, 111, 160], GRID_L)
    assert answer["candidates"][0] == {"label": "L", "confidence": answer["confidence"]}
    assert len(answer["candidates"]) == 2


def test_a_dot_a_bar_and_far_ink_are_valid(user):
    far = [[[x - 1e9, y + 1e9] for x, y in LETTER_L[0]]]
    assert [user.reads(ink) for ink in ([[[5, 5]]], [[[0, 0], [90, 0]]], far)] == [".", "-", "L"]


def test_someone_who_only_looks_and_recognises_leaves_no_row(user, database):
    for path in (
        "/",
        "/train",
        "/api/v1/samples",
        "/api/v1/training",
        "/api/v1/export?format=jsonl",
    ):
        assert user.get(path).status_code == 200
    user.reads(LETTER_L)
    assert user.post("/api/v1/training", json={}).status_code == 400
    assert user.delete("/api/v1/samples/1").status_code == 404
    with database.reading() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.workspaces)) == 0


def test_a_corrected_letter_wins_on_the_next_drawing_until_it_is_relabelled_or_deleted(user):
    before = user.answer(wobbled(HOUSE))
    path = f"/api/v1/samples/{user.teach('house', HOUSE)}"
    assert user.reads(wobbled(HOUSE)) == "house"
    assert user.patch(path, json={"label": "home"}).status_code == 200
    assert user.reads(wobbled(HOUSE)) == "home"
    assert user.delete(path).status_code == 204
    assert user.answer(wobbled(HOUSE)) == before


def test_a_starter_letter_can_be_switched_off_and_replaced(user):
    user.put("/api/v1/starter", json={"switched_off": ["L"]})
    assert user.reads(LETTER_L) != "L"
    user.teach("L", HOUSE)
    user.teach("L", ARROW, replace=True)
    user.run()
    assert (user.reads(wobbled(ARROW)), len(user.samples)) == ("L", 1)
    assert user.reads(LETTER_L) != "L"
    user.put("/api/v1/starter", json={"switched_off": []})
    assert user.reads(LETTER_L) == "L"


def test_labels_come_back_as_given_in_nfc_and_page_by_label(user):
    for label in [*AWKWARD_LABELS, "e\u0301"]:
        user.teach(label, LETTER_L)
    assert [sample["label"] for sample in user.samples] == [*AWKWARD_LABELS, "é"]
    first = user.get("/api/v1/samples", query_string={"label": "é", "limit": 1}).json
    second = user.get("/api/v1/samples", query_string={"label": "é", "after": first["next"]}).json
    assert (first["total"], len(second["samples"]), second["next"]) == (2, 1, None)


def test_a_map_taught_on_the_pad_reads_pictures_and_the_reverse(user):
    user.teach("house", HOUSE)
    assert user.upload(saved(render(wobbled(HOUSE))), "recognize").json["label"] == "house"
    user.teach("arrow", None, picture=base64.b64encode(saved(render(ARROW))).decode())
    assert user.upload(saved(render(LETTER_T)), "samples", label="tee").status_code == 201
    assert user.reads(wobbled(ARROW)) == "arrow"
    assert user.upload(saved(render(written("O"))), "recognize", only="digits").json["label"] == "0"


def test_text_is_read_from_strokes_and_from_a_picture(user):
    strokes = page_of("ROOM 205", "OPEN")
    text = user.post("/api/v1/read", json={"strokes": strokes}).json
    assert (
        text["text"] == user.upload(saved(render(strokes)), "read").json["text"] == "ROOM 205\nOPEN"
    )
    assert text["characters"][0]["strokes"] == [0, 1]


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("recognize", "{}", 400, "strokes: field required"),
        ("recognize", '{"strokes": [[]]}', 400, "no ink"),
        ("recognize", '{"strokes": [[[0, NaN]]]}', 400, "finite"),
        ("recognize", '{"strokes": [[[0, 0], [1]]]}', 400, "point 2"),
        ("recognize", '{"strokes": [[[0, 0]]], "only": "greek"}', 400, "unknown label set"),
        ("recognize", '{"strokes": [[[0, 0]]], "alternatives": 0}', 400, "alternatives"),
        ("recognize", "[" * 100_000, 400, "not valid JSON"),
        ("recognize", "[1]", 400, "JSON object"),
        ("recognize", '{"strokes": [[' + "[0,0]," * 20_000 + "[0,0]]]}", 413, "limit is 20,000"),
        ("samples", '{"label": "", "strokes": [[[0, 0]]]}', 400, "1 to 32"),
        ("samples", '{"label": "a\\nb", "strokes": [[[0, 0]]]}', 400, "control"),
        ("samples", '{"label": "A"}', 400, "no ink"),
        ("training", "{}", 400, "nothing to train on"),
        ("training", '{"method": "magic"}', 400, "unknown method"),
        ("import", "{}", 400, 'named "file"'),
        ("nowhere", "{}", 404, "not found"),
        ("map", "{}", 405, "not allowed"),
    ],
    ids=range(17),
)
def test_bad_input_gets_a_json_error_and_changes_nothing(user, path, body, status, cause):
    reply = user.post(f"/api/v1/{path}", data=body, content_type="application/json")
    assert reply.status_code == status
    assert cause in reply.json["error"]["message"]
    assert user.workspace["revision"] == ""


@pytest.mark.parametrize(
    ("limit", "status", "cause"),
    [
        ({"max_samples": 2}, 413, "limit is 2"),
        ({"max_labels": 2}, 413, "limit is 2"),
        ({"max_workspace_bytes": 60}, 413, "a workspace may hold"),
        ({"max_total_bytes": 60}, 507, "all workspaces"),
    ],
)
def test_past_a_limit_writing_is_refused_while_reading_and_deleting_go_on(
    make_app, limit, status, cause
):
    user = make_app(**limit).test_client()
    first, _ = user.teach("a", LETTER_L), user.teach("b", LETTER_L)
    refusal = user.post("/api/v1/samples", json={"label": "c", "strokes": LETTER_L})
    assert refusal.status_code == status
    assert cause in refusal.json["error"]["message"]
    assert user.reads(LETTER_T) == "T"
    user.delete(f"/api/v1/samples/{first}")
    user.teach("c", LETTER_L)
