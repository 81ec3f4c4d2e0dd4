"""A client of the Cipherlens API. The names below are the whole public interface; the modules are not."""

from .client import Client
from .errors import BrokenReply, Busy, ClientError, Problem, TimedOut, Unreachable
from .results import (
    Block,
    Cluster,
    Export,
    Health,
    Language,
    LanguageScore,
    PageImage,
    PageInfo,
    Progress,
    Result,
    Segment,
)

__all__ = [
    "Block",
    "BrokenReply",
    "Busy",
    "Client",
    "ClientError",
    "Cluster",
    "Export",
    "Health",
    "Language",
    "LanguageScore",
    "PageImage",
    "PageInfo",
    "Problem",
    "Progress",
    "Result",
    "Segment",
    "TimedOut",
    "Unreachable",
]
