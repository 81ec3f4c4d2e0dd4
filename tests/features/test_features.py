from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy.signal import correlate2d
from scipy.stats import multivariate_normal

from cipherlens.features.clustering import gmm_clusters, ward_tree
from cipherlens.features.crops import square_crop
from cipherlens.features.embedder import embed_crops
from cipherlens.features.gaussians import fit_gaussians
from cipherlens.features.simmat import peak_correlations
from cipherlens.features.symbol_ids import symbols_by_looks
from cipherlens.features.symbol_model import Examples, fit_symbols
from cipherlens.features.transcriber import pair_bonus
from cipherlens.networks import ASSETS

COVARIANCES = ["diagonal", "spherical", "fixed"]


def blobs(count, symbols=25, spread=0.03):
    rng = np.random.default_rng(0)
    labels = rng.integers(symbols, size=count)
    return (rng.normal(0, 0.17, (symbols, 32))[labels] + rng.normal(0, spread, (count, 32))).astype(np.float32), labels


def same_partition(first, second):
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


def test_simmat_by_fft_equals_the_papers_correlate2d():
    images = np.random.default_rng(0).random((4, 7, 7))
    expected = [[correlate2d(first, second).max() for second in images] for first in images]
    assert np.allclose(peak_correlations(images, images), expected)


@pytest.mark.parametrize("covariance", COVARIANCES)
def test_gaussian_densities_match_scipy(covariance):
    vectors, labels = blobs(60, 3)
    fitted = fit_gaussians(vectors.astype(float), np.eye(3)[labels], covariance)
    expected = multivariate_normal(vectors[labels == 1].mean(axis=0), fitted.variances[1] * np.ones(32)).logpdf(vectors)
    assert np.allclose(fitted.log_density(vectors.astype(float))[:, 1], expected, rtol=1e-4)


@pytest.mark.parametrize("count", [500, 2600])
def test_the_alphabet_size_is_estimated(count):
    vectors, labels = blobs(count)
    tree = ward_tree(vectors)
    assert same_partition(tree.cut(tree.size_at("usual")), labels)


@pytest.mark.parametrize("covariance", COVARIANCES)
def test_the_mixture_mends_a_noisy_start(covariance):
    vectors, labels = blobs(500)
    start = np.where(np.arange(500) % 8 == 0, labels[::-1], labels)
    assert same_partition(gmm_clusters(vectors, start, covariance), labels)


def test_a_glyph_does_not_vouch_for_itself():
    vectors, labels = blobs(100, 5)
    vectors[0], labels[0] = -vectors[0], 5
    fits = fit_symbols(vectors, np.arange(100), labels, 6, Examples())
    assert fits.scores[0].max() < fits.outlier < fits.scores[1:].max(axis=1).min()


@settings(max_examples=40, derandomize=True, deadline=None)
@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=90)), st.floats(1, 60))
def test_any_patch_gives_a_unit_vector(patch, glyph_size):
    (vector,), _ = embed_crops(square_crop(patch, glyph_size)[None])
    assert np.linalg.norm(vector) == pytest.approx(1, abs=1e-4)


def test_the_networks_are_under_ten_megabytes_together():
    assert sum(path.stat().st_size for path in ASSETS.glob("*.onnx")) < 10e6


def frequent_and_rare(seed):
    """Six symbols with two forms and 80 glyphs each, and four twins of them that occur twice."""
    rng = np.random.default_rng(seed)
    centres = rng.normal(0, 0.09, (6, 128))
    centres = np.vstack([centres, centres[:4] + rng.normal(0, 0.065, (4, 128))])
    labels = rng.permutation(np.repeat(np.arange(10), [80] * 6 + [2] * 4))
    forms = rng.normal(0, 0.016, (10, 128))[labels] * rng.choice([-1, 1], (len(labels), 1))
    return (centres[labels] + forms + rng.normal(0, 0.025, (len(labels), 128))).astype(np.float32), labels


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.integers(0, 1000))
def test_a_frequent_symbol_is_one_cluster_and_its_rare_twin_another(seed):
    vectors, labels = frequent_and_rare(seed)
    assert same_partition(symbols_by_looks(ward_tree(vectors), np.ones(len(labels))), labels)


