import numpy as np
import pytest
import torch

from cipherlens.features.embedder import DIMENSIONS, embed_crops
from cipherlens.networks import open_session
from cipherlens_export.cut_glyphs import cut_hand
from cipherlens_export.embedder import Tower, train_embedder
from cipherlens_export.hands.collection import RealInk
from cipherlens_export.quantizing import quantize
from cipherlens_export.segmenter import train_segmenter
from cipherlens_export.synthetic.families import family_shapes
from cipherlens_export.synthetic.library import invented_library
from cipherlens_export.synthetic.wear import broken
from cipherlens_export.training import Schedule, export_onnx
from cipherlens_export.weights import load_weights, save_weights

LIBRARY = invented_library()


@pytest.mark.parametrize(
    ("train", "shapes"),
    [(train_embedder, [(1, 1, 48, 48), (5, 1, 48, 48)]), (train_segmenter, [(1, 1, 32, 48), (2, 1, 80, 16)])],
)
def test_a_tiny_network_trains_and_its_export_agrees_with_torch(tmp_path, train, shapes):
    network = train(LIBRARY, RealInk(), Schedule(30, tmp_path / "state.pt"), tmp_path / "tiny.onnx", 4, 2)
    session = open_session(tmp_path / "state.onnx")
    quantized = open_session(tmp_path / "tiny.onnx")
    for shape in shapes:
        batch = np.random.default_rng(0).random(shape, np.float32)
        with torch.no_grad():
            expected = network(torch.from_numpy(batch)).numpy()
        assert np.allclose(session.run(None, {"input": batch})[0], expected, atol=1e-4)
        assert np.abs(quantized.run(None, {"input": batch})[0] - expected).mean() < 0.1 * expected.std()


def test_the_exported_vectors_are_not_rounded_to_the_range_of_the_opinions(tmp_path):
    tower, crops = Tower(4), np.random.default_rng(0).random((8, 1, 48, 48), np.float32)
    torch.nn.init.constant_(tower.opinions[-1].bias, 20)
    export_onnx(tower, torch.from_numpy(crops), {0: "batch"}, tmp_path / "float.onnx")
    quantize(tmp_path / "float.onnx", tmp_path / "tiny.onnx", [crops])
    vectors = open_session(tmp_path / "tiny.onnx").run(None, {"input": crops})[0][:, :DIMENSIONS]
    assert np.allclose(np.linalg.norm(vectors, axis=1), 1, atol=1e-4)


def test_training_is_seeded_and_resumes(tmp_path):
    def weights(name, steps, seed=0):
        tower = train_embedder(
            LIBRARY, RealInk(), Schedule(steps, tmp_path / name, seed=seed), tmp_path / "tiny.onnx", 4, 1
        )
        return torch.cat([parameter.flatten() for parameter in tower.parameters()])

    whole = weights("whole", 3)
    weights("resumed", 2)
    assert torch.allclose(weights("resumed", 3), whole, atol=1e-6)
    assert not torch.allclose(weights("other", 3, seed=1), whole, atol=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_family_has_as_many_symbols_as_asked_each_in_the_unit_box(seed):
    shapes = family_shapes(np.random.default_rng(seed), 12)
    assert len({shape.name for shape in shapes}) == len(shapes) == 12
    assert all(np.abs(drawing).max() == pytest.approx(0.5) for shape in shapes for drawing in shape.drawings)


@pytest.mark.parametrize("seed", range(4))
def test_a_hairline_breaks_before_a_broad_stroke(seed):
    ink = np.zeros((60, 200), np.float32)
    ink[10:16], ink[40] = 1, 1
    left = broken(ink, np.zeros_like(ink), np.random.default_rng(seed))
    assert left[10:16].mean() > 0.8 > left[40].mean()


def test_a_network_with_a_new_output_starts_from_the_old_weights(tmp_path):
    old, new = torch.nn.Linear(4, 2), torch.nn.Linear(4, 3)
    save_weights(old, tmp_path / "old.npz")
    load_weights(new, tmp_path / "old.npz", lambda step: None)
    assert torch.allclose(new(torch.ones(4))[:2], old(torch.ones(4)), atol=0.01)


def test_crops_from_the_segmenters_cuts_are_sorted_by_symbol():
    hands = [cut_hand(LIBRARY, RealInk(), np.random.default_rng(seed)) for seed in range(4)]
    symbols = max(hands, key=len)
    vectors = embed_crops(np.stack([crop for symbol in symbols for crop in symbol.crops]))[0]
    owners = np.repeat(np.arange(len(symbols)), [len(symbol.crops) for symbol in symbols])
    nearest = (vectors @ vectors.T - 9 * np.eye(len(vectors))).argmax(axis=1)
    assert len(symbols) > 10 and np.mean(owners[nearest] == owners) > 0.7
