"""Number ciphers from the generator: error and verdict by system, scrambled controls, and speed.

python -m tests.benchmarks.number_ciphers ../shared/data/corpora_heldout [--help]
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from cipherlens import Options, decipher_text, read_key
from cipherlens.language.catalogue import find_language
from cipherlens_export.code_calibration import reading_error, trials
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.number_ciphers import SYSTEMS, encipher_in_numbers
from cipherlens_export.synthetic.writing import WORD_GAP

LANGUAGES = ("it", "fr", "es", "de", "la", "en")
SAMPLE = 30_000  # characters that a table is drawn up from
MOST_SECONDS, MOST_GROWTH, MOST_SLOWDOWN = 30, 12, 1.1
# Reads each line that it is sent, and answers with the seconds that took.
TIMER = """
import sys, time, cipherlens
for line in sys.stdin:
    started = time.process_time()
    cipherlens.decipher_text(line.replace("/", "\\n"), cipherlens.Options(language="it"))
    print(time.process_time() - started, flush=True)
"""


def passage(corpora, language, letters, rng):
    text = find_language(language).fold((corpora / f"{language}.txt").read_text("utf-8"))
    sample = text[(start := rng.integers(len(text) - SAMPLE)) : start + SAMPLE].split(" ", 1)[1]
    return sample[: round(1.2 * letters)], sample


def timed(text, options):
    started = time.process_time()
    return decipher_text(text, options), time.process_time() - started


def accuracy(corpora, seeds, first_seed, effort):
    for number, (name, system) in enumerate(SYSTEMS.items()):
        for seed in range(first_seed, first_seed + seeds):
            rng, language = np.random.default_rng([seed, number]), LANGUAGES[(seed + number) % len(LANGUAGES)]
            text, sample = passage(corpora, language, 1500, rng)
            cipher, cells = encipher_in_numbers(text, system, rng, sample), []
            for key in (None, read_key(cipher.key)):
                result, seconds = timed(cipher.text, Options(language=language, key=key, effort=effort))
                error = reading_error(result, cipher)
                cells.append(f"{error:.3f} said {1 - result.confidence:.2f} {result.verdict:8} {seconds:4.1f} s")
            print(f"{name:16} {language}  {cells[0]}   with its key {cells[1]}", flush=True)


def controls(corpora, first_seed, effort):
    """No key can read these, since their letters are shuffled."""
    for number, name in enumerate(("pairs", "ambiguous", "ordered", "polyphonic")):
        rng = np.random.default_rng([first_seed, number])
        text, sample = passage(corpora, "it", 800, rng)
        cipher = encipher_in_numbers("".join(rng.permutation(list(text))), SYSTEMS[name], rng, sample)
        result, seconds = timed(cipher.text, Options(language="it", effort=effort))
        print(f"shuffled {name:10} {result.verdict} {result.confidence:.2f} {result.system.looks_like} {seconds:.1f} s")


def verdict(corpora, ciphers, seed):
    """On fresh ciphers of the kinds that the confidence was fitted on."""
    rows = []
    for trial in trials(corpora, ciphers, seed):
        result = decipher_text(trial.cipher.text, trial.options)
        rows.append((reading_error(result, trial.cipher), 1 - result.confidence, result.verdict, trial.readable))
    errors, said, verdicts, readable = map(np.array, zip(*rows, strict=True))
    good, solved, unsolved = readable & (errors < 0.1), verdicts == "solved", verdicts == "unsolved"
    wrong = (solved & (errors > 0.25)) | (~unsolved & (errors > 0.65)) | (unsolved & good)
    print(f"{readable.sum()} readable: confidence is {np.abs(errors - said)[readable].mean():.3f} from 1 - error;")
    print(f"{(solved & good).sum()} of {good.sum()} under 0.10 are solved; {wrong[readable].sum()} wrong verdicts")
    print(f"{(unsolved & ~readable).sum()} of {(~readable).sum()} that are nonsense are unsolved")


def beside(figure, limit):
    return f"{figure:.2f} (limit {limit}{', MISSED' * bool(figure > limit)})"


def speed_of_digits(corpora):
    rng, options = np.random.default_rng(0), Options(language="it")
    for name in ("pairs", "papal"):
        text, sample = passage(corpora, "it", 24_000, rng)
        run = encipher_in_numbers(text, SYSTEMS[name], rng, sample).text.replace("\n", "")
        timed(run[-1_000:], options)  # loads the models
        (short, seconds), (long, longer) = timed(run[:3_000], options), timed(run[:30_000], options)
        print(f"{name}: 3,000 digits {short.verdict} in {beside(seconds, MOST_SECONDS)} s;", end=" ")
        print(f"{len(long.segments):,} {long.verdict} in {beside(longer / seconds, MOST_GROWTH)} times that")
    result, seconds = timed("".join(map(str, rng.integers(10, size=3_000))), options)
    print(f"random: 3,000 digits {result.verdict} in {beside(seconds, MOST_SECONDS)} s", flush=True)


def timer(checkout):
    paths = os.pathsep.join([str(checkout / "core"), os.environ.get("PYTHONPATH", "")])
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", TIMER], env=os.environ | {"PYTHONPATH": paths}, **pipes)


def seconds_in(process, line):
    print(line, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def speed_of_substitution(corpora, release):
    """The two checkouts take turns, so that both meet the same load. Each figure is the least of 21."""
    rng = np.random.default_rng(0)
    with timer(Path(__file__).parents[2]) as now, timer(release) as before:
        for letters, symbols, spaces in (
            (400, 26, "none"),
            (1_500, 26, "gaps"),
            (1_500, 50, "none"),
            (6_000, 80, "none"),
        ):
            tokens = encipher(passage(corpora, "it", letters, rng)[0], rng, symbols, spaces).tokens
            names = ["|" if token == WORD_GAP else f"{token:02}" for token in tokens]
            line = "/".join(" ".join(names[at : at + 30]) for at in range(0, len(names), 30))
            ours, theirs = np.min([(seconds_in(now, line), seconds_in(before, line)) for _ in range(21)], axis=0)
            print(f"{letters} letters in {symbols} symbols: {ours:.3f} s, and {theirs:.3f} s in the release:", end=" ")
            print(beside(ours / theirs, MOST_SLOWDOWN), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--verdict", type=int, metavar="CIPHERS", help="Check the confidence on so many ciphers.")
    parser.add_argument("--speed", action="store_true", help="Measure speed, in seconds of one core.")
    parser.add_argument("--release", type=Path, help="Time ordinary substitutions beside this other checkout.")
    args = parser.parse_args()
    if args.verdict:
        verdict(args.corpora, args.verdict, args.first_seed)
    if args.speed:
        speed_of_digits(args.corpora)
    if args.release:
        speed_of_substitution(args.corpora, args.release)
    if not (args.verdict or args.speed or args.release):
        accuracy(args.corpora, args.seeds, args.first_seed, args.effort)
        controls(args.corpora, args.first_seed, args.effort)
