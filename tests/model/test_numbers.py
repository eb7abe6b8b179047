from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.model import numbers
from fpmsp_core.model.numbers import (
    as_integers,
    exact,
    non_negative,
    positive,
    proportion,
    show,
    total,
    whole,
)
from tests.support import refused


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (3, 3),
        (0.1, F(1, 10)),
        (1e-320, F(1, 10**320)),
        (Decimal("2.50"), F(5, 2)),
        (Decimal("1e1000"), 10**1000),
        (Decimal("0e999999999"), 0),
        (F(1, 3), F(1, 3)),
        (type("Ratio", (F,), {})(2, 3), F(2, 3)),
        (type("Odd", (float,), {"__str__": lambda _: "odd"})(0.5), F(1, 2)),
        (np.int8(7), 7),
        (np.uint64(2**63), 2**63),
        (np.float32(0.1), F(1, 10)),
        (np.float64(0.1), F(1, 10)),
    ],
)
def test_a_number_means_what_it_prints(value, expected):
    """The result holds Python integers, so later sums cannot overflow."""
    number = exact(value, "x")
    assert (number, type(number), type(number.numerator)) == (expected, F, int)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (True, "x must be a number, got True"),
        ("1", "x must be a number, got '1'"),
        (None, "x must be a number, got None"),
        (1j, "x must be a number, got 1j"),
        (float("nan"), "x must be finite, got NaN"),
        (float("-inf"), "x must be finite, got -Infinity"),
        (np.float32("inf"), "x must be finite, got Infinity"),
        (Decimal("sNaN"), "x must be finite, got sNaN"),
        (Decimal("1e1001"), "x must have an exponent within ±1000, got 1E+1001"),
        (Decimal("1e-999999999"), "x must have an exponent within ±1000, got 1E-999999999"),
    ],
)
@pytest.mark.parametrize("check", [exact, non_negative, positive, proportion])
def test_only_finite_numbers_pass(check, value, message):
    with refused(message):
        check(value, "x")


def test_numpy_truth_values_and_time_spans_are_no_numbers():
    with refused(f"x must be a number, got {np.True_!r}"):
        exact(np.True_, "x")
    span = np.timedelta64(5, "m")
    with refused(f"x must be a plain number, got {span!r}"):
        exact(span, "x")


@pytest.mark.parametrize(
    ("check", "good", "bad", "rule"),
    [
        (non_negative, 0, -0.5, "at least 0"),
        (positive, 0.5, 0, "above 0"),
        (proportion, 0, -0.5, "from 0 to 1"),
        (proportion, 1, 1.5, "from 0 to 1"),
        (whole, 0, -1, "a whole number, at least 0"),
        (whole, np.int32(4), 1.5, "a whole number, at least 0"),
        (whole, 1, True, "a whole number, at least 0"),
    ],
)
def test_ranges_hold_at_their_edges(check, good, bad, rule):
    assert check(good, "x") == good
    with refused(f"x must be {rule}, got {bad}"):
        check(bad, "x")


@given(st.lists(st.fractions()))
def test_total_is_the_sum(values):
    assert total(values) == sum(values)


@pytest.mark.parametrize(
    ("count", "kinds", "conversions"), [(13, 5, 5), (13, 6, 13), (12, 5, 12), (0, 1, 0)]
)
def test_a_long_list_that_mostly_repeats_converts_each_object_once(
    monkeypatch, count, kinds, conversions
):
    converted = []

    class Counted(F):
        def as_integer_ratio(self):
            converted.append(self)
            return super().as_integer_ratio()

    monkeypatch.setattr(numbers, "_SAMPLE", 12)
    pool = [Counted(k, 6) for k in range(kinds)]
    integers, unit = as_integers(pool[k % kinds] for k in range(count))
    assert (integers, unit) == ([k % kinds for k in range(count)], F(1, 6) if count else 1)
    assert len(converted) == conversions


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (F(51, 2), "25.5"),
        (F(-100), "-100"),
        (F(1, 3), "1/3"),
        (F(10**40 - 1, 10), "9" * 39 + ".9"),
        (F(10**41 - 1, 10), "9" * 41 + "/10"),
    ],
)
def test_show_loses_nothing(value, text):
    assert show(value) == text
