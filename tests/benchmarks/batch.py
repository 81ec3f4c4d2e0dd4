"""Speed and error of `cipherlens batch` on generated pages: python -m tests.benchmarks.batch"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import click
import numpy as np
from rapidfuzz.distance import Levenshtein
from tqdm import tqdm

from cipherlens_export.sample import SAMPLE_TEXT, sample_hand
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.photos import encoded, photographed, scanned, write_pages
from cipherlens_export.synthetic.writing import WORD_GAP

MORE_THAN_A_PAGE = 1200  # characters


def phrases(rng, length):
    """Runs of the sample's words in random order, so that no corpus is needed."""
    words, text = SAMPLE_TEXT.split(), ""
    while len(text) < length:
        start = rng.integers(len(words))
        text += " ".join(words[start : start + rng.integers(4, 12)]) + " "
    return text


def write_manuscript(folder, count, rng):
    """Phone photos of full pages in one hand and one key. Returns each file's letters."""
    cipher, hand, truths = encipher(phrases(rng, count * MORE_THAN_A_PAGE), rng), sample_hand(), {}
    tokens = cipher.tokens
    for number in tqdm(range(1, count + 1), desc="Writing", unit="page", leave=False, disable=None):
        page = write_pages(tokens[:MORE_THAN_A_PAGE], hand, rng, rows=24)[0]
        tokens = tokens[len(page.tokens) :]
        (folder / f"{number}.jpg").write_bytes(encoded(photographed(scanned(page, rng, wear=0.2), rng), ".jpg"))
        truths[f"{number}.jpg"] = "".join(cipher.meanings[token] for token in page.tokens if token != WORD_GAP)
    return truths


def timed_batch(folder, workers):
    command = [
        sys.executable,
        "-m",
        "cipherlens_server",
        "batch",
        folder,
        "--language",
        "en",
        "--workers",
        str(workers),
    ]
    started = time.perf_counter()
    code = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    if code not in (0, 3):
        raise click.ClickException(f"The batch ended with exit code {code}.")
    return time.perf_counter() - started


def measure(source, truths, workers):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in truths:
            (folder / file).symlink_to(source / file)
        seconds, resumed = timed_batch(folder, workers), timed_batch(folder, workers)
        results = [json.loads((folder / f"deciphered/pages/{file}.json").read_bytes()) for file in truths]
    wrong = np.array(
        [
            Levenshtein.distance("".join(result.get("plaintext", "").split()), truth)
            for result, truth in zip(results, truths.values(), strict=True)
        ]
    )
    letters = np.array([len(truth) for truth in truths.values()])
    solved = Counter(result.get("verdict") for result in results)["solved"]
    return seconds, resumed, wrong.sum() / letters.sum(), (wrong / letters).max(), solved


@click.command(help=__doc__)
@click.option("--pages", default=100, show_default=True, type=click.IntRange(2))
@click.option("--workers", default=2, show_default=True, type=click.IntRange(1))
@click.option("--seed", default=0, show_default=True)
def main(pages, workers, seed):
    with tempfile.TemporaryDirectory() as name:
        truths = write_manuscript(Path(name), pages, np.random.default_rng(seed))
        few = max(1, pages // 10)
        runs = dict.fromkeys([(few, workers), (pages, workers), (pages, 1)])
        figures = {run: measure(Path(name), dict(list(truths.items())[: run[0]]), run[1]) for run in runs}
    glyphs = np.mean([len(truth) for truth in truths.values()])
    print(f"{glyphs:.0f} glyphs a page. Times include start-up and learning the key.\n")
    print("| pages | workers | seconds | pages a minute | error | worst page | solved | second run, seconds |")
    print("| --- " * 8 + "|")
    for (count, processes), (seconds, resumed, error, worst, solved) in figures.items():
        print(
            f"| {count} | {processes} | {seconds:.1f} | {60 * count / seconds:.1f} "
            f"| {error:.3f} | {worst:.3f} | {solved} | {resumed:.1f} |"
        )
    whole = figures[pages, workers][0]
    print(f"\n{pages / few:.0f} times the pages took {whole / figures[few, workers][0]:.1f} times as long.")
    if workers > 1:
        print(f"{workers} workers were {figures[pages, 1][0] / whole:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
