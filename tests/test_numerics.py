"""Our stand-ins for SciPy give SciPy's answers."""

import subprocess
import sys

import numpy as np
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import numerics
from cipherlens.features.ward import ward_merges
from cipherlens.imaging.company import company_of

VALUES = st.lists(st.floats(-800, 800), min_size=1, max_size=30).map(np.array)
QUICK = settings(max_examples=40, derandomize=True, deadline=None)
SEEDS = st.integers(0, 10_000)


@QUICK
@given(VALUES)
def test_odds_and_chances(odds):
    assert numerics.expit(odds) == pytest.approx(scipy.special.expit(odds))
    assert numerics.log_expit(odds) == pytest.approx(scipy.special.log_expit(odds))
    assert numerics.logit(numerics.expit(odds / 100)) == pytest.approx(odds / 100, abs=1e-9)


def test_nothing_times_the_log_of_nothing_is_nothing():
    assert numerics.xlogy([0, 2], [0, np.e]).tolist() == [0, 2]


@QUICK
@given(VALUES, st.floats(0.3, 20))
def test_filters_along_a_row(values, spread):
    ndimage = scipy.ndimage
    expected = ndimage.gaussian_filter1d(values, spread, mode="nearest")
    assert numerics.smoothed(values, spread) == pytest.approx(expected, abs=1e-9)
    assert np.array_equal(numerics.windows(values, 3).max(axis=1), ndimage.maximum_filter1d(values, 3))
    assert np.array_equal(numerics.numbered_runs(values > 0), ndimage.label(values > 0)[0])


@QUICK
@given(SEEDS, st.integers(1, 60))
def test_the_marks_near_a_place(seed, count):
    places, marks = np.random.default_rng(seed).uniform(0, 25, (2, count, 2))
    expected = scipy.spatial.KDTree(marks).query_ball_point(places, 6, return_length=True)
    assert company_of(places, marks).tolist() == expected.tolist()


@QUICK
@given(SEEDS, st.integers(2, 40), st.integers(1, 45))
def test_wards_clusters(seed, count, clusters):
    vectors = np.random.default_rng(seed).normal(size=(count, 5))
    merges, tree = ward_merges(vectors), scipy.cluster.hierarchy.linkage(vectors, "ward")
    assert merges.costs == pytest.approx(tree[:, 2] ** 2 / 2, rel=1e-4)
    ours, theirs = merges.labels(clusters), scipy.cluster.hierarchy.cut_tree(tree, min(clusters, count))[:, 0]
    assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)


def test_points_that_are_all_as_far_apart_each_merge_once():
    assert sorted(ward_merges(0.3 * np.eye(200, dtype=np.float32)).gone) == list(range(1, 200))


def test_equal_vectors_are_never_parted():
    assert ward_merges(np.repeat(np.eye(2), 3, axis=0)).labels(4).tolist() == [0, 0, 0, 1, 1, 1]


def test_a_page_of_letters_loads_none_of_the_slow_parts_that_it_does_not_need():
    program = (
        "import sys, cipherlens; from cipherlens.warming import SAMPLE_PHOTO;"
        "cipherlens.decipher([SAMPLE_PHOTO.read_bytes()], cipherlens.Options(language='en', effort='fast'));"
        "slow = 'scipy.special', 'scipy.ndimage', 'scipy.spatial', 'cipherlens.decipherment.code_search';"
        "slow += ('cipherlens.formats.exports.layout',);"
        "print(*(name for name in slow if name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout.strip() == b""
