"""From one or more clusterings of the same glyphs to the best key, and the language if none is given."""

from dataclasses import dataclass, replace

import numpy as np

from ...clock import Clock
from ...language.catalogue import load_model
from ...result import LanguageScore
from ..cipher import GAP, Cipher, Spacing
from ..solution import Solution
from .attempt import Attempt, SearchSettings, attempts_for
from .cribs import crib_placements
from .restarts import CLEAR, best_solution, from_beliefs, race, share_best


class _Tuning:
    """All by hand."""

    crib_places: int = 16  # each gets a search of its own
    overtaking: float = 0.2  # nats a glyph by which a language beats the leader, for its key to be passed round too
    standing_out: float = 0.2  # nats a glyph over the median language, short of which there is a second round
    second_round: float = 3.0  # times the restarts
    word_gaps: float = 0.1  # share of the glyphs
    close_second: float = 0.08  # nats a glyph within which the second language also gets the full search


_TUNING = _Tuning()


@dataclass(frozen=True)
class Solved:
    solution: Solution
    languages: tuple[LanguageScore, ...]


def _attempts(ciphers: list[Cipher], language: str, settings: SearchSettings, crib: str | None) -> list[Attempt]:
    attempts = attempts_for(ciphers, language, settings)
    for placed in crib_placements(ciphers[0], crib or "", load_model(language, False, 3), _TUNING.crib_places):
        attempts.append(attempts_for([placed], language, settings)[0])
    return attempts


def _stands_out(leader: Attempt, by_language: list[list[Attempt]]) -> bool:
    usual = np.median([max(attempt.score for attempt in own) for own in by_language])
    return bool(leader.cipher.beliefs) or leader.score > min(usual + _TUNING.standing_out, CLEAR)


def _likeliest_way(attempts: list[Attempt]) -> Attempt:
    """Of marking words: by gaps where there are as many as words would make, and else not at all."""
    has_words = np.mean(attempts[0].cipher.breaks == GAP) > _TUNING.word_gaps
    return next(attempt for attempt in attempts if attempt.spacing is (Spacing.GAPS if has_words else Spacing.NONE))


def _rank_languages(
    ciphers: list[Cipher], languages: list[str], settings: SearchSettings, rng: np.random.Generator, clock: Clock
) -> list[Attempt]:
    """Each language's best attempt, best first. 4-gram tables are small, so all can stay loaded."""
    settings, upside_down = replace(settings, order=4), [cipher for cipher in ciphers if cipher.backwards]
    by_language = [
        attempts_for(ciphers[:1], language, settings) + attempts_for(upside_down, language, settings)[:1]
        for language in languages
    ]
    attempts = [attempt for same_way in zip(*by_language, strict=True) for attempt in same_way]
    leader = from_beliefs(attempts) or race(attempts, 2 * settings.restarts, rng, clock, "language")
    if not _stands_out(leader, by_language) and not clock.out_of_time():
        # A hard cipher yields to one restart in five, and each language has had only a few.
        likeliest = [_likeliest_way(own) for own in by_language]
        found = race(likeliest, int(_TUNING.second_round * settings.restarts), rng, clock, "language")
        leader = max(leader, found, key=lambda attempt: attempt.score)
    rivals = [attempt for attempt in attempts if (attempt.spacing, attempt.cipher) == (leader.spacing, leader.cipher)]
    if (better := share_best(rivals, leader, rng, polished=2)).score > leader.score + _TUNING.overtaking:
        share_best(rivals, better, rng, polished=1)
    return sorted((max(own, key=lambda a: a.score) for own in by_language), key=lambda a: -a.score)


def solve(
    ciphers: list[Cipher],
    languages: list[str],
    settings: SearchSettings,
    rng: np.random.Generator,
    clock: Clock,
    crib: str | None = None,
) -> Solved:
    ranked = _rank_languages(ciphers, languages, settings, rng, clock) if len(languages) > 1 else []
    if ranked:
        languages = [
            attempt.language for attempt in ranked[:2] if attempt.score > ranked[0].score - _TUNING.close_second
        ]
    attempts = [attempt for language in languages for attempt in _attempts(ciphers, language, settings, crib)]
    for attempt in attempts:
        for earlier in ranked[:2]:
            same_way = attempt.cipher is earlier.cipher and attempt.spacing is earlier.spacing
            if same_way and attempt.language == earlier.language:
                attempt.adopt(earlier.polished or earlier.improve(), rng)
    leader = from_beliefs(attempts)
    if leader is None:
        leader = max(attempts, key=lambda attempt: attempt.score)
        if leader.score < CLEAR:
            leader = race(attempts, settings.restarts, rng, clock, "search")
        leader = share_best(attempts, leader, rng, polished=3)
    scores = {attempt.language: attempt.score for attempt in ranked}
    if scores:
        scores[leader.language] = max(leader.score, ranked[0].score)
    ranking = sorted(scores, key=lambda code: (code != leader.language, -scores[code]))
    return Solved(
        best_solution(leader), tuple(LanguageScore(language=c, score=round(max(scores[c], -9), 3)) for c in ranking)
    )
