"""Kirillov's measure of how useful an on/off input is for telling classes apart."""

import numpy as np

from glyphmap.arrays import Bools, Floats, Ints


def binary_entropy(values: Bools) -> Floats:
    """(n, inputs) to (inputs,), in bits: 0 if an input never changes, 1 if half are on."""
    on = values.mean(axis=0)
    shares = np.array([on, 1 - on])
    entropy: Floats = -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=0)
    return entropy


def usability(values: Bools, classes: Ints) -> Floats:
    """(inputs,): high for an input that varies between classes and is steady within each."""
    inner = np.mean([binary_entropy(values[classes == one]) for one in np.unique(classes)], axis=0)
    usable: Floats = binary_entropy(values) * (1 - inner)
    return usable
