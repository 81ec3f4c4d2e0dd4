"""Find the best key: restarts over clusterings, languages and ways of spacing, until the best ones agree."""

from dataclasses import replace

import numpy as np

from ...clock import Clock
from ...language.catalogue import load_model
from ...threads import in_pairs
from ..cipher import FIRM, Cipher, Spacing
from ..solution import Solution
from ..units import Units, units_for
from .attempt import BEYOND_DOUBT, Attempt, SearchSettings, restart
from .polishing import polish

CLEAR = 0.42  # nats a glyph; chance does not reach this, so the search may stop. By hand.


class _Tuning:
    """All by hand."""

    few_attempts: int = 12  # under so many, each starts with two restarts
    most_confirming_runs: int = 7  # spent on finding a clear key a second time
    # A key that is not clear ends the search too, if it gains so many nats a glyph and so many restarts have found it.
    fair_score: float = 0.25
    often: int = 3
    odd_share: float = 0.02  # of glyphs that are no single letter, from which a symbol for the space is suspected
    # A given key needs no search if it knows this share of the glyphs, and gains so many nats a glyph.
    known_share: float = 0.7
    believed_score: float = 0.2
    # Another attempt is polished if it reaches this share of the leader's score, less so many nats a glyph.
    rival_share: float = 0.4
    rival_slack: float = 0.05


_TUNING = _Tuning()


def _leader(attempts: list[Attempt]) -> Attempt:
    return max(attempts, key=lambda attempt: attempt.score)


def _wants_confirming(attempt: Attempt) -> bool:
    in_doubt = CLEAR < attempt.score < BEYOND_DOUBT
    return in_doubt and attempt.hits < 2 and attempt.runs < _TUNING.most_confirming_runs


def _is_found_often(attempt: Attempt) -> bool:
    return attempt.hits >= _TUNING.often and attempt.score > _TUNING.fair_score


def race(attempts: list[Attempt], restarts: int, rng: np.random.Generator, clock: Clock, stage: str) -> Attempt:
    """Restart in rounds until a key is clear and a second restart confirms it, or the restarts are spent.

    No attempt is dropped: until its key is found, the right one scores no better than the others.
    """
    queue, spent = [attempt for attempt in attempts for _ in range(2 if len(attempts) < _TUNING.few_attempts else 1)], 0
    while True:
        for pair in in_pairs(queue):
            restart(pair, rng)
            spent += len(pair)
            clock.step(stage, spent / restarts, "Searching for the key")
            while _wants_confirming(ahead := _leader(pair)):
                restart([ahead, ahead], rng)
            if ahead.score > CLEAR or _is_found_often(ahead) or clock.out_of_time():
                return _leader(attempts)
        ranked = sorted(attempts, key=lambda attempt: -attempt.score)
        for attempt in (*ranked[:2], max(attempts, key=lambda a: a.letters_score)):
            attempt.improve()
        if spent >= restarts or _leader(attempts).score > CLEAR:
            return _leader(attempts)
        queue = attempts + ranked[:3] * 2


def searched_again(solution: Solution, restarts: int, rng: np.random.Generator) -> Solution:
    """A doubtful key may have a better one nearby, now that the clusters are cleaner."""
    settings = SearchSettings(given=solution.units.texts)
    attempt = Attempt(solution.cipher, solution.units.model.alphabet.code, solution.spacing, settings)
    attempt.consider(solution.key, rng)
    for _ in range(restarts // 2):
        restart([attempt, attempt], rng, first_nearby=True)
    return max(solution, best_solution(attempt), key=lambda found: found.score)


def _odd_symbols(solution: Solution) -> np.ndarray:
    """(symbols,) whether each is no single letter."""
    return np.array([text is None or len(text) != 1 for text in solution.texts])


def respaced(solution: Solution) -> Solution:
    """Without spaces, a frequent symbol for the space passes for a null or a short word. Try it as a space."""
    odd = _odd_symbols(solution)
    if solution.spacing is not Spacing.NONE or odd[solution.cipher.symbols].mean() < _TUNING.odd_share:
        return solution
    units = units_for(load_model(solution.units.model.alphabet.code, True), solution.units.texts)
    key = np.where(odd, units.number(" "), [units.number(text) for text in solution.texts])
    return max(solution, polish(solution.cipher, units, Spacing.SYMBOLS, key), key=lambda found: found.score)


def believed_key(cipher: Cipher, units: Units) -> np.ndarray:
    key = np.full(cipher.kinds, units.number(None))
    for symbol, belief in cipher.beliefs.items():
        key[symbol] = units.number(belief.text)
    return key


def from_beliefs(attempts: list[Attempt]) -> Attempt | None:
    """The best attempt, if what is known beforehand reads the cipher and no search is needed."""
    known = np.zeros(attempts[0].cipher.kinds, bool)
    known[[symbol for symbol, belief in attempts[0].cipher.beliefs.items() if belief.nats > FIRM]] = True
    if not attempts[0].cipher.beliefs:
        return None
    for attempt in attempts:
        if attempt.cipher is attempts[0].cipher:
            attempt.improve(believed_key(attempt.cipher, attempt.units))
    leader = _leader(attempts)
    mostly_known = known[attempts[0].cipher.symbols].mean() > _TUNING.known_share
    return leader if mostly_known and leader.score > _TUNING.believed_score else None


def share_best(attempts: list[Attempt], leader: Attempt, rng: np.random.Generator, polished: int) -> Attempt:
    """Let the other attempts start from the leader's reading: a rough key often leads to a better one."""
    found = leader.improve() if leader.best else leader.polished
    assert found
    others = [a for a in attempts if a is not leader and a.cipher.backwards == leader.cipher.backwards]
    if leader.score > BEYOND_DOUBT and not _odd_symbols(found)[found.cipher.symbols].any():  # then no symbol is a space
        others = [other for other in others if other.spacing is not Spacing.SYMBOLS or other.spacing is leader.spacing]
    keys = [(other, other.adopt(found, rng)) for other in others]
    for other, key in sorted(keys, key=lambda pair: -pair[0].score)[:polished]:
        if other.score > _TUNING.rival_share * leader.score - _TUNING.rival_slack:
            other.improve()
            other.improve(key)
    return _leader([leader, *others])


def best_solution(leader: Attempt) -> Solution:
    """On the whole cipher, where the search saw an excerpt."""
    found = leader.improve() if leader.best else leader.polished
    assert found
    if len(leader.cipher) > len(found.cipher):
        return polish(leader.cipher, leader.units, leader.spacing, found.key)
    return replace(found, cipher=leader.cipher)