def symbols_with_a_varied_one(offsets, seed):
    """Twenty symbols of 16 glyphs. The first one's glyphs lie along a line, at these offsets."""
    rng = np.random.default_rng(seed)
    labels = np.repeat(np.arange(20), 16)
    vectors = rng.normal(0, 0.09, (20, 128))[labels] + rng.normal(0, 0.025, (len(labels), 128))
    vectors[:16, 0] += offsets
    return vectors.astype(np.float32), labels


@pytest.mark.parametrize("seed", range(3))
def test_twins_with_a_clear_gap_between_them_stay_apart(seed):
    vectors, labels = symbols_with_a_varied_one(np.repeat([-0.2, 0.2], 8), seed)
    twin = np.arange(len(labels)) < 8
    assert same_partition(symbols_by_looks(ward_tree(vectors), np.ones(len(labels))), 2 * labels + twin)


@pytest.mark.parametrize("seed", range(3))
def test_a_symbol_that_varies_as_much_without_a_gap_stays_whole(seed):
    vectors, labels = symbols_with_a_varied_one(np.linspace(-0.38, 0.38, 16), seed)
    assert same_partition(symbols_by_looks(ward_tree(vectors), np.ones(len(labels))), labels)


def test_two_close_forms_that_are_read_alike_are_one_symbol():
    vectors, labels = symbols_with_a_varied_one(np.repeat([-0.2, 0.2], 8), 0)
    assert same_partition(symbols_by_looks(ward_tree(vectors), np.ones(len(labels)), labels), labels)


def test_glyphs_that_are_read_differently_never_share_a_cluster():
    vectors, labels = frequent_and_rare(0)
    meanings = np.arange(len(labels)) % 2 * (labels == 0)
    found = symbols_by_looks(ward_tree(vectors), np.ones(len(labels)), meanings)
    assert same_partition(found, 2 * labels + meanings)


def test_blots_do_not_each_become_a_symbol():
    vectors, labels = frequent_and_rare(0)
    blots = np.random.default_rng(1).normal(0, 0.09, (30, 128)).astype(np.float32)
    found = symbols_by_looks(ward_tree(np.vstack([vectors, blots])), np.ones(len(labels) + 30))
    assert same_partition(found[: len(labels)], labels)
    assert found.max() < 25


@pytest.mark.parametrize("count", [7, 40])
def test_unlike_glyphs_that_were_left_unread_stay_apart_but_do_not_swamp_the_symbols(count):
    vectors, labels = frequent_and_rare(0)
    foreign = np.random.default_rng(1).normal(0, 0.09, (count, 128)).astype(np.float32)
    meanings = np.r_[labels, np.full(count, symbols := labels.max() + 1)]
    found = symbols_by_looks(ward_tree(np.vstack([vectors, foreign])), np.ones(len(meanings)), meanings, symbols)
    assert same_partition(found[:-count], labels)
    assert len(set(found[-count:])) == min(count, symbols // 2)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_very_few_glyphs_are_clustered(count):
    assert symbols_by_looks(ward_tree(np.eye(count, 8, dtype=np.float32)), np.ones(count)).shape == (count,)


@pytest.mark.parametrize(("halves", "single"), [((30, 31), 31), ((30, 30), 30)])
def test_neighbours_that_never_part_are_joined_more_firmly_than_a_common_pair(halves, single):
    def bonus(singles):
        rng = np.random.default_rng(0)
        pieces = [[*rng.integers(30, size=20), *halves] for _ in range(10)]
        labels = np.concatenate(pieces + [[single, number] for number in range(singles)])
        places = np.arange(len(labels))
        lattice = SimpleNamespace(starts=np.r_[places, 20], ends=np.r_[places + 1, 22])
        return pair_bonus(lattice, places, labels)[-1]

    assert bonus(0) > bonus(10) + 7
