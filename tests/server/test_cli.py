import gzip
import json
import lzma
import random
import socket

import cv2
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from cipherlens.language.catalogue import find_language
from cipherlens.warming import SAMPLE_PHOTO
from cipherlens_server.cli import main
from cipherlens_server.cli import welcome as welcoming
from cipherlens_server.cli.build_language import letters_of
from tests.server.samples import CIPHERTEXT, NOISE, NUMBERS, PLAINTEXT, blank_page

FAST = ("--language", "en", "--effort", "fast")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CIPHERLENS_LANGUAGES", str(tmp_path / "languages"))


def run(*arguments, input=None, status=0):
    outcome = CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def test_photos_give_a_result_a_key_and_an_overlay_for_each_page(tmp_path):
    (tmp_path / "exclude.json").write_text('[{"page": 1, "box": [0, 700, 9000, 9000]}]')
    flags = ("--json", "--overlay", "out.jpg", "--save-key", "key.json", "--exclude", "exclude.json")
    outcome = run("decipher", SAMPLE_PHOTO, SAMPLE_PHOTO, *FAST, *flags)
    result = json.loads(outcome.stdout)
    assert "dear brother" in result["plaintext"] and "key" not in result
    assert "Verdict: SOLVED" in outcome.stderr
    assert len(json.loads((tmp_path / "key.json").read_text())["symbols"]) == len(result["clusters"])
    pictures = [np.asarray(Image.open(f"out-{page}.jpg"), int) for page in (1, 2)]
    blue = [(picture[..., 2] - picture[..., 0] > 120).mean() for picture in pictures]
    assert blue[0] > 1.5 * blue[1] > 0
    alto = run("export", "-", "--format", "alto", "--page", 1, *["--image-name", "f.jpg"] * 2, input=outcome.stdout)
    assert "<fileName>f-2.jpg</fileName>" in alto.stdout


def test_the_extras_that_are_asked_for_are_in_the_result():
    result = json.loads(
        run("decipher-text", "-", *FAST, "--json", "--include", "key,questions", input=CIPHERTEXT).stdout
    )
    assert result["key"]["symbols"] and "questions" in result


def test_a_saved_key_reads_a_short_note(tmp_path):
    assert run("decipher-text", "-", *FAST, "--save-key", "key.json", input=CIPHERTEXT).stdout == PLAINTEXT + "\n"
    (tmp_path / "note.txt").write_text(" ".join(str(NUMBERS[letter]) for letter in "gate"), "utf-16")
    run("decipher-text", "note.txt", "--key", "key.json", "--order", 2, "--format", "csv", "-o", "note.csv")
    rows = (tmp_path / "note.csv").read_text("utf-8-sig").splitlines()[1:]
    assert [row.split(",")[8] for row in rows] == list("gate")


def test_an_unsolved_verdict_is_plain_and_comes_with_advice():
    outcome = run("decipher-text", "-", *FAST, input=NOISE[:900])
    assert "Verdict: UNSOLVED" in outcome.stderr and "Advice: " in outcome.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["decipher", "blank.png", "--overlay", "blank.png"], 2, "would be overwritten"),
        (["decipher", "blank.png", "--overlay", "out.docx"], 2, ".png or .jpg"),
        (["decipher", "blank.png", "-o", "nowhere/out.txt"], 2, "no folder nowhere"),
        (["decipher", "blank.png", "--json", "--format", "csv"], 2, "either"),
        (["decipher", "blank.png", "--language", "klingon"], 1, "klingon"),
        (["decipher", "blank.png", "--labels", "missing.json"], 1, "missing.json: No such file"),
        (["decipher", "blank.png", "short.txt"], 1, "short.txt: "),
        (["decipher-text", "short.txt", "--key", "empty.txt"], 1, "key file is empty"),
        (["export", "short.txt", "--format", "txt"], 1, "not valid JSON"),
        (["build-language", "short.txt", "--code", "xx"], 1, "only 5 letters"),
        (["build-language", "short.txt", "--code", "xx", "--fold", "uv"], 2, "as in v=u"),
        (["build-language", "cut.gz", "--code", "xx"], 1, "cut.gz is damaged"),
    ],
)
def test_mistakes_get_a_message(tmp_path, arguments, status, message):
    (tmp_path / "blank.png").write_bytes(blank_page())
    (tmp_path / "short.txt").write_text("short")
    (tmp_path / "empty.txt").write_text("\n")
    (tmp_path / "cut.gz").write_bytes(gzip.compress(PLAINTEXT.encode())[:50])
    assert message in run(*arguments, status=status).stderr


def test_a_built_language_can_be_used(tmp_path):
    words = PLAINTEXT.split()
    (tmp_path / "a.gz").write_bytes(gzip.compress((PLAINTEXT * 5).encode("utf-16")))
    (tmp_path / "b.xz").write_bytes(lzma.compress(" ".join(random.Random(0).choices(words, k=2000)).encode()))
    run("build-language", "a.gz", "b.xz", "--code", "old", "--name", "Old Style", "--fold", "v=u")
    assert find_language("old style").letters == "abcdefghijklmnopqrstuwxyz"
    outcome = run("decipher-text", "-", "--language", "old", "--effort", "fast", input=CIPHERTEXT)
    assert outcome.stdout.startswith("we haue heard nothing")


@pytest.mark.parametrize(
    ("corpus", "letters"),
    [
        ("Déjà vu, λ", "abcdefghijklmnopqrstuvwxyz"),
        ("Ἐν ἀρχῇ ἦν ὁ λόγος (Jn 1)", "αγεηλνορσχ"),
        ("Мой мир", "иймор"),
    ],
)
def test_letters_follow_the_corpus_script(corpus, letters):
    assert letters_of(corpus) == letters


def test_a_port_in_use_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in run("serve", "--port", taken.getsockname()[1], status=1).stderr


def test_the_qr_code_holds_the_wifi_address(monkeypatch):
    interfaces = [("lo", "127.0.0.1"), ("docker0", "172.17.0.1"), ("eth0", "169.254.3.4"), ("wlan0", "192.168.1.23")]
    monkeypatch.setattr(welcoming, "_interfaces", lambda: interfaces)
    lines = welcoming.welcome("0.0.0.0", 8000, has_token=False).splitlines()
    rows = [line.partition("m")[2].partition("\x1b")[0] for line in lines if line.startswith("\x1b")]
    light = np.array([[block in half for block in row] for row in rows for half in ("█▀", "█▄")], np.uint8)
    assert cv2.QRCodeDetector().detectAndDecode(255 * light.repeat(8, 0).repeat(8, 1))[0] == "http://192.168.1.23:8000"


def test_on_loopback_there_is_a_curl_line_and_no_qr_code():
    text = welcoming.welcome("127.0.0.1", 8000, has_token=False)
    assert "sample.jpg" in text and "-F language=en http://127.0.0.1:8000/v1/decipher" in text
    assert "phone" not in text


@pytest.mark.parametrize(("page", "image"), [("f2r.png", "f2r.png"), ("book.pdf.0007", "book-0007.jpg")])
def test_a_batchs_result_is_exported_under_its_pages_name(tmp_path, page, image):
    (saved := tmp_path / f"{page}.json").write_text(json.dumps({"segments": [{"cluster_id": 1}], "batch": {}}))
    assert f"#IMAGE NAME: {image}\n" in run("export", saved, "--format", "decrypt").stdout
