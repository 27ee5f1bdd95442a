import numpy as np
import pytest

from glyphmap.learn import backprop, competitive, cosine_som, online_som, som
from glyphmap.learn.entropy import binary_entropy, usability
from glyphmap.learn.lattice import Lattice
from glyphmap.learn.winners import strongest, unit_rows

EAST, NORTH = np.array([[1.0, 0.0]]), np.array([[0.0, 1.0]])


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ("multiplicative", [0.6, 0.8, 0]),
        ("z-axis", [0.3 / 2**0.5, 0.4 / 2**0.5, (1.75 / 2) ** 0.5]),
    ],
)
def test_both_normalisations(how, expected):
    assert competitive.normalise(np.array([[0.3, 0.4]]), how)[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rule", "expected"), [("subtractive", [0.25, 0.75]), ("additive", [0.8, 0.6])]
)
def test_one_competitive_update(rule, expected):
    moved = competitive.correct(np.vstack([EAST, -EAST]), NORTH, np.array([0]), 0.75, rule)
    assert moved == pytest.approx(np.array([expected, [-1, 0]]))


def test_a_winner_moves_by_the_mean_of_its_corrections():
    moved = competitive.correct(
        EAST, np.vstack([NORTH, EAST]), np.array([0, 0]), 0.5, "subtractive"
    )
    assert moved.tolist() == [[0.75, 0.25]]


def test_the_worst_served_sample_is_forced_on_the_idle_neuron_that_likes_it_best():
    weights, samples = np.array([[1, 0], [0, -1], [-1, 0.0]]), np.array([[1, 0], [0.6, 0.8]])
    forced = competitive.force_win(weights, samples, strongest(samples, weights))
    assert forced.tolist() == [[1, 0], [0, -1], [0.6, 0.8]]


@pytest.mark.parametrize("rule", ["subtractive", "additive"])
def test_a_neuron_that_samples_share_settles_between_them_and_training_stops(rule):
    samples, rng = np.vstack([EAST, NORTH]), np.random.default_rng(0)
    epochs = list(competitive.compete(samples, 1, rng, rule=rule, patience=20))
    assert unit_rows(epochs[-1].weights)[0] == pytest.approx([0.5**0.5] * 2, abs=1e-3)
    assert len(epochs) < 1000


def test_equal_samples_do_not_force_wins_for_ever():
    epochs = list(competitive.compete(np.vstack([EAST, EAST, NORTH]), 3, np.random.default_rng(0)))
    assert epochs[-1].error < 0.01


@pytest.mark.parametrize(
    ("rule", "expected"), [("additive", [0.8, 0.6]), ("subtractive", [0.1**0.5, 0.9**0.5])]
)
def test_one_cosine_update_moves_only_the_neurons_in_the_radius(rule, expected):
    weights = np.vstack([EAST, EAST])
    cosine_som.learn(weights, NORTH[0], np.array([True, False]), 0.75, rule)
    assert weights == pytest.approx(np.array([expected, [1, 0]]))


def test_one_online_update():
    moved = online_som.learn(
        np.array([[0.0], [10]]), np.array([2.0]), np.array([[0.0], [1]]), 0.5, 1
    )
    assert moved[:, 0] == pytest.approx([1, 10 - 4 * np.exp(-0.5)])


@pytest.mark.parametrize("organise", [som.organise, online_som.organise])
def test_a_one_dimensional_map_orders_itself(organise):
    rng = np.random.default_rng(0)
    *_, last = organise(rng.random((300, 1)), Lattice(1, 12), rng)
    assert len(set(np.sign(np.diff(last.weights[:, 0])))) == 1
    assert np.ptp(last.weights) > 0.8


@pytest.mark.parametrize("sizes", [(4, 3), (4, 5, 3)])
def test_backpropagation_gives_the_numerical_gradient(sizes):
    rng = np.random.default_rng(0)
    layers = tuple(8 * layer for layer in backprop.random_layers(sizes, rng))
    sample, target, alpha = rng.normal(size=4), np.array([0.5, -0.5, -0.5]), 1.3
    for layer, slopes in zip(
        layers, backprop.gradients(layers, sample, target, alpha), strict=True
    ):
        for place in np.ndindex(layer.shape):
            errors = []
            for step in (1e-6, -2e-6):
                layer[place] += step
                errors.append(backprop.squared_error(layers, sample, target, alpha))
            layer[place] += 1e-6
            assert slopes[place] == pytest.approx((errors[0] - errors[1]) / 2e-6, abs=1e-7)


def test_one_backpropagation_update_and_the_bipolar_sigmoid():
    rng, inputs = np.random.default_rng(0), np.array([[0.5]])
    [epoch] = backprop.train((np.zeros((2, 1)),), inputs, inputs, rng, rate=0.2, epochs=1)
    assert epoch.weights[0][:, 0] == pytest.approx([0.05, 0.1])
    output = backprop.activations(epoch.weights, inputs, alpha=2)[-1]
    assert output.item() == pytest.approx(2 / (1 + np.exp(-2 * 0.125)) - 1)


def test_two_layers_learn_exclusive_or():
    rng, corners = np.random.default_rng(0), np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) - 0.5
    layers = tuple(10 * layer for layer in backprop.random_layers((2, 6, 2), rng))
    targets = backprop.targets_for(np.array([0, 1, 1, 0]))
    *_, last = backprop.train(layers, corners, targets, rng, rate=0.2, epochs=2000)
    assert last.error < 0.1


def test_entropy_and_usability_match_the_worked_examples():
    assert binary_entropy(np.array([[1, 1, 1, 1, 1], [1, 0, 1, 0, 1]], bool).T) == pytest.approx(
        [0, 0.971], abs=5e-4
    )
    values = np.array([[1, 1, 0, 0], [1, 1, 1, 1], [1, 0, 1, 0], [1, 1, 1, 0]], bool).T
    assert usability(values, np.array([0, 0, 1, 1])) == pytest.approx(
        [1, 0, 0, 0.811 / 2], abs=5e-4
    )
