"""Divide the signs anew now that a key is known, so that the language places the cuts and chooses among meanings."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...codes.evidence import cut_odds
from ...codes.signs import LONGEST_CODE, NEW_PASSAGE, Division, Signs
from ...codes.unigram import STRAY, USUAL_ODDS
from .beam import Edges, best_path
from .codebook import codebook_of
from .reading import CodeReading, Table
from .vocabulary import LETTER, Vocabulary

_NATS_PER_ENTRY = 5.0  # what a code's place in the key costs, shared among its uses
_NATS_PER_RUN = 0.3  # a use of a syllable or word, which the clerk might have spelt out
_UNWRITTEN_GAP_NATS = 2.3  # a cipher that marks word gaps leaves out about one in ten
_RARE = 8  # uses
_NULL_NATS, _MISSING_SHARE = 2.5, 0.03  # before the text is read: a null's use, and the codes that a key lacks


class Entry(NamedTuple):
    name: str
    text: str | None
    cost: float  # nats a use, besides the language's


@dataclass(frozen=True, eq=False)
class Lexicon:
    """All that the beam may read the signs as."""

    entries: list[Entry]
    new_costs: dict[int, np.ndarray]  # of a code that is not in the entries, as from `_new_costs`
    odds: np.ndarray  # as from `cut_odds`


def _table_entries(table: Table, vocabulary: Vocabulary, uses: Counter[tuple[str, str | None]]) -> list[Entry]:
    """In a model with spaces, a null may be a word gap, and a gap may be left out before any letter."""
    spaced, total = vocabulary.model.spaced, uses.total()
    pairs = [(name, text) for name, values in table.values.items() for text in values]
    gaps = [(name, "" if text else " ") for name, text in pairs if not text.strip()]
    pairs = list(dict.fromkeys(pairs + gaps if spaced else [(name, text.strip()) for name, text in pairs]))
    homophones: Counter[str] = Counter()
    for name, text in pairs:
        homophones[text.lower()] += uses[name, text] + 1
    entries = []
    for name, text in pairs:
        cost = np.log(homophones[text.lower()] / (uses[name, text] + 1)) + _NATS_PER_RUN * (len(text) > 1)
        if not text:
            cost = np.log(total / (uses[name, text] + 0.5)) if total else cost + _NULL_NATS + 3 * spaced
        entries.append(Entry(name, text, cost))
        if spaced and text.strip():
            entries.append(Entry(name, f" {text}", cost + _UNWRITTEN_GAP_NATS))
    return entries


def spelt(signs: Signs, name: str) -> list[int]:
    """The kinds of a code's signs, or none if this text lacks one of them."""
    kinds = []
    while name and (starts := [known for known in signs.names if name.startswith(known)]):
        kinds.append(signs.names.index(longest := max(starts, key=len)))
        name = name[len(longest) :]
    return [] if name or len(kinds) > LONGEST_CODE else kinds


def _new_costs(signs: Signs, models: list[list[int]], share: float) -> dict[int, np.ndarray]:
    """By length, (length, kinds) nats for each sign of a code that is not known. Such codes are a `share` of the text,
    and look like the `models`, in their lengths and in the signs at each place."""
    costs, joins = {}, signs.joins / max(signs.joins.sum(), 1)
    for length in range(1, LONGEST_CODE + 1):
        alike = np.array([kinds for kinds in models if len(kinds) == length], int).reshape(-1, length)
        counts = np.tile(2 * joins + 0.01, (length, 1))
        np.add.at(counts, (np.arange(length), alike), 1)
        costs[length] = np.log(counts.sum(axis=1, keepdims=True) / counts)
        costs[length][0] -= np.log(share * (len(alike) + 0.02) / (len(models) + 0.1))
    costs[1][0, ~signs.joins] = _NATS_PER_ENTRY
    return costs


def lexicon_of_table(signs: Signs, table: Table, vocabulary: Vocabulary) -> Lexicon:
    models = [spelt(signs, name) for name in table.values] if signs.joins.any() else []
    costs = _new_costs(signs, [kinds for kinds in models if kinds], _MISSING_SHARE)
    return Lexicon(_table_entries(table, vocabulary, Counter()), costs, USUAL_ODDS)


def lexicon_of(reading: CodeReading) -> Lexicon:
    book, vocabulary, units = reading.book, reading.vocabulary, reading.key[:-1]
    signs, counts, total = book.division.signs, book.counts, len(book.tokens)
    shared = np.where(vocabulary.lengths[units] > 0, np.bincount(units, counts)[units], total)
    costs = np.log(shared / counts) + _NATS_PER_ENTRY / counts + _NATS_PER_RUN * (vocabulary.kinds[units] != LETTER)
    texts = [vocabulary.texts[unit] for unit in units]
    entries = [Entry(book.names[code], texts[code], costs[code]) for code in np.flatnonzero(reading.free)]
    uses: Counter[tuple[str, str | None]] = Counter()
    for name, text, count in zip(book.names, texts, counts.tolist(), strict=True):
        uses[name, text and (text.lstrip() or text)] += count
    # New codes look like the rare ones. Those that a key lacks look like its own, which cannot be slips.
    rare = np.unique(book.pieces[(counts < _RARE) & (~reading.free if (~reading.free).sum() > 15 else True)])
    starts, ends = signs.pieces.example[rare], signs.pieces.example[rare] + signs.pieces.length[rare]
    models = [signs.kinds[start:end].tolist() for start, end in zip(starts, ends, strict=True)]
    new_costs = _new_costs(signs, models, (0.5 * (reading.free & (counts < 3)).sum() + 1) / total)
    return Lexicon(entries + _table_entries(reading.table, vocabulary, uses), new_costs, cut_odds(book.division))


