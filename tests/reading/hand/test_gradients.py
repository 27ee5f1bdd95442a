from functools import partial

import numpy as np
import pytest

from glyphmap.reading.hand.gradients import ctc, drift, gradients
from glyphmap.reading.hand.tuning import tune
from glyphmap.reading.language import decoding
from glyphmap.reading.network.layers import Layer, Network, normalised

LAYERS = (
    Layer(3, (5, 5), stride=(2, 2)),
    Layer(3, (3, 3), is_residual=True),
    Layer(4, (3, 3), stride=(2, 2)),
    Layer(6, (2, 1)),
    Layer(6, (1, 3), dilation=2, is_residual=True),
)


def tiny_network(rng):
    inputs = [4, *(layer.channels for layer in LAYERS)]
    shapes = [(*layer.kernel, n, layer.channels) for layer, n in zip(LAYERS, inputs, strict=False)]
    shapes.append((inputs[-1], 5))
    kernels = tuple(rng.normal(0, np.prod(shape[:-1]) ** -0.5, shape) for shape in shapes)
    return Network(" ab", LAYERS, kernels, tuple(rng.normal(0.1, 0.1, s[-1]) for s in shapes))


@pytest.mark.parametrize("kind", ["a text", "earlier odds"])
def test_every_weights_gradient_is_its_finite_difference(kind):
    rng = np.random.default_rng(0)
    network, strip, text = tiny_network(rng), rng.random((8, 35, 4)), (1, 1, 0, 2)
    earlier = normalised(rng.normal(0, 1, (9, 4)))
    loss_of = partial(ctc, text) if kind == "a text" else partial(drift, earlier)
    _, slopes = gradients(network, strip, loss_of)

    def loss():
        log_odds = network.log_odds(strip)
        if kind == "a text":
            return -decoding.likelihoods(log_odds, [text])[0]
        return -(np.exp(earlier) * log_odds).sum()

    for weights, slope in zip((*network.kernels, *network.biases), slopes, strict=True):
        measured = np.zeros_like(weights)
        for place in np.ndindex(weights.shape):
            weights[place] += 1e-6
            above = loss()
            weights[place] -= 2e-6
            measured[place] = (above - loss()) / 2e-6
            weights[place] += 1e-6
        assert np.abs(measured).max() > 1e-3
        assert slope == pytest.approx(measured, abs=1e-5)


def test_the_loss_is_that_of_all_paths_and_a_text_that_cannot_fit_teaches_nothing():
    scores = np.random.default_rng(0).normal(0, 2, (5, 4))
    assert ctc((0, 0, 2), scores)[0] == pytest.approx(
        -decoding.likelihoods(normalised(scores), [(0, 0, 2)])[0]
    )
    loss, gradient = ctc((1, 1, 1, 1), scores)
    assert (loss, gradient.any()) == (np.inf, False)


def test_tuning_lowers_the_loss_and_leaves_the_output_layer_and_the_original_alone():
    rng = np.random.default_rng(0)
    network, strip = tiny_network(rng), rng.random((8, 35, 4))
    loss = partial(ctc, (1, 2))
    before = gradients(network, strip, loss)[0]
    *_, tuned = tune(network, iter([(strip, loss)] * 60), 60, 0.03)
    assert gradients(tuned, strip, loss)[0] < before / 2
    assert gradients(network, strip, loss)[0] == before
    assert np.array_equal(tuned.kernels[-1], network.kernels[-1])
