import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import (
    BadOption,
    Key,
    KeySymbol,
    Limits,
    NothingToRead,
    Options,
    decipher_text,
    export,
    read_key,
)
from cipherlens.metrics import ned
from cipherlens_export.synthetic.ciphers import encipher
from tests.pages import LONG_TEXT

ENGLISH = Options(language="en")
LATIN = (
    "frater carissime nauis quae litteras nostras ferre debebat adhuc in portu tenetur et magister eius ut "
    "credo pecuniam a praefecto accepit noli igitur per eam uiam quicquam mittere chartae quas petisti post "
    "tertium lapidem in horto sunt neque quisquam de his rebus scit nisi sacerdos et ego cum luna plena erit "
    "lucernam in fenestra ponam si omnia tuta erunt"
)


def ciphertext(text=LONG_TEXT, seed=0, **system):
    cipher = encipher(text, np.random.default_rng(seed), **system)
    return " ".join("|" if token < 0 else f"{token:02}" for token in cipher.tokens)


def error(result, text=LONG_TEXT):
    return ned(result.plaintext, text, "en")


def test_word_gaps_come_back_as_spaces():
    result = decipher_text(ciphertext(), ENGLISH)
    assert (result.plaintext, result.verdict, result.advice) == (LONG_TEXT, "solved", ())


def test_homophones_keep_their_own_ids():
    result = decipher_text(ciphertext(symbols=55, spaces="none"), ENGLISH)
    assert error(result) < 0.005
    assert len(result.clusters) == 55
    assert sum(cluster.text == "e" for cluster in result.clusters) > 3


def test_symbols_for_the_space_for_several_letters_for_a_repeat_and_for_nothing():
    rng = np.random.default_rng(0)
    units = re.findall(r"th|.", re.sub(r"([a-z])\1", r"\1=", LONG_TEXT))
    units = [part for unit in units for part in ([unit, "null"] if rng.random() < 0.05 else [unit])]
    tokens = [f"gap{rng.integers(3)}" if unit == " " else f"x{unit}" for unit in units]
    result = decipher_text(" ".join(tokens), ENGLISH)
    meaning = {cluster.name: cluster.text for cluster in result.clusters}
    assert [meaning[name] for name in ("xth", "x=", "xnull", "gap0", "gap2")] == ["th", "<repeat>", "", " ", " "]
    assert result.plaintext == LONG_TEXT


def test_a_word_sign_is_marked_unread_and_not_guessed():
    text = LONG_TEXT.replace("captain", "?").replace("governor", "?").replace("priest", "?").replace("council", "?")
    assert decipher_text(ciphertext(text), ENGLISH).plaintext == text


def test_lost_and_extra_glyphs_and_the_writers_own_spelling_stay():
    text = LONG_TEXT.replace("harbour", "harbor").replace("believe", "beleeve").replace("garden", "gardn")
    assert decipher_text(ciphertext(text), ENGLISH).plaintext == text


@pytest.mark.parametrize("scramble", ["shuffled", "vigenere", "transposed"])
def test_gibberish_is_unsolved_and_comes_with_advice(scramble):
    result = decipher_text(
        ciphertext(LONG_TEXT[:500], spaces="none", scramble=scramble), Options(language="en", effort="fast")
    )
    assert result.verdict == "unsolved"
    assert result.advice[0].startswith("Add pages")


@pytest.mark.parametrize("start", [0, 120, 150])
def test_a_note_short_enough_for_a_wrong_key_to_spell_words_is_not_solved(start):
    assert decipher_text(ciphertext(LONG_TEXT[start : start + 42].strip()), ENGLISH).verdict != "solved"


def test_the_language_is_found_and_the_others_ranked():
    result = decipher_text(ciphertext(LATIN))
    assert (result.language, result.plaintext) == ("la", LATIN)
    assert result.languages[0].language == "la"
    scores = [entry.score for entry in result.languages]
    assert len(scores) == 12
    assert scores == sorted(scores, reverse=True)


@pytest.mark.parametrize("order", [2, 3])
def test_the_noisy_channel(order):
    assert (
        error(decipher_text(ciphertext(), Options(language="en", method="3-stage", order=order, effort="fast"))) < 0.03
    )


