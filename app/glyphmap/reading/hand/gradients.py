"""How each of the line network's weights should change for a strip to be read as it should."""

from collections.abc import Callable

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.reading.language.decoding import Spelled, paths_of
from glyphmap.reading.network.layers import Layer, Network, normalised, patches, rectified

_IMPOSSIBLE = -1e30


Loss = Callable[[Floats], tuple[float, Floats]]
"""From the scores, (steps, labels + 1) with the blank last, to a loss and its gradient."""


def gradients(network: Network, strip: Floats, loss_of: Loss) -> tuple[float, list[Floats]]:
    """The loss, and its gradient for each kernel and then for each bias."""
    values, passed = strip, []
    for layer, kernel, bias in zip(network.layers, network.kernels, network.biases, strict=False):
        seen = patches(values, layer)
        found = rectified(seen, kernel, bias)
        passed.append((layer, kernel, values.shape, seen, found > 0))
        values = values + found if layer.is_residual else found
    scores = values[0] @ network.kernels[-1] + network.biases[-1]

    loss, of_characters = loss_of(scores[:, :-1])
    of_scores = np.pad(of_characters, ((0, 0), (0, 1))).astype(scores.dtype)
    of_kernels, of_biases = [values[0].T @ of_scores], [of_scores.sum(axis=0)]
    of_values = (of_scores @ network.kernels[-1].T)[None]
    for layer, kernel, shape, seen, is_active in reversed(passed):
        of_sums = (of_values * is_active).reshape(-1, layer.channels)
        of_kernels.insert(0, (seen.reshape(len(of_sums), -1).T @ of_sums).reshape(kernel.shape))
        of_biases.insert(0, of_sums.sum(axis=0))
        if len(of_kernels) < len(network.kernels):  # the strip itself is not to be changed
            of_inputs = _through(of_sums, kernel, layer, shape, seen.shape[:2])
            of_values = of_values + of_inputs if layer.is_residual else of_inputs
    return loss, [*of_kernels, *of_biases]


def drift(earlier: Floats, scores: Floats) -> tuple[float, Floats]:
    """How far the scores are from some earlier log odds, as Kullback and Leibler measure it."""
    log_odds = normalised(scores)
    return float(np.vdot(np.exp(earlier), earlier - log_odds)), np.exp(log_odds) - np.exp(earlier)


def ctc(text: Spelled, scores: Floats) -> tuple[float, Floats]:
    """The text's negative log probability, by connectionist temporal classification.

    The gradient is what the network says at each step, less what it says there on those paths
    that spell the text. A text that no path spells has none.
    """
    log_odds = normalised(scores.astype(np.float64))
    before, after = _reaching(log_odds, text), _reaching(log_odds[::-1], text[::-1])[::-1, ::-1]
    total = float(np.logaddexp.reduce(before[-1, -2:]))
    if total < _IMPOSSIBLE / 2:
        return np.inf, np.zeros_like(log_odds)
    path = paths_of([text], scores.shape[1] - 1)[0][0]
    gradient = np.exp(log_odds)
    np.subtract.at(gradient.T, path, np.exp(before + after - log_odds[:, path] - total).T)
    return -total, gradient


def _reaching(log_odds: Floats, text: Spelled) -> Floats:
    """(steps, places): the log probability of being at each place in the text at each step."""
    (path,), (may_skip,) = paths_of([text], log_odds.shape[1] - 1)
    skipping = np.where(may_skip, 0, _IMPOSSIBLE)
    reached = np.full((len(log_odds) + 1, len(path) + 2), _IMPOSSIBLE)
    reached[0, 2] = 0
    for last, now, odds in zip(reached, reached[1:], log_odds[:, path], strict=False):
        now[2:] = np.logaddexp(np.logaddexp(last[2:], last[1:-1]), last[:-2] + skipping) + odds
    return reached[1:, 2:]


def _through(
    of_sums: Floats, kernel: Floats, layer: Layer, shape: tuple[int, ...], places: tuple[int, ...]
) -> Floats:
    """The gradient of a layer's input: each place gives its share back to the pixels it saw."""
    (down, along), (height, width, channels), (rows, columns) = layer.padding, shape, places
    padded = np.zeros((height + 2 * down, width + 2 * along, channels), of_sums.dtype)
    for row, column in np.ndindex(layer.kernel):
        pixels = padded[row :: layer.stride[0], column * layer.dilation :: layer.stride[1]]
        pixels[:rows, :columns] += (of_sums @ kernel[row, column].T).reshape(rows, columns, -1)
    return padded[down : down + height, along : along + width]
