import io

import pytest
from PIL import Image

from benchmarks.server import wait_for
from glyphmap.formats.sets import dat
from glyphmap.recognition.methods import METHODS
from tests.support import ARROW, HOUSE, LETTER_L, LETTER_T, alphabet, wobbled, written


@pytest.mark.parametrize("method", METHODS)
def test_each_method_trains_through_the_form_and_keeps_its_settings(user, method):
    user.teach_all(alphabet("LTX", 2))
    form = {
        "method": method,
        f"{method}.start": "blank",
        f"{method}.seed": "41",
        "receptors.scaled": "on",
    }
    assert user.post("/train", data=form).status_code == 303
    run = user.ending()
    assert (run["state"], run["epoch"], run["error"]) == (
        "done",
        len(run["history"]),
        run["history"][-1],
    )
    assert run["best_error"] <= run["error"]
    answer = user.answer(written("X"), explain=True)
    assert (answer["label"], answer["explain"]["method"]) == ("X", method)
    assert f'value="{method}" checked' in user.get("/train").text
    assert user.get("/train").text.count('value="41"') == 1


def test_a_bad_form_comes_back_with_the_cause_and_what_was_typed(user):
    user.teach("L", LETTER_L)
    reply = user.post("/train", data={"method": "som", "som.epochs": "-3", "som.seed": '"><b>'})
    assert reply.status_code == 400
    assert "seed: input should be a valid integer" in reply.text
    assert 'value="-3"' in reply.text
    assert '"><b>' not in reply.text


def test_the_old_map_answers_during_a_run_and_is_one_step_away_after_a_halt(user):
    user.teach("house", HOUSE)
    user.start_long_training()
    assert user.post("/api/v1/training", json={}).status_code == 409
    assert user.reads(LETTER_L) == "L"
    wait_for(lambda: user.get("/api/v1/training").json["has_preview"])
    user.delete("/api/v1/training")
    assert user.ending()["state"] == "halted"
    assert user.reads(LETTER_L) == "house"
    user.put("/api/v1/model", json={"use": "previous"})
    assert user.reads(LETTER_L) == "L"


def test_a_model_is_kept_for_each_method_with_the_one_last_replaced(user):
    user.teach_all(alphabet("LT", 1))
    for method in ("backprop", "classic", "classic", "classic"):
        user.run(method=method)
    assert [kept["method"] for kept in user.workspace["models"]] == [
        "backprop",
        "classic",
        "classic",
    ]
    user.put("/api/v1/model", json={"use": "backprop"})
    assert user.answer(LETTER_L)["neuron"] is None
    assert user.get("/api/v1/map").status_code == 409


def test_changing_a_sample_that_was_trained_in_marks_the_map_out_of_date(user):
    trained_in = user.teach("house", HOUSE)
    user.run()
    user.delete(f"/api/v1/samples/{user.teach('arrow', ARROW)}")
    assert not user.workspace["model"]["outdated"]
    user.start_long_training()
    user.patch(f"/api/v1/samples/{trained_in}", json={"label": "home"})
    assert user.workspace["model"]["outdated"]
    user.delete("/api/v1/training")
    user.ending()
    assert user.workspace["model"]["outdated"]  # that run had loaded the old label
    user.run()
    assert not user.workspace["model"]["outdated"]


def test_a_sample_dat_can_be_loaded_partly_replaced_trained_and_saved(user):
    assert user.upload(dat.write(alphabet("ALT", 1)).data).json["imported"] == 3
    assert user.run()["options"]["method"] == "classic"
    user.teach("A", ARROW, replace=True)
    assert 'value="classic" checked' in user.get("/train").text
    user.run(method="classic")
    assert [user.reads(ink) for ink in (wobbled(ARROW), LETTER_L)] == ["A", "L"]
    assert [line[0] for line in user.get("/api/v1/export?format=dat").text.split()] == [
        "L",
        "T",
        "A",
    ]
    assert "Left out 2 bare" in user.run(method="som")["message"]


def test_runs_queue_and_are_bounded_in_number_and_time(make_app):
    app = make_app(max_running=1, max_queued=1, max_run_seconds=4)
    first, second, third = users = [app.test_client() for _ in range(3)]
    for user in users:
        user.teach("house", HOUSE)
    first.start_long_training()
    assert second.post("/api/v1/training", json={"method": "classic"}).json["state"] == "queued"
    assert third.post("/api/v1/training", json={}).status_code == 503
    assert "limit of 4 seconds" in first.ending()["message"]
    assert second.ending()["state"] == "done"


def test_a_lattice_past_the_limit_is_refused_at_once(user):
    user.teach("house", HOUSE)
    refusal = user.post("/api/v1/training", json={"neurons": 9000})
    assert refusal.status_code == 413
    assert "4,096: the starter leaves room for 2,480 more" in refusal.json["error"]["message"]


def test_the_map_lists_each_neurons_label_grid_and_samples(user):
    ids = user.teach_all(alphabet("LT"))
    user.run(start="blank")
    lattice = user.get("/api/v1/map").json
    winner = lattice["neurons"][user.answer(written("L"))["neuron"]]
    assert len(lattice["neurons"]) == lattice["rows"] * lattice["columns"]
    assert (winner["label"], len(winner["grid"]), ids[0] in winner["samples"]) == ("L", 7, True)
    assert lattice["quantisation_error"] > 0
    pictures = {
        user.get(f"/api/v1/map.png?width=400&view={view}").data
        for view in ("patterns", "u-matrix", "hits")
    }
    assert [Image.open(io.BytesIO(data)).width for data in pictures] == [400] * 3


def test_validation_scores_each_label_and_leaves_the_map_alone(user):
    user.teach("house", HOUSE)
    assert "too few samples" in user.post("/api/v1/validation", json={}).json["error"]["message"]
    user.teach_all(alphabet("LT"))
    result = user.run("validation", start="blank")["result"]
    assert (result["total"], result["accuracy"], result["draw_more"]) == (6, 1, ["house"])
    assert user.workspace["models"] == []


def test_a_comparison_tries_every_method_and_lets_them_all_read(user):
    user.teach_all(alphabet("LTX"))
    trials = user.run("comparison")["trials"]
    assert [(trial["method"], trial["total"]) for trial in trials] == [
        (name, 3) for name in METHODS
    ]
    answers = user.post("/api/v1/comparison/recognize", json={"strokes": LETTER_T}).json["answers"]
    assert [answer["label"] for answer in answers] == ["T"] * 6
    assert user.workspace["models"] == []