def test_right_to_left():
    backwards = " ".join(reversed(ciphertext().split()))
    assert decipher_text(backwards, Options(language="en", direction="rtl")).plaintext == LONG_TEXT


@pytest.mark.parametrize("as_decrypt", [False, True])
def test_a_key_reads_a_note_and_learns_a_new_symbol(as_decrypt):
    first = decipher_text(
        " ".join(str(ord(c)) if c != " " else "|" for c in LONG_TEXT.replace("q", "k")), Options(include=("key",))
    )
    key = read_key(export(first, "decrypt-key").data) if as_decrypt else first.key
    note = "the queen is quite well"
    result = decipher_text(" ".join(str(ord(c)) if c != " " else "|" for c in note), Options(key=key, include=("key",)))
    assert result.plaintext == note
    assert [segment.cluster_id for segment in result.segments] == [ord(c) for c in note if c != " "]
    assert {symbol.id: symbol.text for symbol in result.key.symbols} == {s.id: s.text for s in key.symbols} | {113: "q"}


def test_a_locked_symbol_never_changes_and_an_unlocked_one_may():
    symbols = (KeySymbol(id=1, name="E", text="the King", locked=True), KeySymbol(id=2, name="T", text="z"))
    options = Options(language="en", tokens="characters", key=Key(symbols=symbols), include=("key",))
    result = decipher_text(LONG_TEXT.upper().replace("E", "3").replace("PRI3ST", "E"), options)
    assert "but the the King and myself" in result.plaintext
    assert [(s.text, s.locked) for s in result.key.symbols[:2]] == [("the King", True), ("t", False)]


def test_a_failed_readings_key_does_not_make_it_solved():
    text, options = ciphertext(LONG_TEXT[:150], scramble="shuffled"), {"language": "en", "effort": "fast"}
    key = decipher_text(text, Options(include=("key",), **options)).key
    assert decipher_text(text, Options(key=key, **options)).verdict == "unsolved"


def test_a_crib_opens_a_text_too_short_to_solve():
    text = LONG_TEXT[:110]
    cipher = ciphertext(text, symbols=50, spaces="none")
    assert error(decipher_text(cipher, ENGLISH), text) > 0.4
    assert error(decipher_text(cipher, Options(language="en", crib="has been held in the harbour since")), text) < 0.15


def test_the_deadline_returns_a_reading_with_a_warning():
    result = decipher_text(ciphertext(scramble="shuffled"), ENGLISH, limits=Limits(deadline_seconds=0))
    assert len(result.segments) == len(LONG_TEXT.replace(" ", ""))
    assert "deadline" in result.warnings[-1]


def test_the_same_seed_gives_the_same_answer():
    text, options = ciphertext(LONG_TEXT[:120], scramble="shuffled"), Options(language="en", effort="fast", seed=3)
    assert decipher_text(text, options).segments == decipher_text(text, options).segments


def test_too_few_glyphs_and_bad_options():
    with pytest.raises(NothingToRead, match=r"Too few glyphs were found \(3\)"):
        decipher_text("1 2 3")
    with pytest.raises(BadOption, match="'effort' cannot be 'huge'. Use one of: fast, normal, thorough"):
        Options(effort="huge")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([*"aab123", "|", "\n"]), min_size=20, max_size=50),
    st.sampled_from(["auto", "3-stage"]),
    st.sampled_from([None, "", " ", "<repeat>", "Ünï 42", "=A1"]),
    st.sampled_from([None, "the", "?!", "x" * 99]),
)
def test_any_run_of_symbols_gives_one_segment_each(tokens, method, text, crib):
    key = Key(symbols=(KeySymbol(id=5, name="a", text=text, locked=True),))
    options = Options(
        language="la", effort="fast", method=method, tokens="separated", key=key, crib=crib, include=("key",)
    )
    result = decipher_text("a " + " ".join(tokens), options)
    assert len(result.segments) == 1 + sum(token.isalnum() for token in tokens)
    assert result.key.symbols[0].text == text
    assert 0 <= result.confidence <= 1
