from types import SimpleNamespace

import numpy as np

from cipherlens.decipherment.cipher import Spacing
from cipherlens.decipherment.joint.e_step import e_step
from cipherlens.decipherment.joint.false_symbols import without_false_symbols
from cipherlens.decipherment.key_search.polishing import polish
from cipherlens.decipherment.knowledge import Knowledge, cipher_of
from cipherlens.decipherment.units import units_for
from cipherlens.features.transcriber import Evidence, Grouping
from cipherlens.language.catalogue import load_model
from cipherlens.segmentation.lattice import Lattice
from tests.pages import LETTERS, LONG_TEXT

TEXT = LONG_TEXT.replace(" ", "")
WIDE = len(LETTERS)  # the cluster of the wide glyphs


def readings(atoms, wide_at, wide_means):
    """Before and after. The two atoms from each of `wide_at` on make a wide glyph, which the segmenter prefers."""
    rng, count, units = np.random.default_rng(0), len(atoms), units_for(load_model("en", False))
    starts = np.r_[np.arange(count), wide_at]
    lengths = np.where(np.arange(len(starts)) < count, 1, 2)
    symbols = np.r_[[LETTERS.index(letter) for letter in atoms], np.full(len(wide_at), WIDE)]
    vectors = (np.eye(WIDE + 1)[symbols] + rng.normal(0, 0.03, (len(starts), WIDE + 1))).astype(np.float32)
    path = np.setdiff1d(np.arange(len(starts)), np.r_[wide_at, np.add(wide_at, 1)])
    path = path[np.argsort(starts[path])]
    glyphs = [SimpleNamespace(core=(0, 10 * length), ink=np.ones(length)) for length in lengths]
    gaps, scores = np.zeros(count), np.where(lengths > 1, 11.0, 0)
    evidence = Evidence(Lattice(glyphs, starts, starts + lengths, scores, scores, path, gaps, gaps > 0), vectors)
    grouping, key = Grouping(path, symbols[path]), np.array([units.number(text) for text in (*LETTERS, wide_means)])
    solution = polish(cipher_of(evidence, grouping, Knowledge()), units, Spacing.NONE, key, passes=0)
    before = e_step(evidence, grouping, solution, Knowledge())
    after = without_false_symbols(evidence, grouping, solution, Knowledge(), before)[1]
    return ["".join(units.texts[unit] for unit in best.units) for best in (before, after)]


def test_two_letters_that_were_never_cut_apart_are():
    pairs = [at for at in range(len(TEXT)) if TEXT.startswith("th", at)][::2]
    before, after = readings(TEXT, pairs, "t")
    assert len(before) <= len(TEXT) - 10
    assert after == TEXT


def test_a_wide_form_of_a_letter_stays_whole_though_its_halves_look_like_others():
    places = [at for at, letter in enumerate(TEXT) if letter == "n"][::3]
    atoms = "".join("ii" if at in places else letter for at, letter in enumerate(TEXT))
    assert readings(atoms, [at + earlier for earlier, at in enumerate(places)], "n") == [TEXT, TEXT]
