"""The stages for a transcription: symbols, key, reading."""

from copy import copy
from dataclasses import replace

import numpy as np

from ..decipherment.cipher import GAP, JOINED, MAYBE_GAP, Cipher
from ..decipherment.knowledge import Knowledge
from ..decipherment.reading import read_by_key
from ..decipherment.word_check import checked_by_words
from ..errors import BadOption, LimitExceeded
from ..formats.reading.ciphertext import parse_ciphertext
from ..formats.reading.transcription import Token, Transcription
from ..result import Block
from ..verdict.calibration import page_confidence, verdict_for
from .assembly import text_layout
from .call import Call, Outcome
from .code_hints import entries_by_name
from .code_results import CodeOutcome
from .codes import code_search, is_better, is_clean, may_be_nomenclator
from .corrections import named_symbols
from .text_codes import in_digits, likely_codes, signs_of, surely_codes

_SECOND_OPINION = 0.2  # share of the restarts that the search for codes gets, after one for letters
_GLANCE = 12  # restarts that the search for letters gets, where codes are likelier; by hand
_OF_LETTERS = ("auto", "simple", "homophonic")


def _breaks(tokens: tuple[Token, ...]) -> np.ndarray:
    starts_row = np.diff([token.row for token in tokens], prepend=-1) | np.diff([t.page for t in tokens], prepend=-1)
    return np.where([token.gap_before for token in tokens], GAP, np.where(starts_row, MAYBE_GAP, JOINED))


def _blocks(transcription: Transcription) -> tuple[Block, ...]:
    """The clear passages in their places, and a block for each page's run of cipher between them."""
    clear = [Block(page=p.page, kind="clear", text=p.text, first_segment=p.before) for p in transcription.clear]
    tokens, resumed = transcription.tokens, {passage.before for passage in transcription.clear}
    new_pages = np.flatnonzero(np.diff([token.page for token in tokens], prepend=-1))
    starts = sorted(resumed.union(new_pages.tolist()) - {len(tokens)})
    cipher = [Block(page=tokens[at].page, kind="cipher", first_segment=at) for at in starts]
    return tuple(sorted(clear + cipher, key=lambda block: block.first_segment))


def by_substitution(tokens: tuple[Token, ...], call: Call) -> Outcome:
    options = call.options
    known, symbols, ids = named_symbols(options.key, [token.name for token in tokens])
    cipher, path, solved = Cipher(symbols, _breaks(tokens), len(ids), known.beliefs), np.arange(len(tokens)), None
    if options.method != "3-stage" or len(call.languages) > 1:
        solved = call.solve([cipher], Knowledge(known.beliefs).texts)
    if solved and options.method != "3-stage":
        reading = read_by_key(path, solved.solution)
    else:
        reading = call.read_as_published(path, cipher, None, solved)
    layout, ranking = text_layout(tokens, ids[symbols].tolist()), solved.languages if solved else ()
    search = "noisy-channel" if options.method == "3-stage" else "key-search"
    confidence = page_confidence(reading)
    if search == "key-search" and verdict_for(1 - confidence) != "unsolved":
        reading = checked_by_words(reading, cipher.breaks == MAYBE_GAP)
    return Outcome(layout, reading, confidence, search, ranking, ())


def _by_codes(text: Transcription, joining: bool, call: Call, first: Outcome | None = None) -> CodeOutcome:
    """`first` is an attempt to read the tokens as a substitution, which the search then starts from."""
    tokens, names = text.tokens, [token.name for token in text.tokens]
    known, symbols, ids = named_symbols(call.options.key, names)
    matched = {
        name: known.symbols[symbol] for name, symbol in zip(names, symbols, strict=True) if symbol < len(known.symbols)
    }
    entries = entries_by_name(call.options.key) | ({} if joining else matched)
    search = code_search(signs_of(tokens, joining, text.clear), entries, call, _SECOND_OPINION if first else 1.0)
    hopeful = first and verdict_for(1 - first.confidence) != "unsolved"
    solved = search.solve(dict(zip(names, first.reading.texts, strict=True)) if first and hopeful else None)
    return CodeOutcome(text_layout(tokens, ids[symbols].tolist()), search.finish(solved), ())


def _hasty(call: Call) -> Call:
    """The same call, with the few restarts that a long substitution needs."""
    hasty = copy(call)
    hasty.effort = replace(call.effort, restarts=_GLANCE)
    return hasty


def _read_tokens(text: Transcription, joining: bool, call: Call) -> Outcome | CodeOutcome:
    options, tokens = call.options, text.tokens
    if options.method == "3-stage" and options.codes in ("auto", "single") and options.cipher in _OF_LETTERS:
        return by_substitution(tokens, call)
    if all(token.unreadable for token in tokens):
        return by_substitution(tokens, call)
    if joining or surely_codes(tokens, options):
        return _by_codes(text, joining, call)
    if likely_codes(tokens, options):
        glance = by_substitution(tokens, _hasty(call))
        return glance if is_clean(glance, options.key) else _by_codes(text, False, call)
    first = by_substitution(tokens, call)
    if not may_be_nomenclator(first, options) or call.clock.out_of_time():
        return first
    second = _by_codes(text, False, call, first)
    return second if is_better(second.read, first) else first


def read_text(ciphertext: str | bytes, call: Call) -> Outcome | CodeOutcome:
    options = call.options
    if name := next((name for name in ("labels", "regions", "exclude") if getattr(options, name)), None):
        raise BadOption(f"Option '{name}' points at a photo, and a transcription has none. Lock symbols in 'key'.")
    call.clock.step("prepare", 0, "Reading the transcription")
    transcription = parse_ciphertext(ciphertext, options.tokens, call.limits, options.key)
    if joining := in_digits(transcription.tokens, options):
        transcription = transcription.in_digits()
    if options.direction == "rtl":
        transcription = replace(transcription, tokens=transcription.right_to_left())
    tokens = transcription.tokens
    call.require_glyphs(len(tokens))
    if len(tokens) > call.limits.glyphs:
        raise LimitExceeded(f"The text is over the limit of {call.limits.glyphs:,} digits. Send it in parts.")
    outcome, warnings = _read_tokens(transcription, joining, call), list(transcription.warnings)
    used = outcome.read.reading.book.names if isinstance(outcome, CodeOutcome) else ()
    if (
        options.key
        and options.key.symbols
        and not named_symbols(options.key, [*used, *(t.name for t in tokens)])[0].symbols
    ):
        warnings.append("No symbol of the key occurs in this text. A key names its symbols as the text does, or by ID.")
    if options.method == "2-stage":
        warnings.append(f"Method '{options.method}' needs pictures of the glyphs, so the text was read by key search.")
    layout = replace(outcome.layout, blocks=_blocks(transcription))
    return replace(outcome, layout=layout, warnings=tuple(warnings))
