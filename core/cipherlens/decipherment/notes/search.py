"""Find a note's key: many restarts by n-grams, and the best of them again by words."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...language.catalogue import load_model, load_words
from ...language.words import NO_END, SURE_END, no_words
from ...threads import all_side_by_side
from ..cipher import GAP, JOINED, MAYBE_GAP, Spacing
from ..key_search.annealing import windows_of
from .parts import Note
from .swapping import Objective, Schedule, anneal_by_swaps


class _Tuning:
    """By hand. Temperatures are for a note of the usual length, and grow with the root of the length."""

    usual_length: int = 80
    rough: Schedule = Schedule(2.9, 1.5, 12_000)
    settling: Schedule = Schedule(2.5, 1.0, 4_000)  # by a higher order, after a rough one by trigrams
    by_words: Schedule = Schedule(2.0, 0.8, 6_000)
    word_weight: float = 0.6
    restarts_per_finalist: int = 6  # a finalist is annealed by words
    glance: float = 0.25  # share of the restarts that each language gets, where there are several
    languages: int = 2  # that get all the restarts


_TUNING = _Tuning()
_SCORING = Schedule(0.0, 0.0, 0)


class Candidate(NamedTuple):
    cost: float  # nats
    language: str
    key: np.ndarray  # (parts,) letters


def _objective(note: Note, language: str, order: int, word_weight: float = 0.0) -> Objective:
    cipher, spaced = note.cipher, note.spacing is not Spacing.NONE
    model = load_model(language, spaced, order)
    priors = np.zeros((cipher.kinds, model.alphabet.space))
    for part, belief in cipher.beliefs.items():
        if len(letter := model.alphabet.fold(belief.text or "")) == 1:
            priors[part] = belief.nats * (np.arange(model.alphabet.space) != model.alphabet.encode(letter))
    after = np.append(cipher.breaks[1:], MAYBE_GAP)
    word_ends = np.select([after == GAP, after == JOINED], [SURE_END, NO_END]) if spaced else np.zeros(len(after))
    windows = windows_of(cipher.tokens(Spacing.GAPS if spaced else Spacing.NONE), cipher.kinds, model)
    words = load_words(language).tables if word_weight else no_words(model)
    return Objective(windows, model.costs, note.sharing, priors, word_weight, words, cipher.symbols, word_ends)


def _for_length(schedule: Schedule, glyphs: int) -> Schedule:
    scale = np.sqrt(glyphs / _TUNING.usual_length)
    return Schedule(scale * schedule.hot, scale * schedule.cold, schedule.steps)


def _restart(trigrams: Objective | None, final: Objective, rng: np.random.Generator) -> tuple[float, np.ndarray]:
    (parts, letters), glyphs = final.priors.shape, len(final.parts)
    key = np.resize(rng.permutation(letters), parts)
    if trigrams:
        anneal_by_swaps(trigrams, key, _for_length(_TUNING.rough, glyphs), rng)
    return anneal_by_swaps(final, key, _for_length(_TUNING.settling if trigrams else _TUNING.rough, glyphs), rng), key


def _by_ngrams(note: Note, language: str, order: int, restarts: int, rng: np.random.Generator) -> list[Candidate]:
    """Every other restart begins with trigrams, which find some valleys that longer contexts miss."""
    trigrams, final = _objective(note, language, 3), _objective(note, language, order)
    jobs = [partial(_restart, trigrams if n % 2 else None, final, own) for n, own in enumerate(rng.spawn(restarts))]
    return [Candidate(cost, language, key) for cost, key in all_side_by_side(jobs)]


def _by_words(note: Note, starts: list[Candidate], finalists: int, rng: np.random.Generator) -> list[Candidate]:
    """The `starts` are of one language. All are scored, and the best are annealed."""
    objective = _objective(note, language := starts[0].language, 5, _TUNING.word_weight)
    scored = _ranked([start._replace(cost=anneal_by_swaps(objective, start.key, _SCORING, rng)) for start in starts])
    keys = [start.key.copy() for start in scored[:finalists]]
    schedule, rngs = _for_length(_TUNING.by_words, len(note.cipher)), rng.spawn(len(keys))
    jobs = [partial(anneal_by_swaps, objective, key, schedule, own) for key, own in zip(keys, rngs, strict=True)]
    return scored + [Candidate(cost, language, key) for cost, key in zip(all_side_by_side(jobs), keys, strict=True)]


def _ranked(candidates: list[Candidate]) -> list[Candidate]:
    return sorted(candidates, key=lambda candidate: candidate.cost)


def search_note(note: Note, languages: list[str], restarts: int, rng: np.random.Generator) -> list[Candidate]:
    """All the keys that were found in the likeliest languages, the best first."""
    starts: dict[str, list[Candidate]] = {language: [] for language in languages}
    if len(languages) > _TUNING.languages:
        glances = [_ranked(_by_ngrams(note, code, 4, int(_TUNING.glance * restarts), rng)) for code in languages]
        starts = {own[0].language: own for own in sorted(glances, key=lambda own: own[0].cost)[: _TUNING.languages]}
    found, finalists = [], restarts // _TUNING.restarts_per_finalist
    for language, earlier in starts.items():
        found += _by_words(note, earlier + _by_ngrams(note, language, 5, restarts, rng), finalists, rng)
    return _ranked(found)
