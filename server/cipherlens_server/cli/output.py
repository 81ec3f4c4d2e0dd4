"""Where a command's answers go: data to a file or standard output, and remarks to standard error."""

import sys
from collections.abc import Iterable
from pathlib import Path

import click

from cipherlens import Result
from cipherlens.formats.exports.catalogue import Exported

OUTPUT_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)
output_flag = click.option("-o", "--output", type=OUTPUT_FILE, help="Write here, and not to standard output.")
_VERDICTS = {
    "solved": ("green", "SOLVED"),
    "partial": ("yellow", "PARTIAL: many letters are wrong, so check the reading before you rely on it"),
    "unsolved": ("red", "UNSOLVED: this text is not a reading, however fluent it looks"),
}


def check_targets(targets: Iterable[Path | None], sources: Iterable[Path]) -> None:
    """Before the work, so that a slip of the hand costs neither the wait nor an original."""
    taken = {source.resolve() for source in sources}
    for target in filter(None, targets):
        if not target.parent.is_dir():
            raise click.UsageError(f"There is no folder {target.parent}. Make it first.")
        if target.resolve() in taken:
            raise click.UsageError(f"{target} would be overwritten. Choose another name.")
        taken.add(target.resolve())


def write(exported: Exported, output: Path | None) -> None:
    if output:
        output.write_bytes(exported.data)
    elif exported.extension == "zip" and sys.stdout.isatty():
        raise click.UsageError("Several pages come as a zip. Name a file for it with --output.")
    else:
        click.echo(exported.data, nl=False)


def tell_verdict(result: Result) -> None:
    for warning in result.warnings:
        click.secho(f"Warning: {warning}", fg="yellow", err=True)
    if result.verdict is None:
        return
    colour, verdict = _VERDICTS[result.verdict]
    click.secho(f"Verdict: {verdict}.", fg=colour, bold=True, err=True)
    facts = f"Language {result.language}, {len(result.segments)} glyphs, {len(result.clusters)} symbols."
    click.echo(f"{facts} About {result.confidence or 0:.0%} of the letters are right.", err=True)
    if result.system:
        click.echo(result.system.description, err=True)
    for passage in result.quotable or ():
        click.echo(f"Sure enough to quote: {passage.text}", err=True)
    for advice in result.advice:
        click.echo(f"Advice: {advice}", err=True)
