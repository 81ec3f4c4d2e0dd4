import json
import re
from dataclasses import fields

import pytest
import requests

from cipherlens import Options
from tests.server.samples import CIPHERTEXT, FAST, LINES, NUMBERS, PHOTO, PLAINTEXT, blank_page, problem, read_text
from tests.servers import wait_for


@pytest.fixture(scope="module")
def result(server_url):
    form = FAST | {"include": "key", "seed": "0", "order": "3", "alphabet_size": ""}
    return requests.post(f"{server_url}/v1/decipher", files={"image": ("a.txt", PHOTO, "text/plain")}, data=form).json()


def test_an_empty_key_file_is_refused_and_an_unused_input_is_not(server_url):
    def send(name):
        files = {"file": ("note", b"1 2 2 3 " * 9), "key": (name, b"")}
        return requests.post(f"{server_url}/v1/decipher/text", files=files, data=FAST)

    assert "key file is empty" in send("key.txt").json()["detail"]
    assert "key" not in send("").json().get("detail", "")


def test_a_photo_is_read(result):
    assert "dear brother" in result["plaintext"]
    assert (result["verdict"], result["language"]) == ("solved", "en")
    assert {cluster["id"] for cluster in result["clusters"]} == {symbol["id"] for symbol in result["key"]["symbols"]}


def test_a_raw_body_streams_the_same_answer(server_url, result):
    headers = LINES | {"Content-Type": "application/x-www-form-urlencoded"}
    reply = requests.post(f"{server_url}/v1/decipher", PHOTO, params=FAST, headers=headers)
    *steps, last = map(json.loads, reply.iter_lines())
    assert reply.headers["Content-Type"] == "application/x-ndjson"
    assert {tuple(step) for step in steps} == {("type", "stage", "fraction", "message")}
    assert [step["fraction"] for step in steps] == sorted(step["fraction"] for step in steps)
    assert (last["type"], last["segments"]) == ("result", result["segments"])


def test_transcribe_reads_each_page_within_its_regions(server_url, result):
    width, height = result["pages"][0]["width"], result["pages"][0]["height"]
    regions = [{"page": page, "box": [0, 0, width, height / 3]} for page in (0, 1)]
    files = [("image", ("1.jpg", PHOTO)), ("image", (None, PHOTO)), ("regions", (None, json.dumps(regions)))]
    answer = requests.post(f"{server_url}/v1/transcribe", files=files).json()
    assert "plaintext" not in answer
    assert {segment["page"] for segment in answer["segments"]} == {0, 1}
    assert max(segment["box"][1] for segment in answer["segments"]) < height / 3


@pytest.mark.parametrize(
    "how",
    [
        {"json": {"ciphertext": CIPHERTEXT, "seed": "3", "crib": None} | FAST},
        {"data": json.dumps({"ciphertext": CIPHERTEXT} | FAST).encode("utf-16")},
        {"data": {"ciphertext": CIPHERTEXT} | FAST},
        {"data": CIPHERTEXT.encode("utf-16"), "params": FAST},
        {"data": iter([CIPHERTEXT.encode()]), "params": FAST},
        {"files": {"file": CIPHERTEXT.replace("\n", "\r\n").encode("utf-8-sig")}, "data": FAST},
    ],
    ids=["json", "unlabelled json", "form", "utf-16 body", "chunked", "file part"],
)
def test_every_way_to_send_a_transcription(server_url, how):
    assert requests.post(f"{server_url}/v1/decipher/text", **how).json()["plaintext"] == PLAINTEXT


def test_every_way_to_send_a_key(server_url):
    key = read_text(server_url, include=["key"]).json()["key"]
    decrypt = "#KEY: test\n" + "".join(f"{number} - {letter.upper()}\n" for letter, number in NUMBERS.items())
    note, url = " ".join(str(NUMBERS[letter]) for letter in "thegate"), f"{server_url}/v1/decipher/text"
    replies = [
        *(read_text(server_url, ciphertext=note, key=given) for given in (key, json.dumps(key), decrypt)),
        requests.post(url, files={"file": note, "key": decrypt.encode("utf-16")}, data=FAST),
    ]
    assert [reply.json()["plaintext"].replace(" ", "") for reply in replies] == ["thegate"] * 4


@pytest.mark.parametrize(
    ("options", "code", "named"),
    [
        ({"langauge": "en"}, "unknown_option", "'langauge'. Did you mean 'language'?"),
        ({"language": "klingon"}, "unknown_language", "klingon"),
        ({"effort": "huge"}, "bad_option", "'thorough'"),
        ({"seed": "1.5"}, "bad_option", "'seed'"),
        ({"alphabet_size": 1}, "bad_option", "'alphabet_size'"),
        ({"regions": "[{"}, "bad_option", "'regions' is not valid JSON"),
        ({"regions": [{"box": [0, 0, -1, 1]}]}, "bad_option", "regions[0].box[2]"),
        ({"labels": [{"point": [1, 2]}]}, "bad_option", "labels[0].text"),
        ({"include": "key,cats"}, "bad_option", "cats"),
        ({"key": 7}, "bad_option", "'key'"),
        ({"crib": "\ud800"}, "bad_option", "surrogate"),
        ({"ciphertext": 7}, "no_input", "'ciphertext'"),
        ({"ciphertext": "1 2 3"}, "too_few_glyphs", "at least 20"),
    ],
)
def test_a_bad_option_is_named(server_url, options, code, named):
    reply = read_text(server_url, **options)
    assert problem(reply) == (422, code)
    assert named in reply.json()["detail"]


