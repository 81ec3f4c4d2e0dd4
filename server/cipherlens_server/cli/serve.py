"""`cipherlens serve`."""

import os
import socket

import click

from ..settings import read_settings
from .welcome import welcome

_UNIX_ONLY = ("fcntl", "grp", "gunicorn", "pwd", "resource")
_NO_SERVER = (
    "The server needs gunicorn, which runs on Linux and macOS only. On Windows, start it in WSL or Docker. "
    "'cipherlens decipher', 'decipher-text' and 'batch' need no server."
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other devices connect.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes a free one.")
def serve(host: str, port: int) -> None:
    """Serve the API and the phone app. Further settings come from CIPHERLENS_* variables."""
    try:
        from ..http import serving
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in _UNIX_ONLY:
            raise
        raise click.ClickException(_NO_SERVER) from None
    settings = read_settings(os.environ)
    _check_address(host, port)
    click.echo("Warming up. The first start on a machine takes about half a minute.")
    serving.serve(host, port, settings, lambda port: click.echo(welcome(host, port, bool(settings.token))))


def _check_address(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = (error.strerror or "").partition(" (while")[0]
        raise click.ClickException(f"Cannot listen on {host}, port {port}: {cause}. Choose another.") from None
