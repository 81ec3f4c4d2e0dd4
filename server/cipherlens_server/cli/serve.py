"""`cipherlens serve`."""

import os

import click

from .. import serving
from ..settings import read_settings


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other devices connect.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes a free one.")
def serve(host: str, port: int) -> None:
    """Serve the API and the phone app. Further settings come from CIPHERLENS_* variables."""
    serving.serve(host, port, read_settings(os.environ), lambda port: click.echo(f"Ready at http://{host}:{port}"))
