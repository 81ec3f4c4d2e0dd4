"""The stages for a cipher in codes: division, key, verdict. Transcriptions and photos share them."""

from dataclasses import dataclass

import numpy as np

from ..codes.schemes import schemes_for
from ..codes.signs import Signs
from ..decipherment.code_search.reading import CodeReading, Table
from ..decipherment.code_search.refining import chances_of_entries, posterior
from ..decipherment.code_search.search import Task
from ..decipherment.code_search.solving import (
    EXCERPT,
    SolvedCodes,
    in_plain_division,
    on_all_signs,
    solve_codes,
    with_crib,
)
from ..decipherment.units import canonical
from ..key import Key, KeySymbol
from ..options import Options
from ..result import LanguageScore
from ..verdict.codes import CodeJudgement, judge_codes
from ..verdict.own_key import WHOLLY_SEEN, share_counted_before
from .call import Call, Outcome
from .code_hints import entries_by_name

_TRUSTED = 0.7  # confidence from which the key of an earlier reading is held to, and is not just a start
_WELL_SEEN = 3  # uses in that reading from which one of its codes is held to
_SURE, _DOUBTED = 0.99, 0.7  # chance that an entry that a person wrote is right, and one with a question mark
_MOST_LETTERS, _AS_U = 15, str.maketrans("vV", "uU")  # a key with more meanings holds most of the alphabet
# By hand. A nomenclator has more symbols than an alphabet, and is not looked for in a short or a clean reading.
_MODESTY = 0.15  # confidence that a reading in codes loses by leaving unread what a substitution guesses at
_FEW_ODD = 0.025  # share of the symbols that a clean substitution reads as several letters, or not at all
_LACKING = (0.005, 0.1)  # share of a text that a key has no entry for: more than slips, and less than letters
_SPACED = 0.1  # share of the symbols with a word gap, from which a substitution has found the words
_ALPHABET, _FEWEST_CODES, _CLEAN, _SOME_SYLLABLES = 36, 300, 0.9, 0.06


@dataclass(frozen=True)
class CodesRead:
    signs: Signs
    reading: CodeReading
    judgement: CodeJudgement
    languages: tuple[LanguageScore, ...]


def withheld(key: Key | None) -> set[str]:
    """The codes that the writer of a nearly complete key marked as unknown. They get guesses, but no reading."""
    unknown = {name: s for name, s in entries_by_name(key).items() if s.text is None and not s.pictures}
    written = key and key.confidence is None and 3 * len(unknown) < len(key.symbols)
    return {name for name, symbol in unknown.items() if written or symbol.locked}


def _trust(symbol: KeySymbol, key: Key | None) -> float:
    """The chance that an entry is right, or 0 for one that the search may change."""
    if symbol.locked or not key or key.confidence is None:
        return _DOUBTED if symbol.doubtful and not symbol.locked else _SURE
    if key.confidence < _TRUSTED or symbol.doubtful or 0 < symbol.count < _WELL_SEEN:
        return 0.0
    return key.confidence


