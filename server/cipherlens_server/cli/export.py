"""`cipherlens export`."""

import os
import re
from pathlib import Path

import click

import cipherlens
from cipherlens.formats.exports.catalogue import FORMATS
from cipherlens.formats.reading.json_input import load_json

from ..settings import read_limits
from .flags import INPUT_FILE, read_input
from .output import check_targets, output_flag, tell_verdict, write


@click.command()
@click.argument("result_file", type=INPUT_FILE, metavar="RESULT.json")
@click.option("--format", type=click.Choice(FORMATS), required=True)
@click.option("--image-name", "image_names", multiple=True, help="The file name of a page's image; one for each page.")
@click.option("--page", type=int, help="Export only this page, counted from 0.")
@output_flag
def export(result_file: Path, format: str, image_names: tuple[str, ...], page: int | None, output: Path | None) -> None:
    """Write a saved result in another tool's format."""
    check_targets([output], [result_file])
    document = load_json(read_input(result_file), "result")
    result = cipherlens.result_from_json(document if isinstance(document, dict) else {}, read_limits(os.environ))
    if not image_names and "batch" in document and result_file.suffix == ".json":
        image_names = (_image_of_batch_page(result_file.stem),)
    write(cipherlens.export(result, format, image_names=image_names, page=page), output)
    if result.verdict in ("partial", "unsolved"):
        tell_verdict(result)


def _image_of_batch_page(name: str) -> str:
    """A batch calls each result after its page: `f2r.jpg`, or `book.pdf.0007` within a book."""
    return re.sub(r"\.[^.]+\.(\d{4,})$", r"-\1.jpg", name)
