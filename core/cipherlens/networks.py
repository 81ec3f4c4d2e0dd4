"""The shipped ONNX networks. Sessions are made on first use, so always after a server has forked."""

import hashlib
import os
from functools import cache
from pathlib import Path

os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # it reports to Microsoft, and its thread aborts a forked process

import numpy as np
import onnxruntime

from .threads import thread_count

ASSETS = Path(__file__).parent / "assets"


def open_session(path: Path) -> onnxruntime.InferenceSession:
    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = thread_count()
    settings.inter_op_num_threads = 1
    settings.enable_mem_pattern = False  # every page has another shape
    settings.add_session_config_entry("session.intra_op.allow_spinning", "0")
    unwanted = ["NchwcTransformer"]  # it would copy all the maps twice, for the segmenter's one layer in floats
    return onnxruntime.InferenceSession(str(path), settings, ["CPUExecutionProvider"], disabled_optimizers=unwanted)


@cache
def _session(name: str, process: int) -> onnxruntime.InferenceSession:
    return open_session(ASSETS / f"{name}.onnx")


def run_network(name: str, batch: np.ndarray) -> np.ndarray:
    return np.asarray(_session(name, os.getpid()).run(None, {"input": batch})[0])


def free_memory_of(name: str, small_batch: np.ndarray) -> None:
    """A session keeps its buffers, since fresh ones cost as much as the work. It lets go of them only after a run."""
    freeing = onnxruntime.RunOptions()
    freeing.add_run_config_entry("memory.enable_memory_arena_shrinkage", "cpu:0")
    _session(name, os.getpid()).run(None, {"input": small_batch}, freeing)


@cache
def model_versions() -> dict[str, str]:
    return {path.stem: hashlib.sha256(path.read_bytes()).hexdigest()[:12] for path in sorted(ASSETS.glob("*.onnx"))}
