"""The flags that commands share. The server checks the options' values, so a newer one may take more."""

from collections.abc import Callable, Sequence
from functools import reduce, wraps
from pathlib import Path
from typing import Any

import click

from ..client import DEFAULT_RETRIES, DEFAULT_TIMEOUT_SECONDS, DEFAULT_URL, Client
from ..errors import ClientError, Problem

Command = Callable[..., None]
Decorator = Callable[[Command], Command]
FORMATS = ("txt", "csv", "numeric", "decrypt", "decrypt-key", "page", "page-2013", "alto", "tei")
INPUT_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_OUTPUT_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)
_JSON = "JSON|FILE"
_OPTIONS = {
    "language": ("CODE", "The plaintext's language, as in la or Latin; or auto."),
    "cipher": ("KIND", "auto, simple, homophonic, polyphonic or nomenclator."),
    "codes": ("WAY", "How glyphs or digits group into codes: auto, single, 2, 3 or variable."),
    "method": ("NAME", "auto, 3-stage, 2-stage or 1-stage."),
    "crib": ("PHRASE", "A phrase known to occur in the plaintext."),
    "order": ("N", "The n-gram order of the 3-stage and 2-stage methods: 2 or 3."),
    "covariance": ("KIND", "Of those methods' Gaussians: diagonal, spherical or fixed."),
    "tokens": ("KIND", "A token is one symbol (separated) or a word of symbols (characters); or auto."),
    "features": ("NAME", "How glyphs are compared: snn or simmat."),
    "alphabet_size": ("N", "About how many different symbols there are."),
    "glyphs_per_row": ("N", "About how many glyphs a row holds."),
    "regions": (_JSON, 'Read only here: [{"page": 0, "box": [x, y, w, h]}]. "kind": "clear" marks clear writing.'),
    "exclude": (_JSON, "Do not read here; as for --regions."),
    "labels": (_JSON, 'Corrections: [{"page": 0, "point": [x, y], "text": "e"}]; also polygon, cluster_id, words.'),
    "key": ("FILE", "A saved key, a result that holds one, or a key in the DECRYPT syntax."),
    "effort": ("LEVEL", "fast, normal or thorough."),
    "direction": ("WAY", "ltr or rtl."),
    "seed": ("N", "The same request with the same seed gives the same answer."),
    "include": ("EXTRAS", "Extras for --json: key, questions."),
}
_EVERYWHERE = ("key", "effort", "direction", "seed", "include")
READING_OPTIONS = ("language", "cipher", "codes", "method", "crib", "order")
PHOTO_OPTIONS = ("features", "alphabet_size", "glyphs_per_row", "regions", "exclude")

output_flag = click.option("-o", "--output", type=_OUTPUT_FILE, help="Write here, and not to standard output.")


def option_flags(*names: str) -> Decorator:
    return _all_of(
        *(
            click.option(
                f"--{name.replace('_', '-')}", type=INPUT_FILE if name == "key" else str, metavar=metavar, help=text
            )
            for name, (metavar, text) in _OPTIONS.items()
            if name in names + _EVERYWHERE
        )
    )


def result_flags(formats: Sequence[str]) -> Decorator:
    return _all_of(
        click.option("--json", "as_json", is_flag=True, help="Write the whole result, as the API gives it."),
        click.option("--format", type=click.Choice(formats), help="Write this export."),
        output_flag,
        click.option("--save-key", type=_OUTPUT_FILE, help="Save the key, for --key."),
    )


def connected(command: Command) -> Command:
    """Gives the command a client, and turns what goes wrong into a message."""

    @wraps(command)
    def with_client(url: str, token: str | None, timeout: float, retries: int, **flags: Any) -> None:
        try:
            client = Client(url, token=token, timeout_seconds=timeout, retries=retries)
        except ValueError as error:
            raise click.UsageError(str(error)) from None
        try:
            with client:
                command(client, **flags)
        except Problem as problem:
            raise click.ClickException(_told(problem)) from None
        except ClientError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(f"{error.filename}: {error.strerror}.") from None

    shown: dict[str, Any] = {"show_default": True, "show_envvar": True}
    return _all_of(
        click.option("--url", default=DEFAULT_URL, envvar="CIPHERLENS_URL", help="The server.", **shown),
        click.option("--token", envvar="CIPHERLENS_TOKEN", help="Its bearer token.", **shown),
        click.option("--timeout", default=DEFAULT_TIMEOUT_SECONDS, help="Seconds to wait for an answer.", **shown),
        click.option("--retries", default=DEFAULT_RETRIES, help="While the server is busy or away.", **shown),
    )(with_client)


def options_from(flags: dict[str, Any]) -> dict[str, Any]:
    def names_file(name: str, value: str) -> bool:
        return name == "key" or (_OPTIONS[name][0] == _JSON and not value.lstrip().startswith(("[", "{")))

    given = {name: value for name, value in flags.items() if value is not None}
    return {name: read_input(Path(value)) if names_file(name, value) else value for name, value in given.items()}


def read_input(path: Path) -> bytes:
    with click.open_file(path, "rb") as file:
        return file.read()


def _all_of(*flags: Decorator) -> Decorator:
    return lambda command: reduce(lambda decorated, flag: flag(decorated), reversed(flags), command)


def _told(problem: Problem) -> str:
    if problem.status == 401:
        return "The server needs its token. Set CIPHERLENS_TOKEN, or give --token."
    return problem.detail + (f" (Request {problem.request_id})" if problem.status == 500 and problem.request_id else "")
