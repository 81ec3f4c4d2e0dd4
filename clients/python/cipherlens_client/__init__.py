"""A client of the Cipherlens API. The names below are the whole public interface; the modules are not."""

from .client import Client
from .errors import BrokenReply, Busy, ClientError, Problem, TimedOut, Unreachable
from .results import (
    Block,
    Cluster,
    Code,
    Export,
    Health,
    Language,
    LanguageScore,
    PageImage,
    PageInfo,
    Passage,
    Progress,
    Question,
    Result,
    Segment,
    System,
)

__all__ = [
    "Block",
    "BrokenReply",
    "Busy",
    "Client",
    "ClientError",
    "Cluster",
    "Code",
    "Export",
    "Health",
    "Language",
    "LanguageScore",
    "PageImage",
    "PageInfo",
    "Problem",
    "Progress",
    "Passage",
    "Question",
    "Result",
    "Segment",
    "System",
    "TimedOut",
    "Unreachable",
]
