import json

import attrs
import pytest

from fpmsp_core import Certificate, VerificationError, read_result, solve, verify, write
from fpmsp_core.files.formats.certificate_json import from_json, to_json
from fpmsp_core.files.formats.json_values import parse
from tests.shops import matrix
from tests.support import build

SEARCHED = build([10**15 + 1, 10**15 + 4, 7 * 10**14, 6 * 10**14, 5 * 10**14], [1, 1])
TREE = [("split", (0, 1)), ("cover", (3, 2**53)), ("packing", (2,))]


@pytest.mark.parametrize(
    "certificate",
    [
        Certificate(0),
        Certificate(1.5, jobs=2, machines=1),
        Certificate(2, weights=[1, 0], divisor=10**30),
        Certificate(2, prices=[1, 2**53]),
        Certificate(2, tree=TREE),
        Certificate(2, tree=TREE, fallback=Certificate(1, weights=[1, 1])),
    ],
)
def test_a_certificate_survives_its_json(certificate):
    assert from_json(parse("file", json.dumps(to_json(certificate)))) == certificate


@pytest.fixture
def saved(tmp_path):
    """A result with a tree and no rules: its document, and a way to open one."""

    def reopen(document):
        path.write_text(json.dumps(document))
        return read_result(path)

    write(result := solve(SEARCHED, gap=0), path := tmp_path / "result.json")
    return result, json.loads(path.read_text()), reopen


def test_a_tree_leaves_each_key_of_format_1_its_meaning(saved):
    result, document, reopen = saved
    assert (result.searched, verify(result).certified_optimal) == (False, True)
    assert (document["format"], document["searched"]) == (1, True)
    assert reopen(document) == result
    del document["proof"]  # which is all that the first release does not read
    plain = attrs.evolve(result, certificate=result.certificate.fallback, searched=True)
    assert reopen(document) == plain
    assert verify(plain).unverified_bound == result.objective


def test_a_search_may_go_beyond_a_tree(saved):
    result, document, reopen = saved
    document["proof"]["bound"] = str(result.objective - 1)
    assert verify(reopen(document)).unverified_bound == result.objective


def test_a_result_with_rules_has_its_tree_as_its_certificate(tmp_path):
    write(result := solve(matrix(1, 9, 3)), path := tmp_path / "result.json")
    document = json.loads(path.read_text())
    assert (list(document["certificate"]), document["searched"]) == (["bound", "tree"], False)
    assert "proof" not in document
    assert read_result(path) == result


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        ("searched", False, "'searched' must be true in a result with a 'proof'"),
        ("proof", {"trust": 1}, "'proof' has the key 'trust', which this release cannot check"),
        ("certificate", {"fallback": 1}, "'certificate' has the key 'fallback', which this"),
        ("proof", {"bound": "1e400"}, "'bound' is out of range"),
        ("proof", {"tree": [["packing", 5]]}, "a node of 'tree' must be a rule and a list of"),
        ("proof", {"tree": [["packing", [0.5]]]}, "a number in 'tree' must be a whole number"),
        ("proof", {"tree": [["packing", [1]]]}, "the certificate does not prove its bound"),
        ("proof", {"tree": []}, "a fallback has no prices or tree, and stands in for one that has"),
    ],
)
def test_tampering_with_a_proof_fails(saved, key, change, message):
    _, document, reopen = saved
    document[key] = change and document[key] | change
    with pytest.raises(VerificationError, match=message):
        verify(reopen(document))
