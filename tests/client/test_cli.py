import json
import zipfile

import pytest
from click.testing import CliRunner

from cipherlens_client.cli import main


def invoke(url, *arguments, **settings):
    return CliRunner().invoke(main, [*map(str, arguments), "--url", url], catch_exceptions=False, **settings)


@pytest.fixture
def saved(solved, tmp_path):
    path = tmp_path / "result.json"
    path.write_text(json.dumps(solved[0].raw))
    return path


def test_keys_go_in_and_out(server_url, photos, saved, tmp_path):
    key = tmp_path / "key.json"
    done = invoke(server_url, "decipher", photos[1], "--key", saved, "--save-key", key, "--effort", "fast")
    assert "".join(done.stdout.split()).endswith("readit")
    assert "Verdict: SOLVED." in done.stderr

    out = tmp_path / "pages.zip"
    invoke(
        server_url, "decipher", photos[1], photos[1], "--key", key, "--effort", "fast", "--format", "page", "-o", out
    )
    assert zipfile.ZipFile(out).namelist() == ["short-1.xml", "short-2.xml"]


def test_text_from_standard_input(server_url, ciphertext):
    done = invoke(server_url, "decipher-text", "-", "--language", "en", "--effort", "fast", "--json", input=ciphertext)
    assert json.loads(done.stdout)["plaintext"].startswith("my dear brother")


def test_transcribe(server_url, photos):
    done = invoke(server_url, "transcribe", photos[1], "--exclude", '[{"box": [0, 0, 5, 5]}]')
    assert done.stdout.startswith("0 1 ")
    assert f"{len(done.stdout.split())} glyphs" in done.stderr


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("txt", "my dear brother"),
        ("csv", "page,row,x,y"),
        ("numeric", "0 1 2 "),
        ("decrypt", "#IMAGE NAME: f1.png"),
        ("decrypt-key", "#LANGUAGE: EN"),
        ("page", 'imageFilename="f1.png"'),
        ("page-2013", "2013-07-15"),
        ("tei", 'url="f1.png"'),
        ("alto", "<fileName>f1.png"),
    ],
)
def test_every_export(server_url, saved, format, expected):
    assert expected in invoke(server_url, "export", saved, "--format", format, "--image-name", "f1.png").stdout


def test_languages(server_url):
    assert ["la", "Latin"] in [line.split()[:2] for line in invoke(server_url, "languages").stdout.splitlines()]


def test_an_unsolved_reading_is_plainly_marked(mock):
    reading = {"plaintext": "illeacet", "verdict": "unsolved", "advice": ["Add pages."], "warnings": ["Small glyphs."]}
    mock.stream({"type": "result", "segments": []} | reading)
    done = invoke(mock.url, "decipher-text", "-", input="1 2 3")
    assert done.stdout == "illeacet\n"
    assert all(text in done.stderr for text in ("UNSOLVED", "Advice: Add pages.", "Warning: Small glyphs."))


def test_a_wrong_token(mock):
    mock.reply(401, {"code": "unauthorized", "detail": "Send the header."})
    done = invoke(mock.url, "languages", env={"CIPHERLENS_TOKEN": "guess"})
    assert mock.seen[0][0]["Authorization"] == "Bearer guess"
    assert (done.exit_code, "Set CIPHERLENS_TOKEN" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["decipher", "notes.txt"], 1, "not an image"),
        (["decipher", "notes.txt", "--effort", "heroic"], 1, "'effort'"),
        (["decipher", "notes.txt", "--labels", "lost.json"], 1, "lost.json: No such file"),
        (["decipher", "notes.txt", "-o", "notes.txt"], 2, "would be overwritten"),
        (["decipher", "notes.txt", "--json", "--format", "csv"], 2, "either"),
        (["export", "notes.txt", "--format", "csv"], 1, "is not a result"),
        (["languages", "--timeout", "0"], 2, "above 0"),
    ],
)
def test_mistakes_are_named(server_url, tmp_path, monkeypatch, arguments, code, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("notes")
    done = invoke(server_url, *arguments)
    assert done.exit_code == code
    assert message in done.stderr