def _edges(signs: Signs, lexicon: Lexicon, vocabulary: Vocabulary) -> tuple[Edges, np.ndarray]:
    """The edges, and whether each is a stray sign."""
    pieces, named = signs.pieces, signs.named_pieces
    entries = [entry for entry in lexicon.entries if entry.name in named]
    known = np.array([named[entry.name] for entry in entries], np.int64)
    new = np.setdiff1d(np.flatnonzero(pieces.first != signs.unreadable), known)
    new_costs = np.zeros(len(new))
    for length, by_place in lexicon.new_costs.items():
        kinds = signs.kinds[pieces.example[new[pieces.length[new] == length], None] + np.arange(length)]
        new_costs[pieces.length[new] == length] = by_place[np.arange(length), kinds].sum(axis=1)
    meant = np.r_[known, new]
    units = np.r_[vocabulary.numbers(entry.text for entry in entries), np.full(len(new), vocabulary.unknown)]
    costs, order = np.r_[[entry.cost for entry in entries], new_costs], np.argsort(meant, kind="stable")
    meanings = np.bincount(meant, minlength=len(pieces))
    starts, lengths = np.nonzero(pieces.at >= 0)
    each = meanings[pieces.at[starts, lengths]]
    firsts = (np.cumsum(meanings) - meanings)[pieces.at[starts, lengths]]
    chosen = order[np.repeat(firsts - np.cumsum(each) + each, each) + np.arange(each.sum())]
    # A stray sign is most often half of a code. Where nothing joins, only an unreadable sign is stray.
    strays = np.flatnonzero(signs.joins[signs.kinds] | (signs.kinds == signs.unreadable))
    ends = np.r_[np.repeat(starts + lengths + 1, each), strays + 1]
    cut_costs = np.append(-np.log(lexicon.odds)[signs.marks], 0.0)
    edges = Edges(
        np.r_[np.repeat(starts, each), strays],
        ends,
        np.r_[units[chosen], np.full(len(strays), vocabulary.unknown)],
        np.r_[costs[chosen], np.full(len(strays), -np.log(STRAY))] + cut_costs[ends],
    )
    return edges, np.arange(len(ends)) >= len(chosen)


def _with_passages(edges: Edges, signs: Signs, unknown: int) -> Edges:
    """With one more edge before each passage, which clears the context."""
    breaks = np.flatnonzero(signs.marks[1:] == NEW_PASSAGE) + 1
    nodes = breaks + np.arange(len(breaks))
    return Edges(
        np.r_[edges.starts + np.searchsorted(breaks, edges.starts, "right"), nodes],
        np.r_[edges.ends + np.searchsorted(breaks, edges.ends), nodes + 1],
        np.r_[edges.units, np.full(len(breaks), unknown)],
        np.r_[edges.costs, np.zeros(len(breaks))],
    )


def divided(signs: Signs, lexicon: Lexicon, vocabulary: Vocabulary, table: Table) -> CodeReading:
    """The best reading of the signs. Codes that are not in the lexicon are left unknown."""
    vocabulary = vocabulary.with_texts(entry.text for entry in lexicon.entries if entry.name in table.values)
    edges, stray = _edges(signs, lexicon, vocabulary)
    path, others = best_path(vocabulary.language, _with_passages(edges, signs, vocabulary.unknown))
    path = path[path < len(stray)]
    units = edges.units[path]
    book = codebook_of(Division(signs, np.r_[0, edges.ends[path]], stray[path]), units)
    key = np.full(len(book) + 1, vocabulary.unknown)
    key[book.tokens] = units
    after_gap = np.array([len(text or "") > 1 and (text or "")[0] == " " for text in vocabulary.texts])
    gap_cost = _UNWRITTEN_GAP_NATS * float(after_gap[units].sum())
    return CodeReading(book, vocabulary, key, table, ambiguity=others * table.polyphonic, gap_cost=gap_cost)


def redivided(reading: CodeReading, signs: Signs | None = None, lexicon: Lexicon | None = None) -> CodeReading:
    """By default the reading's own signs, with its own codes."""
    signs = reading.book.division.signs if signs is None else signs
    found = divided(signs, lexicon or lexicon_of(reading), reading.vocabulary, reading.table)
    return replace(found, ordered=reading.ordered, filler=reading.filler, filler_evidence=reading.filler_evidence)
