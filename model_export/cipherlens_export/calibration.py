"""Fit the verdict: read generated ciphers, and learn how the signs of a reading foretell its error."""

import json
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPClassifier
from tqdm import tqdm

from cipherlens import Limits, NothingToRead
from cipherlens.decipherment.knowledge import Knowledge
from cipherlens.decipherment.reading import Reading
from cipherlens.formats.reading.ciphertext import parse_ciphertext
from cipherlens.metrics import aligned, ned, plain_letters
from cipherlens.pipeline.call import Call
from cipherlens.pipeline.photos import refine, search, transcribe_photos
from cipherlens.pipeline.plaintext import glyph_texts
from cipherlens.pipeline.text import by_substitution
from cipherlens.verdict.calibration import predict, with_page_confidence
from cipherlens.verdict.signs import glyph_signs, page_signs

from .synthetic.library import Library
from .synthetic.trials import Trial, page_trial, text_trial

_GLYPHS_PER_TRIAL = 120
_PAGE_WEIGHT = 2.0  # against a transcription, which is cheaper to make


@dataclass(frozen=True)
class Observation:
    photographed: bool
    signs: np.ndarray
    error: float
    glyph_signs: np.ndarray
    glyphs_right: np.ndarray


def glyphs_right(texts: list[str], trial: Trial) -> tuple[np.ndarray, np.ndarray]:
    """The glyphs that were read as letters, and whether each one's letter is the true one."""
    spellings = [plain_letters(text, trial.language) for text in texts]
    found, gold = "".join(spellings), plain_letters(trial.plaintext, trial.language)
    right = [place >= 0 and gold[place] == letter for letter, place in zip(found, aligned(found, gold), strict=True)]
    return np.repeat(np.arange(len(texts)), [len(spelling) for spelling in spellings]), np.array(right, bool)


def _read(trial: Trial) -> Reading:
    call = Call(trial.options, Limits())
    if isinstance(trial.source, str):
        tokens = parse_ciphertext(trial.source, call.options.tokens, call.limits, None).tokens
        call.require_glyphs(len(tokens))
        return by_substitution(tokens, call).reading
    transcript = transcribe_photos(trial.source, call)
    call.require_glyphs(len(transcript.clusterer.path))
    return refine(transcript, search(transcript, Knowledge(), either_way_up=False).solution, Knowledge())


def observe(trial: Trial) -> Observation | None:
    try:
        reading = _read(trial)
    except NothingToRead:
        return None
    texts = glyph_texts(reading.texts)
    glyphs, right = glyphs_right(texts, trial)
    some = np.random.default_rng(0).permutation(len(glyphs))[:_GLYPHS_PER_TRIAL]
    error = min(ned("".join(texts), trial.plaintext, trial.language), 1)
    return Observation(
        not isinstance(trial.source, str),
        np.array(page_signs(reading)),
        error,
        glyph_signs(reading)[glyphs[some]],
        right[some],
    )


def _network(
    signs: np.ndarray, shares: np.ndarray, weights: np.ndarray, hidden: int, penalty: float
) -> list[np.ndarray]:
    """A network that predicts a share: each case counts once as right and once as wrong, by weight."""
    mean, spread = signs.mean(axis=0), signs.std(axis=0) + 1e-9
    model = MLPClassifier((hidden,), "tanh", solver="lbfgs", alpha=penalty, max_iter=600, random_state=0)
    both = np.tile((signs - mean) / spread, (2, 1))
    model.fit(both, np.repeat([1, 0], len(signs)), sample_weight=np.r_[weights * shares, weights * (1 - shares)])
    first = model.coefs_[0] / spread[:, None]
    return [first, model.intercepts_[0] - mean @ first, model.coefs_[1], model.intercepts_[1]]


def fit_verdict(seen: list[Observation], target: Path) -> None:
    signs, errors = np.array([case.signs for case in seen]), np.array([case.error for case in seen])
    page = _network(signs, 1 - errors, np.array([_PAGE_WEIGHT if case.photographed else 1 for case in seen]), 16, 0.5)
    by_glyph = np.vstack(
        [with_page_confidence(c.glyph_signs, p) for c, p in zip(seen, predict(page, signs), strict=True)]
    )
    right = np.concatenate([case.glyphs_right for case in seen]).astype(float)
    networks = {"page": page, "glyph": _network(by_glyph, right, np.ones(len(right)), 6, 1.0)}
    target.write_text(
        json.dumps({name: [p.round(5).tolist() for p in parts] for name, parts in networks.items()}) + "\n"
    )


def observations(library: Library, corpora: Path, pages: int, texts: int, seed: int, cache: Path) -> list[Observation]:
    """So many pages and texts, and a third as many again that are very short.

    Each is kept in `cache`, so an interrupted run resumes. Empty it after any change to the reader.
    """
    cache.mkdir(parents=True, exist_ok=True)
    found = []
    plan = [(page, n, n >= count) for page, count in ((True, pages), (False, texts)) for n in range(count + count // 3)]
    for is_page, number, short in tqdm(plan):
        kept, rng = cache / f"{seed}-{is_page:d}-{number}.pickle", np.random.default_rng([seed, is_page, number])
        if not kept.exists():
            trial = page_trial(library, corpora, rng, short) if is_page else text_trial(corpora, rng, short)
            kept.write_bytes(pickle.dumps(observe(trial)))
        found.append(pickle.loads(kept.read_bytes()))
    return [case for case in found if case]
