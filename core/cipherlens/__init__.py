"""Read enciphered manuscripts. The names below are the whole public interface; the modules are not."""

from .errors import BadOption, CipherlensError, LimitExceeded, NothingToRead, UnreadableInput
from .formats.exports.catalogue import export
from .formats.keys import key_to_json, read_key
from .formats.results import result_from_json, result_to_json
from .key import Key, KeySymbol, Picture
from .language.catalogue import build_language
from .limits import Limits
from .options import Label, Options, Region
from .pipeline import decipher, decipher_text, transcribe
from .result import Block, Cluster, Code, LanguageScore, PageInfo, Passage, Progress, Question, Result, Segment, System
from .warming import warm_up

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
