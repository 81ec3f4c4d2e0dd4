"""The loop and the ONNX export that both networks share."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import nn
from tqdm import trange

from .weights import load_weights, save_weights

_CHECKPOINT_EVERY = 250


@dataclass(frozen=True)
class Schedule:
    steps: int
    checkpoint: Path  # an interrupted run resumes from here
    learning_rate: float = 2e-3
    seed: int = 0
    start: Path | None = None  # weights to start from: float ones, or a network as shipped

    @property
    def float_export(self) -> Path:
        return self.checkpoint.with_suffix(".onnx")

    @property
    def float_weights(self) -> Path:
        return self.checkpoint.with_suffix(".npz")


def convolution(inputs: int, outputs: int, kernel: int = 3, stride: int | tuple[int, int] = 1) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, (kernel - 1) // 2, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class Residual(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.body = nn.Sequential(convolution(channels, channels), convolution(channels, channels))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return torch.add(features, self.body(features))


def half_precision() -> torch.autocast:
    """bfloat16 doubles the speed where the processor has it, and is very slow elsewhere."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())


def fit(model: nn.Module, loss_at: Callable[[int], torch.Tensor], schedule: Schedule) -> None:
    """Minimise `loss_at(step)`, with a short warm-up and then a linear decay of the rate."""
    model.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.03, betas=(0.9, 0.98), fused=True)
    first, average = 0, None
    if schedule.checkpoint.exists():
        saved = torch.load(schedule.checkpoint)
        model.load_state_dict(saved["model"])
        optimiser.load_state_dict(saved["optimiser"])
        first = saved["step"]
    elif schedule.start:
        load_weights(model, schedule.start, loss_at)
    model.train()
    bar = trange(first, schedule.steps, initial=first, total=schedule.steps, mininterval=2)
    for step in bar:
        rate = min((step + 1) / 80, 1.0, 1.6 * (1 - step / schedule.steps))
        optimiser.param_groups[0]["lr"] = schedule.learning_rate * rate
        loss = loss_at(step)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 5.0)
        optimiser.step()
        average = loss.item() if average is None else 0.98 * average + 0.02 * loss.item()
        bar.set_postfix(loss=f"{average:.3f}", refresh=False)
        if (step + 1) % _CHECKPOINT_EVERY == 0 or step + 1 == schedule.steps:
            state = {"model": model.state_dict(), "optimiser": optimiser.state_dict(), "step": step + 1}
            schedule.checkpoint.parent.mkdir(parents=True, exist_ok=True)
            torch.save(state, partial := schedule.checkpoint.with_suffix(".partial"))
            partial.replace(schedule.checkpoint)
    model.eval()
    save_weights(model, schedule.float_weights)


def export_onnx(model: nn.Module, example: torch.Tensor, free_axes: dict[int, str], target: Path) -> None:
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but the newer one writes source paths into the file.
        warnings.simplefilter("ignore", DeprecationWarning)
        torch.onnx.export(
            model.eval(),
            (example,),
            str(target),
            input_names=["input"],
            output_names=["output"],
            dynamic_axes={"input": free_axes, "output": free_axes},
            opset_version=17,
            dynamo=False,
        )
