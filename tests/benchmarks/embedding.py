"""The shipped embedder on glyphs that it never saw: python -m tests.benchmarks.embedding DATA"""

import io
import sys
import zipfile
from pathlib import Path

import numpy as np
from PIL import Image

from cipherlens.features.crops import square_crop
from cipherlens.features.embedder import embed_crops


def embed(masks):
    return embed_crops(np.stack([square_crop(mask, 0) for mask in masks]))[0]


def one_shot_accuracy(runs):
    right = []
    with zipfile.ZipFile(runs) as archive:
        for name in sorted(n for n in archive.namelist() if n.endswith("class_labels.txt")):
            pairs = [line.split() for line in archive.read(name).decode().splitlines()]
            tests, examples = (
                embed(~np.array(Image.open(io.BytesIO(archive.read(path))).convert("1")) for path in paths)
                for paths in zip(*pairs, strict=True)
            )
            right += list((tests @ examples.T).argmax(axis=1) == np.arange(len(pairs)))
    return np.mean(right)


def nearest_neighbour_error(path):
    with np.load(path) as glyphs:
        vectors, labels = embed(glyphs["ink"]), glyphs["label"]
    cosines = vectors @ vectors.T - 9 * np.eye(len(vectors))
    return np.mean(labels[cosines.argmax(axis=1)] != labels)


def main(data):
    print(f"Omniglot one-shot accuracy {one_shot_accuracy(data / 'omniglot' / 'all_runs.zip'):.4f}")
    for path in sorted((data / "real_glyphs").glob("*.npz")):
        print(f"{path.stem} nearest-neighbour error {nearest_neighbour_error(path):.4f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
