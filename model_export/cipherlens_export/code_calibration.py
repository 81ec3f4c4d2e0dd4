"""Fit the confidence of readings in codes, on generated number ciphers."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from cipherlens import Key, Limits, Options, Result, read_key
from cipherlens.language.catalogue import find_language
from cipherlens.metrics import ned
from cipherlens.pipeline.call import Call
from cipherlens.pipeline.code_results import CodeOutcome, code_result
from cipherlens.pipeline.text import read_text
from cipherlens.result import UNREAD
from cipherlens.verdict.codes import ErrorSigns

from .synthetic.ciphers import Scramble, scrambled
from .synthetic.number_ciphers import SYSTEMS, NumberCipher, encipher_in_numbers

_LANGUAGES = ("it", "fr", "es", "de", "la", "en")
_SAMPLE = 30_000  # characters that a table is drawn up from
# Old letters stray from any corpus, and that must not pass for error. Each habit is a pattern and what replaces it.
_HABITS = (("v", "u"), ("j", "i"), (r"(\w)\1", r"\1"), (r"i\b", "y"), ("t(?=[aeo])", "ct"), (r"\b(?=[ao])", "h"))
_NONSENSE: tuple[Scramble, ...] = ("shuffled", "vigenere", "transposed", "")  # the last is read in a wrong language
_CYCLE = 7  # of so many trials, one is nonsense
_REAL = 0.5  # chance from which a reading is taken as real, and counts in the fit


@dataclass(frozen=True)
class Trial:
    cipher: NumberCipher
    options: Options
    readable: bool


@dataclass(frozen=True)
class CodeObservation:
    signs: ErrorSigns
    real: float  # the chance of that, as the verdict has it
    error: float


def _old_fashioned(text: str, rng: np.random.Generator) -> str:
    for pattern, spelling in _HABITS:
        share = rng.choice([0, 0, 0.3, 1] if len(pattern) == 1 or "1" in pattern else [0, 0, 0.1, 0.3])
        text = " ".join(re.sub(pattern, spelling, word) if rng.random() < share else word for word in text.split())
    return text


def _worn_key(cipher: NumberCipher, rng: np.random.Generator) -> Key:
    """As keys are found: some entries are missing, and a few are wrong."""
    symbols = read_key(cipher.key).symbols
    lost, wrong = rng.choice([0, 0.1, 0.3]), rng.choice([0, 0, 0.03, 0.1])
    texts = [symbols[rng.integers(len(symbols))].text if rng.random() < wrong else s.text for s in symbols]
    kept = (replace(s, text=text) for s, text in zip(symbols, texts, strict=True) if rng.random() >= lost)
    return Key(symbols=tuple(kept))


def trials(corpora: Path, count: int, seed: int) -> Iterator[Trial]:
    """Each of `count` ciphers is read without a key, and a shorter one in the same system with one."""
    languages = [code for code in _LANGUAGES if (corpora / f"{code}.txt").exists()]
    for number in range(count):
        rng, language = np.random.default_rng([seed, number]), languages[number * len(languages) // count]
        corpus = find_language(language).fold((corpora / f"{language}.txt").read_text("utf-8"))
        sample = _old_fashioned(corpus[rng.integers(max(1, len(corpus) - _SAMPLE)) :][:_SAMPLE], rng)
        system = list(SYSTEMS.values())[number % len(SYSTEMS)]
        system = replace(system, slips=rng.choice([0, 0.002, 0.005, 0.012]))
        if not (readable := number % _CYCLE != _CYCLE - 1):
            how = _NONSENSE[number // _CYCLE % len(_NONSENSE)]
            sample, language = scrambled(sample, how, rng), language if how else "hu"
        options = Options(language=language, effort="fast", cipher="nomenclator" if system.separator else "auto")
        uses = 1 + (system.syllables + system.words) / 150
        for letters, keyed in ((uses * rng.uniform(500, 1500), False), (np.exp(rng.uniform(4.3, 7.3)), True)):
            cipher = encipher_in_numbers(sample[: int(letters)], system, rng, sample)
            key = _worn_key(cipher, rng) if keyed else None
            yield Trial(cipher, replace(options, key=key, cipher="auto" if keyed else options.cipher), readable)


def reading_error(result: Result, cipher: NumberCipher) -> float:
    """A word code that is left unread is no error, since it misleads nobody."""
    read = {code.name for code in result.codes or () if code.text != UNREAD}
    values = (value for code, value in zip(cipher.codes, cipher.values, strict=True) if len(value) < 4 or code in read)
    return min(1.0, ned(result.plaintext or "", "".join(values), "la"))


def observe(trial: Trial) -> CodeObservation | None:
    """None where the text was read as a substitution, which has its own calibration."""
    call = Call(trial.options, Limits())
    if not isinstance(outcome := read_text(trial.cipher.text, call), CodeOutcome):
        return None
    judgement = outcome.read.judgement
    return CodeObservation(judgement.signs, judgement.real, reading_error(code_result(outcome, call), trial.cipher))


def fit_code_verdict(seen: list[CodeObservation], target: Path) -> None:
    """The error is a sum of the signs with weights that cannot be negative. Small errors must be foretold best."""
    real = [case for case in seen if case.real > _REAL]
    signs, errors = np.array([case.signs for case in real]), np.array([case.error for case in real])
    weights = np.ones(signs.shape[1])
    for _ in range(4):
        trust = 1 / np.sqrt(0.02 + signs @ weights)
        weights = nnls(signs * trust[:, None], errors * trust)[0]
    target.write_text(json.dumps(dict(zip(ErrorSigns._fields, weights.round(3).tolist(), strict=True))) + "\n")
