import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cipherlens_client
from cipherlens import (
    CipherlensError,
    Limits,
    Options,
    decipher_text,
    export,
    read_key,
    result_from_json,
    result_to_json,
)
from cipherlens.decipherment.code_search.search import Entrant
from cipherlens.metrics import ned
from cipherlens_export.synthetic.ciphers import encipher
from cipherlens_server.option_schema import read_options
from tests.dispatches import DISPATCH, in_numbers

ENGLISH = Options(language="en", include=("key",))
FAST = replace(ENGLISH, effort="fast")
NOTE = "the general will leave the town before the end of the week"


def error(result, text=DISPATCH):
    return ned(result.plaintext, text, "en")


def with_key(key):
    return replace(ENGLISH, key=read_key(key) if isinstance(key, str | bytes) else key)


@pytest.fixture(scope="module")
def nulls():
    cipher = in_numbers("nulls", slips=0)
    return cipher, decipher_text(cipher.text, ENGLISH)


@pytest.mark.parametrize(
    ("system", "most_error", "kind"),
    [
        ("pairs", 0.03, "homophonic"),
        ("triples", 0.03, "homophonic"),
        ("loose-nulls", 0.03, "homophonic"),
        ("ambiguous", 0.03, "homophonic"),
        ("polyphonic", 0.15, "polyphonic"),
        ("ordered", 0.2, "nomenclator"),
    ],
)
def test_a_system_is_found_with_no_hint(system, most_error, kind):
    result = decipher_text(in_numbers(system).text, ENGLISH)
    assert error(result) < most_error
    assert (result.system.kind, result.system.alphabetical) == (kind, system == "ordered")
    assert result.verdict != "unsolved"


def test_the_digits_of_a_code_share_its_name_and_the_first_has_its_text(nulls):
    cipher, result = nulls
    assert [segment.code for segment in result.segments] == [code for code in cipher.codes for _ in code]
    assert [segment.text.strip() for segment in result.segments[:2]] == [DISPATCH[0], ""]
    assert len(result.clusters) == 10
    assert {code.name: code.count for code in result.codes} == {c: cipher.codes.count(c) for c in cipher.codes}
    assert result.system.description == f"Two digits a letter with homophones, {cipher.table[''][0]} is a null."
    assert result_from_json(result_to_json(result)) == result


def test_a_found_key_reads_a_short_note(nulls):
    cipher, result = nulls
    note = "".join(cipher.table[letter.strip()][0] for letter in NOTE)
    for key in (result.key, export(result, "decrypt-key").data):
        assert error(decipher_text(note, with_key(key)), NOTE) == 0


def test_exports_are_written_code_by_code(nulls):
    cipher, result = nulls
    rows = [row for row in export(result, "decrypt").data.decode().splitlines() if row[0] != "#"]
    assert " ".join(rows).split() == cipher.codes
    assert len(export(result, "numeric").data.split()) == len(cipher.codes)
    assert export(result, "csv").data.decode().splitlines()[1].endswith(f",{cipher.codes[0]}")


@pytest.mark.parametrize("system", ["pairs", "ambiguous", "papal", "one-part", "polyphonic"])
def test_a_key_reads_however_short_a_text(system):
    cipher = in_numbers(system, text=NOTE, slips=0)
    result = decipher_text(cipher.text, with_key(cipher.key))
    assert error(result, NOTE) <= (0.2 if system == "polyphonic" else 0)
    assert result.verdict != "unsolved"


def test_codes_missing_from_a_key_are_inferred_or_listed():
    cipher = in_numbers("papal", slips=0)
    word = next(value for value in cipher.values if len(value) > 6)
    missing = {*cipher.table["r"], *cipher.table[word]}
    key = "\n".join(line for line in cipher.key.splitlines() if line.split()[0] not in missing)
    codes = {code.name: code for code in decipher_text(cipher.text, with_key(key)).codes}
    unknown = codes[cipher.table[word][0]]
    assert (codes[cipher.table["r"][0]].text, unknown.text) == ("r", "?")
    assert f"[{unknown.name}]" in unknown.contexts[0]


