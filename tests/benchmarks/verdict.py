"""The verdict on fresh generated pages, and error against length: python -m tests.benchmarks.verdict DATA [PLOT.png]"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from cipherlens import NothingToRead, decipher
from cipherlens.language.catalogue import languages
from cipherlens.metrics import ned
from cipherlens_export.observations import glyphs_right
from cipherlens_export.synthetic.trials import NO_MODEL, page_trial
from tests.benchmarks.cases import print_head, print_row, unseen_library

PAGES = 120
SEED = 2019
library_of = cache(unseen_library)


def outcome(data, number):
    trial = page_trial(library_of(data), data / "corpora_heldout", np.random.default_rng([SEED, number]))
    others = [alphabet for alphabet in languages() if trial.kind != NO_MODEL or alphabet.code != trial.language]
    try:
        with patch("cipherlens.pipeline.call.languages", return_value=others):
            result = decipher(trial.source, trial.options)
    except NothingToRead:
        return trial.kind, len(trial.plaintext.replace(" ", "")), 1.0, "unsolved", 0.0, np.zeros((0, 2))
    glyphs, right = glyphs_right([segment.text for segment in result.segments], trial)
    by_glyph = np.column_stack([[result.segments[glyph].confidence for glyph in glyphs], right])
    error = ned(result.plaintext, trial.plaintext, trial.language)
    return trial.kind, len(trial.plaintext.replace(" ", "")), error, result.verdict, result.confidence, by_glyph


def plot(lengths, errors, verdicts, target):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7, 3.6), dpi=110, layout="constrained")
    for verdict, colour, marker in (
        ("solved", "#1b7837", "o"),
        ("partial", "#d98c00", "s"),
        ("unsolved", "#b2182b", "x"),
    ):
        axes.scatter(
            lengths[verdicts == verdict],
            errors[verdicts == verdict].clip(0, 1),
            16,
            colour,
            marker=marker,
            label=verdict,
        )
    bands = np.array_split(np.argsort(lengths), 7)
    axes.plot([np.median(lengths[b]) for b in bands], [np.median(errors[b]) for b in bands], "k-", label="median")
    ticks = [100, 200, 300, 500, 700, 1000]
    axes.set(xscale="log", xlabel="letters", ylabel="error (NED)", title="Simulated pages in unseen alphabets")
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)
    figure.legend(loc="outside right upper")
    figure.savefig(target)


def main(data, target=None):
    os.environ["CIPHERLENS_THREADS"] = "1"
    with ProcessPoolExecutor() as pool:
        *columns, by_glyph = zip(*pool.map(partial(outcome, data), range(PAGES)), strict=True)
    kinds, lengths, errors, verdicts, confidences = map(np.array, columns)
    names, solved, good = ("solved", "partial", "unsolved"), verdicts == "solved", errors < 0.1
    print_head("Page", *names)
    for kind in sorted(set(kinds.tolist())):
        print_row(kind, *(np.sum((kinds == kind) & (verdicts == verdict)) for verdict in names))
    print(f"\nCalled solved with error over 0.25: {np.sum(errors[solved] > 0.25)} of {solved.sum()}")
    print(f"Error under 0.10 and called solved: {np.sum(solved[good])} of {good.sum()}")
    failed = verdicts[errors > 0.65]
    print(f"Error over 0.65 and not called unsolved: {np.sum(failed != 'unsolved')} of {len(failed)}")
    print(f"Mean distance of confidence from 1 - NED: {np.abs(confidences - 1 + errors.clip(0, 1)).mean():.3f}")
    confidence, right = np.vstack(by_glyph).T
    print_head("Glyph confidence", "Glyphs", "Share right")
    for low, high in ((0, 0.3), (0.3, 0.6), (0.6, 0.8), (0.8, 0.95), (0.95, 1)):
        band = (confidence > low) & (confidence <= high)
        print_row(f"{low} to {high}", band.sum(), right[band].mean())
    if target:
        plot(*(column[kinds == "readable"] for column in (lengths, errors, verdicts)), target)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
