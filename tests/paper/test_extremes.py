import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from glyphmap.paper.extremes import closed, largest, least

sides = st.integers(1, 12)


@given(sides, sides, sides, sides)
def test_the_extremes_are_scipys(height, width, down, along):
    values, size = np.random.default_rng(0).random((2, height, width)), (1, down, along)
    assert (
        largest(values, (down, along)) == ndimage.maximum_filter(values, size, mode="nearest")
    ).all()
    assert (
        least(values, (down, along)) == ndimage.minimum_filter(values, size, mode="nearest")
    ).all()
    assert (
        closed(values, (down, along)) == ndimage.grey_closing(values, size, mode="nearest")
    ).all()
