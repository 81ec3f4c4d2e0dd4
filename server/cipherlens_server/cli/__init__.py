"""The `cipherlens` command."""

import io
import sys
from contextlib import nullcontext
from importlib import import_module
from typing import Any

import click

from .. import VERSION
from ..hardships import is_out_of_memory
from ..threads import start_no_blas_threads
from .haste import loading, short_life

# Each is imported only when it is asked for, since the library takes a second or two to load.
_COMMANDS = {
    "serve": ("cli.serve", "Serve the API and the phone app."),
    "decipher": ("cli.decipher", "Read photos of one cipher."),
    "decipher-text": ("cli.decipher", "Read a transcription."),
    "export": ("cli.export", "Write a saved result in another tool's format."),
    "build-language": ("cli.build_language", "Build a language model from your own texts."),
    "batch": ("batch.command", "Read a folder of pages with one key."),
}
_NO_MEMORY = "There is too little memory for this. Give fewer or smaller pages, or close other programs."


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        with loading():
            module = import_module(f"cipherlens_server.{_COMMANDS[cmd_name][0]}")
        return getattr(module, cmd_name.replace("-", "_"))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe has a legacy code page
            sys.stdout.reconfigure(errors="backslashreplace")
        start_no_blas_threads()
        try:
            return self._invoke_with_messages(ctx)
        except Exception as error:
            if isinstance(error, click.ClickException) or not is_out_of_memory(error):
                raise
            raise click.ClickException(_NO_MEMORY) from None

    def _invoke_with_messages(self, ctx: click.Context) -> Any:
        with loading():
            from cipherlens import CipherlensError

        try:
            return super().invoke(ctx)
        except CipherlensError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(f"{error.filename}: {error.strerror}.") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="cipherlens")
def main() -> None:
    """Read enciphered manuscripts from photos."""


def run() -> None:
    """`main` as a process of its own."""
    with short_life() if sys.argv[1:2] in (["decipher"], ["decipher-text"]) else nullcontext():
        main(prog_name="cipherlens")