def test_word_codes_that_a_written_alphabet_lacks_are_not_guessed_as_letters():
    letters = sorted(set(DISPATCH) - {" "})
    key = "\n".join(f"{10 + n}|{50 + n} - {letter}" for n, letter in enumerate(letters))
    rng, codes = np.random.default_rng(0), []
    for number, word in enumerate(DISPATCH.split()):
        spelt = [rng.choice([10, 50]) + letters.index(letter) for letter in word]
        codes += [200 + number] if number % 30 == 29 else spelt
    result = decipher_text(" ".join(map(str, codes)), with_key(key))
    assert result.search == "code-search"
    assert {code.text for code in result.codes if int(code.name) >= 200} == {"?"}


def test_a_wrong_key_is_no_reading():
    assert (
        decipher_text(in_numbers("pairs", 1).text, replace(FAST, key=read_key(in_numbers("pairs", 2).key))).verdict
        == "unsolved"
    )


def test_clear_text_keeps_its_place_and_stays_out_of_the_plaintext():
    cipher = in_numbers("pairs", text=NOTE, slips=0)
    text = f"{''.join(cipher.codes[:10])} <CLEARTEXT EN as I hear> {''.join(cipher.codes[10:])}"
    result = decipher_text(text, with_key(cipher.key))
    blocks = [(block.kind, block.text, block.first_segment) for block in result.blocks]
    assert blocks == [("cipher", None, 0), ("clear", "as I hear", 20), ("cipher", None, 20)]
    assert error(result, NOTE) == 0


def test_shuffled_digits_are_unsolved_and_said_to_be_random():
    digits = np.random.default_rng(0).permutation(list("".join(in_numbers("pairs").codes)[:900]))
    result = decipher_text("".join(digits), FAST)
    assert (result.verdict, result.system.kind, result.system.looks_like) == ("unsolved", "unknown", "random")
    assert not any("another language" in advice for advice in result.advice)


def test_when_no_language_reads_the_last_restarts_go_to_the_three_most_promising(monkeypatch):
    raced, weigh = [], Entrant.weigh
    monkeypatch.setattr(Entrant, "weigh", lambda entrant, found: (raced.append(entrant), weigh(entrant, found)))
    codes = np.random.default_rng(0).integers(10, 40, 250)
    decipher_text("".join(map(str, codes)), Options(codes="2", effort="fast"))
    assert len({entrant.language for entrant in raced}) == 12
    finalists = {entrant.language for entrant in raced[-15:]}
    assert len(finalists) == 3
    assert max(raced, key=lambda entrant: entrant.promise).language in finalists


def test_a_code_too_large_for_its_length_is_said_to_be_so():
    result = decipher_text(in_numbers("syllabic", text=DISPATCH[:450]).text, FAST)
    assert (result.verdict, result.system.looks_like) == ("unsolved", "large-code")


def test_the_option_holds_the_search_to_a_length():
    result = decipher_text(in_numbers("pairs", text=DISPATCH[:200]).text, replace(FAST, codes="3"))
    assert 3 in result.system.code_lengths


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.text("0011223456789 .?\n", min_size=1, max_size=60), st.sampled_from(["auto", "2", "variable", "single"]))
def test_any_digits_with_a_key_get_an_answer_or_a_clear_error(text, codes):
    try:
        result = decipher_text(text, replace(FAST, codes=codes, key=read_key("0 - <NULL>\n11 - a\n2 - e|n\n345 - che")))
    except CipherlensError:
        return
    assert "".join(result.plaintext.split()) == "".join("".join(s.text for s in result.segments).split())


def test_the_option_and_the_result_cross_the_wire(nulls):
    assert [read_options({"codes": value}, Limits()).codes for value in (2, "2", b"variable")] == ["2", "2", "variable"]
    received = cipherlens_client.Result.from_json(json.loads(json.dumps(result_to_json(nulls[1]))))
    assert (received.system.kind, received.codes[0].name) == ("homophonic", nulls[1].codes[0].name)
    assert received.segments[0].code == nulls[0].codes[0]


def test_many_homophones_are_no_reason_to_search_for_syllables():
    tokens = encipher(DISPATCH, np.random.default_rng(0), 80, "none").tokens
    result = decipher_text(" ".join(f"{token:02}" for token in tokens), ENGLISH)
    assert (result.search, result.system.kind) == ("key-search", "homophonic")
    assert error(result) < 0.02
