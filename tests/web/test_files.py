import io
import json

import pytest

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap.formats.own import jsonl
from glyphmap.recognition.archive import pack
from tests.formats.own.test_models import ANSWERS, FIXTURES
from tests.support import ARROW, HOUSE, LETTER_L, alphabet, font, wobbled

PROBES = [wobbled(HOUSE), wobbled(ARROW), LETTER_L]


def export(user, file_format):
    return user.get(f"/api/v1/export?format={file_format}").data


def test_importing_the_same_file_twice_adds_nothing(user):
    data = jsonl.write(alphabet() + alphabet("A", 1)).data
    assert [user.upload(data).json["imported"] for _ in range(2)] == [16, 0]
    assert user.workspace["model"]["outdated"]


def test_an_import_is_all_or_nothing(make_app):
    user, data = make_app(max_labels=4).test_client(), jsonl.write(alphabet()).data
    broken = user.upload(data + b'{"label": "B"}', name="hand.jsonl")
    assert broken.json["error"]["message"].startswith("hand.jsonl, line 16: there is no ink")
    assert user.upload(data).status_code == 413
    assert user.samples == []


@pytest.mark.parametrize("trained", [True, False])
@pytest.mark.parametrize("file_format", ["workspace", "model"])
def test_an_export_gives_the_same_answers_on_another_server(
    user, make_app, tmp_path, file_format, trained
):
    user.teach("house", HOUSE)
    if trained:
        user.run(seed=5)
    user.teach("arrow", ARROW)
    user.put("/api/v1/starter", json={"switched_off": ["L"]})
    other = make_app(database_url=f"sqlite:///{tmp_path}/other").test_client()
    for _ in range(2):
        assert other.upload(export(user, file_format)).status_code == 200
        assert [other.answer(ink) for ink in PROBES] == [user.answer(ink) for ink in PROBES]
    (tmp_path / "file").write_bytes(export(user, file_format))
    assert [glyphmap.load(tmp_path / "file").recognize(ink).label for ink in PROBES] == [
        user.reads(ink) for ink in PROBES
    ]
    if file_format == "workspace":
        for key in ("labels", "model", "switched_off", "training_settings"):
            assert other.workspace[key] == user.workspace[key]


def test_the_workspace_file_of_version_1_imports_whole(user):
    report = user.upload((FIXTURES / "workspace-1.glyphmap").read_bytes()).json
    assert (report["imported"], len(user.workspace["models"])) == (9, 6)
    assert [user.reads(ink) for ink in ANSWERS["drawings"]] == [
        label for label, *_ in ANSWERS["workspace"]
    ]


def test_the_server_trains_the_same_weights_as_the_library(user):
    user.teach_all(alphabet())
    user.run(start="blank", seed=3)
    assert export(user, "model") == pack(glyphmap.train(alphabet(), seed=3))


def test_a_lossy_export_says_so_in_a_header(user):
    user.teach("猫猫", HOUSE)
    losses = user.get("/api/v1/export?format=dat").headers["Glyphmap-Losses"]
    assert losses.isascii()
    assert "猫猫" in json.loads(losses)[0]


def test_a_folder_of_pictures_is_labelled_by_its_folders(user):
    files = {
        "set/house/1.png": saved(render(HOUSE)),
        "set/arrow/1.png": saved(render(ARROW)),
        "set/.DS_Store": b"\0",
    }
    user.post(
        "/api/v1/import", data={"file": [(io.BytesIO(data), name) for name, data in files.items()]}
    )
    assert [user.reads(ink) for ink in PROBES] == ["house", "arrow", "L"]


def test_an_uploaded_font_trains_a_method(user):
    report = user.upload(font().read_bytes(), name="face.ttf", only="upper", labels="猫").json
    assert (report["imported"], report["notes"]) == (26, ["face.ttf lacks 猫."])
    user.run(method="receptors")
    assert user.reads(LETTER_L) == "L"
