import json
from itertools import combinations_with_replacement

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.features.embedder import embed_crops
from cipherlens_export.cut_glyphs import _cut_real_page
from cipherlens_export.embedder_data import pair_batch
from cipherlens_export.hands.collection import align_folder, load_real_ink
from cipherlens_export.hands.forced_alignment import LineEvidence, align, frame_classes
from cipherlens_export.hands.pages import is_held_out, split_characters
from cipherlens_export.hands.sheet import write_pictures
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.segmenter_data import real_tile
from cipherlens_export.segmenter_targets import Targets
from cipherlens_export.synthetic.library import invented_library
from cipherlens_export.training import Schedule
from cipherlens_export.training_hands import accented_hand
from tests.pages import LETTERS, scan_of, written


def test_accents_stay_with_their_letter_and_editors_marks_go():
    characters, spaced = split_characters("q̃ ⟦dé⟧ a")
    assert (characters, spaced.tolist()) == (("q̃", "d", "e\u0301", "a"), [True, True, False, True])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(3, 12), st.integers(0, 4)), min_size=1, max_size=12))
def test_plain_evidence_gives_the_true_spans(glyphs):
    characters, widths, blanks = np.array(glyphs).T
    ends = np.cumsum(widths + blanks)
    spans = np.column_stack([ends - widths, ends])
    classes = np.eye(7)[frame_classes(spans, characters, ends[-1] + 3).clip(0)] * 20 - 20
    found = align(LineEvidence(classes, np.zeros(len(classes) + 1)), characters, blanks > 0, np.full(len(widths), 7.0))
    assert np.array_equal(found, spans)


def transcribed(page):
    lines = []
    for row, middle in enumerate(page.middles):
        if glyphs := [glyph for glyph in page.glyphs if glyph.row == row]:
            course = [(x, middle[int(x)]) for x in np.linspace(glyphs[0].left, glyphs[-1].right, 8)]
            lines.append(
                {
                    "kind": "DefaultLine",
                    "baseline": [(x, y + 11) for x, y in course],
                    "polygon": [(x, y - 26) for x, y in course] + [(x, y + 26) for x, y in course[::-1]],
                    "text": "".join(" " * glyph.space_before + LETTERS[glyph.symbol] for glyph in glyphs),
                }
            )
    return {"manuscript": "made up", "zones": [{"kind": "MainZone", "polygon": [], "lines": lines}]}


@pytest.fixture(scope="module")
def aligned(tmp_path_factory):
    folder, (page,) = tmp_path_factory.mktemp("hands"), written(SAMPLE_TEXT[:420], gap=0.1)
    cv2.imwrite(str(folder / "page.jpg"), scan_of(page))
    (folder / "page.json").write_text(json.dumps(transcribed(page)))
    (labelled,) = align_folder(folder, Schedule(96, folder / "state.pt", 5e-3), folder / "hands.pickle")
    return page, labelled, folder


def test_a_transcribed_page_gives_each_glyph_its_own_ink(aligned):
    page, labelled, folder = aligned
    truth = cv2.resize(page.owner, labelled.owner.shape[::-1], interpolation=cv2.INTER_NEAREST)
    inked = (truth >= 0) & (labelled.owner >= 0)
    assert inked.sum() > 0.5 * np.sum(truth >= 0)
    assert np.mean(truth[inked] == labelled.owner[inked]) > 0.9
    assert cv2.imread(str(write_pictures([labelled], folder / "pictures") / "crops.png")).std() > 20


def test_held_out_manuscripts_are_not_given_to_training(aligned):
    *_, folder = aligned
    assert not is_held_out("made up")
    assert [len(load_real_ink(folder / "hands.pickle", held_out).pages) for held_out in (False, True)] == [1, 0]
    names = ["".join(name) for name in combinations_with_replacement("abcdefgh", 4)]
    assert np.mean([is_held_out(name) for name in names]) == pytest.approx(0.2, abs=0.06)


def test_the_segmenters_cuts_of_a_real_page_are_sorted_by_letter(aligned):
    symbols = _cut_real_page(load_real_ink(aligned[2] / "hands.pickle"), np.random.default_rng(0))
    vectors = embed_crops(np.stack([crop for symbol in symbols for crop in symbol.crops]))[0]
    owners = np.repeat(np.arange(len(symbols)), [len(symbol.crops) for symbol in symbols])
    nearest = (vectors @ vectors.T - 9 * np.eye(len(vectors))).argmax(axis=1)
    assert len(symbols) > 5 and np.mean(owners[nearest] == owners) > 0.7


def test_an_accented_hand_has_each_of_its_letters_under_each_of_its_marks(aligned):
    symbols = accented_hand(load_real_ink(aligned[2] / "hands.pickle"), np.random.default_rng(0)).symbols
    names, marks = ({getattr(symbol, part) for symbol in symbols} for part in ("name", "mark"))
    assert "" in marks and len({symbol.identity for symbol in symbols}) == len(names) * len(marks) == 20


@pytest.mark.parametrize("seed", range(4))
def test_a_tile_of_a_real_page_points_its_ink_at_the_rows(aligned, seed):
    real, library, rng = load_real_ink(aligned[2] / "hands.pickle"), invented_library(), np.random.default_rng(seed)
    targets = Targets(*real_tile(library, real, rng).targets)
    y, x = np.nonzero(targets.ink > 0.5)
    aimed = np.floor(y + 0.5 + 22 * targets.to_row[y, x]).astype(int)
    inside = (aimed >= 0) & (aimed < len(targets.ink))
    assert np.mean(targets.row_line[aimed[inside], x[inside]] > 0.8) > 0.9
    batch = pair_batch(library, real, rng, 2)
    assert batch.identities[::2] == batch.identities[1::2]
    assert batch.images.shape == (len(batch.crops) + len(batch.miscuts), 1, 48, 48)
