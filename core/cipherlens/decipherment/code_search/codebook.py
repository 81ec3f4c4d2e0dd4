"""The codes of one division, a key for them, and the evidence for that key."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...codes.evidence import log_choose, mark_evidence
from ...codes.signs import NEW_PASSAGE, Division
from ...language.ngrams import STEPS_PER_NAT, NgramModel
from ...numerics import gammaln
from .alphabetical import NO_NUMBER, order_costs
from .sampler import (
    KIND_PRIOR,
    NATS_PER_WORD,
    Priors,
    Schedule,
    Text,
    sample_key,
    skipped_syllables,
    unknown_cost,
)
from .spelling import trace
from .vocabulary import KINDS, SYLLABLE, WORD, Vocabulary

_NO_ORDER = np.zeros((0, 2, 0, 0), np.float32)
_NO_HINTS = np.zeros((0, 0), np.float32)


def _look(name: str, signs: int) -> tuple[int, str, bool]:
    """What the codes of one class share: their length, whether they are marked, and their hundred or thousand."""
    digits = re.sub(r"\D", "", name) if name[0].isdigit() else ""
    return len(digits) or signs, digits[0] if len(digits) > 2 else "", digits == name


@dataclass(frozen=True, eq=False)
class Codebook:
    """Codes are numbered in rising order. The number after the last stands for a stray sign or a new passage."""

    division: Division
    names: tuple[str, ...]
    pieces: np.ndarray  # (codes,) as `Signs.pieces` numbers them
    tokens: np.ndarray  # (tokens,) the code of each part of the division
    classes: np.ndarray  # (codes,)
    ranks: np.ndarray  # (codes,) each one's value as a number

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.tokens, minlength=len(self) + 1)[:-1]

    def _text_of(self, codes: np.ndarray) -> Text:
        starts = np.r_[0, np.cumsum(np.bincount(codes, minlength=len(self))[: len(self)])]
        return Text(codes, np.argsort(codes, kind="stable"), starts)

    @property
    def passages(self) -> np.ndarray:
        """The tokens at which they start."""
        return np.flatnonzero(self.division.signs.marks[self.division.cuts[:-1]] == NEW_PASSAGE)

    def text(self, most: int | None = None) -> Text:
        """With breaks before passages, and cut to `most` tokens."""
        return self._text_of(np.insert(self.tokens, self.passages, len(self))[:most])

    def text_in_context(self, model: NgramModel) -> Text:
        """With the first and last letters of each clear passage around its break. Letter i is code `len + 1 + i`."""
        cuts, clear, parts = self.division.cuts, self.division.signs.clear, []
        bounds = [*sorted({0, *self.passages.tolist()}), len(self.tokens)]
        for start, end in zip(bounds, [*bounds[1:], bounds[-1]], strict=True):
            head, tail = (len(self) + 1 + edge for edge in _edges(clear.get(int(cuts[start]), ""), model))
            parts += [head, np.array([len(self)]), tail, self.tokens[start:end]]
        return self._text_of(np.concatenate(parts))


def _edges(clear: str, model: NgramModel) -> tuple[np.ndarray, np.ndarray]:
    """The letters of a clear passage that the cipher before it and after it can see. Omitted words hide them."""
    parts, gap = re.split(r"…|\.\.\.|\d", clear), " " * model.spaced
    first, last = (gap.join(model.alphabet.fold(part).split()) for part in (parts[0], parts[-1]))
    edges = (first and gap + first)[: model.order - 1], (last and last + gap)[1 - model.order :]
    return model.alphabet.encode(edges[0]).astype(np.int64), model.alphabet.encode(edges[1]).astype(np.int64)


def codebook_of(division: Division, senses: np.ndarray | None = None) -> Codebook:
    """`senses` (codes of the division,) tell a polyphone's meanings apart; each then counts as a code by itself."""
    pieces, most = division.signs.pieces, 1 if senses is None else int(senses.max()) + 1
    marked = division.pieces * most + (0 if senses is None else senses)
    distinct, numbers = np.unique(marked[~division.stray], return_inverse=True)
    used = distinct // most
    names = [division.signs.name_of(piece) for piece in used]
    values = np.array([int(name) if name.isdecimal() and len(name) < 6 else NO_NUMBER for name in names], int)
    values += (values == NO_NUMBER) * NO_NUMBER * np.arange(len(names))  # so far apart that they are in no order
    order, tokens = np.argsort(values, kind="stable"), np.full(len(division), len(used))
    tokens[~division.stray] = np.argsort(order)[numbers]
    looks: dict[object, int] = {}
    classes = np.array([looks.setdefault(_look(names[i], pieces.length[used[i]]), len(looks)) for i in order], int)
    return Codebook(division, tuple(names[i] for i in order), used[order], tokens, classes, values[order])


