"""Words as letters of the 15th to 18th centuries spell them. The corpora are mostly later, so these are added."""

import re
from dataclasses import dataclass
from itertools import compress
from string import ascii_lowercase

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .alphabet import Alphabet
from .counts import ORDER

# By language: a pattern in a modern word, and its older form. These are the commonest habits, from general knowledge.
_HABITS = {
    "it": (
        (r"^ed?$", "et"),
        (r"^(?=av[eru]|abb|ebb|ora$|uom|onor|umil)", "h"),
        (r"(?<=[nr])z(?=[ae]$)", "ti"),
        (r"z(?=i[aeo])", "t"),
        (r"(?<=[aeiou])tt(?=[aeio]$)", "ct"),
        (r"^es(?=[aeiop])", "ex"),
        (r"^a$", "ad"),
    ),
    "fr": (
        (r"(?<=..)ai(?=(s|t|ent)$)", "oi"),
        (r"(?<=[aou])i$", "y"),
        (r"^e(?=t[aer]|cr)", "es"),
        (r"(?<=^me)(?=me)|(?<=^[nv]o)(?=tre)", "s"),
        (r"(?<=[ae]n)ts$", "s"),
        (r"(?<=^fai)t|(?<=^di)t", "ct"),
        (r"^sa(?=v|i[st]$)", "sca"),
    ),
    "es": (
        (r"cu(?=a)", "qu"),
        (r"(?<=[aeiou])j", "x"),
        (r"(?<=[aeiou])c(?=[ei])", "z"),
        (r"(?<=[aeiou])b(?=[aei])", "v"),
        (r"(?<=[aei])s(?=[aeio])", "ss"),
        (r"^h(?=a[bv])", ""),
    ),
    "pt": ((r"^(?=um|e$)", "h"), (r"ao$", "am"), (r"(?<=[aeo])i", "y"), (r"(?<=[ae])l(?=[ae])", "ll")),
    "de": (
        (r"(?<=e)i", "y"),
        (r"^t|(?<=[aeiou])t$", "th"),
        (r"(?<=[aeiourl])f(?!f)", "ff"),
        (r"(?<=[lnr])k", "ck"),
        (r"(?<=[lnr])z", "tz"),
        (r"(?<=[nl])d$", "dt"),
        (r"(?<=[uam]m)$", "b"),
    ),
    "nl": ((r"^en$", "ende"), (r"aa", "ae"), (r"^z", "s"), (r"(?<![c])k$", "ck"), (r"ij", "y"), (r"^ge", "ghe")),
    "en": ((r"(?<=..)y$", "ie"), (r"(?<=[aeiou][aeiou][dklmnpr])$", "e"), (r"(?<=[au]l)$", "l"), (r"(?<=[aeo])i", "y")),
}
# All by hand.
_WORDS = 8_000  # the commonest, which are respelt
_USES = 60_000  # of period forms, that are drawn; with fewer, too many of a short word's contexts are missed
_WEIGHT = 0.8  # of a period form, beside its modern one


@dataclass(frozen=True, eq=False)
class PeriodForms:
    forms: list[str]  # of the commonest words; most are as they were
    counts: np.ndarray  # (forms,) in the corpus
    changed: np.ndarray  # (forms,)

    @property
    def added(self) -> tuple[list[str], np.ndarray]:
        """The words that a lexicon gains, and their counts."""
        return list(compress(self.forms, self.changed)), _WEIGHT * self.counts[self.changed]

    def five_grams(self, alphabet: Alphabet, spaced: bool) -> tuple[np.ndarray, np.ndarray]:
        """The 5-grams that the corpus gains, unsorted, and their counts: those of each form among random words."""
        if not self.changed.any():
            return np.zeros(0, np.int64), np.zeros(0)
        rng, own = np.random.default_rng(0), self.counts * self.changed
        drawn = rng.choice(len(self.forms), (_USES, 3), p=self.counts / self.counts.sum())
        drawn[:, 1] = rng.choice(len(self.forms), _USES, p=own / own.sum())
        written = [form + " " * spaced for form in self.forms]
        letters = alphabet.encode("".join(map(written.__getitem__, drawn.ravel().tolist())))
        in_form = np.repeat(np.tile([False, True, False], _USES), np.array(list(map(len, written)))[drawn.ravel()])
        grams = sliding_window_view(letters, ORDER)[np.convolve(in_form, np.ones(ORDER, bool), "valid")]
        codes = np.ravel_multi_index(tuple(grams.T), (alphabet.space + spaced,) * ORDER)
        return np.asarray(codes), np.full(len(grams), _WEIGHT * own.sum() / _USES)


def period_forms(alphabet: Alphabet, words: list[str], counts: np.ndarray) -> PeriodForms:
    """`words` and `counts` (words,) are a lexicon."""
    commonest = np.argsort(-counts, kind="stable")[:_WORDS]
    modern = [words[word] for word in commonest]
    lines = "\n".join(modern)
    for pattern, form in _HABITS.get(alphabet.code, ()) if set(ascii_lowercase) <= set(alphabet.letters) else ():
        lines = re.sub(pattern, form, lines, flags=re.MULTILINE)
    forms = lines.splitlines()
    return PeriodForms(forms, counts[commonest], np.array(forms, object) != np.array(modern, object))
