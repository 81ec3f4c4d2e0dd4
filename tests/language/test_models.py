import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import BadOption, Options, UnreadableInput, build_language, decipher_text
from cipherlens.language.catalogue import SHIPPED, find_language, languages, load_model
from tests.language.scoring import letter_costs
from tests.pages import LONG_TEXT


@pytest.fixture
def own_languages(tmp_path, monkeypatch):
    monkeypatch.setenv("CIPHERLENS_LANGUAGES", str(tmp_path))
    return tmp_path


def test_twelve_languages_ship_in_under_40_megabytes(own_languages):
    assert sorted(a.code for a in languages()) == sorted(
        ["la", "de", "en", "fr", "it", "es", "pt", "sv", "nl", "hu", "cs", "pl"]
    )
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 40e6


@pytest.mark.parametrize(
    ("name", "code"), [("LA", "la"), ("lat", "la"), ("Latin", "la"), ("en-GB", "en"), ("pt_BR", "pt")]
)
def test_names_of_languages(name, code):
    assert find_language(name).code == code


def test_an_unknown_language_lists_the_known_ones():
    with pytest.raises(BadOption, match="'klingon'.*cs, de, en"):
        find_language("klingon")


@pytest.mark.parametrize(
    ("code", "text", "folded"),
    [
        ("la", "Vīvus, Jam æs", "uiuus iam aes"),
        ("sv", "Så är café", "så är cafe"),
        ("pl", "Łódź!", "lodz"),
        ("de", "Fu\u0308ße", "füsse"),
    ],
)
def test_alphabets_keep_or_fold_letters(code, text, folded):
    assert find_language(code).fold(text) == folded


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text())
def test_folding_is_final_and_encodes_without_loss(text):
    alphabet = find_language("sv")
    folded = alphabet.fold(text)
    assert alphabet.fold(folded) == folded == alphabet.decode(alphabet.encode(folded))


@pytest.mark.parametrize("spaced", [False, True])
def test_every_order_is_a_distribution_and_beats_the_one_below(spaced):
    model = load_model("en", spaced)
    totals = np.exp(model.costs[: model.offsets[4]].reshape(-1, model.size) / -16).sum(axis=1)
    assert np.allclose(totals, 1, atol=0.08)
    letters = model.alphabet.encode(LONG_TEXT if spaced else LONG_TEXT.replace(" ", ""))
    costs = [letter_costs(load_model("en", spaced, order), letters).mean() for order in (2, 3, 4, 5)]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 1.7


def test_a_users_language_in_another_script_reads_a_cipher(own_languages):
    greek = "αβγδεζηθικλμνξοπρστυφχψωϝϙ"
    corpus = LONG_TEXT.translate(str.maketrans("abcdefghijklmnopqrstuvwxyz", greek))
    build_language((corpus + " ") * 3, "made-up", name="Made up", letters=greek)
    result = decipher_text(LONG_TEXT.upper(), Options(language="made up", tokens="characters"))
    assert (result.language, result.plaintext) == ("made-up", corpus)


def test_a_saved_model_of_format_1_still_opens(own_languages):
    shutil.copy(Path(__file__).with_name("format-1.lm"), own_languages)
    assert find_language("Brotherly").code == "brother"
    model = load_model("brother", True)
    assert letter_costs(model, model.alphabet.encode("the captain is in the pay")).mean() < 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"corpus": "too short", "code": "xx"}, "only 9 letters"),
        ({"corpus": LONG_TEXT, "code": "../x"}, "cannot be a language's code"),
        ({"corpus": LONG_TEXT, "code": "xx", "letters": "aab"}, "each once"),
        ({"corpus": LONG_TEXT, "code": "xx", "folds": {"v": "ü"}}, "not in the alphabet"),
    ],
)
def test_bad_corpora_and_alphabets(own_languages, arguments, message):
    with pytest.raises(BadOption, match=message):
        build_language(**arguments)
    assert not list(own_languages.iterdir())


def test_a_damaged_model_is_named(own_languages):
    (own_languages / "xx.lm").write_bytes(b"not a model")
    with pytest.raises(UnreadableInput, match="xx.lm"):
        languages()
