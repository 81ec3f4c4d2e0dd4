import json

import numpy as np
import pytest

from cipherlens.verdict.codes import CALIBRATION, ErrorSigns
from cipherlens_export.code_calibration import CodeObservation, fit_code_verdict, observe, trials
from tests.dispatches import DISPATCH


def test_the_fit_finds_what_each_sign_is_worth_and_ignores_nonsense(tmp_path):
    rng, weights = np.random.default_rng(0), np.linspace(0, 2, len(ErrorSigns._fields))
    seen = [CodeObservation(ErrorSigns(*row), 1.0, row @ weights) for row in rng.random((50, len(weights))) / 20]
    fit_code_verdict([*seen, CodeObservation(seen[0].signs, 0.0, 0.8)], target := tmp_path / "fit.json")
    assert list(json.loads(target.read_text()).values()) == pytest.approx(weights, abs=0.001)
    assert json.loads(target.read_text()).keys() == json.loads(CALIBRATION.read_text()).keys()


def test_generated_ciphers_are_read_and_scored(tmp_path):
    (tmp_path / "en.txt").write_text(DISPATCH)
    made = list(trials(tmp_path, 7, 0))
    assert [(bool(trial.options.key), trial.readable) for trial in made[-3:]] == [(1, 1), (0, 0), (1, 0)]
    readable, nonsense = observe(made[0]), observe(made[-1])
    assert readable.error < 0.15 < 0.9 < readable.real
    assert nonsense.real < 0.1
