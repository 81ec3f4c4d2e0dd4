import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.errors import BadOption, LimitExceeded
from cipherlens.formats.exports.catalogue import FORMATS, export
from cipherlens.formats.results import result_from_json, result_to_json
from cipherlens.limits import Limits
from cipherlens.result import Block, Cluster, Segment


def test_round_trip(result):
    assert result_from_json(json.dumps(result_to_json(result))) == result


def test_blocks_keep_their_place_and_older_results_have_none(result):
    blocks = (
        Block(kind="clear", text="Monsieur,", polygon=((0, 0), (9, 0), (9, 9))),
        Block(page=1, kind="other", first_segment=len(result.segments)),
    )
    data = result_to_json(replace(result, blocks=blocks))
    assert result_from_json(json.dumps(data)).blocks == blocks
    del data["blocks"]
    assert result_from_json(data).blocks == ()


def test_json_is_plain_rounded_and_without_nones(result):
    segment = Segment(page=0, row=np.int64(1), cluster_id=7, box=tuple(np.arange(4)), confidence=np.float32(1 / 3))
    data = json.loads(json.dumps(result_to_json(replace(result, segments=(segment,), key=None))))
    assert data["segments"] == [
        {"page": 0, "row": 1, "cluster_id": 7, "box": [0, 1, 2, 3], "confidence": 0.3333, "gap_before": False}
    ]
    assert (data["format"], data["warnings"], "key" in data, "method" in data) == (1, [], False, False)


def test_minimal_result_with_unknown_fields():
    segments = [{"cluster_id": 7, "text": text, "mine": 1} for text in "ddx"]
    read = result_from_json({"segments": segments, "warnings": None, "later": {}})
    assert read.segments[0] == Segment(page=0, row=0, cluster_id=7, text="d")
    assert read.clusters == (Cluster(id=7, count=3, text="d"),)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "not a result"),
        ({"code": "blank_page"}, "not a result"),
        ({"format": 2, "segments": []}, "format 2"),
        ({"segments": [{}]}, r"segments\[0\].cluster_id"),
        ({"segments": [{"cluster_id": -1}]}, r"segments\[0\].cluster_id"),
        ({"segments": [{"cluster_id": 1, "box": [1, 2]}]}, r"segments\[0\].box"),
        ({"segments": [{"cluster_id": 1, "page": 1}], "pages": [{"width": 9, "height": 9}]}, r"segments\[0\].page"),
        ({"segments": [], "blocks": [{"kind": "clear", "first_segment": 1}]}, r"blocks\[0\].first_segment"),
        ({"segments": [], "blocks": [{"kind": "stain"}]}, r"blocks\[0\].kind"),
        ({"segments": [], "confidence": "nan"}, "result.confidence"),
        ({"segments": [], "verdict": "maybe"}, "result.verdict"),
    ],
)
def test_faults_name_their_place(data, message):
    with pytest.raises(BadOption, match=message):
        result_from_json(data)


@pytest.mark.parametrize("limit", ["pages", "glyphs", "key_symbols"])
def test_limits(result, limit):
    with pytest.raises(LimitExceeded, match="limit of 1 "):
        result_from_json(result_to_json(result), Limits(**{limit: 1}))


SCALARS = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=5), st.just("inf"))


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.data(), st.one_of(SCALARS, st.lists(SCALARS, max_size=4), st.just({})))
def test_any_edit_gives_exports_or_a_clear_error(result, draws, value):
    node = data = result_to_json(result)
    while True:
        step = draws.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (node[step] and isinstance(node[step], dict | list) and draws.draw(st.integers(0, 4))):
            break
        node = node[step]
    node[step] = value
    for name in FORMATS:
        with suppress(BadOption, LimitExceeded):
            export(result_from_json(data), name)
