"""The real pages that are never trained on, as ciphers with known answers."""

import json
from collections.abc import Iterator
from pathlib import Path

from cipherlens import Options

from ..synthetic.trials import Trial
from .pages import is_held_out


def held_out_trials(folder: Path) -> Iterator[Trial]:
    """The true text is that of the main zones, in the order in which the transcription has them."""
    for path in sorted(folder.glob("*.json")):
        page = json.loads(path.read_text("utf-8"))
        if is_held_out(page["manuscript"]):
            zones, language = [zone for zone in page["zones"] if zone["kind"].startswith("Main")], page["language"]
            text = "\n".join(line["text"] for zone in zones for line in zone["lines"])
            yield Trial([path.with_suffix(".jpg").read_bytes()], Options(language=language), text, language, "real")
