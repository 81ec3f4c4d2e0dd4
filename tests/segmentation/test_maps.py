import numpy as np
import pytest
import torch

from cipherlens.segmentation.maps import _unfold


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_cells_unfold_as_they_do_in_training(kind):
    cells, page = np.random.default_rng(0).random((4, 3, 5), np.float32), np.zeros((10, 12), kind)
    _unfold(cells, page[2:8, :10])
    assert np.array_equal(page[2:8, :10], torch.pixel_shuffle(torch.from_numpy(cells), 2)[0].numpy().astype(kind))
    assert not page[:2].any() and not page[:, 10:].any()
