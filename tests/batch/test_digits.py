import json

from cipherlens.metrics import ned
from tests.codes.test_photos import LETTER, NOTE, photo


def test_the_key_to_pages_of_digits_is_learnt_and_reads_the_others(tmp_path, run):
    for name, text in (("1.png", NOTE), ("2.png", LETTER)):
        (tmp_path / name).write_bytes(photo(text))

    assert run("--learn-pages", 1, "--codes", 2).exit_code == 0

    note = json.loads(next((tmp_path / "deciphered/pages").glob("1*.json")).read_text())
    assert ned(note["plaintext"], NOTE, "en") < 0.06
    assert (note["system"]["code_lengths"], len(note["segments"][0]["code"])) == ([2], 2)
