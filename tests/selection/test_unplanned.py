"""The expansions with their set-up in the kernel, on both sides of each change in what they serve."""

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.backends.kernel import is_compiled
from mpclassical.certify.references import reference
from mpclassical.evaluate import single
from mpclassical.selection.kernels import joined
from mpclassical.selection.regions import TERMS, TRUNCATION_BITS
from mpclassical.selection.short import Job, stages
from mpclassical.series.term_sizes import least_phase
from tests.truth import error_in_eps

pytestmark = pytest.mark.skipif(not is_compiled(), reason="on numpy a plan is quicker")


def expanded(name, leading, x):
    way = stages(Job(name, "weighted", 0, joined).without_steps)
    return way.from_row(*way.row(*leading, 0.0)[:-1], x)


@pytest.mark.parametrize(
    "name, leading",
    [
        ("jacobi", (100, 5.0, -0.999)),
        ("jacobi", (10**9, 0.3, 4.0)),
        ("jacobi", (101, 5.5, -0.5)),
        ("jacobi", (10**6 + 1, 3000.5, 1e9)),
        ("legendre", (2**24 - 1,)),
        ("chebyshev_t", (10**9 - 1,)),
        ("laguerre", (101, -0.999)),
        ("laguerre", (10**9, 1e9)),
        ("hermite", (10**9 - 1,)),
    ],
    ids=str,
)
def test_towards_each_end_and_turning_point_as_far_as_they_serve(name, leading):
    ends, (lower, upper) = reference(name, leading).landmarks()
    steps = (upper - lower) * np.logspace(-24, -0.31, 3000)
    for anchor, side in [(lower, 1), (upper, -1), ((lower + upper) / 2, 1)]:
        x = anchor + side * steps
        x = x[~np.isin(x, ends)]
        values = expanded(name, leading, x)
        served = ~np.isnan(values)
        changes = np.flatnonzero(np.diff(served))
        assert served.any()
        for i in {*changes, *(changes + 1), *range(0, len(x), 250)}:
            assert not served[i] or error_in_eps(name, leading, x[i].item(), values[i], norm="weighted") <= 4


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("alpha", [-0.99, 0.0, 2.0, 5.0])
def test_each_count_of_terms_from_where_it_serves(terms, alpha):
    leading = 10**6, alpha, 5.0
    x = np.cos(least_phase(terms, TRUNCATION_BITS, 5.0) * np.array([0.999, 1.001, 1.02]) / leading[0])
    for point in (*x.tolist(), *(-x).tolist()):
        assert (
            error_in_eps("jacobi", leading, point, expanded("jacobi", leading, point), norm="weighted") <= 4
        )


def test_few_points_at_high_degrees_need_no_plan(monkeypatch):
    monkeypatch.delattr(single, "Plan")
    monkeypatch.delattr("mpclassical.selection.batch.Selector")
    x, degrees = np.linspace(-1, 1, 1001).reshape(7, -1).T, np.array([[3], [500], [10**6]])
    values, table = mc.jacobi(10**6, 0.5, 0.25, x), mc.jacobi(degrees, 0.5, 0.25, x[0])
    assert mc.jacobi(10**6, 0.5, 0.25, x[5, 5]) == values[5, 5] and np.array_equal(table[2], values[0])
    for n, row in zip(degrees.ravel().tolist(), table):
        assert all(error_in_eps("jacobi", (n, 0.5, 0.25), *pair) <= 4 for pair in zip(x[0].tolist(), row))
    x = np.linspace(-46, 46, 500)  # the recurrence takes the few points at the turning points
    values = mc.hermite(1001, x, norm="weighted")
    assert all(
        error_in_eps("hermite", (1001,), x[i].item(), values[i], norm="weighted") <= 4
        for i in range(0, 60, 6)
    )
