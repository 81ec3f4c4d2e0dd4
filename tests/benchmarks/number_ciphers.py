"""Number ciphers from the generator: error and verdict by system, scrambled controls, and speed.

python -m tests.benchmarks.number_ciphers ../shared/data/corpora_heldout [--seeds 2] [--speed]
"""

import argparse
import time
from pathlib import Path

import numpy as np

from cipherlens import Options, decipher_text, read_key
from cipherlens.language.catalogue import find_language
from cipherlens.metrics import ned
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.number_ciphers import SYSTEMS, encipher_in_numbers

LANGUAGES = ("it", "fr", "es", "de", "la", "en")
SAMPLE = 30_000  # characters that a table is drawn up from


def passage(corpora, language, letters, rng):
    text = find_language(language).fold((corpora / f"{language}.txt").read_text("utf-8"))
    sample = text[(start := rng.integers(len(text) - SAMPLE)) : start + SAMPLE].split(" ", 1)[1]
    return sample[: round(1.2 * letters)], sample


def timed(text, options):
    started = time.process_time()
    return decipher_text(text, options), time.process_time() - started


def accuracy(corpora, seeds, first_seed, effort):
    """An unread word code counts as all its letters wrong."""
    for number, (name, system) in enumerate(SYSTEMS.items()):
        for seed in range(first_seed, first_seed + seeds):
            rng, language = np.random.default_rng([seed, number]), LANGUAGES[(seed + number) % len(LANGUAGES)]
            text, sample = passage(corpora, language, 1500, rng)
            cipher, cells = encipher_in_numbers(text, system, rng, sample), []
            for key in (None, read_key(cipher.key)):
                result, seconds = timed(cipher.text, Options(language=language, key=key, effort=effort))
                error = ned(result.plaintext, cipher.plaintext, language)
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


def speed(corpora):
    rng, options = np.random.default_rng(0), Options(language="it")
    for name in ("pairs", "papal"):
        for digits in (3_000, 3_000, 29_900):  # the first run loads the models
            text, sample = passage(corpora, "it", 24_000, rng)
            run = encipher_in_numbers(text, SYSTEMS[name], rng, sample).text.replace("\n", "")[:digits]
            result, seconds = timed(run, options)
            print(f"{name:6} {len(run):6} digits {result.verdict:8} {seconds:5.1f} s", flush=True)
    result, seconds = timed("".join(map(str, rng.integers(10, size=3_000))), options)
    print(f"random   3000 digits {result.verdict:8} {seconds:5.1f} s")
    tokens = encipher(passage(corpora, "it", 1500, rng)[0], rng, 50, "none").tokens
    runs = [timed(" ".join(f"{token:02}" for token in tokens), options)[1] for _ in range(5)]
    print(f"ordinary homophonic, {len(tokens)} symbols {np.median(runs):5.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--speed", action="store_true", help="Measure speed, in seconds of one core.")
    args = parser.parse_args()
    if args.speed:
        speed(args.corpora)
    else:
        accuracy(args.corpora, args.seeds, args.first_seed, args.effort)
        controls(args.corpora, args.first_seed, args.effort)
