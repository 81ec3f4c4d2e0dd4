"""Turn an exported network's convolutions into 8-bit integers, which run two to three times as fast."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import onnx

import cipherlens.networks  # noqa: F401 - turns onnxruntime's telemetry off before it loads


def quantize(source: Path, target: Path, batches: Iterable[np.ndarray], exact_head: bool = False) -> None:
    """Each layer's range is read from `batches`. `exact_head` leaves the last convolution in floats.

    What follows that always stays in floats, since outputs of very different sizes would have to share one range.
    """
    from onnxruntime import quantization

    class Inputs(quantization.CalibrationDataReader):
        remaining = iter(batches)

        def get_next(self) -> dict[str, np.ndarray] | None:
            batch = next(self.remaining, None)
            return None if batch is None else {"input": np.ascontiguousarray(batch, np.float32)}

    nodes = list(onnx.load(source).graph.node)
    last = max(at for at, node in enumerate(nodes) if node.op_type == "Conv")
    exact = nodes[last if exact_head else last + 2 :]  # the activation is a part of its convolution
    quantization.quantize_static(
        source,
        target,
        Inputs(),
        op_types_to_quantize=["Conv", "Add", "Relu", "Concat", "Reshape", "Transpose"],
        nodes_to_exclude=[node.name for node in exact],
        per_channel=True,
        reduce_range=True,  # or processors without VNNI would overflow
        activation_type=quantization.QuantType.QUInt8,
        weight_type=quantization.QuantType.QInt8,
    )
