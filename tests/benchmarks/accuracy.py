"""Error on the cases: python -m tests.benchmarks.accuracy CASES [auto] [seeds] [tries] [paper] [stages] [NAME…]

Names of cases narrow the first three tables.
"""

import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from cipherlens import Limits, Options, transcribe, warm_up
from cipherlens.decipherment.knowledge import Knowledge
from cipherlens.decipherment.reading import read_by_key
from cipherlens.features.transcriber import transcribe_glyphs
from cipherlens.pipeline import pages, photos
from cipherlens.pipeline.call import Call
from cipherlens.pipeline.letters import search
from cipherlens.pipeline.plaintext import glyph_texts
from cipherlens.pipeline.transcript import transcribe_photos
from tests.benchmarks.cases import cases_in, print_head, print_row


def auto(folder, names):
    print_head("Case", "Pages are", "Glyphs", "NED", "Said", "NEDoA", "Verdict", "Seconds")
    real, good = [], []
    for case in cases_in(folder, names):
        started, result = time.perf_counter(), case.read()
        seconds, ned, said = f"{time.perf_counter() - started:.1f}", case.ned(result.plaintext), 1 - result.confidence
        cells = case.kind, len(result.segments), ned, said, case.nedoa(result), result.verdict, seconds
        print_row(case.folder.name, *cells)
        if ned is not None:
            real += [abs(said - min(ned, 1))] * (case.kind == "real")
            good += [result.verdict == "solved"] * (ned < 0.1)
    print(f"\nOver {len(real)} real cases, the expected error is {np.mean(real):.3f} from the true one.")
    print(f"{sum(good)} of {len(good)} readings under 0.10 are solved.")


def seeds(folder, names):
    """The cases that are not unsolved at seed 0. A * marks a run that is not solved."""
    print_head("Case", *(f"Seed {seed}" for seed in range(6)), "auto")
    for case in cases_in(folder, names):
        if case.gold("plaintext") and (first := case.read()).verdict != "unsolved":
            results = first, *(case.read(seed=seed) for seed in range(1, 6)), case.read(language="auto")
            print_row(
                case.folder.name, *(f"{case.ned(r.plaintext):.3f}{'*' * (r.verdict != 'solved')}" for r in results)
            )


def tries(folder, names):
    print_head("NED and seconds", "One try", "Normal", "Thorough")
    for case in cases_in(folder, names or ["borg-page", "ramanacoil", "microfilm-gothic", "hand-latin8236"]):
        with patch.object(photos, "wants_another_try", return_value=False):
            once = case.read()
        results = once, case.read(), case.read(effort="thorough")
        print_row(
            case.folder.name, *(f"{case.ned(r.plaintext):.3f}, {r.timings_ms['total'] / 1000:.0f}" for r in results)
        )


def paper(folder):
    cases = [case for case in cases_in(folder) if "paper" in case.about]
    print_head("NEDoA", "SimMat", "SNN")
    for case in (case for case in cases if case.gold("symbols") and case.photos):
        results = (transcribe(case.photos, Options(method="3-stage", features=kind)) for kind in ("simmat", "snn"))
        print_row(case.folder.name, *map(case.nedoa, results))
    methods = [{"method": method, "order": order} for method in ("3-stage", "2-stage") for order in (2, 3)]
    methods.append({"method": "3-stage", "features": "simmat"})
    print_head("NED", "3-stage, bigram", "trigram", "2-stage, bigram", "trigram", "3-stage, SimMat")
    for case in (case for case in cases if case.gold("plaintext")):
        print_row(case.folder.name, *(case.ned(case.read(**m).plaintext) for m in methods[: 5 if case.photos else 2]))


def _by_key_search(case, recut):
    transcript = transcribe_photos(case.photos, Call(Options(language=case.language), Limits()))
    transcript = replace(transcript, clusterer=transcribe_glyphs(transcript.evidence, recut))
    reading = read_by_key(transcript.clusterer.path, search(transcript, Knowledge(), False).solution)
    return "".join(glyph_texts(reading.texts))


def _by_curves_alone(case):
    with patch.object(pages, "Cutting", partial(pages.Cutting, learned=False)):
        return case.read(method="2-stage").plaintext


def stages(folder):
    cases = cases_in(folder, ["z408", "handprint", "runes", "uncial", "borg-page", "borg-composed"])
    print_head("NED", *(case.folder.name for case in cases))
    for name, read in {
        "The paper's cuts and 2-stage method": _by_curves_alone,
        "+ the learned segmenter's cuts": lambda case: case.read(method="2-stage").plaintext,
        "5-gram key search instead of EM": partial(_by_key_search, recut=False),
        "+ cuts revised by repetition": partial(_by_key_search, recut=True),
        "+ the joint search and the vote (`auto`)": lambda case: case.read().plaintext,
    }.items():
        print_row(name, *(case.ned(read(case)) for case in cases))


if __name__ == "__main__":
    warm_up()
    folder, words = Path(sys.argv[1]), sys.argv[2:]
    names = [word for word in words if (folder / word).is_dir()]
    tables = {
        "auto": partial(auto, names=names),
        "seeds": partial(seeds, names=names),
        "tries": partial(tries, names=names),
        "paper": paper,
        "stages": stages,
    }
    for name in [word for word in words if word not in names] or tables:
        tables[name](folder)
