"""The stages for a transcription: symbols, key, reading."""

import numpy as np

from ..decipherment.cipher import GAP, JOINED, MAYBE_GAP, Cipher
from ..decipherment.knowledge import Knowledge
from ..decipherment.reading import read_by_key
from ..errors import BadOption
from ..formats.reading.ciphertext import parse_ciphertext
from ..formats.reading.transcription import Token
from ..verdict.calibration import page_confidence
from .assembly import text_layout
from .call import Call, Outcome
from .corrections import named_symbols


def _breaks(tokens: tuple[Token, ...]) -> np.ndarray:
    rows = [(token.page, token.row) for token in tokens]
    starts_row = [row != before for row, before in zip(rows, [None, *rows], strict=False)]
    return np.where([token.gap_before for token in tokens], GAP, np.where(starts_row, MAYBE_GAP, JOINED))


def read_text(ciphertext: str | bytes, call: Call) -> Outcome:
    options = call.options
    if name := next((name for name in ("labels", "regions", "exclude") if getattr(options, name)), None):
        raise BadOption(f"Option '{name}' points at a photo, and a transcription has none. Lock symbols in 'key'.")
    call.clock.step("prepare", 0, "Reading the transcription")
    transcription = parse_ciphertext(ciphertext, options.tokens, call.limits, options.key)
    tokens = transcription.right_to_left() if options.direction == "rtl" else transcription.tokens
    call.require_glyphs(len(tokens))
    known, symbols, ids = named_symbols(options.key, [token.name for token in tokens])
    warnings = list(transcription.warnings)
    if options.key and options.key.symbols and not known.symbols:
        warnings.append("No symbol of the key occurs in this text. A key names its symbols as the text does, or by ID.")
    if options.method in ("2-stage", "1-stage"):
        warnings.append(f"Method '{options.method}' needs pictures of the glyphs, so the text was read by key search.")
    cipher, path, solved = Cipher(symbols, _breaks(tokens), len(ids), known.beliefs), np.arange(len(tokens)), None
    if options.method != "3-stage" or len(call.languages) > 1:
        solved = call.solve([cipher], Knowledge(known.beliefs).texts)
    if solved and options.method != "3-stage":
        reading = read_by_key(path, solved.solution)
    else:
        reading = call.read_as_published(path, cipher, None, solved)
    layout, ranking = text_layout(tokens, ids[symbols].tolist()), solved.languages if solved else ()
    return Outcome(layout, reading, page_confidence(reading), "3-stage", ranking, tuple(warnings))
