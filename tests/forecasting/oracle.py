"""Machines as lists of (p, q, r): their `Sums`, and their chances by exact integration."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from fpmsp_core import TFN
from fpmsp_core.forecasting.sums import Sums
from tests.integration import sum_chance


def sums_of(*machines):
    fuzzy = [(i, q - p, r - q) for i, held in enumerate(machines) for p, q, r in held if p < r]
    owner, rise, fall = np.array(fuzzy, float).reshape(-1, 3).T
    tops = np.array([sum(r for _, _, r in held) for held in machines], float)
    return Sums(tops, owner.astype(np.intp), rise, fall)


def truth(held, times):
    """The chance that one machine is done by each time."""
    return np.array([_chance(tuple(held), float(time)) for time in times])


def all_done(machines, times):
    return np.prod([truth(held, times) for held in machines], axis=0)


@cache
def _chance(held, time):
    return float(sum_chance(tuple(TFN(*points) for points in held), Fraction(time)))


def transform(mode, z):
    """E exp(z (X - mean)) for the triangle (0, mode, 1), by quadrature over each side."""
    x, w = _rule()
    points = np.append(mode * x, 1 - (1 - mode) * x) - (1 + mode) / 3
    return np.exp(np.outer(z, points)) @ np.append(2 * mode * x * w, 2 * (1 - mode) * x * w)


@cache
def _rule():
    x, w = np.polynomial.legendre.leggauss(100)
    return (x + 1) / 2, w / 2


def close(expected):
    """Equal but for rounding, however small."""
    return pytest.approx(expected, rel=1e-9, abs=1e-300)


def within(found, expected, error):
    return np.shape(found) == np.shape(expected) and (np.abs(found - expected) <= error).all()
