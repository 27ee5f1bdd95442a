import base64

import numpy as np
import pytest

import glyphmap
from glyphmap.recognition.portraits import Gallery
from tests.support import ARROW, HOUSE, alphabet, sample, written


def atlas(user, **query):
    return user.get("/api/v1/map/atlas", query_string=query).json


def test_a_lesson_leaves_the_edition_and_comes_by_itself(user):
    whole = atlas(user)
    user.teach("house", HOUSE)
    part = atlas(user, first=len(whole["neurons"]))
    assert whole["edition"] == part["edition"] == user.workspace["model"]["map"]["edition"]
    assert [(one["label"], one["portrait"]) for one in part["neurons"]] == [("house", 0)]
    assert whole["colours"].items() < part["colours"].items()
    user.put("/api/v1/starter", json={"switched_off": ["Q"]})
    assert atlas(user, first=10**6)["edition"] != whole["edition"]


def test_a_neurons_portrait_is_a_drawing_that_it_reads_as_its_label():
    own = [sample("house", HOUSE), sample("arrow", ARROW)]
    model = glyphmap.train(own, start="starter")
    portraits = Gallery(own).portraits(model)
    answers = model.recognize_many(list(portraits.values()), alternatives=3)
    right = [
        model.names[neuron] in [one.label for one in answer.candidates]
        for neuron, answer in zip(portraits, answers, strict=True)
    ]
    assert len(portraits) == len(model.weights)
    assert np.mean(right) > 0.97


def test_a_neuron_shows_its_weights_and_samples_and_each_candidate_has_one(user):
    taught = user.teach("house", HOUSE)
    answer = user.answer(HOUSE, explain=True)
    neurons = [user.get(f"/api/v1/map/neurons/{n}").json for n in answer["explain"]["neurons"]]
    for candidate, neuron in zip(answer["candidates"], neurons, strict=True):
        assert candidate["label"] in neuron["labels"]
    assert [one["id"] for one in neurons[0]["samples"]] == [taught]
    assert neurons[0]["weights"] == answer["explain"]["winner"]
    assert user.get("/api/v1/map/neurons/99999").status_code == 404


def test_the_usual_model_is_the_som_from_before_the_historical_methods(user):
    def go_back():
        user.put("/api/v1/model", json={"use": "usual"})
        model = user.workspace["model"]
        return model["method"], model["trained"], model["has_starter"]

    user.teach_all(alphabet("LT", 1))
    user.run(method="classic")
    assert user.workspace["model"]["sets"] == ["upper"]
    assert go_back() == ("som", False, True)
    for start in ("starter", "blank"):
        user.run(start=start)
    assert go_back() == ("som", True, True)
    for method in ("classic", "backprop"):
        user.run(method=method)
    assert go_back() == ("som", True, True)


def lesson(user, **settings):
    return user.post("/api/v1/lesson", json=settings).json


def test_the_lesson_goes_from_noise_to_order_and_stores_nothing(user):
    first, *_, last = frames = lesson(user)["frames"]
    assert (set(first["labels"]), set(last["labels"]) - {""}) == ({""}, set("ALOTVX"))
    assert first["topographic_error"] > 0.6 > 0.1 > last["topographic_error"]
    assert (np.diff([frame["radius"] for frame in frames[1:]]) < 0).all()
    landing = user.post("/api/v1/lesson/recognize", json={"strokes": written("T", 5)}).json
    assert last["labels"][landing["winners"][-1]] == "T"
    assert user.workspace["revision"] == ""


def test_the_lessons_first_step_is_the_textbook_update(user):
    reply = lesson(user, side=3, radius=1, rate=0.4)

    def greys(text):
        return np.frombuffer(base64.b64decode(text), np.uint8).reshape(-1, 144) / 255

    before, after = reply["frames"][:2]
    weights, shown = greys(before["weights"]), greys(reply["samples"])[after["sample"]]
    assert after["winner"] == np.linalg.norm(weights - shown, axis=1).argmin()
    places = np.indices((3, 3)).reshape(2, 9).T
    closeness = np.exp(-((places - places[after["winner"]]) ** 2).sum(axis=1) / 2)
    expected = weights + 0.4 * closeness[:, None] * (shown - weights)
    assert greys(after["weights"]) == pytest.approx(expected, abs=0.01)


def test_without_a_neighbourhood_most_neurons_stay_noise(user):
    assert lesson(user, radius=0.1)["frames"][-1]["labels"].count("") > 40


@pytest.mark.parametrize(("letters", "cause"), [("AA", "2 to 12 different"), ("Aé", "only ASCII")])
def test_letters_that_the_lesson_cannot_use_are_refused(user, letters, cause):
    assert cause in lesson(user, letters=letters)["error"]["message"]
