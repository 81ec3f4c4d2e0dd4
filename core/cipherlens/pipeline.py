"""The order of the stages: photo, page, glyphs, vectors, clusters, key, reading, verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .assembly import Layout, key_of, photo_layout, read_result, text_layout, unread_result
from .clock import Clock
from .corrections import KnownSymbols, crib_places, labelled_glyphs, named_symbols, pictured_symbols
from .decipherment.cipher import GAP, JOINED, MAYBE_GAP, Cipher
from .decipherment.joint import read_jointly
from .decipherment.knowledge import Knowledge, cipher_of
from .decipherment.methods import read_as_published, read_by_key
from .decipherment.polishing import polish
from .decipherment.reading import Reading, majority_key
from .decipherment.search import SearchSettings
from .decipherment.solver import Solved, solve
from .decipherment.verdict import advice_for, judge
from .errors import BadOption, NothingToRead
from .features.clustering import gmm_clusters
from .features.transcriber import Clusterer, Evidence, Grouping, transcribe_glyphs
from .features.shortlist import gather_evidence
from .formats.ciphertext import parse_ciphertext
from .language.catalogue import find_language, languages
from .limits import Limits
from .networks import model_versions
from .options import Options
from .pages import Pages, cut_pages
from .result import LanguageScore, Progress, Result
from .symbols import merged_clusters, numbered

Report = Callable[[Progress], None]
_FEWEST_GLYPHS = 20  # with no key; nothing so short can be solved, but its glyphs are still of use
_DEFAULTS, _LIMITS = Options(), Limits()


@dataclass(frozen=True)
class _Effort:
    restarts: int
    rounds: int
    leeway: float  # nats by which a cut may trail the best one and still be tried
    alternatives: float  # other cuts embedded, at most, for each glyph


_EFFORTS = {"fast": _Effort(30, 3, 6, 1), "normal": _Effort(160, 6, 11, 4), "thorough": _Effort(900, 10, 13, 8)}


@dataclass(frozen=True)
class _Call:
    options: Options
    limits: Limits
    clock: Clock
    rng: np.random.Generator
    languages: list[str]

    @property
    def effort(self) -> _Effort:
        return _EFFORTS[self.options.effort]

    @property
    def as_published(self) -> bool:
        return self.options.method in ("3-stage", "2-stage")

    def solve(self, ciphers: list[Cipher], given: tuple[str | None, ...]) -> Solved:
        settings = SearchSettings(self.effort.restarts, one_to_one=self.options.cipher == "simple", given=given)
        return solve(ciphers, self.languages, settings, self.rng, self.clock, self.options.crib)


def _start(options: Options, limits: Limits, progress: Report | None) -> _Call:
    if options.language.strip().lower() != "auto":
        codes = [find_language(options.language).code]
    else:
        codes = [alphabet.code for alphabet in languages()]
        # A trusted key knows its language, which a short note could not tell.
        if (key := options.key) and key.language and (key.confidence is None or key.confidence > 0.7):
            codes = [code for code in codes if code == key.language.lower()] or codes
    return _Call(options, limits, Clock(progress, limits.deadline_seconds), np.random.default_rng(options.seed), codes)


def _require_glyphs(count: int, options: Options) -> None:
    if count < (1 if options.key else _FEWEST_GLYPHS):
        raise NothingToRead(
            f"Only {count} glyphs were found; finding a key takes at least {_FEWEST_GLYPHS}, and usually some hundreds. "
            "Add pages, or send a key from a longer text in the same cipher.",
            "too_few_glyphs",
        )


@dataclass(frozen=True)
class _Seen:
    pages: Pages
    evidence: Evidence
    known: KnownSymbols
    clusterer: Clusterer


def _see(photos: Sequence[bytes], call: _Call, turned: bool = False) -> _Seen:
    options, simmat = call.options, call.options.features == "simmat"
    if simmat and options.key:
        raise BadOption(
            "A key cannot be used with features 'simmat', which compares only the glyphs of one request. Use 'snn'."
        )
    known, examples = pictured_symbols(options.key)
    recut = not (call.as_published or simmat or options.glyphs_per_row)
    pages = cut_pages(photos, options, call.limits, call.clock, call.effort.leeway if recut else -1, turned)
    evidence = gather_evidence(pages.lattice, examples, simmat, call.effort.alternatives, call.clock)
    return _Seen(pages, evidence, known, transcribe_glyphs(evidence, recut))


def _transcription(seen: _Seen, call: _Call) -> Grouping:
    grouping = seen.clusterer.grouping(call.options.alphabet_size or "usual")
    if call.as_published and not seen.known.symbols:
        return Grouping(
            grouping.path, gmm_clusters(seen.evidence.vectors[grouping.path], grouping.labels, call.options.covariance)
        )
    return grouping


def _layout(seen: _Seen, grouping: Grouping, into: np.ndarray, options: Options) -> Layout:
    taken = {symbol.id for symbol in options.key.symbols} if options.key else set()
    ids = numbered(grouping.labels, into, [symbol.id for symbol in seen.known.symbols], taken)
    return photo_layout(seen.evidence, grouping, ids, [(info.width, info.height) for info in seen.pages.infos])


def _finished(result: Result, layout: Layout, call: _Call, warnings: Sequence[str]) -> Result:
    if call.clock.cut_short:
        seconds = call.limits.deadline_seconds
        warnings = [
            *warnings,
            f"The deadline of {seconds:g} s cut the work short. This is the best reading so far; fewer pages would finish.",
        ]
    key = key_of(result, layout, call.options.key) if "key" in call.options.include else None
    return replace(
        result, key=key, warnings=tuple(warnings), model=model_versions(), timings_ms=call.clock.timings_ms()
    )


def _judged(layout: Layout, reading: Reading, method: str, ranking: tuple[LanguageScore, ...], call: _Call) -> Result:
    judgement = judge(reading)
    advice = advice_for(reading, judgement.verdict, len(call.languages) == 1, layout.glyphs is not None)
    return replace(read_result(layout, reading, judgement), method=method, languages=ranking, advice=advice)


def _search(seen: _Seen, knowledge: Knowledge, call: _Call, either_way_up: bool) -> Solved:
    """Too many clusters cost little and too few cost much, so several counts are tried."""
    size, clusterer = call.options.alphabet_size, seen.clusterer
    groupings = [
        clusterer.grouping(grain) for grain in ((size, size * 3 // 2) if size else ("usual", "coarse", "fine"))
    ]
    distinct = {grouping.clusters(seen.evidence.examples): grouping for grouping in groupings}
    ciphers = [cipher_of(seen.evidence, grouping, knowledge) for grouping in distinct.values()]
    return call.solve(ciphers + [ciphers[0].reversed()] * either_way_up, knowledge.texts)


def _read_glyphs(seen: _Seen, solved: Solved, knowledge: Knowledge, call: _Call) -> Reading:
    evidence, solution = seen.evidence, solved.solution
    grouping = Grouping(seen.clusterer.path, solution.cipher.symbols)
    if call.options.crib:
        places = crib_places(read_by_key(grouping.path, solution), call.options.crib) or {}
        knowledge = replace(
            knowledge, glyphs={int(grouping.path[p]): text for p, text in places.items()} | knowledge.glyphs
        )
    reading = read_jointly(evidence, grouping, solution, knowledge, call.effort.rounds, call.clock)
    if judge(reading).verdict != "unsolved" or knowledge.glyphs:
        return reading
    # A language that explains nothing must not bend the transcription.
    plain = _transcription(seen, call)
    cipher = cipher_of(evidence, plain, knowledge)
    key = majority_key(plain.labels, solution.key[grouping.labels], cipher.kinds)
    by_key = read_by_key(plain.path, polish(cipher, solution.units, solution.spacing, key))
    return by_key if judge(by_key).verdict == "unsolved" else reading


def _crib_warnings(reading: Reading, crib: str | None) -> list[str]:
    return ["The crib fits nowhere in this reading."] if crib and crib_places(reading, crib) is None else []


def transcribe(
    photos: Sequence[bytes], options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """The glyphs and their clusters, with no reading. Each photo is the bytes of an image or PDF file."""
    call = _start(options, limits, progress)
    seen = _see(photos, call)
    grouping = _transcription(seen, call)
    layout = _layout(seen, grouping, np.arange(grouping.clusters(seen.evidence.examples)), options)
    return _finished(replace(unread_result(layout), pages=seen.pages.infos), layout, call, seen.pages.warnings)


def decipher(
    photos: Sequence[bytes], options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """Read the photos as one cipher with one key. An exception from `progress` cancels the call."""
    call = _start(options, limits, progress)
    solved = None
    for turned in (False, True):
        seen = _see(photos, call, turned)
        _require_glyphs(len(seen.clusterer.path), options)
        labelled, warnings = labelled_glyphs(seen.evidence.lattice, options.labels)
        knowledge = Knowledge(seen.known.beliefs, labelled)
        if call.as_published and len(call.languages) == 1:
            break
        solved = _search(seen, knowledge, call, either_way_up=not turned)
        if not solved.solution.cipher.backwards:
            break
    if turned:
        warnings.append(
            "The writing reads from its end, so the page was taken as upside down. If it runs right to left, set 'direction'."
        )
    if solved and not call.as_published:
        reading = _read_glyphs(seen, solved, knowledge, call)
        recut = not np.array_equal(reading.grouping.path, seen.evidence.lattice.likeliest)
        method = "1-stage" if recut or options.method == "1-stage" else "2-stage"
    else:
        grouping, method = _transcription(seen, call), options.method
        cipher = cipher_of(seen.evidence, grouping, knowledge)
        vectors = seen.evidence.vectors[grouping.path] if method == "2-stage" else None
        language = solved.languages[0].language if solved else call.languages[0]
        reading = read_as_published(
            grouping.path, cipher, vectors, language, options, call.effort.restarts // 4, call.rng, call.clock
        )
    into = np.arange(len(reading.key))
    if judge(reading).verdict != "unsolved":
        vectors = seen.evidence.vectors[reading.grouping.path]
        into = merged_clusters(
            vectors, reading.grouping.labels, reading.key, len(seen.known.symbols), options.cipher == "simple"
        )
    layout = _layout(seen, reading.grouping, into, options)
    result = replace(_judged(layout, reading, method, solved.languages if solved else (), call), pages=seen.pages.infos)
    return _finished(result, layout, call, [*seen.pages.warnings, *warnings, *_crib_warnings(reading, options.crib)])


def decipher_text(
    ciphertext: str | bytes, options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """Read a transcription, given as text or as the bytes of a text file."""
    call = _start(options, limits, progress)
    if name := next((name for name in ("labels", "regions", "exclude") if getattr(options, name)), None):
        raise BadOption(
            f"Option '{name}' points at a photo, and a transcription has none. Lock symbols in 'key' instead."
        )
    call.clock.step("prepare", 0, "Reading the transcription")
    transcription = parse_ciphertext(ciphertext, options.tokens, limits)
    tokens, warnings = transcription.tokens, list(transcription.warnings)
    if options.direction == "rtl":
        tokens = transcription.right_to_left()
    _require_glyphs(len(tokens), options)
    known, symbols, ids = named_symbols(options.key, [token.name for token in tokens])
    rows = [(token.page, token.row) for token in tokens]
    starts_row = [row != before for row, before in zip(rows, [None, *rows], strict=False)]
    breaks = np.where([token.gap_before for token in tokens], GAP, np.where(starts_row, MAYBE_GAP, JOINED))
    cipher, path = Cipher(symbols, breaks, len(ids), known.beliefs), np.arange(len(tokens))
    if options.method in ("2-stage", "1-stage"):
        warnings.append(
            f"Method '{options.method}' needs the glyphs' pictures, so the transcription was read by key search."
        )
    solved = None
    if options.method != "3-stage" or len(call.languages) > 1:
        solved = call.solve([cipher], Knowledge(known.beliefs).texts)
    if solved and options.method != "3-stage":
        reading = read_by_key(path, solved.solution)
    else:
        language = solved.languages[0].language if solved else call.languages[0]
        reading = read_as_published(
            path, cipher, None, language, options, call.effort.restarts // 4, call.rng, call.clock
        )
    layout = text_layout(tokens, ids[symbols].tolist())
    result = _judged(layout, reading, "3-stage", solved.languages if solved else (), call)
    return _finished(result, layout, call, warnings + _crib_warnings(reading, options.crib))
