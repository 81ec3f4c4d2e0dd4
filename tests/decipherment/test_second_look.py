from types import SimpleNamespace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.decipherment.joint.e_step import BestPath
from cipherlens.decipherment.joint.second_look import SecondLook, _held_out_predictions
from cipherlens.features.surroundings import _edge_maps, surroundings_of
from cipherlens.segmentation.lattice import Lattice

PITCH, MIDDLE = 40, 40
PLAIN, BARRED = 3, 7  # units


def row_of_stems(barred):
    """The stems are all alike, and are all that the glyphs were given. Some have a faint bar on the page."""
    shades = np.zeros((2 * MIDDLE, PITCH * (len(barred) + 1)), np.uint8)
    source, glyphs = SimpleNamespace(shades=shades), []
    for place, has_bar in enumerate(barred):
        x = PITCH * (place + 1)
        shades[MIDDLE - 12, x - 9 : x + 9] = 35 * has_bar
        shades[MIDDLE - 12 : MIDDLE + 12, x - 2 : x + 2] = 200
        glyphs.append(SimpleNamespace(source=source, core=(x - 2, x + 2), box=(x, 0), middle=MIDDLE))
    return glyphs


def second_reading(barred, first_reading):
    places = np.arange(len(barred))
    zeros, vectors = np.zeros(len(places)), np.zeros((len(places), 4), np.float32)
    lattice = Lattice(row_of_stems(barred), places, places + 1, zeros, zeros, places, zeros, zeros > 0)
    best = BestPath(places, 0 * places, first_reading, zeros > 0, zeros + 1, 0 * places, vectors)
    key = np.array([BARRED, PLAIN])
    return np.unique(key)[SecondLook(lattice, best).nats(best, key).argmax(axis=1)]


def test_a_hairline_that_the_embedder_never_saw_mends_the_misread_glyphs():
    barred = np.random.default_rng(0).random(200) < 0.5
    truth = np.where(barred, BARRED, PLAIN)
    misread = truth.copy()
    misread[::7] = PLAIN + BARRED - truth[::7]
    assert second_reading(barred, misread).tolist() == truth.tolist()


def test_a_glyph_has_the_same_surroundings_whatever_other_pages_come_with_it():
    first, second = row_of_stems([True, False]), row_of_stems([False, True, True])
    mixed = surroundings_of([first[0], second[0], first[1], second[1]])
    assert np.array_equal(mixed[::2], surroundings_of(first))
    assert np.array_equal(mixed[1::2], surroundings_of(second[:2]))
    assert not np.array_equal(mixed[0], mixed[2])


def test_the_same_page_gives_the_same_maps_wherever_they_lie_in_memory():
    shades, ballast, seen = np.random.default_rng(0).integers(256, size=(61, 83), dtype=np.uint8), [], set()
    for size in range(40):
        ballast.append(np.empty(4 * shades.size + 16 * size, np.uint8))
        seen.add(np.array(_edge_maps(shades)).tobytes())
    assert len(seen) == 1


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 1000), st.integers(0, 2))
def test_no_glyph_is_judged_by_what_its_own_fold_was_read_as(seed, fold):
    rng = np.random.default_rng(seed)
    features, folds, examples = rng.random((30, 5)).astype(np.float16), np.arange(30) % 3, rng.permutation(30)[:20]
    targets = rng.random((20, 2), np.float32)
    changed = targets + (folds[examples, None] == fold)
    before, after = (_held_out_predictions(features, folds, examples, each) for each in (targets, changed))
    assert np.allclose(before[folds == fold], after[folds == fold], atol=1e-3)
    assert not np.allclose(before[folds != fold], after[folds != fold], atol=1e-3)
