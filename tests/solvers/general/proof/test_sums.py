from hypothesis import given

from fpmsp_core import lpt, verify
from fpmsp_core.checker.shop import shop_of
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.solve import with_bound
from tests import reference
from tests.support import shop_instances, small_instances


@given(shop_instances)
def test_the_first_bound_under_rules_is_true_and_certified(instance):
    result = with_bound(lpt(instance))
    assert verify(result).certified_bound == result.lower_bound <= reference.shop_optimum(instance)


@given(shop_instances | small_instances)
def test_the_solver_and_the_checker_reach_the_same_integers(instance):
    ours, (theirs, _) = View(reduce(instance)).shop, shop_of(instance)
    assert (ours.allowed, ours.sizes, ours.grains) == (theirs.allowed, theirs.sizes, theirs.grains)
    if any(ours.grains):
        assert (ours.starts, ours.rates) == (theirs.starts, theirs.rates)
