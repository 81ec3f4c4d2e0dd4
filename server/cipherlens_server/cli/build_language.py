"""`cipherlens build-language`."""

import gzip
import lzma
import string
import unicodedata
import zlib
from collections import Counter
from pathlib import Path

import click

import cipherlens
from cipherlens.formats.reading.text import decode_text
from cipherlens.language.catalogue import USER_FOLDER_VARIABLE, user_folder
from cipherlens.language.counts import MOST_LETTERS

from .flags import INPUT_FILE, read_input

_RAREST_SHARE = 1e-4
_LEAST_COVERED = 0.98


@click.command()
@click.argument("corpora", nargs=-1, required=True, type=INPUT_FILE, metavar="CORPUS...")
@click.option("--code", required=True, help="What --language will call it, such as fi or old-norse.")
@click.option("--name", help="Its name for people.")
@click.option("--letters", help="The alphabet, as one word.  [default: a to z, or those of the corpus's own script]")
@click.option("--fold", "folds", multiple=True, metavar="FROM=TO", help="Read one letter as others: v=u. Repeatable.")
@click.option("--folder", type=click.Path(file_okay=False, path_type=Path), help="Where to put the model.")
def build_language(
    corpora: tuple[Path, ...],
    code: str,
    name: str | None,
    letters: str | None,
    folds: tuple[str, ...],
    folder: Path | None,
) -> None:
    """Build a language model from text files, which may be packed as .gz or .xz."""
    folded = dict(map(_fold, folds))
    corpus = "\n".join(map(_read_corpus, corpora))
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


def _read_corpus(path: Path) -> str:
    data = read_input(path)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
        elif data.startswith(b"\xfd7zXZ"):
            data = lzma.decompress(data)
    except (OSError, EOFError, lzma.LZMAError, zlib.error):
        raise click.ClickException(f"{path} is damaged or cut off. Pack it again.") from None
    decoded = decode_text(data, f"corpus {path}", tidy=False)
    if decoded.guessed_line:
        click.echo(
            f"Warning: {path} was read as Windows-1252. If it is in another code page, save it as UTF-8.", err=True
        )
    return decoded.text
