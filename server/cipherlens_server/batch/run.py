"""The order of a batch: pages, key, readings, summary."""

import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile

import click
from tqdm import tqdm

from cipherlens import Options, UnreadableInput
from cipherlens.language.catalogue import find_language

from .folder import page_files, pages_in
from .learning import learn_key, saved_key
from .output import Output
from .reading import read_pages
from .summary import summary_lines, write_summary
from .workers import open_workers

_TRUSTED_CONFIDENCE = 0.85  # that of a solved reading


def run_batch(
    folder: Path, destination: Path, options: Options, learn_pages: int, scheduler: str | None, processes: int | None
) -> set[str]:
    """Returns the statuses that occurred."""
    if options.language.strip().lower() != "auto":
        options = replace(options, language=find_language(options.language).code)
    files = tqdm(page_files(folder), desc="Checking", unit="file", delay=2, leave=False, disable=None)
    pages = [page for path in files for page in pages_in(path)]
    if not pages:
        raise UnreadableInput(f"{folder} holds no images or PDFs. Subfolders are not searched.")
    output = _writable(destination)
    with open_workers(scheduler, processes, _say) as workers:
        key = (
            options.key
            or saved_key(pages, options, output, _say)
            or learn_key(pages, options, learn_pages, output, workers, _say)
        )
        if options.key and key.confidence is not None and key.confidence < _TRUSTED_CONFIDENCE:
            _say(f"Warning: this key comes from a doubtful reading (confidence {key.confidence:.2f}).")
        outcomes = read_pages(pages, replace(options, key=key), output, workers, _say)
    write_summary(outcomes, output)
    for line in summary_lines(outcomes, output):
        click.echo(click.format_filename(line))
    return {outcome.status for outcome in outcomes}


def _writable(destination: Path) -> Output:
    """Fails now, and not after minutes of learning."""
    destination.mkdir(parents=True, exist_ok=True)
    TemporaryFile(dir=destination).close()
    return Output(destination)


def _say(message: str) -> None:
    tqdm.write(click.format_filename(message), file=sys.stderr)
