"""Checks what a saved plan claims besides its bound, which is the checker's."""

from fractions import Fraction
from math import sqrt

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.risk import Risk, usual_samples
from fpmsp_core.forecasting import Forecast
from fpmsp_core.model.errors import VerificationError
from fpmsp_core.model.numbers import exact, show
from fpmsp_core.model.promise import Promise
from fpmsp_core.model.result import Result
from fpmsp_core.model.schedule import distinct
from fpmsp_core.solvers.alternatives import Alternatives

TOLERANCE = 0.001
"""How far a promise's chance may be from the forecast, which a later release may compute anew."""

_ROUNDING = Fraction(1, 10**12)  # the share by which a time in floating point may be off


def audit(plan: Plan) -> None:
    """Raise `VerificationError` if a chance or a list of alternatives is false."""
    if isinstance(plan.outcome, Promise):
        _check_promise(plan.outcome, plan.odds, plan.baseline_odds)
        return
    if plan.risk is not None:
        _check_risk(plan.risk, plan.odds, usual_samples(plan.schedule))
    if plan.alternatives is not None:
        _check_alternatives(plan.outcome, plan.alternatives)


def _check_promise(promise: Promise, odds: Forecast, baseline: Forecast | None) -> None:
    time = exact(promise.time, "the time") if promise.deadline is None else promise.deadline
    chance, said = odds.chance(time), f"the chance of finishing by {promise.time}"
    if float(time) != promise.time:
        raise VerificationError(f"the time {promise.time} is not the deadline {show(time)}")
    if abs(chance - promise.chance) > TOLERANCE:
        raise VerificationError(f"{said} is {chance:.4f}, not {promise.chance}")
    if (level := promise.confidence) is not None:
        if not _is_quantile(odds, promise.time, float(level), TOLERANCE):
            raise VerificationError(
                f"a confidence of {show(level)} gives {odds.quantile(level)}, not {promise.time}"
            )
        time, chance = time * (1 - _ROUNDING), float(level)
    if baseline is not None and baseline.chance(time) > chance + TOLERANCE:
        raise VerificationError("the baseline is better than the plan that is said to improve it")


def _check_risk(risk: Risk, odds: Forecast, samples: int) -> None:
    """Sampling again shows only that the figures came from the file's seed, not that they hold.

    So each must also agree with the forecast, as the usual number of samples would: within six
    standard errors and ten samples, which an honest file misses less than once in 100 million.
    """

    def margin(chance: float) -> float:
        return 6 * sqrt(chance * (1 - chance) / samples) + 10 / samples + odds.error

    if abs((chance := odds.chance(risk.deadline)) - risk.probability) > margin(chance):
        raise VerificationError(
            f"deadline.probability is {risk.probability} with samples={risk.samples}, "
            f"but the chance of finishing by {show(risk.deadline)} is {chance:.4f}"
        )
    for key, time, level in (
        ("median", risk.median, 0.5),
        ("percentile_90", risk.percentile_90, 0.9),
    ):
        if not _is_quantile(odds, time, level, margin(level)):
            raise VerificationError(
                f"deadline.{key} is {time} with samples={risk.samples}, "
                f"but is really {odds.quantile(level):.6g}"
            )


def _is_quantile(odds: Forecast, time: float, level: float, margin: float) -> bool:
    """The chance may jump past the level, so it is taken just before the time and just after."""
    before, after = (odds.chance(Fraction(time) * (1 + k * _ROUNDING)) for k in (-1, 1))
    return (not time or before <= level + margin) and level - margin <= after


def _check_alternatives(result: Result, found: Alternatives) -> None:
    ranks = [(other.objective, other.worst_case) for other in found]
    if not ranks or ranks != sorted(ranks):
        raise VerificationError("the alternatives are missing or out of order")
    if ranks[0][0] < result.lower_bound or ranks[-1][0] > result.objective:
        raise VerificationError(
            "an alternative is below the lower bound, or worse than the schedule"
        )
    listed = [*found, result.schedule] if found.complete else found.schedules
    if not len(distinct(found.schedules)) == len(distinct(listed)) == len(found):
        raise VerificationError(
            "an alternative is listed twice, or a complete list lacks the schedule"
        )
