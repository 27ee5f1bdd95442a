import json

import pytest
from click.testing import CliRunner

from glyphmap.cli import main
from glyphmap.formats.shared.bundles import unzipped
from glyphmap.limits import DEFAULT_LIMITS
from tests.formats.own.test_models import FIXTURES
from tests.support import HOUSE, line_of

INK = {"strokes": line_of("ask Zoë now")}


def amend(user, **change):
    return user.patch("/api/v1/vocabulary", json=change)


def words_of(user):
    return user.get("/api/v1/vocabulary").json["words"]


def test_a_workspaces_words_count_for_its_cookie_and_its_keys_until_removed(user, app):
    def text(client=user, headers=None, **more):
        return client.post("/api/v1/read", json=INK | more, headers=headers).json["text"]

    assert amend(user, add=["Zoe\u0308 Okafor"]).json == {"words": ["Okafor", "Zoë"]}
    key = user.post("/api/v1/keys", json={"scope": "recognize"}).json["key"]
    stranger, bearer = app.test_client(), {"Authorization": f"Bearer {key}"}
    assert text() == text(vocabulary=["Anna"]) == text(stranger, bearer) == "ask Zoë now"
    assert "ë" not in text(stranger)
    assert stranger.get("/api/v1/vocabulary", headers=bearer).status_code == 403
    assert amend(user, remove=["Zoë"]).json == {"words": ["Okafor"]}
    assert "ë" not in text()


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [([f"w{n}" for n in range(10_000)], 413, "10,000 words"), (["a\0"], 400, "control character")],
)
def test_words_that_cannot_be_kept_are_refused_and_change_nothing(user, words, status, cause):
    amend(user, add=["Zoë"])
    refusal = amend(user, add=words)
    assert (refusal.status_code, cause in refusal.json["error"]["message"]) == (status, True)
    assert words_of(user) == ["Zoë"]


def test_the_words_travel_in_an_export_and_join_those_there(user, app, tmp_path):
    def exported():
        data = user.get("/api/v1/export?format=workspace").data
        return data, json.loads(unzipped(data, DEFAULT_LIMITS)["workspace.json"])["format_version"]

    user.teach("house", HOUSE)
    assert exported()[1] == 1
    amend(user, add=["Zoë"])
    data, version = exported()
    other = app.test_client()
    amend(other, add=["Anna"])
    other.upload(data)
    assert (version, words_of(other)) == (2, ["Anna", "Zoë"])
    (tmp_path / "mine").write_bytes(data)
    words = ["read", "-", "--model", str(tmp_path / "mine")]
    assert CliRunner().invoke(main, words, json.dumps(INK)).stdout == "ask Zoë now\n"


def test_the_workspace_file_of_version_2_imports_whole(user):
    assert user.upload((FIXTURES / "workspace-2.glyphmap").read_bytes()).json["imported"] == 8
    assert (user.reads(HOUSE), user.workspace["model"]["method"]) == ("house", "classic")
    assert words_of(user) == ["Glyphmap", "Zoë"]
