"""Read ciphers with known answers, and keep what the verdict is fitted on."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from cipherlens import Label, Limits, NothingToRead, Options, Segment, decipher
from cipherlens.decipherment.reading import Reading
from cipherlens.decipherment.units import Units, units_for
from cipherlens.formats.reading.ciphertext import parse_ciphertext
from cipherlens.language.catalogue import load_model
from cipherlens.metrics import aligned, ned, plain_letters
from cipherlens.pipeline.call import Call
from cipherlens.pipeline.letters import refine, search
from cipherlens.pipeline.plaintext import glyph_texts
from cipherlens.pipeline.text import by_substitution
from cipherlens.pipeline.transcript import transcribe_photos
from cipherlens.verdict.signs import glyph_signs, page_signs

from .calibration import Observation
from .hands.trials import held_out_pages, mixed_trial, passage_trial
from .synthetic.library import Library
from .synthetic.trials import NO_MODEL, Trial, no_model_trial, page_trial, text_trial

_GLYPHS_PER_TRIAL = 120
TrialMaker = Callable[[np.random.Generator], Trial]
Read = TypeVar("Read")


@dataclass(frozen=True)
class Plan:
    """Numbers of trials. Of the generated ones, a third as many again are very short."""

    pages: int
    texts: int
    passages: int = 0  # of each real page that training holds out; each also gives a cipher clear writing to stand in


def glyphs_right(texts: list[str], trial: Trial) -> tuple[np.ndarray, np.ndarray]:
    """The glyphs that were read as letters, and whether each one's letter is the true one."""
    spellings = [plain_letters(text, trial.language) for text in texts]
    found, gold = "".join(spellings), plain_letters(trial.plaintext, trial.language)
    right = [place >= 0 and gold[place] == letter for letter, place in zip(found, aligned(found, gold), strict=True)]
    return np.repeat(np.arange(len(texts)), [len(spelling) for spelling in spellings]), np.array(right, bool)


def _true_labels(trial: Trial, segments: tuple[Segment, ...]) -> tuple[Label, ...]:
    """For glyphs spread over the page that were read as one letter, where the true text has one."""
    lettered = [s for s in segments if s.box and len(plain_letters(s.text or "", trial.language)) == 1]
    gold = plain_letters(trial.plaintext, trial.language)
    places = aligned(plain_letters("".join(s.text or "" for s in lettered), trial.language), gold)
    pairs = [(s.box, gold[place]) for s, place in zip(lettered, places, strict=True) if place >= 0 and s.box]
    some = pairs[:: 1 + len(pairs) // trial.labels]
    return tuple(Label(point=(x + width / 2, y + height / 2), text=text) for (x, y, width, height), text in some)


def _with_help(trial: Trial) -> Options:
    if trial.earlier:
        return replace(trial.options, key=decipher(trial.earlier, replace(trial.options, include=("key",))).key)
    if trial.labels and not isinstance(trial.source, str):
        return replace(trial.options, labels=_true_labels(trial, decipher(trial.source, trial.options).segments))
    return trial.options


def call_for(trial: Trial) -> Call:
    call = Call(_with_help(trial), Limits())
    if trial.kind == NO_MODEL:
        call.languages = [code for code in call.languages if code != trial.language]
    return call


def _read(trial: Trial) -> Reading:
    call = call_for(trial)
    if isinstance(trial.source, str):
        tokens = parse_ciphertext(trial.source, call.options.tokens, call.limits, None).tokens
        call.require_glyphs(len(tokens))
        return by_substitution(tokens, call).reading
    transcript = transcribe_photos(trial.source, call)
    call.require_glyphs(len(transcript.clusterer.path))
    return refine(transcript, search(transcript, transcript.knowledge, False).solution, transcript.knowledge)


def _units(code: str, spaced: bool, order: int, texts: tuple[str | None, ...]) -> Units:
    return units_for(load_model(code, spaced, order), texts)


class _WithoutModels(pickle.Pickler):
    def reducer_override(self, part: Any) -> Any:
        if isinstance(part, Units):
            return _units, (part.model.alphabet.code, part.model.spaced, part.model.order, part.texts)
        return NotImplemented


def _read_once(
    make: TrialMaker, read: Callable[[Trial], Read | None], rng: np.random.Generator, kept: Path
) -> tuple[Trial, Read | None]:
    if not kept.exists():
        trial, reading = make(rng), None
        with suppress(NothingToRead):
            reading = read(trial)
        bare = replace(trial, source=trial.source[:0], earlier=None)
        with (unfinished := kept.with_suffix(".partial")).open("wb") as file:
            _WithoutModels(file).dump((bare, reading))
        unfinished.replace(kept)
    found: tuple[Trial, Read | None] = pickle.loads(kept.read_bytes())
    return found


def observation(trial: Trial, reading: Reading) -> Observation:
    texts = glyph_texts(reading.texts)
    glyphs, right = glyphs_right(texts, trial)
    some = np.random.default_rng(0).permutation(len(glyphs))[:_GLYPHS_PER_TRIAL]
    error = min(ned("".join(texts), trial.plaintext, trial.language), 1)
    source = "text" if isinstance(trial.source, str) else "real" if trial.kind == "real" else "page"
    return Observation(source, np.array(page_signs(reading)), error, glyph_signs(reading)[glyphs[some]], right[some])


def _makers(library: Library, data: Path, plan: Plan) -> dict[tuple[int, int], TrialMaker]:
    """By kind and number, which seed each trial."""
    corpora, makers = data / "corpora_heldout", dict[tuple[int, int], TrialMaker]()
    kinds = (plan.texts, partial(text_trial, corpora)), (plan.pages, partial(page_trial, library, corpora))
    for kind, (count, make) in enumerate(kinds):
        makers |= {(kind, number): partial(make, short=number % 4 == 3) for number in range(count + count // 3)}
    makers |= {(4, number): partial(no_model_trial, library, corpora) for number in range(plan.pages * 4 // 9)}
    real = held_out_pages(data / "hands") if plan.passages else []
    makers |= {(2, number): partial(passage_trial, path) for number, path in enumerate(real * plan.passages)}
    return makers | {(3, number): partial(mixed_trial, library, corpora, path) for number, path in enumerate(real)}


def read_trials(
    makers: dict[tuple[int, int], TrialMaker], read: Callable[[Trial], Read | None], seed: int, cache: Path
) -> Iterator[tuple[Trial, Read]]:
    """Each reading is kept in `cache`, so a run resumes, and new signs need no new search.

    Empty it after any change to the reader.
    """
    cache.mkdir(parents=True, exist_ok=True)
    for (kind, number), make in tqdm(makers.items()):
        rng, kept = np.random.default_rng([seed, kind, number]), cache / f"{seed}-{kind}-{number}.pickle"
        trial, reading = _read_once(make, read, rng, kept)
        if reading and all(trial.plaintext.split("\n")):  # a few real lines were never transcribed
            yield trial, reading


def observations(library: Library, data: Path, plan: Plan, seed: int, cache: Path) -> list[Observation]:
    return list(starmap(observation, read_trials(_makers(library, data, plan), _read, seed, cache)))
