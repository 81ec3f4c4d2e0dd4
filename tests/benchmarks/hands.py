"""Real book hands that no network was trained on, read as ciphers: python -m tests.benchmarks.hands DATA"""

import sys
from pathlib import Path

import numpy as np

from cipherlens import decipher, warm_up
from cipherlens.metrics import ned
from cipherlens_export.hands.trials import held_out_pages, whole_page_trial
from cipherlens_export.observations import glyphs_right
from tests.benchmarks.cases import print_head, print_row


def quoted_letters(result, trial):
    """Whether each letter of the quotable passages is right."""
    glyphs, right = glyphs_right([segment.text for segment in result.segments], trial)
    places = [at for each in result.quotable or () for at in range(each.first_segment, each.last_segment + 1)]
    return right[np.isin(glyphs, places)].tolist()


def main(data):
    print_head("Glyphs", "Clusters", "NED", "Said", "Verdict", "Quotable letters")
    errors, quoted = [], []
    for trial in map(whole_page_trial, held_out_pages(data / "hands")):
        result = decipher(trial.source, trial.options)
        errors.append(min(ned(result.plaintext, trial.plaintext, trial.language), 1))
        quoted += (own := quoted_letters(result, trial))
        cells = errors[-1], 1 - result.confidence, result.verdict, len(own)
        print_row(len(result.segments), len(result.clusters), *cells)
    print(f"\n{len(errors)} pages: mean NED {np.mean(errors):.3f}, median {np.median(errors):.3f}")
    print(f"Of {len(quoted)} quotable letters, {np.mean(quoted):.3f} are right")


if __name__ == "__main__":
    warm_up()
    main(Path(sys.argv[1]))