def _draws(counts: np.ndarray, groups: np.ndarray) -> float:
    """log P of drawing each item `counts` times from its group, with a flat prior on the chances in a group."""
    items, totals = np.bincount(groups), np.bincount(groups, counts)
    return float(gammaln(counts + 1).sum() + (gammaln(items[items > 0]) - gammaln((totals + items)[items > 0])).sum())


def language_gain(book: Codebook, text: Text, vocabulary: Vocabulary, key: np.ndarray) -> float:
    """Nats by which this reading explains the codes better than their own frequencies do."""
    counts, units = np.diff(text.starts), key[text.codes]
    meant, total = key[:-1][counts > 0], counts.sum()
    pieces, counts = book.pieces[counts > 0], counts[counts > 0]
    if not total:
        return 0.0
    uses, skips = np.bincount(meant, counts, len(vocabulary.kinds)), np.zeros(len(vocabulary.kinds), np.int64)
    skipped_syllables(vocabulary.language, vocabulary.syllables, units, skips)
    syllables, spelt = (vocabulary.kinds == SYLLABLE) & (uses > 0), vocabulary.lengths[meant] > 0
    costs = (np.log(uses + skips + 1) + log_choose(uses + skips, uses))[syllables].sum()
    costs += NATS_PER_WORD * counts[spelt & (vocabulary.kinds[meant] == WORD)].sum()
    costs += sum(count * unknown_cost(count, total) for count in counts[meant == vocabulary.unknown].tolist())
    # Nulls and unknown words are as likely anywhere, so the language gains nothing on them.
    unspelt = counts[~spelt]
    costs += (log_choose(total - np.cumsum(unspelt) + unspelt, unspelt) + np.log(unspelt * (unspelt + 1))).sum()
    costs += trace(vocabulary.language, units)[1].sum() / STEPS_PER_NAT
    by_piece = np.bincount(np.unique(pieces, return_inverse=True)[1], counts)
    return float(_draws(counts[spelt], meant[spelt]) - costs - _draws(by_piece, np.zeros(len(by_piece), int)))


def inventory_cost(book: Codebook, evidence: float) -> float:
    """The nats of a division's `evidence` that go to saying which codes there are."""
    counts = np.unique(book.division.pieces, return_counts=True)[1]
    in_doubt = 0.5 * len(book)  # a key also lists codes that this text does not use
    return _draws(counts, np.zeros(len(counts), int)) + mark_evidence(book.division) - evidence - in_doubt


def key_cost(book: Codebook, vocabulary: Vocabulary, key: np.ndarray, free: np.ndarray) -> float:
    """-log P of the `free` (codes,) part of a key, whatever the order of the table."""
    units = np.minimum(key[:-1][free], vocabulary.unknown)
    in_class = np.zeros((book.classes.max(initial=0) + 1, KINDS))
    np.add.at(in_class, (book.classes[free], vocabulary.kinds[units]), 1)
    kinds = (gammaln(in_class + KIND_PRIOR) - gammaln(KIND_PRIOR)).sum()
    kinds -= (gammaln(in_class.sum(axis=1) + KIND_PRIOR.sum()) - gammaln(KIND_PRIOR.sum())).sum()
    return float(-kinds - np.log(vocabulary.priors[units]).sum())


def order_gain(book: Codebook, vocabulary: Vocabulary, key: np.ndarray) -> float:
    """Nats by which a key is likelier in an alphabetical table than in a shuffled one."""
    spelt, costs = np.flatnonzero(key[:-1] < vocabulary.null), order_costs(vocabulary)
    gaps = np.minimum(np.diff(book.ranks[spelt]), len(costs) - 1)
    return float(-costs[gaps, 0, key[spelt[:-1]], key[spelt[1:]]].sum())


def sample(
    book: Codebook,
    text: Text,
    vocabulary: Vocabulary,
    key: np.ndarray,
    free: np.ndarray,
    schedule: Schedule,
    rng: np.random.Generator,
    ordered: bool = False,
    hints: np.ndarray = _NO_HINTS,
) -> np.ndarray:
    """Change `key` in place. Returns how often each code took each unit."""
    costs = order_costs(vocabulary) if ordered else _NO_ORDER
    unit_costs = -np.log(vocabulary.priors)
    priors = Priors(unit_costs, vocabulary.kinds, vocabulary.syllables, book.classes, hints, book.ranks, costs)
    seen = np.flatnonzero(free & (np.diff(text.starts) > 0))
    return sample_key(vocabulary, text, priors, key, seen, schedule, rng)
