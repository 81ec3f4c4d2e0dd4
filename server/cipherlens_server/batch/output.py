"""The output folder. A file in it is whole or absent, whenever the command is stopped."""

import hashlib
import json
import os
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cipherlens import Options, key_to_json

from .folder import Page


@dataclass(frozen=True)
class Output:
    root: Path

    @property
    def key(self) -> Path:
        return self.root / "key.json"

    @property
    def attempt(self) -> Path:
        return self.root / "attempt.json"

    @property
    def summary(self) -> Path:
        return self.root / "summary.json"

    @property
    def plaintext(self) -> Path:
        return self.root / "plaintext.txt"

    def result(self, page: Page) -> Path:
        return self.root / "pages" / f"{page.name}.json"


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        # A file's name need not be valid Unicode; JSON reads these escapes back.
        with draft.open("w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, data: dict[str, Any], indent: int | None = None) -> None:
    write_text(path, json.dumps(data, ensure_ascii=False, indent=indent) + "\n")


def read_record(path: Path) -> dict[str, Any]:
    """A file of ours, with its `batch` note; empty when it is missing, damaged or someone else's."""
    try:
        data = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return data if isinstance(data, dict) and isinstance(data.get("batch"), dict) else {}


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=_plain).encode()).hexdigest()[:32]


def _plain(options: Options) -> dict[str, Any]:
    fields = vars(options) | {"key": options.key and key_to_json(options.key)}
    # Folders that were read before there was an option for codes keep their fingerprints.
    return {name: value for name, value in fields.items() if (name, value) != ("codes", "auto")}
