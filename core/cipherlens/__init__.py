"""Read enciphered manuscripts. The names below are the whole public interface; the modules are not."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import BadOption, CipherlensError, LimitExceeded, NothingToRead, UnreadableInput
from .formats.exports.catalogue import export
from .formats.keys import key_to_json, read_key
from .formats.results import result_from_json, result_to_json
from .key import Key, KeySymbol, Picture
from .language.catalogue import build_language
from .limits import Limits
from .options import Label, Options, Region
from .result import Block, Cluster, Code, LanguageScore, PageInfo, Passage, Progress, Question, Result, Segment, System

if TYPE_CHECKING:
    from .pipeline import decipher, decipher_text, transcribe
    from .warming import warm_up

# The stages load on first use. A command checks its arguments first, and builds the language's tables meanwhile.
_LATE = {"decipher": "pipeline", "decipher_text": "pipeline", "transcribe": "pipeline", "warm_up": "warming"}

__all__ = [
    "BadOption",
    "Block",
    "CipherlensError",
    "Cluster",
    "Code",
    "Key",
    "KeySymbol",
    "Label",
    "LanguageScore",
    "LimitExceeded",
    "Limits",
    "NothingToRead",
    "Options",
    "PageInfo",
    "Passage",
    "Picture",
    "Progress",
    "Question",
    "Region",
    "Result",
    "Segment",
    "System",
    "UnreadableInput",
    "build_language",
    "decipher",
    "decipher_text",
    "export",
    "key_to_json",
    "read_key",
    "result_from_json",
    "result_to_json",
    "transcribe",
    "warm_up",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # a type checker would take any name for valid

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LATE[name]}"), name)
