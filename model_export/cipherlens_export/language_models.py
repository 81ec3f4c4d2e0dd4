"""Build the shipped language models from a folder of corpora."""

import json
import lzma
from pathlib import Path

from tqdm import tqdm

from cipherlens.language.alphabet import Alphabet
from cipherlens.language.counts import SUFFIX, write_counts


def build_all(corpora: Path, target: Path) -> None:
    for entry in tqdm(json.loads(Path(__file__).with_name("alphabets.json").read_text("utf-8"))):
        alphabet = Alphabet(**entry)
        corpus = lzma.decompress((corpora / f"{alphabet.code}.txt.xz").read_bytes()).decode()
        write_counts(corpus, alphabet, target / f"{alphabet.code}{SUFFIX}")
