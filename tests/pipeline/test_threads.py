from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Options, decipher_text
from tests.dispatches import DISPATCH, in_numbers

SHUFFLED = "".join(np.random.default_rng(0).permutation(list(DISPATCH.replace(" ", "")[:300])))


@pytest.mark.parametrize("text", [SHUFFLED, in_numbers("pairs").text[:700]], ids=["letters", "digits"])
def test_a_long_search_gives_the_same_answer_on_any_number_of_threads(text, monkeypatch):
    def answer(threads):
        monkeypatch.setenv("CIPHERLENS_THREADS", str(threads))
        return replace(decipher_text(text, Options(language="en", effort="fast")), timings_ms={})

    assert answer(1) == answer(3)
