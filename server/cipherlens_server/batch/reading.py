"""Read with the key every page that has no result from the same file, key, options and models."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from tqdm import tqdm

from cipherlens import Options
from cipherlens.networks import model_versions

from .. import VERSION
from .folder import Page
from .output import Output, fingerprint, read_record, write_json
from .tasks import Failure, read_page
from .workers import Workers


@dataclass(frozen=True)
class Outcome:
    page: Page
    status: str  # a verdict, "blank" or "failed"
    confidence: float | None = None
    plaintext: str = ""
    notes: tuple[str, ...] = ()  # warnings, or why it failed


def read_pages(
    pages: list[Page], options: Options, output: Output, workers: Workers, say: Callable[[str], None]
) -> list[Outcome]:
    options = replace(options, crib=None, alphabet_size=None)  # true of the manuscript, but not of each page
    settings = fingerprint(options, model_versions(), VERSION)
    marks = {page: {"fingerprint": fingerprint(settings, page.digest, page.number)} for page in pages}
    outcomes = {}
    for page in pages:
        if (record := read_record(output.result(page))).get("batch") == marks[page]:
            outcomes[page] = _outcome(page, record)
    if outcomes:
        say(f"{len(outcomes)} of {len(pages)} pages are already read.")
    waiting = [page for page in pages if page not in outcomes]
    if waiting:  # they would describe results that are about to change
        output.summary.unlink(missing_ok=True)
        output.plaintext.unlink(missing_ok=True)
    with tqdm(desc="Reading", total=len(pages), initial=len(outcomes), unit="page", disable=None) as bar:
        for page, answer in workers.each(read_page, waiting, options, model_versions()):
            if isinstance(answer, Failure) and not answer.blank:
                output.result(page).unlink(missing_ok=True)
                outcomes[page] = Outcome(page, "failed", notes=(answer.detail,))
                say(f"{page.name}: {answer.detail}")
            else:
                record = {"segments": [], "warnings": [answer.detail]} if isinstance(answer, Failure) else answer
                write_json(output.result(page), record | {"batch": marks[page]})
                outcomes[page] = _outcome(page, record)
            bar.update()
    return [outcomes[page] for page in pages]


def _outcome(page: Page, record: dict[str, Any]) -> Outcome:
    status, warnings = record.get("verdict", "blank"), tuple(record.get("warnings", ()))
    return Outcome(page, status, record.get("confidence"), record.get("plaintext", ""), warnings)
