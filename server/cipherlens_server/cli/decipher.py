"""`cipherlens decipher` and `cipherlens decipher-text`."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

import cipherlens
from cipherlens import CipherlensError, Limits, Options, Progress, Result
from cipherlens.formats.exports.catalogue import FORMATS, LAYOUT_FORMATS, Exported
from cipherlens.imaging.decode import count_pages, decode_colour

from ..hardships import announce_compiling
from ..option_schema import JSON_OPTIONS
from ..settings import read_limits
from ..threads import limit_threads
from .flags import INPUT_FILE, Command, option_flags, options_from, read_input
from .haste import load_ahead
from .output import OUTPUT_FILE, check_targets, output_flag, tell_verdict, write
from .overlay import draw_overlay


@dataclass(frozen=True)
class _Outputs:
    as_json: bool
    format: str | None
    output: Path | None
    save_key: Path | None

    @classmethod
    def taken_from(cls, flags: dict[str, Any]) -> "_Outputs":
        outputs = cls(*(flags.pop(name) for name in ("as_json", "format", "output", "save_key")))
        if outputs.as_json and outputs.format:
            raise click.UsageError("Use either --json or --format.")
        return outputs

    def needs(self, options: Options) -> Options:
        return replace(options, include=(*options.include, "key")) if self.save_key or self.format else options

    def deliver(self, result: Result, wants_key: bool, image_names: Sequence[str]) -> None:
        if self.save_key and result.key:
            self.save_key.write_bytes(_json(cipherlens.key_to_json(result.key), indent=1))
        if self.as_json:
            document = cipherlens.result_to_json(result if wants_key else replace(result, key=None))
            write(Exported(_json(document), "application/json", "json"), self.output)
        else:
            write(cipherlens.export(result, self.format or "txt", image_names=image_names), self.output)
        tell_verdict(result)


def _output_flags(formats: Sequence[str]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for flag in (
            click.option("--save-key", type=OUTPUT_FILE, help="Save the key, for --key."),
            output_flag,
            click.option("--format", type=click.Choice(formats), help="Write this export, and not the plaintext."),
            click.option("--json", "as_json", is_flag=True, help="Write the whole result, as the API gives it."),
        ):
            command = flag(command)
        return command

    return decorate


@click.command()
@click.argument("photos", nargs=-1, required=True, type=INPUT_FILE, metavar="PHOTO...")
@_output_flags(FORMATS)
@click.option("--overlay", type=OUTPUT_FILE, help="Draw the cuts, clusters and letters on each page (.png or .jpg).")
@option_flags(without=["tokens"])
def decipher(photos: tuple[Path, ...], overlay: Path | None, **flags: Any) -> None:
    """Read photos, in reading order, as one cipher with one key. The verdict goes to standard error."""
    outputs, limits = _Outputs.taken_from(flags), read_limits(os.environ)
    options, files = options_from(flags, limits), [read_input(photo) for photo in photos]
    names = [name for photo, data in zip(photos, files, strict=True) for name in _page_names(photo, data, limits)]
    overlays = _overlay_paths(overlay, len(names)) if overlay else []
    check_targets([outputs.output, outputs.save_key, *overlays], photos)
    load_ahead(options.language)
    result = _solved(cipherlens.decipher, files, outputs.needs(options), limits)
    pages = (page for data in files for page in decode_colour(data, limits))
    for number, (path, page) in enumerate(zip(overlays, pages, strict=False)):
        draw_overlay(page, [segment for segment in result.segments if segment.page == number]).save(path)
    outputs.deliver(result, "key" in options.include, names)


@click.command()
@click.argument("file", type=INPUT_FILE)
@_output_flags([format for format in FORMATS if format not in LAYOUT_FORMATS])
@option_flags(without=[*JSON_OPTIONS, "features", "alphabet_size", "glyphs_per_row", "covariance"])
def decipher_text(file: Path, **flags: Any) -> None:
    """Read a transcription from a text file, or from standard input (-). The verdict goes to standard error."""
    outputs, limits = _Outputs.taken_from(flags), read_limits(os.environ)
    options = options_from(flags, limits)
    check_targets([outputs.output, outputs.save_key], [file])
    result = _solved(cipherlens.decipher_text, read_input(file), outputs.needs(options), limits)
    outputs.deliver(result, "key" in options.include, [])


def _solved(solve: Callable[..., Result], source: Any, options: Options, limits: Limits) -> Result:
    limit_threads()
    announce_compiling()
    with tqdm(total=1.0, bar_format="{percentage:3.0f}% |{bar:20}| {desc}", leave=False, disable=None) as bar:

        def show(progress: Progress) -> None:
            bar.n = progress.fraction
            bar.set_description_str(progress.message)

        return solve(source, options, limits=limits, progress=show)


def _page_names(photo: Path, data: bytes, limits: Limits) -> list[str]:
    try:
        count = count_pages(data, limits)
    except CipherlensError as error:
        raise click.ClickException(f"{photo}: {error}") from None
    return [path.name for path in _numbered(photo, count)]


def _overlay_paths(overlay: Path, pages: int) -> list[Path]:
    if overlay.suffix.lower() not in (".png", ".jpg", ".jpeg"):
        raise click.UsageError("The overlay's name must end in .png or .jpg.")
    return _numbered(overlay, pages)


def _numbered(path: Path, count: int) -> list[Path]:
    width = len(str(count))
    return [path] if count == 1 else [path.with_stem(f"{path.stem}-{n:0{width}}") for n in range(1, count + 1)]


def _json(document: dict[str, Any], indent: int | None = None) -> bytes:
    return json.dumps(document, ensure_ascii=False, indent=indent).encode() + b"\n"
