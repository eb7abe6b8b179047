"""A certificate as members of a result's document.

Format 1 knows crowding and weights alone, and its `searched` says whether the lower bound is above
the bound in `certificate`. Both keep their meaning: a certificate with a fallback puts the fallback
there, and itself under `proof`.
"""

from collections.abc import Mapping
from fractions import Fraction

from attrs import evolve

from fpmsp_core.files.formats.json_values import (
    FIGURE_DIGITS,
    Json,
    array,
    figure,
    integer,
    members,
    refuse_unknown,
    spelled,
)
from fpmsp_core.model.certificate import Certificate
from fpmsp_core.model.errors import FpmspError

_KEYS = ("bound", "jobs", "machines", "weights", "divisor", "prices", "tree")


def to_json(certificate: Certificate) -> dict[str, Json]:
    """The members. Add them after `searched`, which they may replace."""
    if certificate.fallback is None:
        return {"certificate": _written(certificate)}
    return {
        "searched": True,
        "certificate": _written(certificate.fallback),
        "proof": _written(certificate),
    }


def from_json(document: Mapping[str, Json]) -> Certificate:
    """The certificate of a result's document."""
    plain = _read(document["certificate"], "'certificate'")
    if "proof" not in document:
        return plain
    return evolve(_read(document["proof"], "'proof'"), fallback=plain)


def is_searched(saved: bool, lower_bound: Fraction, certificate: Certificate) -> bool:
    """`Result.searched`, from the document's `searched`."""
    if certificate.fallback is None:
        return saved
    if not saved:
        raise FpmspError("'searched' must be true in a result with a 'proof'")
    return lower_bound > certificate.bound


def _written(certificate: Certificate) -> Json:
    bound = str(certificate.bound)
    if certificate.tree:
        return {"bound": bound, "tree": [[rule, [*numbers]] for rule, numbers in certificate.tree]}
    if certificate.prices:
        return {"bound": bound, "prices": [*certificate.prices]}
    if certificate.weights:
        divisor = str(certificate.divisor)
        return {"bound": bound, "divisor": divisor, "weights": [*certificate.weights]}
    return {"bound": bound, "jobs": certificate.jobs, "machines": certificate.machines}


def _read(value: Json, what: str) -> Certificate:
    fields = members(value, what, "bound")
    refuse_unknown(what, fields, _KEYS)
    return Certificate(
        figure(fields["bound"], "'bound'"),
        jobs=integer(fields.get("jobs", "0"), "'jobs'"),
        machines=integer(fields.get("machines", "0"), "'machines'"),
        weights=[integer(w, "a weight") for w in array(fields.get("weights", []), "'weights'")],
        divisor=integer(fields.get("divisor", "1"), "'divisor'", FIGURE_DIGITS),
        prices=[integer(p, "a price") for p in array(fields.get("prices", []), "'prices'")],
        tree=map(_node, array(fields.get("tree", []), "'tree'")),
    )


def _node(value: Json) -> tuple[str, list[int]]:
    match value:
        case [str(rule), list(numbers)]:
            return rule, [integer(n, "a number in 'tree'") for n in numbers]
    raise FpmspError(f"a node of 'tree' must be a rule and a list of numbers, got {spelled(value)}")
