"""A flag for each option of the API."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

import click

from cipherlens import Limits, Options

from ..option_schema import JSON_OPTIONS, OptionsSchema, key_file, read_options

Command = TypeVar("Command", bound=Callable[..., Any])
INPUT_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_METAVARS = dict.fromkeys(JSON_OPTIONS, "JSON|FILE") | {"key": "FILE"}


def option_flags(without: Iterable[str]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, field in reversed(OptionsSchema.model_fields.items()):
            if name not in (*without, "checkpoint"):  # which is too long for a command line
                default = "" if field.default is None else f"  [default: {field.default}]"
                command = click.option(
                    f"--{name.replace('_', '-')}",
                    type=_flag_type(name, field.annotation),
                    metavar=_METAVARS.get(name),
                    help=(field.description or "") + default,
                )(command)
        return command

    return decorate


def options_from(flags: dict[str, Any], limits: Limits) -> Options:
    values = {name: _loaded(name, value) for name, value in flags.items() if value is not None}
    return read_options(values, limits)


def read_input(path: Path) -> bytes:
    with click.open_file(path, "rb") as file:
        return file.read()


def _flag_type(name: str, annotation: Any) -> Any:
    if get_origin(annotation) is Literal:
        return click.Choice(get_args(annotation))
    return INPUT_FILE if name == "key" else int if annotation is int else str


def _loaded(name: str, value: Any) -> Any:
    if name == "key":
        return key_file(read_input(Path(value)))
    names_file = name in JSON_OPTIONS and not value.lstrip().startswith(("[", "{"))
    return read_input(Path(value)) if names_file else value
