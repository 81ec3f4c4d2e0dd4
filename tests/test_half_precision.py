import numpy as np
import pytest

from cipherlens.half_precision import to_half, to_single


@pytest.mark.parametrize("shape", [(0, 3), (1, 1), (4, 1), (1, 5), (5, 1), (3, 4), (50, 37)])
def test_conversions_agree_with_numpy(shape):
    rng = np.random.default_rng(0)
    singles = (rng.normal(size=shape) * 10 ** rng.uniform(-8, 4, shape)).astype(np.float32)
    halves = singles.astype(np.float16)
    np.testing.assert_array_equal(to_half(singles), halves)
    np.testing.assert_array_equal(to_single(halves), halves.astype(np.float32))
