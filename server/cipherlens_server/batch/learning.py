"""Find the manuscript's key from a few of its pages, or take up the one that an earlier run found."""

import os
from collections.abc import Callable, Iterator
from itertools import islice

from cipherlens import BadOption, CipherlensError, Key, Options, Result, key_to_json, read_key, result_to_json

from ..settings import read_limits
from .folder import Page
from .output import Output, fingerprint, read_record, write_json
from .splitting import page_bytes
from .tasks import Failure, count_glyphs, find_key
from .workers import Workers

_MOST_PAGES = 24  # a cipher that resists so many needs a person
_AMPLE_GLYPHS = 250  # by hand


class NoKey(CipherlensError):
    code = "no_key"


def saved_key(pages: list[Page], options: Options, output: Output, say: Callable[[str], None]) -> Key | None:
    """None if there is none, or if what it was learnt from has changed. A key that someone edited always stands."""
    if not output.key.exists():
        return None
    try:
        key = read_key(output.key.read_bytes())
    except CipherlensError as error:
        raise BadOption(f"{output.key}: {error} Or delete the file, to learn the key anew.") from None
    origin = read_record(output.key).get("batch", {})
    if origin.get("key") != fingerprint(key_to_json(key)):
        say(f"Using the edited key in {output.key}.")
        return key
    sources = [page for page in pages if page.name in origin.get("pages", ())]
    if origin.get("fingerprint") != _origin(sources, options):
        say("The options, or the pages that the key came from, have changed.")
        return None
    say(f"Using the key in {output.key}.")
    return key


def learn_key(
    pages: list[Page], options: Options, first_count: int, output: Output, workers: Workers, say: Callable[[str], None]
) -> Key:
    """Doubles the number of pages until the reading is solved, and long enough to show the rare letters."""
    best: tuple[Result, list[Page]] | None = None
    failure = Failure("No page has writing that can be read.")
    for sample in _growing_samples(pages, options, first_count, workers):
        say(f"Learning the key from {', '.join(page.name for page in sample)}")
        result = workers.call(find_key, [page_bytes(page) for page in sample], options)
        if isinstance(result, Failure):
            failure = result
            say(f"  {result.detail}")
            continue
        say(f"  {result.verdict}, confidence {result.confidence:.2f}, language {result.language}")
        suffices = result.verdict == "solved" and len(result.segments) >= _AMPLE_GLYPHS
        if suffices or best is None or (result.confidence or 0) >= (best[0].confidence or 0):
            best = result, sample
        if suffices:
            break
    if best is None:
        raise NoKey(f"No key was found. {failure.detail}")
    result, sample = best
    if result.verdict == "solved" and result.key:
        return _save(result.key, sample, options, output)
    write_json(output.attempt, result_to_json(result) | {"batch": {"pages": [page.name for page in sample]}})
    lines = [
        f"No key was found: the best reading is {result.verdict}, so no page was read with it.",
        *result.advice,
        f"That reading is in {output.attempt}. To use its key all the same, give that file as --key.",
    ]
    raise NoKey("\n".join(lines))


def _save(key: Key, sample: list[Page], options: Options, output: Output) -> Key:
    key = read_key(key_to_json(key))  # as a resumed run will see it
    origin = {
        "pages": [page.name for page in sample],
        "fingerprint": _origin(sample, options),
        "key": fingerprint(key_to_json(key)),
    }
    write_json(output.key, key_to_json(key) | {"batch": origin}, indent=1)
    output.attempt.unlink(missing_ok=True)
    return key


def _origin(sample: list[Page], options: Options) -> str:
    return fingerprint([(page.name, page.digest) for page in sample], options)


def _growing_samples(pages: list[Page], options: Options, count: int, workers: Workers) -> Iterator[list[Page]]:
    """Each in reading order, and of pages with writing only: bad and blank ones are passed over."""
    limits = read_limits(os.environ)
    untried, most = iter(_spread(pages)), min(max(count, _MOST_PAGES), limits.pages)
    count = min(count, most)
    most_glyphs = 0.8 * limits.glyphs  # cuts differ a little from one call to the next
    chosen: set[Page] = set()
    glyphs, full = 0, False
    while not full:
        before = len(chosen)
        while not full and (candidates := list(islice(untried, count - len(chosen)))):
            counts = dict(workers.each(count_glyphs, candidates, options))
            for page in candidates:
                if isinstance(found := counts[page], Failure) or not found:
                    continue
                if chosen and glyphs + found > most_glyphs:
                    full = True
                    break
                chosen.add(page)
                glyphs += found
        if len(chosen) == before:
            return
        yield [page for page in pages if page in chosen]
        count = min(2 * count, most)


def _spread(pages: list[Page]) -> list[Page]:
    """The middle first, then the quarters, and so on: covers and title pages are seldom in cipher."""
    spans, order = [(0, len(pages))], []
    for start, end in spans:
        if start < end:
            middle = (start + end) // 2
            order.append(pages[middle])
            spans += [(start, middle), (middle + 1, end)]
    return order
