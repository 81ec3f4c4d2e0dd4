import json

import numpy as np

from cipherlens.verdict.calibration import predict
from cipherlens_export.calibration import Observation, fit_verdict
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
