from dataclasses import replace

import numpy as np
import pytest

import glyphmap
from benchmarks import methods
from benchmarks.corpus import percent_correct
from glyphmap import Drawing, InputError, Sample
from glyphmap.ink.bits import Grid
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.recognition import evaluation
from glyphmap.recognition.archive import pack, unpack
from glyphmap.recognition.map_model import MOST_LESSONS
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.suspects import suspects
from glyphmap.recognition.training import Recipe, Training
from tests.support import ARROW, GRID_L, HOUSE, LETTER_L, alphabet, font, sample, wobbled, written

UNSEEN = [sample(letter, written(letter, seed)) for letter in "ALTOX" for seed in range(50, 56)]
VARIANTS = [
    *({"method": method} for method in METHODS),
    {"method": "classic", "normalisation": "z-axis"},
    {"method": "classic", "rule": "additive", "most_neurons": 10},
    {"method": "classic", "neurons_per": "label", "seed": 1},
    {"method": "cosine-som", "rule": "subtractive"},
    {"method": "binary-som", "shape": "line", "first_weights": "samples"},
    {"method": "backprop", "hidden": 12, "rate": 0.05, "second_rate": 0.01},
    {"method": "receptors", "scaled": False},
]


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_each_method_learns_and_answers_the_same_from_its_file(options):
    model = glyphmap.train(alphabet(), **options)
    assert percent_correct(model, UNSEEN) >= 75
    drawings = [one.glyph for one in UNSEEN]
    assert unpack(pack(model), METHODS).recognize_many(drawings) == model.recognize_many(drawings)


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_weights_and_another_seed_others(method):
    first, again, other = (
        pack(glyphmap.train(alphabet(each=1), method=method, seed=n)) for n in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("method", METHODS)
def test_one_dot_is_enough_to_train_on_and_the_first_epoch_gives_a_model(method):
    first = next(
        iter(
            Training(
                [sample("dot", [[[1, 1]]])], Recipe.parse({"method": method, "start": "blank"})
            )
        )
    )
    assert first.model().recognize(LETTER_L).label == "dot"


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"som"}))
def test_a_historical_method_can_be_tried_on_the_starters_shapes(method):
    model = glyphmap.train([], method=method, start="starter", only="digits")
    assert percent_correct(model, alphabet("0123456789")) >= 70


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "magic"}, "unknown method"),
        ({"epochs": 0}, "epochs: input should be greater"),
        ({"hidden": 3}, "hidden: there is no such setting"),
        ({"neurons": 5000}, "limit is 4,096"),
        ({"method": "cosine-som", "side": 65}, "limit is 4,096"),
        ({"only": "digits"}, "nothing to train on"),
    ],
)
def test_bad_settings_are_refused_by_name(options, cause):
    with pytest.raises(InputError, match=cause):
        glyphmap.train(alphabet(), **options)


def test_grids_train_as_classic_and_are_left_out_of_som_with_a_note():
    grids = [Sample(label, Grid.parse(GRID_L)) for label in "DO"]
    assert glyphmap.train(grids).method == "classic"
    assert (
        "D and O have the same grid"
        in Training(grids, Recipe.parse({"method": "classic"})).notes[0]
    )
    assert "Left out 2 bare" in Training(grids + alphabet(), Recipe.parse({})).notes[0]


def test_a_tie_between_grids_goes_to_the_lowest_neuron():
    near = [["11000", *GRID_L[1:]], ["10100", *GRID_L[1:]]]
    for seed in range(6):
        model = glyphmap.train(
            [Sample(str(n), Grid.parse(rows)) for n, rows in enumerate(near)], seed=seed
        )
        exact = replace(model, weights=np.sign(model.weights.round(3)) / 35**0.5)
        answer = exact.recognize(Grid.parse(GRID_L))
        assert (answer.neuron, answer.label) == (0, model.names[0])


def test_a_label_with_one_sample_is_not_drowned_by_one_with_fifty():
    model = glyphmap.train(alphabet("O", each=50) + alphabet("Q", each=1) + alphabet("D", each=50))
    assert percent_correct(model, alphabet("Q", each=30)) >= 85


def test_every_label_gets_a_neuron_even_on_a_crowded_map():
    same_ink = [sample(f"twin {n}", LETTER_L) for n in range(12)]
    assert len(glyphmap.train(same_ink + alphabet(), neurons=4).labels) == 17


def test_training_on_the_starter_adds_a_symbol_and_keeps_the_letters():
    model = glyphmap.train([sample("house", HOUSE)], start="starter")
    assert model.recognize(wobbled(HOUSE)).label == "house"
    assert percent_correct(model, UNSEEN, "upper") == 100


def test_lessons_are_bounded_and_the_oldest_give_way():
    model = glyphmap.load().with_lessons([sample("house", HOUSE)], ())
    model = model.with_lessons([sample("arrow", ARROW)] * (MOST_LESSONS + 5), ())
    assert len(model.weights) == model.lattice.size + MOST_LESSONS
    assert "house" not in model.labels
    assert model.recognize(ARROW).label == "arrow"


def test_binary_som_restores_a_noisy_character():
    model, drawing = (
        glyphmap.train(alphabet(each=1), method="binary-som"),
        alphabet("X", 1)[0].glyph,
    )
    result = model.restore(drawing, 0.1, np.random.default_rng(0))
    clean = model.sense(drawing)[0] > 0.5
    assert (result.label, (result.noisy != clean).sum()) == ("X", 6)
    assert (result.restored != clean).sum() <= 1


def test_receptors_read_their_fonts_back():
    for name in methods.UPRIGHT_FONTS + methods.ITALIC_FONTS:
        font(name)
    one, five, with_italics = (misread for _, misread in methods.font_misreadings())
    assert (one, five) == (0, 0)
    assert with_italics <= 4


def test_folds_test_each_sample_once_and_never_one_that_was_learned():
    samples = [*alphabet(each=4), sample("alone", HOUSE)]
    folds = evaluation.folds(samples)
    assert sorted(samples.index(one) for _, tested in folds for one in tested) == list(range(20))
    assert not any(set(learned) & set(tested) for learned, tested in folds)


def test_cross_validation_cannot_do_well_on_labels_given_at_random():
    scribbles = np.random.default_rng(0).uniform(0, 99, (40, 1, 6, 2))
    samples = [Sample(str(n % 4), Drawing.parse(ink)) for n, ink in enumerate(scribbles)]
    *_, result = evaluation.cross_validate(
        samples, Recipe.parse({"start": "blank"}), DEFAULT_LIMITS
    )
    assert result["total"] == 40
    assert result["accuracy"] < 0.5


def test_only_the_mislabelled_sample_is_suspected():
    samples = [*alphabet(), sample("A", written("T", 9)), sample("new", HOUSE)]
    assert suspects(samples) == {15: "T"}
    twice = [*samples, sample("L", written("T", 8))]
    assert suspects(twice) == {15: "T", 17: "T"}


@pytest.mark.parametrize("method", ["backprop", "receptors"])
def test_a_network_that_knows_one_label_is_never_sure(method):
    model = glyphmap.train(alphabet("L"), method=method)
    answer = model.recognize(written("O"))
    assert (answer.label, answer.confidence, answer.unsure) == ("L", 1, True)
    assert all(word.unsure for word in glyphmap.read(model, written("O")).words)


def test_a_model_past_the_neuron_limit_is_not_opened():
    with pytest.raises(InputError, match="limit is 100"):
        unpack(pack(glyphmap.load()), METHODS, Limits(max_neurons=100))
