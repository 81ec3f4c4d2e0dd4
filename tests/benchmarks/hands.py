"""Real book hands that no network was trained on, read as ciphers: python -m tests.benchmarks.hands DATA"""

import sys
from pathlib import Path

import numpy as np

from cipherlens import decipher, warm_up
from cipherlens.metrics import ned
from cipherlens_export.hands.trials import held_out_pages, whole_page_trial
from tests.benchmarks.cases import print_head, print_row


def main(data):
    print_head("Glyphs", "Clusters", "NED", "Verdict")
    errors = []
    for trial in map(whole_page_trial, held_out_pages(data / "hands")):
        result = decipher(trial.source, trial.options)
        errors.append(min(ned(result.plaintext, trial.plaintext, trial.language), 1))
        print_row(len(result.segments), len(result.clusters), errors[-1], result.verdict)
    print(f"\n{len(errors)} pages: mean NED {np.mean(errors):.3f}, median {np.median(errors):.3f}")


if __name__ == "__main__":
    warm_up()
    main(Path(sys.argv[1]))
