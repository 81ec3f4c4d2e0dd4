"""One line of JSON for each event, on standard error. Nothing that a user sent or got back belongs in it."""

import json
import logging
from datetime import UTC, datetime
from typing import Any

_LOGGER = logging.getLogger("cipherlens")


def start_logging() -> None:
    _LOGGER.handlers, _LOGGER.propagate = [logging.StreamHandler()], False
    _LOGGER.setLevel(logging.INFO)


def log(event: str, **facts: Any) -> None:
    _LOGGER.info(json.dumps({"time": datetime.now(UTC).isoformat(timespec="milliseconds"), "event": event, **facts}))
