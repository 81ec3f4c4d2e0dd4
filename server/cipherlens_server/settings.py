"""The server's settings, from the environment."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from cipherlens import BadOption, Limits

JSON_BYTES = 24_000_000  # a body or part that is parsed as text, which takes many times its size in memory
_LIBRARY_LIMITS = Limits()


@dataclass(frozen=True, kw_only=True)
class Settings:
    workers: int = 2
    upload_bytes: int = 150_000_000
    limits: Limits = Limits(pixels=70_000_000)  # A3 at 600 dpi; a larger PNG would take a worker past 1 GB
    origins: tuple[str, ...] = ()
    token: str | None = field(default=None, repr=False)

    @property
    def json_bytes(self) -> int:
        return min(JSON_BYTES, self.upload_bytes)

    @property
    def most_posts(self) -> int:
        """Under way at once, counting those that are still being uploaded."""
        return 32 + self.workers

    def stated_limits(self) -> dict[str, float]:
        return {"upload_bytes": self.upload_bytes, "json_bytes": self.json_bytes} | asdict(self.limits)


def read_settings(environment: Mapping[str, str]) -> Settings:
    _number(environment, "CIPHERLENS_THREADS", 1)  # the library reads it; a mistake should show at the start
    origins = environment.get("CIPHERLENS_ORIGINS", "").replace(",", " ").split()
    return Settings(
        workers=_number(environment, "CIPHERLENS_WORKERS", Settings.workers),
        upload_bytes=_number(environment, "CIPHERLENS_MAX_UPLOAD_BYTES", Settings.upload_bytes),
        limits=read_limits(environment, Settings.limits),
        origins=tuple(origin.rstrip("/").lower() for origin in origins),
        token=environment.get("CIPHERLENS_TOKEN", "").strip() or None,
    )


def read_limits(environment: Mapping[str, str], defaults: Limits = _LIBRARY_LIMITS) -> Limits:
    def variable(name: str) -> str:
        return "CIPHERLENS_DEADLINE_SECONDS" if name == "deadline_seconds" else f"CIPHERLENS_MAX_{name.upper()}"

    return Limits(**{name: _number(environment, variable(name), usual) for name, usual in asdict(defaults).items()})


def _number(environment: Mapping[str, str], variable: str, default: float) -> Any:
    text = environment.get(variable, "").strip()
    try:
        value = type(default)(text or default)
    except ValueError:
        value = 0
    if not 0 < value < math.inf:
        kind = "whole number" if isinstance(default, int) else "number"
        raise BadOption(f"{variable} cannot be {text!r}. Use a {kind} above 0.")
    return value
