"""`cipherlens build-language`."""

import string
import unicodedata
from collections import Counter
from pathlib import Path

import click

import cipherlens
from cipherlens.formats.reading.corpus import read_corpus
from cipherlens.language.catalogue import USER_FOLDER_VARIABLE, user_folder
from cipherlens.language.counts import MOST_LETTERS

from .flags import INPUT_FILE, read_input

_RAREST_SHARE = 1e-4
_LEAST_COVERED = 0.98
_MOST_OTHER_SCRIPT = 0.2  # of the letters of a mostly Latin corpus; with more, the Latin may be a publisher's
_MOST_WARNINGS = 5  # for one archive


@click.command()
@click.argument("corpora", nargs=-1, required=True, type=INPUT_FILE, metavar="CORPUS...")
@click.option("--code", required=True, help="What --language will call it, such as fi or old-norse.")
@click.option("--name", help="Its name for people.")
@click.option("--letters", help="The alphabet, as one word.  [default: a to z, or those of the corpus's own script]")
@click.option("--fold", "folds", multiple=True, metavar="FROM=TO", help="Read one letter as others: v=u. Repeatable.")
@click.option("--encoding", help="That of a corpus in a legacy code page, such as cp1251.")
@click.option("--folder", type=click.Path(file_okay=False, path_type=Path), help="Where to put the model.")
def build_language(
    corpora: tuple[Path, ...],
    code: str,
    name: str | None,
    letters: str | None,
    folds: tuple[str, ...],
    encoding: str | None,
    folder: Path | None,
) -> None:
    """Build a language model from text, HTML, XML, EPUB or Word files, which may be packed."""
    folded = dict(map(_fold, folds))
    corpus = "\n".join(_read_corpus(path, encoding) for path in corpora)
    alphabet = unicodedata.normalize("NFC", letters) if letters else letters_of(corpus) + "".join(folded.values())
    alphabet = "".join(letter for letter in dict.fromkeys(alphabet) if letter not in folded)
    path = cipherlens.build_language(corpus, code, name=name, letters=alphabet, folds=folded, folder=folder)
    click.echo(f"Wrote {path}, with the letters {alphabet}.")
    elsewhere = path.parent.resolve() != user_folder().resolve()
    click.echo(f"Use it with --language {code}" + (f" and {USER_FOLDER_VARIABLE}={folder}." if elsewhere else "."))


def letters_of(corpus: str) -> str:
    counts: Counter[str] = Counter()
    for character, count in Counter(unicodedata.normalize("NFC", corpus.lower())).items():
        if character.isalpha():
            counts[_bare(character)] += count
    scripts: Counter[str] = Counter()
    for letter, count in counts.items():
        scripts[_script(letter)] += count
    script, total = scripts.most_common(1)[0] if scripts else ("LATIN", 0)
    other, count = scripts.most_common(2)[1] if len(scripts) > 1 else ("", 0)
    if script == "LATIN" and count > _MOST_OTHER_SCRIPT * scripts.total():
        raise click.UsageError(
            f"The corpus mixes the Latin script with the {other.title()}. Remove one, or choose with --letters."
        )
    if count > (1 - _LEAST_COVERED) * scripts.total():
        click.echo(f"Warning: {count:,} letters of the {other.title()} script were left out.", err=True)
    if script == "LATIN":
        return string.ascii_lowercase
    common = [c for c, n in counts.most_common() if _script(c) == script and n >= _RAREST_SHARE * total][:MOST_LETTERS]
    if sum(counts[letter] for letter in common) < _LEAST_COVERED * total:
        raise click.UsageError(f"The corpus has over {MOST_LETTERS} common letters. Choose with --letters and --fold.")
    return "".join(sorted(common))


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def _bare(letter: str) -> str:
    """Without its accents, except in Cyrillic, where й and ї are letters of their own."""
    return letter if _script(letter) == "CYRILLIC" else unicodedata.normalize("NFKD", letter)[0].replace("ς", "σ")


def _fold(rule: str) -> tuple[str, str]:
    source, _, target = unicodedata.normalize("NFC", rule.lower()).partition("=")
    if len(source) != 1 or not target.isalpha():
        raise click.BadParameter(f"{rule!r} is not one letter, =, and what it becomes, as in v=u.", param_hint="--fold")
    return source, target


def _read_corpus(path: Path, encoding: str | None) -> str:
    warnings: list[str] = []
    text = read_corpus(read_input(path), str(path), encoding, warnings)
    for warning in warnings[:_MOST_WARNINGS]:
        click.echo(f"Warning: {warning}", err=True)
    if len(warnings) > _MOST_WARNINGS:
        click.echo(f"Warning: {len(warnings) - _MOST_WARNINGS:,} more like these for {path}.", err=True)
    return text
