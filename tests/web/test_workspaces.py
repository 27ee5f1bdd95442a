"""Several named workspaces in one browser."""

import time

import pytest
from itsdangerous import TimestampSigner

from glyphmap.web.holdings import MOST_HELD
from tests.support import GESTURES, HOUSE, LETTER_L, LETTER_T, sample
from tests.web.test_access import bearer, make_key


def make(user, name, **more):
    reply = user.post("/api/v1/workspaces", json={"name": name, **more})
    assert reply.status_code == 201, reply.json
    return reply.json["id"]


def held(user, field="name"):
    return [one[field] for one in user.get("/api/v1/workspaces").json["workspaces"]]


def labels(user, **options):
    return [one["label"] for one in user.get("/api/v1/samples", **options).json["samples"]]


def test_workspaces_are_made_switched_renamed_and_deleted(user):
    user.teach("house", HOUSE)
    make(user, " Greek ")
    user.teach("Γ", LETTER_L)
    first, second = held(user, "id")
    assert (held(user), labels(user)) == (["My workspace", "Greek"], ["Γ"])
    assert user.put("/api/v1/session", json={"workspace": first}).status_code == 204
    assert user.patch("/api/v1/workspace", json={"name": "<Home>"}).json["name"] == "<Home>"
    assert (held(user), labels(user)) == (["<Home>", "Greek"], ["house"])
    user.delete("/api/v1/workspace")
    assert (held(user, "id"), labels(user)) == ([second], ["Γ"])


def test_a_tab_keeps_to_its_workspace_and_nobody_can_name_anothers(app, user):
    user.teach("house", HOUSE)
    tab = {"Glyphmap-Workspace": held(user, "id")[0]}
    make(user, "other")
    user.post("/api/v1/samples", json={"label": "L", "strokes": LETTER_L}, headers=tab)
    assert (labels(user, headers=tab), labels(user)) == (["house", "L"], [])
    stranger = app.test_client()
    assert labels(stranger, headers=tab) == []
    stranger.get("/")
    assert stranger.get("/api/v1/samples", headers=tab).status_code == 404
    switch = {"workspace": tab["Glyphmap-Workspace"]}
    assert stranger.put("/api/v1/session", json=switch).status_code == 404


def test_a_key_adds_to_the_list_and_its_revoking_removes_only_that(app, user):
    make(user, "shared")
    key, guest = make_key(user, "full"), app.test_client()
    guest.teach("own", HOUSE)
    for _ in range(2):
        guest.post("/api/v1/session", json=key)
    assert held(guest) == ["My workspace", "shared"]
    assert guest.get("/api/v1/workspaces", headers=bearer(key)).status_code == 403
    user.delete(f"/api/v1/keys/{key['id']}")
    assert guest.get("/api/v1/samples").status_code == 401
    assert (held(guest), labels(guest)) == (["My workspace"], ["own"])
    guest.delete("/api/v1/session")
    assert held(guest) == []


@pytest.mark.parametrize(
    ("settings", "status"), [({"invite_only": True}, 403), ({"rate_workspaces": "1/hour"}, 429)]
)
def test_invitations_and_rates_hold_for_new_workspaces(make_app, settings, status):
    user = make_app(**settings).test_client()
    replies = [user.post("/api/v1/workspaces", json={"name": "x"}) for _ in range(2)]
    assert replies[1].status_code == status


def test_a_slow_page_does_not_drop_a_workspace_that_another_tab_has_just_made(app, user):
    make(user, "First")
    slow_tab = app.test_client()
    slow_tab.set_cookie(user.cookie_name, user.get_cookie(user.cookie_name).value)
    make(user, "Second")
    slow_page = slow_tab.get("/")
    assert slow_page.status_code == 200
    if "Set-Cookie" in slow_page.headers:  # it arrives last
        user.set_cookie(user.cookie_name, slow_tab.get_cookie(user.cookie_name).value)
    held = user.get("/api/v1/workspaces").json["workspaces"]
    assert [one["name"] for one in held] == ["First", "Second"]


def test_a_page_renews_a_cookie_that_is_a_month_old(user, monkeypatch):
    with monkeypatch.context() as earlier:
        then = int(time.time()) - 31 * 86_400
        earlier.setattr(TimestampSigner, "get_timestamp", lambda _: then)
        make(user, "First")
    assert ["Set-Cookie" in user.get("/").headers for _ in range(2)] == [True, False]
    assert user.workspace["name"] == "First"


def test_a_full_cookie_still_fits_a_browser(user):
    for number in range(MOST_HELD):
        make(user, f"{number}")
    assert len(user.get_cookie(user.cookie_name).value) < 3000
    assert user.post("/api/v1/workspaces", json={"name": "x"}).status_code == 413


def test_a_blank_workspace_answers_only_with_its_own_labels_wherever_it_goes(app, user):
    make(user, 'Größe/"x"', start="blank")
    assert "teach it a drawing" in user.answer(HOUSE)["error"]["message"]
    for label in (None, "house"):
        if label:
            user.teach(label, HOUSE)
        for path in ("workspace", "map", "map/atlas", "export?format=workspace"):
            assert user.get(f"/api/v1/{path}").status_code == 200, path
        assert user.get("/api/v1/map.png").status_code == (200 if label else 409)
    assert user.reads(LETTER_T) == "house"
    for file_format in ("model", "workspace"):
        export, other = user.get(f"/api/v1/export?format={file_format}"), app.test_client()
        other.upload(export.data)
        assert other.workspace["model"]["labels"] == ["house"]
    assert "Gr%C3%B6%C3%9Fe-x.glyphmap" in export.headers["Content-Disposition"]
    assert held(other) == ['Größe/"x"']
    user.run()
    assert user.workspace["model"]["labels"] == ["house"]


def test_a_gesture_gets_its_direction_when_its_opposite_is_taught_after_training(app, user):
    taught, tested = GESTURES
    user.teach_all(one for one in taught if one.label != "left")
    user.run()
    user.teach_all(one for one in taught if one.label == "left")
    other = app.test_client()
    other.upload(user.get("/api/v1/export?format=model").data)
    for client in (user, other):
        assert [client.reads(s.glyph.to_lists()) for s in tested] == [s.label for s in tested]
    assert user.get("/api/v1/suspects").json["samples"] == []
    explained = user.answer(tested[0].glyph.to_lists(), explain=True)["explain"]
    assert "travel" in explained
    assert {way["label"] for way in explained["ways"]} == {"left", "right"}


def test_a_label_is_renamed_or_merged_in_one_step_even_in_a_trained_map(user):
    user.teach_all([sample("hut", HOUSE), sample("corner", LETTER_L)])
    user.run(start="blank")
    assert user.patch("/api/v1/samples?label=hut", json={"label": "house"}).status_code == 204
    assert (user.reads(HOUSE), user.workspace["model"]["outdated"]) == ("house", False)
    user.patch("/api/v1/samples?label=corner", json={"label": "house"})
    assert (labels(user), user.reads(LETTER_L)) == (["house", "house"], "house")
    assert user.patch("/api/v1/samples?label=corner", json={"label": "x"}).status_code == 404
