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
    settings.enable_cpu_mem_arena = path.stem != "segmenter"  # its arena would keep the largest page's memory
    settings.add_session_config_entry("session.intra_op.allow_spinning", "0")
    return onnxruntime.InferenceSession(str(path), settings, providers=["CPUExecutionProvider"])


@cache
def _session(name: str, process: int) -> onnxruntime.InferenceSession:
    return open_session(ASSETS / f"{name}.onnx")


def run_network(name: str, batch: np.ndarray) -> np.ndarray:
    return np.asarray(_session(name, os.getpid()).run(None, {"input": batch})[0])


@cache
def model_versions() -> dict[str, str]:
    return {path.stem: hashlib.sha256(path.read_bytes()).hexdigest()[:12] for path in sorted(ASSETS.glob("*.onnx"))}
