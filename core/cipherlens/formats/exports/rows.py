"""What every export needs: a result's rows, and text that is safe to write."""

import itertools
from collections.abc import Sequence

from ...result import Result, Segment


def rows_of(segments: Sequence[Segment]) -> list[list[Segment]]:
    return [list(row) for _, row in itertools.groupby(segments, lambda segment: (segment.page, segment.row))]


def page_count(result: Result) -> int:
    return len(result.pages) or 1 + max((segment.page for segment in result.segments), default=0)


def id_width(result: Result) -> int:
    """Shared by the transcription and its key, whose readers compare IDs as strings."""
    symbols = result.key.symbols if result.key else ()
    ids = [s.cluster_id for s in result.segments] + [c.id for c in result.clusters] + [s.id for s in symbols]
    return max(2, len(str(max(ids, default=0))))


def printable(text: str) -> str:
    """One line without control characters, which XML cannot hold even escaped."""
    return "".join(" " if c.isspace() else c for c in text if c.isspace() or c.isprintable())
