"""The `cipherlens-client` command. Its flags are those of `cipherlens`, but a server does the work."""

import io
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from ..client import Client
from ..results import Result
from .flags import (
    FORMATS,
    INPUT_FILE,
    PHOTO_OPTIONS,
    READING_OPTIONS,
    connected,
    option_flags,
    options_from,
    output_flag,
    read_input,
    result_flags,
)
from .output import check_targets, json_bytes, progress_bar, tell_verdict, write, write_export

_GEOMETRIC = ("page", "page-2013", "alto")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
def main() -> None:
    """Read enciphered manuscripts through a Cipherlens server."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe has a legacy code page
        sys.stdout.reconfigure(errors="backslashreplace")


@main.command()
@click.argument("photos", nargs=-1, required=True, type=INPUT_FILE, metavar="PHOTO...")
@result_flags(FORMATS)
@option_flags(*READING_OPTIONS, *PHOTO_OPTIONS, "labels", "covariance")
@connected
def decipher(client: Client, photos: tuple[Path, ...], **flags: Any) -> None:
    """Read photos of one cipher, in reading order. The verdict goes to standard error."""
    _solve(client, client.decipher, [read_input(photo) for photo in photos], photos, "txt", **flags)


@main.command()
@click.argument("file", type=INPUT_FILE)
@result_flags([format for format in FORMATS if format not in _GEOMETRIC])
@option_flags(*READING_OPTIONS, "tokens")
@connected
def decipher_text(client: Client, file: Path, **flags: Any) -> None:
    """Read a transcription from a file, or from standard input (-)."""
    _solve(client, client.decipher_text, read_input(file), [file], "txt", **flags)


@main.command()
@click.argument("photos", nargs=-1, required=True, type=INPUT_FILE, metavar="PHOTO...")
@result_flags([format for format in FORMATS if format not in ("txt", "decrypt-key")])
@option_flags(*PHOTO_OPTIONS)
@connected
def transcribe(client: Client, photos: tuple[Path, ...], **flags: Any) -> None:
    """Write the symbols of photos as numbers, with no reading."""
    _solve(client, client.transcribe, [read_input(photo) for photo in photos], photos, "numeric", **flags)


@main.command()
@click.argument("result_file", type=INPUT_FILE, metavar="RESULT.json")
@click.option("--format", type=click.Choice(FORMATS), required=True)
@click.option("--image-name", "image_names", multiple=True, help="The file name of a page's image; one for each page.")
@click.option("--page", type=int, help="Export only this page, counted from 0.")
@output_flag
@connected
def export(
    client: Client, result_file: Path, format: str, image_names: tuple[str, ...], page: int | None, output: Path | None
) -> None:
    """Write a saved result in another tool's format."""
    check_targets([output], [result_file])
    try:
        result = Result.from_json(json.loads(read_input(result_file)))
    except ValueError:
        raise click.ClickException(f"{result_file} is not a result. Save one with --json.") from None
    write_export(client.export(result, format, image_names=image_names, page=page), output)
    if result.verdict in ("partial", "unsolved"):
        tell_verdict(result)


@main.command()
@connected
def languages(client: Client) -> None:
    """List the server's languages."""
    for language in client.languages():
        click.echo(f"{language.code:<4} {language.name:<12} {language.letters}")


def _solve(
    client: Client,
    solve: Callable[..., Result],
    source: Any,
    files: Sequence[Path],
    usual_format: str,
    *,
    as_json: bool,
    format: str | None,
    output: Path | None,
    save_key: Path | None,
    **flags: Any,
) -> None:
    if as_json and format:
        raise click.UsageError("Use either --json or --format.")
    check_targets([output, save_key], files)
    options = options_from(flags)
    if save_key or format == "decrypt-key":  # which takes its locks from the key
        options["include"] = "key"
    with progress_bar() as show:
        result = solve(source, progress=show, **options)
    if save_key:
        save_key.write_bytes(json_bytes(result.key, indent=1))
    if as_json:
        write(json_bytes(result.raw), output)
    elif (format or usual_format) == "txt":
        write(f"{result.plaintext}\n".encode(), output)
    else:
        names = [file.name for file in files] if len(files) == len(result.pages) else []
        write_export(client.export(result, format or usual_format, image_names=names), output)
    tell_verdict(result)
