"""The three entry points. This package alone knows the order of the stages.

What a photo of letters does not need is imported where it is used, since it would delay the command.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..limits import Limits
from ..networks import model_versions
from ..options import Options
from ..result import Result
from ..verdict.advice import advice_for
from ..verdict.calibration import judge
from ..verdict.clipping import clipping_warnings, shown_shares
from ..verdict.quotable import quotable_passages
from ..verdict.system import system_of_clusters
from .assembly import Layout, key_of, read_result, unread_result
from .call import PUBLISHED_SEARCHES, Call, Outcome, Report
from .corrections import crib_places
from .labels import with_texts_as_given
from .photos import read_photos
from .questions import questions_about
from .transcript import transcribe_photos
from .word_breaks import words_of

if TYPE_CHECKING:
    from .code_results import CodeOutcome

_DEFAULTS, _LIMITS = Options(), Limits()


def _finished(result: Result, layout: Layout, call: Call) -> Result:
    warnings = (call.options.key.warnings if call.options.key else ()) + result.warnings
    if call.clock.cut_short:
        warnings += (
            f"The deadline of {call.limits.deadline_seconds:g} s cut the work short. "
            "This is the best reading so far; fewer pages would finish.",
        )
    if result.language and result.verdict != "unsolved":
        result = replace(result, words=words_of(result.segments, result.language))
    key = key_of(result, layout, call.options.key) if "key" in call.options.include else None
    if key and result.codes:
        from .code_results import key_of_codes

        key = key_of_codes(result, key, call.options.key)
    if "questions" in call.options.include:
        result = replace(result, questions=questions_about(result, call.options.key))
    result = replace(result, quotable=quotable_passages(result), checkpoint=layout.checkpoint)
    return replace(result, key=key, warnings=warnings, model=dict(model_versions()), timings_ms=call.clock.timings_ms())


def _judged(outcome: Outcome | CodeOutcome, call: Call) -> Result:
    if not isinstance(outcome, Outcome):
        from .code_results import code_result

        return _finished(code_result(outcome, call), outcome.layout, call)
    reading, crib, warnings = outcome.reading, call.options.crib, outcome.warnings
    if crib and crib_places(reading, crib) is None:
        warnings += ("The crib fits nowhere in this reading.",)
    shown = shown_shares(outcome.layout.segments, outcome.pages)
    warnings += clipping_warnings(outcome.layout.segments, shown)
    judgement = judge(reading, outcome.confidence, shown)
    result = with_texts_as_given(read_result(outcome.layout, reading, judgement), outcome.given)
    result = replace(
        result,
        system=(system := system_of_clusters(result)),
        pages=outcome.pages,
        method=PUBLISHED_SEARCHES.get(outcome.search, "1-stage"),
        search=outcome.search,
        languages=outcome.ranking,
        advice=advice_for(reading, judgement.verdict, system, len(call.languages) == 1, bool(outcome.pages)),
        warnings=warnings,
    )
    return _finished(result, outcome.layout, call)


def transcribe(
    photos: Sequence[bytes], options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """The glyphs and their clusters, with no reading. Each photo is the bytes of an image or PDF file."""
    from .photo_codes import unread_grouping

    transcript = transcribe_photos(photos, call := Call(options, limits, progress))
    layout = transcript.layout(unread_grouping(transcript))
    return _finished(replace(unread_result(layout), pages=transcript.pages, warnings=transcript.warnings), layout, call)


def decipher(
    photos: Sequence[bytes], options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """Read the photos as one cipher with one key. An exception from `progress` cancels the call."""
    call = Call(options, limits, progress)
    return _judged(read_photos(photos, call), call)


def decipher_text(
    ciphertext: str | bytes, options: Options = _DEFAULTS, *, limits: Limits = _LIMITS, progress: Report | None = None
) -> Result:
    """Read a transcription, given as text or as the bytes of a text file."""
    from .text import read_text

    call = Call(options, limits, progress)
    return _judged(read_text(ciphertext, call), call)
