"""Data goes to a file or standard output, and remarks to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ..results import Export, Progress, Result

_VERDICTS = {
    "solved": ("green", "SOLVED"),
    "partial": ("yellow", "PARTIAL: many letters are wrong, so check the reading before you rely on it"),
    "unsolved": ("red", "UNSOLVED: this text is not a reading, however fluent it looks"),
}


def check_targets(targets: Iterable[Path | None], sources: Iterable[Path]) -> None:
    """Before the work, so that a mistyped name costs neither the wait nor an original."""
    taken = {source.resolve() for source in sources}
    for target in filter(None, targets):
        if not target.parent.is_dir():
            raise click.UsageError(f"There is no folder {target.parent}. Make it first.")
        if target.resolve() in taken:
            raise click.UsageError(f"{target} would be overwritten. Choose another name.")
        taken.add(target.resolve())


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    bar: Any = click.progressbar(
        length=100,
        update_min_steps=0,
        width=20,
        show_eta=False,
        item_show_func=lambda message: message,
        file=sys.stderr,
        hidden=not sys.stderr.isatty(),
    )
    with bar:
        yield lambda progress: bar.update(round(100 * progress.fraction) - bar.pos, progress.message)


def json_bytes(document: Any, indent: int | None = None) -> bytes:
    return json.dumps(document, ensure_ascii=False, indent=indent).encode() + b"\n"


def write(data: bytes, output: Path | None) -> None:
    if output:
        output.write_bytes(data)
    else:
        click.echo(data, nl=False)


def write_export(export: Export, output: Path | None) -> None:
    if export.media_type == "application/zip":
        if not output and sys.stdout.isatty():
            raise click.UsageError("Several pages come as a zip. Name a file for it with --output.")
        if output and output.suffix.lower() != ".zip":
            click.echo(f"Warning: {output} is a zip, with a file for each page.", err=True)
    write(export.data, output)


def tell_verdict(result: Result) -> None:
    for warning in result.warnings:
        click.secho(f"Warning: {warning}", fg="yellow", err=True)
    counts = f"{len(result.segments)} glyphs, {len(result.clusters)} symbols."
    if result.verdict is None:
        click.echo(counts, err=True)
        return
    colour, verdict = _VERDICTS.get(result.verdict, (None, result.verdict))
    click.secho(f"Verdict: {verdict}.", fg=colour, bold=True, err=True)
    click.echo(
        f"Language {result.language}, {counts} About {result.confidence or 0:.0%} of the letters are right.", err=True
    )
    if result.system:
        click.echo(result.system.description, err=True)
    for passage in result.quotable:
        click.echo(f"Sure enough to quote: {passage.text}", err=True)
    for advice in result.advice:
        click.echo(f"Advice: {advice}", err=True)
