import json

import numpy as np

from cipherlens.verdict.calibration import networks_in, predict, share_right
from cipherlens.verdict.notes import NoteSigns
from cipherlens_export.calibration import Observation, fit_verdict
from cipherlens_export.note_calibration import NoteObservation, fit_note_verdict
from cipherlens_export.observations import Plan, observations
from cipherlens_export.synthetic.library import invented_library
from tests.pages import LONG_TEXT


def test_the_fitted_network_predicts_the_share_that_is_right(tmp_path):
    rng = np.random.default_rng(0)
    signs = rng.normal(50, 10, (200, 3))
    cases = [
        Observation("page", row, 0.8 * (row[0] < 50), rng.random((3, 2)), np.full(3, row[0] > 50)) for row in signs
    ]
    fit_verdict(cases, tmp_path / "verdict.json")
    network = [np.array(part) for part in json.loads((tmp_path / "verdict.json").read_text())["page"]]
    assert np.allclose(predict(network, np.array([[35, 50, 50], [65, 50, 50]])), [0.2, 1], atol=0.08)


def test_generated_trials_are_read_and_scored(tmp_path):
    (corpora := tmp_path / "corpora_heldout").mkdir()
    for code in ("en", "nl"):
        (corpora / f"{code}.txt").write_text((LONG_TEXT + " ") * 6)
    seen, again = (observations(invented_library(), tmp_path, Plan(1, 6), 0, tmp_path / "cache") for _ in range(2))
    assert [case.source for case in seen] == ["text"] * 8 + ["page"]
    errors = [case.error for case in seen]
    assert min(errors) < 0.1 < 0.6 < max(errors)
    assert np.array_equal([case.signs for case in seen], [case.signs for case in again])


def test_the_networks_for_notes_learn_that_agreement_foretells_a_right_reading(tmp_path):
    signs = np.random.default_rng(0).random((200, len(NoteSigns._fields)))
    seen = [NoteObservation(NoteSigns(*row), 0.1 if row[0] > 0.5 else 0.8) for row in signs]
    fit_note_verdict(seen, target := tmp_path / "notes.json")
    middling = NoteSigns(*[0.5] * len(NoteSigns._fields))
    low, high = (share_right(networks_in(target), middling._replace(agreement=share), 0.1) for share in (0.1, 0.9))
    assert low < 0.3 < 0.8 < high
