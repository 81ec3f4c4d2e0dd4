from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Limits, Options
from cipherlens.decipherment.cipher import JOINED, Cipher
from cipherlens.decipherment.reading import read_by_key
from cipherlens.pipeline.call import Call
from cipherlens.verdict import calibration
from cipherlens.verdict.signs import page_signs
from tests.dispatches import DISPATCH

SYMBOLS = np.unique(list(DISPATCH.replace(" ", "")[:500]), return_inverse=True)[1]


def signs_of(symbols, language="en"):
    cipher = Cipher(symbols, np.full(len(symbols), JOINED), symbols.max() + 1)
    solved = Call(replace(Options(effort="fast"), language=language), Limits()).solve([cipher], ())
    return page_signs(read_by_key(np.arange(len(symbols)), solved.solution))


def test_halves_and_long_words_tell_a_reading_from_fluent_nonsense():
    real = signs_of(SYMBOLS)
    for nonsense in (signs_of(np.random.default_rng(0).permutation(SYMBOLS)), signs_of(SYMBOLS, "it")):
        assert real.agreement > 0.95 > 0.7 > nonsense.agreement
        assert real.cross_gain > 0.5 > 0 > nonsense.cross_gain
        assert real.long_word_share > 0.3 > 0.2 > nonsense.long_word_share


@pytest.mark.parametrize(
    ("words", "agreement", "net_gain", "unsolved"),
    [(0.03, 0.9, 0.0, True), (0.03, 0.4, 0.3, True), (0.03, 0.9, 0.3, False), (0.3, 0.4, 0.0, False)],
)
def test_a_long_text_with_no_words_needs_both_its_halves_and_its_gain(
    monkeypatch, words, agreement, net_gain, unsolved
):
    signs = signs_of(SYMBOLS)._replace(final_word_share=words, agreement=agreement, net_gain=net_gain)
    monkeypatch.setattr(calibration, "page_signs", lambda reading: signs)
    assert (calibration._confidence(None) <= calibration.UNSOLVED) == unsolved