@dataclass(frozen=True)
class CodeSearch:
    """One request's search of one run of signs."""

    call: Call
    signs: Signs
    entries: dict[str, KeySymbol]  # of the user's key, by the name that the code has in these signs
    task: Task

    def solve(self, suggested: dict[str, str | None] | None = None) -> SolvedCodes:
        known = {name: canonical(symbol.text) for name, symbol in self.entries.items() if symbol.text is not None}
        unheld = {name: text for name, text in known.items() if name not in self.task.table.values}
        unknown = dict.fromkeys(sorted(withheld(self.call.options.key)) if self.task.table.values else ())
        return solve_codes(self.task, unknown | (suggested or {}) | unheld)

    def _judged(self, solved: SolvedCodes) -> CodeJudgement:
        reading, key = solved.reading, self.call.options.key
        trust = [_trust(self.entries[name], key) if name in self.entries else 0 for name in reading.book.names]
        chances = posterior(reading, self.call.rng)
        unread = np.isin(reading.book.names, list(withheld(key)))
        trusted = np.array([chance or _SURE for chance in trust]) * chances_of_entries(reading, self.call.rng)
        return judge_codes(reading, chances, solved.lead, trusted, unread)

    def _most_confidence(self, reading: CodeReading) -> float:
        """A key that was held to cannot vouch for the text that it came from."""
        key = self.call.options.key
        if not key or (key.confidence or 0) < _TRUSTED or any(symbol.locked for symbol in key.symbols):
            return 1.0
        before = np.array([self.entries[name].count if name in self.entries else 0 for name in reading.book.names])
        return (key.confidence or 0) if share_counted_before(reading.book.counts, before) > WHOLLY_SEEN else 1.0

    def finish(self, solved: SolvedCodes) -> CodesRead:
        whole = with_crib(self.task, on_all_signs(self.task, solved, self.signs))
        if (judgement := self._judged(whole)).verdict == "unsolved":
            whole = on_all_signs(self.task, in_plain_division(self.task, solved), self.signs)
            judgement = self._judged(whole).at_most(judgement.confidence)
        return CodesRead(
            self.signs, whole.reading, judgement.at_most(self._most_confidence(whole.reading)), solved.languages
        )


def table_of(entries: dict[str, KeySymbol], key: Key | None) -> Table:
    """The entries that the search must hold to."""
    values = {
        name: tuple(dict.fromkeys(canonical(value) or "" for value in symbol.values))
        for name, symbol in entries.items()
        if symbol.values and _trust(symbol, key)
    }
    meant = {value for own in values.values() for value in own}
    if "v" in meant and "u" not in meant and len(meant) > _MOST_LETTERS:  # old keys write V for the one letter u/v
        values = {name: tuple(value.translate(_AS_U) for value in own) for name, own in values.items()}
    return Table(values)


def code_search(signs: Signs, entries: dict[str, KeySymbol], call: Call, share: float = 1.0) -> CodeSearch:
    """`share` is of the effort's restarts."""
    options, excerpt = call.options, signs.first(EXCERPT)
    call.clock.step("search", 0, "Dividing the text into codes")
    schemes, restarts = schemes_for(excerpt, options.codes), round(share * call.effort.restarts)
    table = table_of(entries, options.key)
    task = Task(excerpt, schemes, call.languages, table, restarts, call.rng, call.clock, options.cipher, options.crib)
    return CodeSearch(call, signs, entries, task)


def _space_share(outcome: Outcome) -> float:
    return float(outcome.reading.spaces.mean() + np.mean([text == " " for text in outcome.reading.texts]))


def _outruns_a_written_key(first: Outcome, key: Key | None) -> bool:
    """A person's key that reads nearly all of a text has its whole alphabet. The other symbols are likely words."""
    cipher = first.reading.by_shape.cipher
    lacking = 1 - cipher.counts[list(cipher.beliefs)].sum() / len(cipher)
    return bool(key and key.confidence is None and _LACKING[0] < lacking < _LACKING[1])


def is_clean(outcome: Outcome, key: Key | None) -> bool:
    """Whether a reading as a substitution leaves too little in doubt for any symbols to be syllables or words."""
    if outcome.confidence < _CLEAN or _outruns_a_written_key(outcome, key):
        return False
    texts = outcome.reading.texts
    odd = sum(text is None or len(text) > 1 for text in texts) / len(texts)
    return odd <= _FEW_ODD or _space_share(outcome) > _SPACED


def may_be_nomenclator(first: Outcome, options: Options) -> bool:
    labels = first.reading.grouping.labels
    if options.cipher != "auto" or len(np.unique(labels)) <= _ALPHABET:
        return False
    return len(labels) >= _FEWEST_CODES and not is_clean(first, options.key)


def is_better(second: CodesRead, first: Outcome) -> bool:
    """Whether a reading in codes should replace a first one as a substitution."""
    reading, confidence = second.reading, second.judgement.confidence
    if second.judgement.verdict == "unsolved" or (_space_share(first) > _SPACED and first.confidence > confidence):
        return False
    return reading.syllable_share > _SOME_SYLLABLES or confidence > first.confidence - _MODESTY
