"""Generated requests never cause a 500, and every answer is as the spec says."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.server.samples import FAST, PHOTO

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 10))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture(scope="module")
def spec(server_url):
    return schemathesis.openapi.from_url(f"{server_url}/openapi.json")


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
@pytest.mark.parametrize(
    "path", ["/v1/decipher", "/v1/decipher/text", "/v1/transcribe", "/v1/pages", "/v1/export/{format}"]
)
def test_generated_requests(spec, path, mode):
    @given(spec[path]["POST"].as_strategy(mode))
    @settings(max_examples=EXAMPLES, derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
    def check(case):
        case.call_and_validate(checks=CHECKS, timeout=300)

    check()


@pytest.mark.parametrize("path", ["/v1/health", "/v1/languages", "/v1/sample"])
def test_what_is_got_fits_the_spec(spec, path):
    assert spec[path]["GET"].Case().call_and_validate(checks=CHECKS).status_code == 200


def test_a_full_result_fits_the_spec(spec):
    query = FAST | {"language": "auto", "include": "key"}
    case = spec["/v1/decipher"]["POST"].Case(body=PHOTO, media_type="application/octet-stream", query=query)
    assert case.call_and_validate(checks=CHECKS, timeout=300).json()["key"]["symbols"]
