"""The stages for photographed digits: shapes, the search for codes, and cuts and digits chosen by the language."""

from dataclasses import replace

import numpy as np

from ..codes.digit_shapes import DigitPage, are_digits, shapes_of
from ..decipherment.code_search.redivision import redivided
from ..decipherment.code_search.refining import polished
from ..decipherment.code_search.respelling import respelt
from ..decipherment.code_search.solving import SolvedCodes, on_all_signs, with_meanings
from ..features.transcriber import Grouping
from ..key import KeySymbol
from ..verdict.calibration import verdict_for
from ..verdict.clipping import clipping_warnings, shown_shares
from .assembly import Layout
from .checkpoint import Arrangement
from .code_results import CodeOutcome
from .codes import CodeSearch, code_search
from .digit_names import NamedPage, named_page, with_twins_joined
from .digit_pages import DigitLattice, page_signs
from .transcript import PUBLISHED, Transcript

_FEWEST_DIGITS = 200  # glyphs, with no key
_SURE_SHARE, _GLANCE_SHARE = 0.6, 0.15  # of the restarts: for a page that is surely digits, and for one that may be
_SOME_LEAD = 0.02  # nats a code, from which a reading is as likely real as not
_MISREAD = 0.3  # share of the glyphs that the language overrules, in which it is wrong


def _search(transcript: Transcript, named: NamedPage, share: float = 1.0) -> CodeSearch:
    return code_search(page_signs(transcript.evidence, named.page, named.names), named.entries, transcript.call, share)


def _lattice(transcript: Transcript, named: NamedPage) -> DigitLattice:
    digits = {symbol.id: digit for digit, symbol in enumerate(transcript.known.symbols) if symbol.pictures}
    fixed = {
        edge: digits[label.cluster_id] for edge, label in transcript.labelled.items() if label.cluster_id in digits
    }
    return DigitLattice(transcript.evidence, named.page, len(named.names), fixed)


def _respelt(
    transcript: Transcript, named: NamedPage, search: CodeSearch, solved: SolvedCodes
) -> tuple[NamedPage, SolvedCodes]:
    """The lead stays that of the digits as they looked, since a search that may reread glyphs makes anything fluent."""
    call, solved = transcript.call, on_all_signs(search.task, solved, search.signs)
    reading = solved.reading
    for turn in range(min(call.effort.rounds, 4)):
        if call.clock.out_of_time():
            break
        call.clock.step("refine", turn / 4, "Rereading the digits")
        lattice = _lattice(transcript, named)
        named = replace(named, page=lattice.page_along(respelt(reading, lattice.signs)))
        signs = page_signs(transcript.evidence, named.page, named.names)
        reading = polished(
            redivided(reading, signs if reading.filler is None else signs.without(reading.filler)[0]), 2, call.rng
        )
        while not named.entries and reading.filler is None and (joined := with_twins_joined(named, reading)):
            named = joined[0]
            reading = with_meanings(
                page_signs(transcript.evidence, named.page, named.names), joined[1], reading, call.rng
            )
    return named, replace(solved, reading=reading)


def _with_labels(transcript: Transcript, named: NamedPage, solved: SolvedCodes) -> dict[str, KeySymbol]:
    """A label's text holds for the code that its glyph is part of."""
    book, entries = solved.reading.book, dict(named.entries)
    edges = named.page.path[named.page.digits != solved.reading.filler]
    for edge, code in zip(edges.tolist(), np.repeat(book.tokens, np.diff(book.division.cuts)).tolist(), strict=True):
        if (label := transcript.labelled.get(edge)) and label.text is not None and code < len(book):
            entries[book.names[code]] = KeySymbol(id=0, name=book.names[code], text=label.text, locked=True)
    return entries


def _reads_backwards(transcript: Transcript) -> bool:
    """Whether the digits read from their end, as on a page that is upside down."""
    if transcript.call.clock.out_of_time():
        return False
    search = _search(transcript, named_page(transcript, backwards=True), _GLANCE_SHARE)
    return search.task.is_clear(search.solve().reading)


