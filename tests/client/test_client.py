"""Against the real server."""

import copy
import dataclasses
import json
import subprocess
import sys

import pytest

from cipherlens_client import Client, Problem, Result


@pytest.fixture
def client(server_url):
    with Client(server_url) as client:
        yield client


def test_a_photo_is_read_with_progress(solved):
    result, steps = solved
    assert result.plaintext.startswith("my dear brother")
    assert (result.verdict, result.language, result.pages[0].width) == ("solved", "en", 1200)
    first = result.segments[0]
    assert (first.text, first.box) == ("m", tuple(result.raw["segments"][0]["box"]))
    assert next(cluster.text for cluster in result.clusters if cluster.id == first.cluster_id) == "m"
    assert [step.fraction for step in steps] == sorted(step.fraction for step in steps)
    assert {"segment", "embed"} <= {step.stage for step in steps}
    assert Result.from_json(json.loads(json.dumps(result.raw))) == result
    assert "type" not in result.raw
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.verdict = "partial"


def test_an_edited_key_reads_another_page(client, solved, photos):
    key = copy.deepcopy(solved[0].key)
    next(symbol for symbol in key["symbols"] if symbol["text"] == "r").update(text="ř", locked=True)
    result = client.decipher([photos[1].read_bytes()], key=key, effort="fast")
    assert "".join(result.plaintext.split()).endswith("řeadit")


def test_transcribe_a_region(client, photos, solved):
    regions = [{"page": 0, "box": (0, 0, 1200, 400)}]
    result = client.transcribe(str(photos[0]), regions=regions, key=solved[0], seed=3, crib=None)
    assert result.plaintext is None
    assert max(segment.box[1] for segment in result.segments) < 400
    assert result.segments[0].cluster_id == solved[0].segments[0].cluster_id


def test_text_as_a_string_or_a_file(client, ciphertext, tmp_path):
    (tmp_path / "cipher.txt").write_text(ciphertext, "utf-16")
    for source in (ciphertext, tmp_path / "cipher.txt"):
        result = client.decipher_text(source, language="en", effort="fast")
        assert result.plaintext.startswith("my dear brother the ship")
        assert result.segments[0].box is None


def test_export(client, solved):
    export = client.export(solved[0], "alto", image_names=["f 1ř.png"], page=0)
    assert export.media_type == "application/xml"
    assert "<fileName>f 1ř.png</fileName>" in export.data.decode()


def test_languages_and_health(client, solved):
    assert next(language.name for language in client.languages() if language.code == "la") == "Latin"
    assert (client.health().status, client.health().model) == ("ok", solved[0].model)


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda client: client.decipher(b"not a photo"), "unreadable_input"),
        (lambda client: client.decipher_text("1 2 3"), "too_few_glyphs"),
        (lambda client: client.decipher_text("1 2 3", langauge="en"), "unknown_option"),
        (lambda client: client.export(Result.from_json({"segments": []}), "docx"), "unknown_format"),
    ],
)
def test_problems_are_raised(client, call, code):
    with pytest.raises(Problem) as raised:
        call(client)
    assert (raised.value.status, raised.value.code) == (422, code)
    assert str(raised.value) == raised.value.detail


def test_an_exception_from_progress_cancels_and_is_not_disguised(client, ciphertext):
    def cancel(progress):
        raise ValueError("enough")

    with pytest.raises(ValueError, match="enough"):
        client.decipher_text(ciphertext, language="en", effort="fast", progress=cancel)
    assert client.health().status == "ok"


def test_it_imports_nothing_else_of_ours():
    program = "import sys, cipherlens_client.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in loaded if name.startswith(("cipherlens", "numpy"))] == ["cipherlens_client"]
