"""The `cipherlens batch` command. It loads without Dask, so that `--help` always works."""

import os
from pathlib import Path
from typing import Any

import click

from ..cli.flags import option_flags, options_from
from ..option_schema import JSON_OPTIONS
from ..settings import read_limits

_EXTRA = ("dask", "distributed")
_NOT_ALL_SOLVED, _PAGES_FAILED, _NO_KEY, _INTERRUPTED = 3, 4, 5, 130


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--output",
    "-o",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for the results.  [default: FOLDER/deciphered]",
)
@click.option(
    "--learn-pages",
    type=click.IntRange(1, 40),
    default=3,
    show_default=True,
    help="Pages to learn the key from at first; doubled until it is solved.",
)
@click.option("--workers", type=click.IntRange(min=1), help="Local worker processes.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's workers, and start none here.")
@option_flags(without=[*JSON_OPTIONS, "features", "tokens", "include"])
def batch(
    folder: Path, output: Path | None, learn_pages: int, workers: int | None, scheduler: str | None, **flags: Any
) -> None:
    """Read every page in FOLDER with one key.

    The key is learnt from a few of the pages, unless --key gives one. Run the command again to resume.

    \b
    Exit codes:
      0  every page is solved or blank
      3  some pages are partial or unsolved
      4  some pages could not be read
      5  no key was found
    """
    if workers and scheduler:
        raise click.UsageError("--workers starts local workers, so it cannot be used with --scheduler.")
    try:
        from .learning import NoKey
        from .run import run_batch
    except ModuleNotFoundError as error:
        if error.name not in _EXTRA:
            raise
        raise click.ClickException(
            f"This command needs the 'batch' extra, and {error.name} is missing. In a checkout: pip install '.[batch]'"
        ) from None
    try:
        options = options_from(flags, read_limits(os.environ))
        statuses = run_batch(folder, output or folder / "deciphered", options, learn_pages, scheduler, workers)
    except NoKey as error:
        click.echo(click.format_filename(str(error)), err=True)
        raise SystemExit(_NO_KEY) from None
    except OSError as error:
        raise click.ClickException(f"{error}. Check that FOLDER can be read and --output written.") from None
    except KeyboardInterrupt:
        click.echo("Interrupted. Finished pages are kept: run the command again to go on.", err=True)
        raise SystemExit(_INTERRUPTED) from None
    if "failed" in statuses:
        raise SystemExit(_PAGES_FAILED)
    if statuses & {"partial", "unsolved"}:
        raise SystemExit(_NOT_ALL_SOLVED)
