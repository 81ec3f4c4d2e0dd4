"""Learn a document's own words and habits of spelling, such as y for i or a final e, from a first reading of it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .words import WordModel


class _Tuning:
    """All by hand."""

    own_share: float = 0.1  # of the probability, for the words that the document repeats
    shortest: int = 4  # letters; a shorter word is one edit from too many others
    common: float = 8e-6  # probability from which a word is respelt
    fewest_words: int = 3  # that show a habit
    least_share: float = 0.04  # of the unlisted words, that show it
    most_words: int = 300  # looked at
    most_habits: int = 6
    kept_up: float = 0.3  # how often a habit is taken to apply where it can


_TUNING = _Tuning()
_END = "$"
Habit = tuple[str, str]  # the corpus's letters, and the document's


def _edits(word: str, letters: str, listed: dict[str, float]) -> Iterator[tuple[float, Habit]]:
    """Each habit that could have made this word from a listed one, with the chance of that one."""
    for at, own in enumerate(word):
        head, tail = word[:at], word[at + 1 :]
        for usual in letters:
            if (respelt := head + usual + tail) in listed:
                yield listed[respelt], (usual, own)
        if at and head + tail in listed:
            yield listed[head + tail], (word[at - 1], word[at - 1 : at + 1]) if tail else (_END, own + _END)
        if (doubled := head + own + own + tail) in listed:
            yield listed[doubled], (own + own, own)


def habits_of(model: WordModel, words: list[str]) -> list[Habit]:
    unlisted = [word for word in dict.fromkeys(words) if len(word) >= _TUNING.shortest and word not in model.listed]
    letters, votes = model.letters.alphabet.letters, Counter[Habit]()
    for word in unlisted[: _TUNING.most_words]:
        chance, habit = max(_edits(word, letters, model.listed), default=(0, ("", "")))
        votes[habit] += chance >= _TUNING.common
    least = max(_TUNING.fewest_words, _TUNING.least_share * min(len(unlisted), _TUNING.most_words))
    return [habit for habit, count in votes.most_common(_TUNING.most_habits) if count >= least]


def _respelt(word: str, habit: Habit) -> set[str]:
    """With the habit applied once in each place, and in all places."""
    (usual, own), word = habit, word + _END
    once = [word[:at] + own + word[at + len(usual) :] for at in range(len(word)) if word.startswith(usual, at)]
    return {variant[:-1] for variant in (*once, word.replace(usual, own))}


def adapted(model: WordModel, words: list[str]) -> WordModel:
    """A word counts from its second use on, or it would vouch for itself."""
    repeated = {
        word: count - 1 for word, count in Counter(words).items() if count > 1 and len(word) >= _TUNING.shortest
    }
    own = {word: _TUNING.own_share * count / len(words) for word, count in repeated.items()}
    if habits := habits_of(model, words):
        common = [(word, chance) for word, chance in model.listed.items() if chance >= _TUNING.common and len(word) > 2]
        for habit in habits:
            for word, chance in common:
                for variant in _respelt(word, habit) if habit[0] in word + _END else ():
                    if variant not in model.listed:
                        own[variant] = own.get(variant, 0) + _TUNING.kept_up * chance
    return replace(model, own=own)
