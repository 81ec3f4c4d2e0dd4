"""How much of a reading is right.

Small networks, fitted on real and generated pages with known plaintexts, turn its signs into the expected
error of the whole reading, the chance that it is nonsense, and the chance that each glyph is right.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..decipherment.reading import Reading
from ..networks import ASSETS
from ..numerics import expit, logit
from ..result import Verdict
from .clipping import confidence_ceilings, surely_cut
from .own_key import WHOLLY_SEEN, Reread, earlier_confidence, share_seen_before, without_earlier_reading
from .signs import PageSigns, glyph_signs, page_signs

CALIBRATION = ASSETS / "verdict.json"
_AMBIGUITY = 1.1  # the least error, over the square of the free symbols a glyph; by hand, on short generated texts
UNSOLVED = 0.49  # the most confidence with that verdict
_CEILING_BY_NONSENSE = (0.15, 0.4, 1.0), (1.0, UNSOLVED, 0.2)  # its chances, and the most confidence; cross-validated
# By hand. A text of about 280 glyphs or more that spells few long words is likely nonsense, if its halves disagree
# or its key gains hardly more than its freedom costs.
_LONG, _FEW_WORDS, _AGREEING, _GAINFUL, _WORDLESS_CHANCE = 0.6, 0.15, 0.6, 0.05, 0.7
SOLVED, _PARTIAL = 0.15, 0.5  # the most expected error of each, as the API defines them
# The least confidence at which a further search may overrule the first, since nonsense gets more chances too.
CONVINCING = 0.65
Networks = dict[str, list[np.ndarray]]


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    confidence: float
    glyph_confidence: np.ndarray  # (glyphs,)


def with_page_confidence(signs: np.ndarray, confidence: float) -> np.ndarray:
    return np.column_stack([np.full(len(signs), logit(np.clip(confidence, 0.02, 0.995)) / 2), signs])


@cache
def networks_in(path: Path) -> Networks:
    return {name: [np.array(part) for part in parts] for name, parts in json.loads(path.read_text()).items()}


def predict(network: list[np.ndarray], signs: np.ndarray) -> np.ndarray:
    """From `signs` (..., inputs) to a share (...)."""
    hidden_weights, hidden_bias, weights, bias = network
    return np.asarray(expit(np.tanh(signs @ hidden_weights + hidden_bias) @ weights + bias)[..., 0])


def verdict_for(expected_error: float) -> Verdict:
    return "solved" if expected_error <= SOLVED else "partial" if expected_error <= _PARTIAL else "unsolved"


def _is_wordless(signs: PageSigns) -> bool:
    """Clean writing in a language with no model looks well read to the networks, which have seen little of it."""
    is_borne_out = signs.agreement >= _AGREEING and signs.net_gain >= _GAINFUL
    return signs.shortness < _LONG and signs.final_word_share < _FEW_WORDS and not is_borne_out


def share_right(networks: Networks, signs: Sequence[float], freedom: float, least_nonsense: float = 0.0) -> float:
    """`freedom` is the free symbols a glyph. With two or three glyphs to each, many keys spell real words."""
    ceiling = 1 - min(_AMBIGUITY * freedom**2, 0.9)
    right, nonsense = (float(predict(networks[name], np.array(signs))) for name in ("page", "nonsense"))
    # A text that is either fairly good or nonsense has a middling expected error, but must not be called partial.
    return min(right, ceiling, float(np.interp(max(nonsense, least_nonsense), *_CEILING_BY_NONSENSE)))


def _confidence(reading: Reading) -> float:
    signs = page_signs(reading)
    return share_right(networks_in(CALIBRATION), signs, signs.root_freedom**2, _WORDLESS_CHANCE * _is_wordless(signs))


def page_confidence(reading: Reading, reread: Reread | None = None) -> float:
    """Glyphs that the key has seen before are believed as far as they were then, or as they can be without it."""
    cipher, keyed = reading.by_shape.cipher, _confidence(reading)
    if not (seen := max(share_seen_before(cipher), reread.share if reread else 0)):
        return keyed
    unaided = _confidence(reread.unaided if reread else without_earlier_reading(reading))
    earlier = earlier_confidence(cipher)
    if earlier and reread and reread.read_share:
        earlier /= reread.read_share
    if earlier is None:
        again = unaided
    elif reread and not reread.corrected and reread.share > WHOLLY_SEEN:
        again = min(keyed, earlier)  # nothing is new, and the old reading's cuts flatter even the unaided key
    else:
        again = max(unaided, min(keyed, earlier))
    return seen * again + (1 - seen) * keyed


def judge(reading: Reading, confidence: float, shown: np.ndarray) -> Judgement:
    """`shown` (glyphs,) is how much of each glyph the photo's edge leaves."""
    by_glyph = predict(networks_in(CALIBRATION)["glyph"], with_page_confidence(glyph_signs(reading), confidence))
    capped = np.minimum(by_glyph, confidence_ceilings(shown))
    confidence = min(confidence, float(np.mean(np.where(surely_cut(shown), capped, 1))))
    return Judgement(verdict_for(1 - confidence), confidence, capped)
