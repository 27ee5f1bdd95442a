"""A link by which many people add samples, and can do nothing else."""

import pytest

from tests.support import HOUSE, LETTER_L, LETTER_T, wobbled
from tests.web.test_access import SECRET_LABEL, bearer, call_everything

SHAPES = {"mine": HOUSE, "L": LETTER_L, "T": LETTER_T}


def make_link(user, **more):
    made = user.post("/api/v1/keys", json={"scope": "contribute", "labels": list(SHAPES), **more})
    assert made.status_code == 201
    return made.json


def contribute(app, link, label="L", strokes=LETTER_L, **more):
    body = {"label": label, "strokes": strokes, **more}
    return app.test_client().post("/api/v1/samples", json=body, headers=bearer(link))


def test_a_contributor_is_refused_everything_else(app, user):
    sample_id, link = user.teach(SECRET_LABEL, LETTER_T), make_link(user)
    allowed = {
        ("POST", "/samples"): 201,
        ("POST", "/recognize"): 200,
        ("GET", "/contribution"): 200,
    }
    for endpoint, reply in call_everything(app.test_client(), sample_id, headers=bearer(link)):
        assert reply.status_code == allowed.get((endpoint.method, endpoint.path), 403), endpoint
        assert "Set-Cookie" not in reply.headers
    assert contribute(app, link, "other").status_code == 403
    assert contribute(app, link, replace=True).status_code == 403
    assert app.test_client().post("/api/v1/session", json=link).status_code == 403
    assert [one["label"] for one in user.samples] == [SECRET_LABEL, "mine"]


def test_only_its_own_receipt_takes_a_sample_back(app, user):
    link = make_link(user)
    one, other = (contribute(app, link).json for _ in range(2))
    for receipt, status in ((other["receipt"], 403), ("", 403), (one["receipt"], 204)):
        path = f"/api/v1/samples/{one['id']}?receipt={receipt}"
        assert app.test_client().delete(path, headers=bearer(link)).status_code == status
    assert user.samples == [{"id": other["id"], "label": "L", "strokes": LETTER_L}]


@pytest.mark.parametrize(
    ("settings", "options"),
    [({}, {"limit": 2}), ({"max_samples": 5}, {}), ({"max_workspace_bytes": 120}, {})],
)
def test_contributors_cannot_fill_the_workspace(make_app, settings, options):
    app = make_app(**settings)
    link = make_link(user := app.test_client(), **options)
    assert [contribute(app, link).status_code for _ in range(3)] == [201, 201, 413]
    user.teach("L", LETTER_L)


def test_a_link_needs_labels_and_ends_when_it_is_closed(app, user):
    assert user.post("/api/v1/keys", json={"scope": "contribute"}).status_code == 400
    link = make_link(user)
    contribute(app, link)
    user.delete(f"/api/v1/keys/{link['id']}")
    assert (contribute(app, link).status_code, len(user.samples)) == (401, 1)


def test_authors_are_listed_tested_on_the_others_exported_and_removed(app, user):
    link = make_link(user)
    for kind in ("validation", "training"):
        assert user.post(f"/api/v1/{kind}", json={"by_author": True}).status_code == 400
    for seed, author in enumerate(("Ada", "Bo", "Cy", "Di")):
        for label, strokes in SHAPES.items():
            contribute(app, link, label, wobbled(strokes, seed), author=author)
    contribute(app, link, "L", HOUSE, author="<Prank>")
    authors = user.run("validation", by_author=True, start="blank")["result"]["authors"]
    assert (authors["<Prank>"]["correct"], authors["Ada"]["total"]) == (0, 3)
    assert authors["Bo"]["correct"] >= 2
    assert user.get("/api/v1/samples?author=Bo").json["total"] == 3
    for file_format in ("jsonl", "workspace"):
        (other := app.test_client()).upload(user.get(f"/api/v1/export?format={file_format}").data)
        assert other.workspace["authors"] == user.workspace["authors"]
    assert user.delete("/api/v1/samples").status_code == 400
    assert user.delete("/api/v1/samples?author=<Prank>").status_code == 204
    assert [one["author"] for one in user.workspace["authors"]] == ["Ada", "Bo", "Cy", "Di"]
