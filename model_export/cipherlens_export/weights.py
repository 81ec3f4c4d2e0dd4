"""A network's weights outside a checkpoint: kept as floats, or recovered from an 8-bit ONNX file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import nn

_FILTER_SIZE = 0.06  # root mean square. Normalisation undoes any scale, but the learning rate is relative to it.
_SETTLING_BATCHES = 12


def save_weights(model: nn.Module, target: Path) -> None:
    """Filters in half precision, which halves the file and changes no answer that 8 bits would show."""
    arrays = {name: (part.half() if part.ndim > 1 else part).numpy() for name, part in model.state_dict().items()}
    np.savez_compressed(target, allow_pickle=False, **arrays)


def _onnx_layers(source: Path) -> list[list[torch.Tensor]]:
    """The parameters of each layer that has any, in the order in which the layers run."""
    graph = onnx.load(source).graph
    values = {part.name: numpy_helper.to_array(part).astype(np.float32) for part in graph.initializer}
    for node in graph.node:
        if node.op_type == "DequantizeLinear" and node.input[0] in values:
            levels = values[node.input[0]]
            scale, zero = (values[name].reshape(-1, *[1] * (levels.ndim - 1)) for name in node.input[1:])
            values[node.output[0]] = (levels - zero) * scale
    layers = [node for node in graph.node if node.op_type in ("Conv", "MatMul", "BatchNormalization")]
    return [[torch.from_numpy(values[name]) for name in node.input[1:]] for node in layers]


def _modules_as_they_run(model: nn.Module, run: Callable[[int], object]) -> list[nn.Module]:
    order: list[nn.Module] = []
    kinds = nn.Conv2d, nn.Linear, nn.BatchNorm1d, nn.BatchNorm2d
    layers = [module for module in model.modules() if isinstance(module, kinds)]
    hooks = [layer.register_forward_hook(lambda module, *_: order.append(module)) for layer in layers]
    run(0)
    for hook in hooks:
        hook.remove()
    return order


def _recover(model: nn.Module, source: Path, run: Callable[[int], object]) -> None:
    """The export folded each normalisation into its convolution, so its statistics are measured anew."""
    modules, norms = iter(_modules_as_they_run(model.eval(), run)), []
    for parts in _onnx_layers(source):
        module = next(modules)
        if isinstance(module, nn.Conv2d) and module.bias is None:
            norm = next(modules)
            assert isinstance(norm, nn.BatchNorm2d)
            gain = parts[0].square().mean(dim=(1, 2, 3)).sqrt().clamp(min=1e-6) / _FILTER_SIZE
            module.weight.copy_(parts[0] / gain[:, None, None, None])
            norm.weight.copy_(gain)
            norm.bias.copy_(parts[1])
            norms.append(norm)
        else:
            for own, part in zip(module.state_dict().values(), parts, strict=False):
                own[: len(part.T if isinstance(module, nn.Linear) else part)] = (
                    part.T if isinstance(module, nn.Linear) else part
                )
    moments: dict[nn.Module, list[torch.Tensor]] = {norm: [] for norm in norms}

    def measure(norm: nn.Module, inputs: tuple[torch.Tensor]) -> None:
        moments[norm].append(torch.stack(torch.var_mean(inputs[0].float(), dim=(0, 2, 3))))

    hooks = [norm.register_forward_pre_hook(measure) for norm in norms]
    for step in range(_SETTLING_BATCHES):
        run(step)
    for norm, hook in zip(norms, hooks, strict=True):
        hook.remove()
        norm.running_var, norm.running_mean = torch.stack(moments[norm]).mean(dim=0).clone().unbind()
        norm.bias.add_(norm.weight * norm.running_mean)
        norm.weight.mul_((norm.running_var + norm.eps).sqrt())


def load_weights(model: nn.Module, source: Path, run: Callable[[int], object]) -> None:
    """`run` puts the numbered batch through the model. Outputs that the file lacks keep their random start."""
    if source.suffix == ".onnx":
        with torch.no_grad():
            _recover(model, source, run)
    else:
        with np.load(source) as arrays:
            for name, own in model.state_dict().items():
                own[tuple(map(slice, arrays[name].shape))] = torch.from_numpy(arrays[name])
