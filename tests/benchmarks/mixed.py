"""Generated ciphers between passages of real clear writing: python -m tests.benchmarks.mixed DATA"""

import sys
from pathlib import Path

import numpy as np

from cipherlens import decipher, warm_up
from cipherlens.metrics import ned
from cipherlens_export.hands.trials import held_out_pages, mixed_trial
from tests.benchmarks.cases import print_head, print_row, unseen_library

SEED = 10


def main(data):
    print_head("Letters", "Glyphs read", "Clear blocks", "NED", "Said", "Verdict")
    library, errors, verdicts = unseen_library(data), [], []
    for number, page in enumerate(held_out_pages(data / "hands")):
        trial = mixed_trial(library, data / "corpora_heldout", page, np.random.default_rng([SEED, number]))
        if trial.kind != "readable":
            continue
        result = decipher(trial.source, trial.options)
        errors.append(min(ned(result.plaintext, trial.plaintext, trial.language), 1))
        verdicts.append(result.verdict)
        letters, clear = sum(map(str.isalpha, trial.plaintext)), sum(block.kind == "clear" for block in result.blocks)
        print_row(letters, len(result.segments), clear, errors[-1], 1 - result.confidence, result.verdict)
    print(f"\n{len(errors)} pages: mean NED {np.mean(errors):.3f}, median {np.median(errors):.3f}")
    print(f"{verdicts.count('solved')} solved, {verdicts.count('unsolved')} unsolved")


if __name__ == "__main__":
    warm_up()
    main(Path(sys.argv[1]))
