import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import find_peaks

from cipherlens.segmentation.peaks import peaks, summits


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 4), min_size=1, max_size=30))
def test_summits_are_scipys_on_plateaus_too(values):
    assert summits(np.array(values, float), 2).tolist() == find_peaks(values, 2)[0].tolist()


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 99), min_size=1, max_size=40, unique=True), st.integers(0, 60))
def test_peaks_are_scipys(values, prominence):
    wanted = find_peaks(values, 30, prominence=prominence, distance=3)[0]
    assert peaks(np.array(values), prominence, 30).tolist() == wanted.tolist()
