"""Speed and memory, beside Tesseract and hmmlearn in one run: python -m tests.benchmarks.speed CASES"""

import os
import resource
import subprocess
import sys
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from hmmlearn.hmm import GaussianHMM
from threadpoolctl import threadpool_limits

from cipherlens import Options, decipher, warm_up
from cipherlens.decipherment.paper.lm_gmm import e_step, m_step
from cipherlens.decipherment.paper.noisy_channel import letter_chain
from cipherlens.language.catalogue import languages, load_model
from tests.benchmarks.cases import Case, in_turns, print_head, print_row, seconds
from tests.pages import LONG_TEXT, photo_of


def tesseract(case):
    command = ["tesseract", next(case.folder.glob("page*")), "-"]
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    return partial(subprocess.run, command, env=environment, capture_output=True, check=True)


def compare(name, ours, rival, theirs):
    print_row(name, f"{ours:.3g}", rival, f"{theirs:.3g}", f"{ours / theirs:.2f}")


def beside_tesseract(folder):
    names = "hand-nal-1909", "microfilm-gothic", "ramanacoil", "typescript", "curved-book", "courier"
    for case in (Case(folder / name) for name in names):
        ours, theirs = in_turns(case.read, tesseract(case))
        compare(case.folder.name, ours, "Tesseract", theirs)
    key = case.read(include=("key",)).key
    compare("courier with its key", seconds(lambda: case.read(key=key)), "Tesseract on courier", theirs)
    compare("z408-text", seconds(Case(folder / "z408-text").read), "Tesseract on courier", theirs)


def beside_hmmlearn(glyphs=2000, dimensions=132, iterations=10):
    rng = np.random.default_rng(0)
    letters = rng.integers(26, size=glyphs)
    vectors = (rng.normal(0, 0.1, (26, dimensions))[letters] + rng.normal(0, 0.05, (glyphs, dimensions))).astype("f")
    chain, posterior = letter_chain(load_model("en", False), 2, 0 * letters, False), np.eye(26, dtype="f")[letters]
    ours = seconds(lambda: e_step(m_step(vectors, posterior, None, "diagonal"), vectors, chain), iterations)
    rival = GaussianHMM(
        26, "diag", n_iter=iterations, tol=-np.inf, init_params="", params="mc", implementation="scaling"
    )
    start = m_step(vectors, posterior, None, "diagonal").gaussians
    rival.startprob_, rival.transmat_ = np.full(26, 1 / 26), load_model("en", False).probabilities(2)
    rival.means_, rival.covars_ = start.means, start.variances
    compare("LM-GMM iteration", ours, "hmmlearn", seconds(lambda: rival.fit(vectors)) / iterations)


def many_pages():
    photos, options = [photo_of(LONG_TEXT[20 * n :][:560], n) for n in range(20)], Options(language="en")
    for few in (1, 2):
        one, ten = (seconds(lambda count=count: decipher(photos[:count], options)) for count in (few, 10 * few))
        compare(f"{10 * few} simulated pages", ten, f"{few} of them", one)


def main(folder):
    os.environ["CIPHERLENS_THREADS"] = "1"
    cv2.setNumThreads(1)
    threadpool_limits(1)
    warm_up()
    print_head("One thread", "Seconds", "Beside", "Seconds", "Ratio")
    beside_tesseract(folder)
    beside_hmmlearn()
    many_pages()
    for alphabet in languages():
        Case(folder / "phone-simple").read(language=alphabet.code, effort="fast")
    Case(folder / "copiale-composed").read()
    print(
        f"\nPeak memory, with every language used: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