def _overruled(seen: DigitPage, read: DigitPage) -> float:
    """The share of the glyphs that the language cut or named anew."""
    before = dict(zip(seen.path.tolist(), read.digit_of[seen.shapes].tolist(), strict=True))
    return float(np.mean([before.get(edge) != digit for edge, digit in zip(read.path, read.digits, strict=True)]))


def _layout(transcript: Transcript, named: NamedPage) -> Layout:
    digits = named.page.digits
    layout = transcript.layout(Grouping(named.page.path, digits))
    return replace(layout, names={s.cluster_id: named.names[d] for s, d in zip(layout.segments, digits, strict=True)})


def unread_grouping(transcript: Transcript) -> Grouping:
    """The clusters to give where nothing is read. Clustering for an alphabet would split each digit several times."""
    options, clusterer = transcript.call.options, transcript.clusterer
    as_asked = options.alphabet_size or options.method in PUBLISHED or options.codes == "single"
    if as_asked or transcript.known.symbols or are_digits(clusterer.tree) != "surely":
        return transcript.grouping()
    return Grouping(clusterer.path, shapes_of(transcript.evidence.vectors[clusterer.path]))


def read_digits(transcript: Transcript, share: float = _SURE_SHARE) -> CodeOutcome:
    """`share` is of the effort's restarts."""
    named = seen = named_page(transcript)
    search = _search(transcript, named, share)
    solved = search.solve()
    solved = replace(solved, lead=solved.lead - named.cost)
    if solved.lead > _SOME_LEAD * len(solved.reading.book.tokens):
        named, solved = _respelt(transcript, named, search, solved)
        entries = _with_labels(transcript, named, solved)
        search = _search(transcript, replace(named, entries=entries), 0.1)
        if entries != named.entries:
            solved = replace(search.solve(solved.reading.meanings), lead=solved.lead, languages=solved.languages)
    read = search.finish(solved)
    confidence = read.judgement.confidence * (1 - _MISREAD * _overruled(seen.page, named.page))
    read = replace(read, judgement=read.judgement.at_most(confidence))
    # With no reading to bear them out, shapes are not joined on the strength of their neighbours.
    by_looks = read.judgement.verdict == "unsolved" and named is seen and not named.entries
    layout = transcript.layout(unread_grouping(transcript)) if by_looks else _layout(transcript, named)
    layout = replace(layout, segments=tuple(replace(s, gap_before=False) for s in layout.segments))  # no word gaps
    warnings = transcript.warnings + clipping_warnings(layout.segments, shown_shares(layout.segments, transcript.pages))
    return CodeOutcome(layout, read, warnings, transcript.pages)


def digits_instead(transcript: Transcript, confidence: float) -> CodeOutcome | None:
    """The page as digits, if that serves better than a reading as letters with this confidence."""
    options, clusterer, verdict = transcript.call.options, transcript.clusterer, verdict_for(1 - confidence)
    if options.codes == "single" or options.method in PUBLISHED or options.key:
        return None
    look = are_digits(clusterer.tree)
    if look == "no" or len(clusterer.path) < _FEWEST_DIGITS or transcript.call.clock.out_of_time():
        return None
    digits = read_digits(transcript, _SURE_SHARE if look == "surely" else _GLANCE_SHARE)
    if digits.read.judgement.verdict == "unsolved":
        return digits if verdict == "unsolved" and look == "surely" else None
    return digits if digits.read.judgement.confidence > confidence + 0.1 else None


def as_digits(transcript: Transcript, digits: CodeOutcome) -> CodeOutcome | Arrangement:
    judgement, arrangement = digits.read.judgement, transcript.arrangement
    if not arrangement.turned and judgement.verdict == "unsolved" and _reads_backwards(transcript):
        return replace(arrangement, turned=True)
    judgement = judgement.at_most(judgement.confidence * (1 - transcript.passages.left_out_share))
    return replace(digits, read=replace(digits.read, judgement=judgement))
