import numpy as np
import pytest
from minisom import MiniSom

from glyphmap.learn import lvq
from glyphmap.learn.lattice import Lattice, topographic_error, u_matrix
from glyphmap.learn.projection import Projection
from glyphmap.learn.som import batch_epoch, organise
from glyphmap.learn.winners import name_neurons, nearest, quantisation_error, seat_every_class


def column(*values):
    return np.array(values, float)[:, None]


def test_a_batch_epoch_matches_the_sums_worked_on_paper():
    weights, samples = column(0, 10), column(1, 3, 8)
    moved = batch_epoch(weights, samples, nearest(samples, weights), Lattice(1, 2), width=1)
    near = np.exp(-0.5)
    assert moved == pytest.approx(
        column((4 + 8 * near) / (2 + near), (4 * near + 8) / (2 * near + 1))
    )


def test_a_neuron_that_nothing_reaches_keeps_its_place():
    moved = batch_epoch(column(0, 10), column(1), np.array([0]), Lattice(1, 2), width=0.01)
    assert moved.tolist() == [[1], [10]]


def test_a_tie_goes_to_the_lowest_neuron():
    assert nearest(column(5), column(9, 4, 6)).tolist() == [1]


def test_the_error_measures_match_a_case_worked_on_paper():
    weights, samples = column(0, 10, 1), column(0.2, 9)
    assert quantisation_error(samples, weights) == pytest.approx(0.6)
    assert topographic_error(samples, weights, Lattice(1, 3)) == 0.5  # 0.2 is nearest to both ends
    assert u_matrix(weights, Lattice(1, 3)).tolist() == [10, 9.5, 9]


@pytest.fixture
def reference():
    som = MiniSom(4, 6, 3, sigma=1.5, learning_rate=1, random_seed=0)
    samples = np.random.default_rng(0).normal(0, 0.5, (300, 3))
    return som, som.get_weights().reshape(-1, 3).copy(), samples


def test_the_error_measures_agree_with_minisom(reference):
    som, weights, samples = reference
    assert quantisation_error(samples, weights) == pytest.approx(som.quantization_error(samples))
    assert topographic_error(samples, weights, Lattice(4, 6)) == som.topographic_error(samples)


def test_a_batch_epoch_agrees_with_minisom(reference):
    som, weights, samples = reference
    ours = batch_epoch(weights, samples, nearest(samples, weights), Lattice(4, 6), width=1.5)
    som.train_batch_offline(samples, 1)
    assert ours == pytest.approx(som.get_weights().reshape(-1, 3), abs=1e-5)


def test_a_map_unfolds_over_a_square_at_least_as_closely_as_minisom():
    samples = np.random.default_rng(0).random((1000, 2))
    *_, last = organise(samples, Lattice(8, 8), np.random.default_rng(0))
    theirs = MiniSom(8, 8, 2, sigma=2, random_seed=0)
    theirs.train(samples, 10, use_epochs=True)
    assert last.error <= theirs.quantization_error(samples)
    assert topographic_error(samples, last.weights, Lattice(8, 8)) < 0.1


def test_a_neuron_takes_its_majority_or_else_its_nearest_sample():
    weights, samples = column(0, 10, 30), column(0, 1, 2, 9, 12)
    names = name_neurons(weights, samples, np.array([0, 1, 1, 3, 2]), nearest(samples, weights))
    assert names.tolist() == [1, 3, 2]


def test_a_class_without_a_neuron_gets_the_nearest_spare_one():
    weights, names = seat_every_class(
        column(0, 1, 5), np.array([0, 0, 1]), column(0, 5, 4), np.arange(3)
    )
    assert (weights.tolist(), names.tolist()) == ([[0], [4], [5]], [0, 2, 1])


def test_an_lvq_step_on_the_border_pulls_and_pushes_equally():
    moved, errors = lvq.update(
        column(0, 2), column(1), np.array([0]), np.array([1]), rate=0.1, steepness=4
    )
    assert moved == pytest.approx(column(0.1, 2.1))
    assert errors == pytest.approx([0.5])


def test_lvq_moves_a_misplaced_border():
    rng = np.random.default_rng(0)
    samples = rng.random((2000, 1))
    classes = (samples[:, 0] > 0.7).astype(int)
    *_, last = lvq.tune(column(0.25, 0.75), np.arange(2), samples, classes, rng, epochs=30)
    assert (nearest(samples, last.weights) == classes).mean() > 0.97


def test_a_projection_prefers_what_parts_the_groups_to_what_varies_within_them():
    rng = np.random.default_rng(0)
    groups = rng.integers(0, 2, 500)
    samples = np.column_stack([rng.normal(0, 5, 500), groups + rng.normal(0, 0.05, 500)])
    [[noise], [signal]] = Projection.learn(samples, groups, 1, shrinkage=0.001).axes
    assert abs(signal) > 20 * abs(noise)
    whole = Projection.learn(samples, groups, 2)
    assert whole.undo(whole.apply(samples)) == pytest.approx(samples)
