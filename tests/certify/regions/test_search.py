"""The branch and bound, on an error whose largest value is known."""

import math

import pytest
from flint import arb, fmpq

from mpclassical.certify.regions.search import Estimate, Method, Span, float_above, prove
from tests.certify.regions.cases import INF, box

REGION = box((3, INF), (0, 1))


def error(point):
    n, x = point
    return arb(x * (1 - x) / n)


class Intervals(Method):
    def __init__(self, factor=1):
        self.factor = factor

    def bound(self, box, lower):
        (n, _), (low, high) = box
        return Estimate(self.factor * float_above(arb(high * (1 - low) / n)), 5, "it is crude")

    def widths(self, box):
        (first, last), (low, high) = box
        return 1 - first / last, float(high - low)


def test_the_bounds_close_in_on_the_largest_error():
    seen = []
    bound = prove(Intervals(), REGION, error, progress=seen.append)
    assert bound.lower <= 1 / 12 <= bound.upper <= 1.2 * bound.lower and bound.stuck is None
    assert bound.worst[0] == 3 and error(bound.worst) >= bound.lower
    assert seen[-1] == bound == prove(Intervals(), REGION, error)
    assert all(
        b.upper <= a.upper and b.lower >= a.lower and b.steps > a.steps for a, b in zip(seen, seen[1:])
    )


def test_the_budget_ends_a_search_with_the_best_bound_so_far():
    bound = prove(Intervals(10), REGION, error, budget=300)
    assert 10 / 12 <= bound.upper < 10 / 3 and 300 <= bound.steps < 320
    assert bound.stuck.reason == "the budget of 300 steps is spent; it is crude"
    assert Intervals(10).bound(bound.stuck.box, 0).upper == bound.upper


@pytest.mark.parametrize("upper", [math.inf, math.nan])
def test_a_box_that_cannot_be_proven(upper):
    class Hopeless(Method):
        def bound(self, box, lower):
            return Estimate(upper, 1, "it is singular", True)

    bound = prove(Hopeless(), REGION, error)
    assert bound.upper == math.inf and bound.stuck == (REGION, "it is singular")


@pytest.mark.parametrize("tolerance", [fmpq(1, 2), fmpq(1, 10), fmpq(1, 12), fmpq(1, 20)])
def test_a_tolerance_ends_the_search_on_the_same_side(tolerance):
    full, short = (prove(Intervals(), REGION, error, tolerance=value) for value in (None, tolerance))
    assert (short.upper <= float(tolerance)) == (full.upper <= float(tolerance)) and short.steps <= full.steps


def test_an_exact_sum_ends_the_search():
    bound = prove(Intervals(), REGION, lambda point: arb(0))
    assert bound.lower == 0 and bound.steps < 3000 and "no point shows an error" in bound.stuck.reason


def test_a_single_point_takes_its_own_error():
    bound = prove(Intervals(10), box(3, "1/3"), error)
    assert fmpq(*bound.lower.as_integer_ratio()) < fmpq(2, 27) < fmpq(*bound.upper.as_integer_ratio())
    assert bound.upper / bound.lower < 1 + 1e-7


@pytest.mark.parametrize("low, high", [(0, 1), (0, INF), (5, 16), (5, 17), (7, 10**30)])
def test_halves_of_degrees_leave_none_out(low, high):
    first, second = Span(low, high).halves()
    assert low == first.low <= first.high == second.low - 1 and second.low <= second.high == high


def test_doubles_are_rounded_up():
    assert (
        float_above(arb(2) ** -2000) > 0
        and float_above(arb("nan")) == float_above(arb(2) ** 2000) == math.inf
    )
    assert float_above(arb(-1, 0.5)) >= 1.5 and float_above(1 + arb(2) ** -52 / 8) > 1
