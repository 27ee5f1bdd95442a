"""Several stores on one host, invitations, and what an operator's surroundings bring."""

import mimetypes

import pytest
from click.testing import CliRunner

from glyphmap.cli import main
from glyphmap.config import Config
from tests.support import HOUSE, LETTER_L


def command(*words, **environment):
    return CliRunner(env=environment).invoke(main, list(map(str, words)))


def test_two_stores_on_one_host_keep_their_own_cookies(make_app, tmp_path):
    one, other = make_app(), make_app(database_url=f"sqlite:///{tmp_path}/other")
    browser = one.test_client()
    browser.teach("house", HOUSE)
    browser.application = other
    browser.teach("corner", LETTER_L)
    browser.application = one
    assert [sample["label"] for sample in browser.samples] == ["house"]


def test_the_first_releases_cookie_still_opens_its_workspace_and_can_be_left(
    user, make_app, tmp_path
):
    user.teach("house", HOUSE)
    app, old = user.application, user.get_cookie(user.cookie_name).value
    browser = app.test_client()
    browser.set_cookie("glyphmap", old)
    browser.application = make_app(database_url=f"sqlite:///{tmp_path}/other")
    browser.teach("corner", LETTER_L)
    browser.delete("/api/v1/session")
    browser.application = app
    assert browser.reads(HOUSE) == "house"
    browser.get("/")
    assert browser.get_cookie(browser.cookie_name)
    browser.delete("/api/v1/session")
    assert browser.samples == []


def test_an_operator_can_issue_a_key_to_a_locked_out_owner(user, app, database_url):
    user.teach("house", HOUSE)
    store = {"GLYPHMAP_DATABASE_URL": database_url}
    workspace = command("workspaces", "list", **store).stdout.split()[0]
    key = command("workspaces", "key", workspace, **store).stdout.strip()
    owner = app.test_client()
    owner.post("/api/v1/session", json={"key": key})
    assert owner.reads(HOUSE) == "house"
    assert "no workspace 'nobody'" in command("workspaces", "key", "nobody", **store).stderr


def test_only_the_invited_can_make_a_workspace(make_app, database_url):
    earlier = make_app().test_client()
    earlier.teach("house", HOUSE)
    earlier.application = app = make_app(invite_only=True)
    earlier.teach("corner", LETTER_L)
    visitor = app.test_client()
    assert visitor.get("/").status_code == 200
    for refusal in (
        visitor.post("/api/v1/samples", json={"label": "house", "strokes": HOUSE}),
        visitor.post("/api/v1/keys", json={"scope": "full"}),
        visitor.post("/train", data={"method": "classic"}),
        visitor.upload(b"{}", "imports"),
    ):
        assert (refusal.status_code, "only invited" in refusal.text) == (403, True)
    assert visitor.reads(LETTER_L) == "L"
    assert ["Only invited" in one.get("/teach").text for one in (visitor, earlier)] == [True, False]
    invited = command("workspaces", "invite", "--count", 2, GLYPHMAP_DATABASE_URL=database_url)
    keys, ids = zip(*map(str.split, invited.stdout.splitlines()), strict=True)
    assert ids[0] in command("workspaces", "list", GLYPHMAP_DATABASE_URL=database_url).stdout
    visitor.post("/api/v1/session", json={"key": keys[0]})
    visitor.teach("house", HOUSE)
    visitor.post("/api/v1/session", json={"key": keys[1]})
    assert visitor.samples == []


@pytest.mark.parametrize(
    "words", ["workspaces remove --unused-days 1", "workspaces list", "backup --out b", "restore b"]
)
def test_a_folder_and_a_database_url_together_are_refused(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("backup", "--out", "b", GLYPHMAP_DATABASE_URL=f"sqlite:///{tmp_path}/x")
    result = command(
        *words.split(), "--data", tmp_path, GLYPHMAP_DATABASE_URL=f"sqlite:///{tmp_path}/x"
    )
    assert (result.exit_code, "name two stores" in result.stderr) == (1, True)


def test_serve_keeps_the_url_and_warns(tmp_path):
    url = f"sqlite:///{tmp_path}/no/such/folder"
    result = command("serve", "--data", tmp_path, GLYPHMAP_DATABASE_URL=url)
    assert "--data is not used" in result.stderr
    assert "cannot be used" in result.stderr


def test_removing_names_the_store(database, database_url):
    result = command("workspaces", "remove", "--unused-days", 1, GLYPHMAP_DATABASE_URL=database_url)
    assert result.stderr == f"Removed 0 workspaces from {database.name}.\n"
    assert database_url.rpartition("/")[2] in database.name


def test_the_port_that_kubernetes_sets_is_ignored(monkeypatch):
    monkeypatch.setenv("GLYPHMAP_PORT", "tcp://10.0.0.7:80")
    assert (Config.load().port, Config.load(port=9000).port) == (8000, 9000)


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(make_app):
    mimetypes.add_type("text/plain", ".js")
    with make_app().test_client().get("/static/js/shared/api.js") as reply:
        assert reply.mimetype == "text/javascript"


def test_a_refused_restore_leaves_no_store_behind(tmp_path):
    assert "no such file" in command("restore", tmp_path / "typo", "--data", tmp_path).stderr
    assert list(tmp_path.iterdir()) == []
