"""What became of each page: as files, and as lines for a person."""

from collections import Counter

from .output import Output, write_json, write_text
from .reading import Outcome

_STATUSES = ("solved", "partial", "unsolved", "blank", "failed")
_MOST_NAMED = 10


def write_summary(outcomes: list[Outcome], output: Output) -> None:
    pages = [
        {
            "file": outcome.page.path.name,
            "page": outcome.page.number or 1,
            "status": outcome.status,
            "confidence": outcome.confidence,
            "result": None if outcome.status == "failed" else f"pages/{output.result(outcome.page).name}",
            "notes": outcome.notes,
        }
        for outcome in outcomes
    ]
    sections = (f"# {outcome.page.name}: {outcome.status}\n{outcome.plaintext}".rstrip() for outcome in outcomes)
    write_text(output.plaintext, "\n\n".join(sections) + "\n")
    write_json(output.summary, {"format": 1, "counts": _counts(outcomes), "pages": pages}, indent=1)


def summary_lines(outcomes: list[Outcome], output: Output) -> list[str]:
    counts = {status: count for status, count in _counts(outcomes).items() if count}
    total = f"{len(outcomes)} page{'s' * (len(outcomes) != 1)}"
    lines = [f"{total}: {', '.join(f'{count} {status}' for status, count in counts.items())}"]
    for status in (status for status in counts if status != "solved"):
        names = [outcome.page.name for outcome in outcomes if outcome.status == status]
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        lines.append(f"  {status}: {', '.join(names[:_MOST_NAMED])}{more}")
    return [*lines, f"The text is in {output.plaintext}, and each page's verdict in {output.summary}."]


def _counts(outcomes: list[Outcome]) -> dict[str, int]:
    counts = Counter(outcome.status for outcome in outcomes)
    return {status: counts[status] for status in _STATUSES}
