import io

import pytest

from cipherlens import BadOption, Limits
from cipherlens_server.http.app import create_app
from cipherlens_server.settings import read_settings
from cipherlens_server.workers.pool import WorkerPool

RESULT = {"segments": [{"cluster_id": 7}]}


def client(**variables):
    """With no workers, which none of these requests reach."""
    settings = read_settings({f"CIPHERLENS_{name.upper()}": value for name, value in variables.items()})
    return create_app(settings, WorkerPool(0)).test_client()


def test_settings_come_from_the_environment():
    variables = {"CIPHERLENS_WORKERS": "3", "CIPHERLENS_MAX_PAGES": "5", "CIPHERLENS_DEADLINE_SECONDS": "1.5"}
    settings = read_settings(variables | {"CIPHERLENS_TOKEN": ""})
    assert (settings.workers, settings.token) == (3, None)
    assert settings.limits == Limits(pixels=70_000_000, pages=5, deadline_seconds=1.5)


@pytest.mark.parametrize(("name", "value"), [("WORKERS", "0"), ("THREADS", "all"), ("DEADLINE_SECONDS", "nan")])
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(BadOption, match=f"CIPHERLENS_{name} cannot be '{value}'"):
        read_settings({f"CIPHERLENS_{name}": value})


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer sesam", "Basic sesame", "Bearer sésame"])
def test_the_token_guards_every_post(header):
    guarded = client(token="sesame")
    for path in ("/v1/decipher", "/v1/decipher/text", "/v1/transcribe", "/v1/pages", "/v1/export/numeric"):
        reply = guarded.post(path, json=RESULT, headers={"Authorization": header})
        assert (reply.status_code, reply.json["code"]) == (401, "unauthorized")
        assert reply.headers["WWW-Authenticate"] == "Bearer"


def test_the_token_opens_posts_and_gets_need_none():
    guarded = client(token="sesame")
    assert guarded.post("/v1/export/numeric", json=RESULT, headers={"Authorization": "Bearer sesame"}).text == "7\n"
    assert [guarded.get(path).status_code for path in ("/v1/health", "/v1/languages", "/docs")] == [200] * 3


@pytest.mark.parametrize(
    ("origins", "allowed"),
    [("", None), ("https://b.example", None), ("https://b.example, https://a.example/", True), ("*", True)],
)
def test_only_listed_origins_are_allowed(origins, allowed):
    reply = client(origins=origins, token="sesame").options("/v1/decipher", headers={"Origin": "https://a.example"})
    assert reply.status_code == 200
    assert reply.headers.get("Access-Control-Allow-Origin") == (allowed and "https://a.example")


def test_the_upload_limit_holds_with_and_without_a_length():
    small = client(max_upload_bytes="1000")
    chunked = {"headers": {"Transfer-Encoding": "chunked"}, "environ_overrides": {"wsgi.input_terminated": True}}
    for how in ({}, chunked):
        reply = small.post("/v1/decipher", input_stream=io.BytesIO(bytes(1001)), **how)
        assert (reply.status_code, reply.json["code"]) == (413, "limit_exceeded")
        assert "1,000 bytes" in reply.json["detail"]


def test_a_fault_is_a_problem_and_its_message_stays_out_of_the_log(monkeypatch, caplog):
    def fail(*args, **kwargs):
        raise KeyError("plain" + "text")

    monkeypatch.setattr("cipherlens.export", fail)
    with caplog.at_level("INFO", "cipherlens"):
        reply = client().post("/v1/export/txt", json=RESULT)
    assert (reply.status_code, reply.json["code"]) == (500, "internal_error")
    assert "KeyError" in caplog.text
    assert "plaintext" not in caplog.text + reply.text
