"""The language, keys and word breaks: python -m tests.benchmarks.dialogue DATA CASES [PART…]"""

import sys
import time
from pathlib import Path

import numpy as np

from cipherlens import Options, Segment, decipher, warm_up
from cipherlens.metrics import ned
from cipherlens.pipeline.word_breaks import words_of
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_export.synthetic.trials import distinct_hand, passage, photos_of
from tests.benchmarks.cases import print_head, print_row, unseen_library


def timed(photos, **options):
    started = time.perf_counter()
    return decipher(photos, Options(**options)), time.perf_counter() - started


def languages(data, _):
    library, rng, rows = unseen_library(data), np.random.default_rng(4), []
    for corpus in sorted((data / "corpora_heldout").glob("*.txt")) * 5:
        cipher = encipher(passage(corpus, 600, rng), rng, rng.choice([0, 0, 40]), rng.choice(["none", "gaps"]))
        photos = photos_of(cipher.tokens, distinct_hand(library, len(cipher.meanings), rng), rng, rng.uniform(0, 0.5))
        (found, cost), (named, named_cost) = timed(photos), timed(photos, language=corpus.stem)
        rows.append((found.language == corpus.stem, named.verdict != "unsolved", cost, named_cost))
    right, readable, costs, named_costs = np.array(rows).T
    print(f"Language right on {right.sum():.0f} of {len(right)} pages; {readable.sum():.0f} can be read with it given")
    overall, most = costs.sum() / named_costs.sum(), max(costs / named_costs)
    print(f"Cost against a named language: {overall:.2f} in all, {most:.2f} at most")


def keys(data, _):
    library, rng, rows = unseen_library(data), np.random.default_rng(5), []
    for corpus in sorted((data / "corpora_heldout").glob("*.txt")) * 2:
        page, note, code = passage(corpus, 700, rng), passage(corpus, 38, rng), corpus.stem
        cipher = encipher(f"{page} {note}", rng)
        hand, wear = distinct_hand(library, len(cipher.meanings), rng), rng.uniform(0, 0.5)
        first, _ = timed(photos_of(cipher.tokens[: len(page)], hand, rng, wear), language=code, include=("key",))
        photos = photos_of(cipher.tokens[len(page) + 1 :], hand, rng, wear)
        errors = (ned(timed(photos, **o)[0].plaintext, note, code) for o in ({"key": first.key}, {"language": code}))
        rows.append((first.verdict == "solved", ned(first.plaintext, page, code), *errors))
    solved, pages, keyed, alone = np.array(rows).T
    print_head("The key's page", "Hands", "Page NED", "Note NED", "Median", "Notes under 0.07", "Without the key")
    for name, own in (("solved", solved == 1), ("not solved", solved == 0)):
        figures = pages[own].mean(), keyed[own].mean(), np.median(keyed[own]), np.sum(keyed[own] < 0.07)
        print_row(name, own.sum(), *figures, alone[own].mean())


def words(data, _):
    def ends(text):
        return set(np.cumsum([len(word) for word in text.split()]).tolist())

    scores, rng = {}, np.random.default_rng(6)
    for corpus in sorted((data / "corpora_heldout").glob("*.txt")):
        text = passage(corpus, 3000, rng)
        segments = tuple(Segment(page=0, row=0, cluster_id=0, text=letter) for letter in text.replace(" ", ""))
        found, true = ends(words_of(segments, corpus.stem)), ends(text)
        scores[corpus.stem] = f"{2 * len(found & true) / (len(found) + len(true)):.2f}"
    print_head(*scores)
    print_row(*scores.values())


if __name__ == "__main__":
    warm_up()
    for part in (languages, keys, words):
        if part.__name__ in sys.argv[3:] or not sys.argv[3:]:
            part(*map(Path, sys.argv[1:3]))
