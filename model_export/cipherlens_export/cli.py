"""`cipherlens-train`: rebuild what the package ships. Each command is seeded."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cipherlens.networks import ASSETS

if TYPE_CHECKING:
    from .hands.collection import RealInk
    from .synthetic.library import Library
    from .training import Schedule

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_ALIGNED = "hands.pickle"
_start = click.option(
    "--start",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Weights to start from: float ones (.npz), or a shipped network (.onnx).",
)


@dataclass(frozen=True)
class Places:
    data: Path | None
    fonts: Path
    checkpoints: Path
    out: Path
    seed: int

    def within_data(self, *parts: str) -> Path:
        if not self.data or not (path := self.data.joinpath(*parts)).exists():
            raise click.UsageError(f"This needs {'/'.join(parts)} in the folder given as --data. See docs/training.md.")
        return path

    def library(self) -> "Library":
        from .synthetic.library import training_library

        drawn = self.within_data("omniglot", "background.npz"), self.within_data("glyphs", "detexify.npz")
        return training_library(*drawn, self.fonts, self.checkpoints / "library.pickle")

    def real_ink(self, held_out: bool = False) -> "RealInk":
        from .hands.collection import load_real_ink

        if not (aligned := self.checkpoints / _ALIGNED).exists():
            raise click.UsageError("This learns from real pages. Run the command 'align' first.")
        return load_real_ink(aligned, held_out)

    def schedule(self, name: str, steps: int, rate: float, start: Path | None = None) -> "Schedule":
        from .training import Schedule

        self.checkpoints.mkdir(parents=True, exist_ok=True)
        return Schedule(steps, self.checkpoints / f"{name}.pt", rate, self.seed, start)


class _NeedsExtra(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except ModuleNotFoundError as error:
            raise click.ClickException(f"{error}. In a checkout, run: pip install '.[train]'") from error


@click.group(cls=_NeedsExtra, help=__doc__)
@click.option("--data", type=_FOLDER, help="Holds hands/, omniglot/, glyphs/, corpora/ and corpora_heldout/.")
@click.option("--fonts", type=Path, default="/usr/share/fonts", show_default=True)
@click.option("--checkpoints", type=Path, default="checkpoints", show_default=True, help="A run resumes from here.")
@click.option("--out", type=_FOLDER, default=ASSETS, help="Where the models go. By default into the package.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.pass_context
def main(context: click.Context, data: Path | None, fonts: Path, checkpoints: Path, out: Path, seed: int) -> None:
    context.obj = Places(data, fonts, checkpoints, out, seed)


def _count(name: str, default: int) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(name, type=click.IntRange(1), default=default, show_default=True)


@main.command()
@_count("--steps", 6000)
@click.pass_obj
def align(places: Places, steps: int) -> None:
    """Align the text of real pages to their glyphs, and draw a sheet of crops and some pages to look at."""
    from .hands.collection import align_folder
    from .hands.sheet import write_pictures

    schedule = places.schedule("aligner", steps, 3e-3)
    pages = align_folder(places.within_data("hands"), schedule, places.checkpoints / _ALIGNED)
    click.echo(f"Look at {write_pictures(pages, places.checkpoints / 'alignment')}")


@main.command()
@_count("--steps", 4500)
@_start
@click.pass_obj
def embedder(places: Places, steps: int, start: Path | None) -> None:
    """Train the Siamese network and export it."""
    from .embedder import train_embedder

    schedule = places.schedule("embedder", steps, 1.5e-3, start)
    train_embedder(places.library(), places.real_ink(), schedule, places.out / "embedder.onnx")


@main.command()
@_count("--steps", 5500)
@_start
@click.pass_obj
def segmenter(places: Places, steps: int, start: Path | None) -> None:
    """Train the segmenter and export it."""
    from .segmenter import train_segmenter

    schedule = places.schedule("segmenter", steps, 2e-3, start)
    train_segmenter(places.library(), places.real_ink(), schedule, places.out / "segmenter.onnx")


@main.command()
@click.pass_obj
def languages(places: Places) -> None:
    """Count the n-grams of all the corpora."""
    from .language_models import build_all

    build_all(places.within_data("corpora"), places.out / "languages")


@main.command()
@_count("--pages", 90)
@_count("--texts", 450)
@_count("--passages", 7)
@click.pass_obj
def verdict(places: Places, pages: int, texts: int, passages: int) -> None:
    """Calibrate the verdict on generated pages and transcriptions, and on passages of each held-out real page."""
    from .calibration import fit_verdict
    from .observations import Plan, observations

    places.within_data("corpora_heldout")
    data, cache = places.within_data("hands").parent, places.checkpoints / "verdict"
    seen = observations(places.library(), data, Plan(pages, texts, passages), places.seed, cache)
    fit_verdict(seen, places.out / "verdict.json")


@main.command()
@_count("--pages", 200)
@_count("--passages", 5)
@click.pass_obj
def note_verdict(places: Places, pages: int, passages: int) -> None:
    """Calibrate the confidence of notes, on short generated pages and on a few lines of each held-out real page."""
    from .note_calibration import fit_note_verdict, note_makers, note_observations

    places.within_data("corpora_heldout")
    makers = note_makers(places.library(), places.within_data("hands").parent, pages, passages)
    seen = note_observations(makers, places.seed, places.checkpoints / "notes")
    fit_note_verdict(seen, places.out / "note_verdict.json")


@main.command()
@_count("--ciphers", 63)
@click.pass_obj
def code_verdict(places: Places, ciphers: int) -> None:
    """Calibrate the confidence of readings in codes, on generated number ciphers with and without their keys."""
    from .code_calibration import fit_code_verdict, observe, trials

    seen = map(observe, trials(places.within_data("corpora_heldout"), ciphers, places.seed))
    fit_code_verdict([case for case in seen if case], places.out / "code_verdict.json")


@main.command()
@click.pass_obj
def sample(places: Places) -> None:
    """Draw the bundled sample photo."""
    from .sample import sample_photo

    (places.out / "sample.jpg").write_bytes(sample_photo())