@pytest.mark.parametrize(
    ("method", "path", "how", "expected"),
    [
        ("GET", "/nothing", {}, (404, "not_found")),
        ("GET", "/app/..%2f..%2fpyproject.toml", {}, (404, "not_found")),
        ("GET", "/v1/decipher", {}, (405, "method_not_allowed")),
        ("GET", "/v1/health?" + "x" * 9000, {}, (414, "limit_exceeded")),
        ("POST", "/v1/decipher", {}, (422, "unreadable_input")),
        ("POST", "/v1/decipher", {"data": b"Dear archive"}, (422, "unreadable_input")),
        ("POST", "/v1/decipher", {"data": blank_page()}, (422, "blank_page")),
        ("POST", "/v1/decipher", {"files": {"photo": b"x"}}, (422, "no_input")),
        ("POST", "/v1/decipher?seed=1&seed=2", {"data": b"x"}, (422, "bad_option")),
        ("POST", "/v1/decipher", {"files": [("image", b"x")] * 41}, (413, "limit_exceeded")),
        (
            "POST",
            "/v1/decipher",
            {"data": b"--b\r\nContent-Dis", "headers": {"Content-Type": "multipart/form-data; boundary=b"}},
            (400, "bad_request"),
        ),
        ("POST", "/v1/decipher/text", {"data": b'{"key":' + b"[" * 99 + b"]" * 99 + b"}"}, (413, "limit_exceeded")),
        ("POST", "/v1/export/docx", {"json": {"segments": []}}, (422, "unknown_format")),
        ("POST", "/v1/export/txt?pages=1", {"json": {"segments": []}}, (422, "unknown_option")),
        ("POST", "/v1/export/txt", {"json": []}, (422, "bad_option")),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_errors_are_problems(server_url, method, path, how, expected):
    assert problem(requests.request(method, server_url + path, **how)) == expected


def test_an_error_ends_the_stream(server_url):
    last = json.loads(requests.post(f"{server_url}/v1/decipher", blank_page(), headers=LINES).text.splitlines()[-1])
    assert (last["type"], last["status"], last["code"]) == ("error", 422, "blank_page")


def test_a_refusal_before_any_progress_keeps_its_status(server_url):
    reply = read_text(server_url, LINES, language="klingon")
    assert problem(reply) == (422, "unknown_language")
    assert reply.json()["type"] == "error"


def test_exports_have_safe_names(server_url, result):
    names = {"image_name": 'C:\\scans\\f1"\r\nSet-Cookie: é.jpg', "page": "0"}
    reply = requests.post(f"{server_url}/v1/export/page", json=result, params=names)
    assert reply.headers["Content-Disposition"] == 'attachment; filename="f1_Set-Cookie-page.xml"'
    assert reply.text.count("<Glyph ") == len(result["segments"])
    assert requests.post(f"{server_url}/v1/export/txt", json=result).text == result["plaintext"] + "\n"


def test_what_the_server_tells_of_itself(server_url):
    health = requests.get(f"{server_url}/v1/health").json()
    assert (health["status"], health["limits"]["pages"], sorted(health["model"])[0]) == ("ok", 40, "embedder")
    languages = requests.get(f"{server_url}/v1/languages").json()["languages"]
    assert {"code": "en", "name": "English", "letters": "abcdefghijklmnopqrstuvwxyz"} in languages
    assert requests.get(f"{server_url}/v1/sample").content == PHOTO


def test_the_spec_and_its_page_cover_every_option(server_url):
    spec, page = requests.get(f"{server_url}/openapi.json").json(), requests.get(f"{server_url}/docs").text
    options = spec["components"]["schemas"]["Options"]["properties"]
    assert [name for name in options if options[name].get("description")] == [field.name for field in fields(Options)]
    assert all(name in page for name in [*options, *spec["paths"]])
    assert not re.search("https?://|<script", page)


def test_the_app_is_served(server_url):
    index = requests.get(server_url)
    assert index.headers["Content-Type"].startswith("text/html")
    assert "default-src 'self'" in index.headers["Content-Security-Policy"]
    types = {".js": "text/javascript", ".css": "text/css", ".webmanifest": "application/manifest+json"}
    links = re.findall(r'"/?(app/[^"]+?(\.js|\.css|\.webmanifest))"', index.text)
    assert links
    for path, suffix in links:
        assert requests.get(f"{server_url}/{path}").headers["Content-Type"].startswith(types[suffix])


def test_nothing_of_a_request_is_logged_or_kept(server, result):
    url = f"{server.url}/v1/decipher/text"
    reply = requests.post(url, CIPHERTEXT, params=FAST | {"crib": "officers"}, headers={"X-Request-ID": "trace-1"})
    requests.get(f"{server.url}/officers")
    (line,) = wait_for(lambda: server.events("request", id="trace-1"))
    assert reply.headers["X-Request-ID"] == "trace-1"
    assert (line["route"], line["status"], line["timings_ms"]) == ("/v1/decipher/text", 200, reply.json()["timings_ms"])
    assert not re.search(f"officers|brother|{CIPHERTEXT[:5]}", server.output)
    assert not [path for path in (server.folder / "tmp").rglob("*") if path.is_file() and path.stat().st_size > 1000]
