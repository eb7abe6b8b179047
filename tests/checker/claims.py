"""Puts a certificate before the checker."""

from contextlib import suppress

from fpmsp_core import Certificate, Result, VerificationError, lpt, verify


def accepts(instance, bound, **argument):
    """Whether the certificate passes, even if a schedule is known to be below its bound."""
    result = Result(lpt(instance), 0, Certificate(bound, **argument), "heuristic")
    object.__setattr__(result, "lower_bound", result.certificate.bound)
    with suppress(VerificationError):
        return verify(result).certified_bound == bound
    return False
