"""Doubles against balls: on both sides of every border between methods, at random points, and at extremes."""

import math

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.backends.scalar import SCALAR
from mpclassical.certify.references import reference
from mpclassical.evaluate.single import single
from mpclassical.families.charts import Chart
from tests import spot_checks, sweep
from tests.truth import EPS, error_in_eps

BACKENDS = ["float64", "jit"]

POLYNOMIALS = [
    ("jacobi", (32, 4.9, -0.99)),
    ("jacobi", (1000, 1 / 3, 1 / 4)),
    ("jacobi", (10**7, -0.5, 5.0)),
    ("jacobi", (32, 13.0, 13.1)),
    ("jacobi", (500, 13.1, 62.0)),
    ("jacobi", (33, 1e9, 0.0)),
    ("jacobi", (10**4, 3000.5, 700.25)),
    ("jacobi", (10**12, 1e9, 2e8)),
    ("jacobi", (200, -3.5, -20.25)),
    ("legendre", (65,)),
    ("chebyshev_t", (10**9 + 1,)),
    ("gegenbauer", (2000, 40.0)),
    ("laguerre", (32, -0.999)),
    ("laguerre", (40, 1e9)),
    ("laguerre", (10**5, 13.0)),
    ("laguerre", (10**5, 13.5)),
    ("laguerre", (10**12, 70.0)),
    ("hermite", (64,)),
    ("hermite_e", (10**9 + 1,)),
]


def borders(name, leading):
    """Pairs of neighbouring doubles at which the method changes."""
    ends, turning = reference(name, leading).landmarks()
    steps = (turning[1] - turning[0]) * np.logspace(-26, 0.5, 160)
    grid = np.unique(
        [anchor + sign * steps for anchor in (*ends, *turning, sum(turning) / 2) for sign in (-1, 1)]
    ).tolist()
    plan = single(name, "standard", 0, Chart.PLAIN, *leading)._plan

    def code(x):
        with SCALAR.scope():
            return plan._code(x)

    for left, right in zip(grid, grid[1:]):
        while code(left) != code(right):
            low, high = left, right
            while low < (middle := (low + high) / 2) < high:
                low, high = (middle, high) if code(middle) == code(left) else (low, middle)
            yield from (low, high)
            left = high


@pytest.mark.parametrize("name, leading", POLYNOMIALS, ids=str)
def test_both_sides_of_every_border(name, leading, planned):
    function, points = getattr(mc, name), list(borders(name, leading))
    assert len(points) >= 8
    repeated = np.repeat(points, 64)  # enough of each point for the array kernels
    logs = [
        zip(*(part[::64] for part in function(*leading, repeated, log=True, backend=b))) for b in BACKENDS
    ]
    logs.append(zip(*(part[0] for part in function([[leading[0]], [40]], *leading[1:], points, log=True))))
    for x, *pairs in zip(points, *logs):
        for pair in (*pairs, function(*leading, x, log=True)):
            assert error_in_eps(name, leading, x, signed_log=pair) <= 16, x
    lower, upper = mc.families.domain.interval(name)
    inside = [x for x in points if lower < x < upper] if min(leading) > -1 else []
    values = (
        [function(*leading, np.repeat(inside, 64), norm="weighted", backend=b)[::64] for b in BACKENDS]
        if inside
        else []
    )
    for x, *row in zip(inside, *values):  # these stay in range, so no ulp of a large logarithm hides an error
        for value in (*row, function(*leading, x, norm="weighted")):
            assert error_in_eps(name, leading, x, value, norm="weighted") <= 16, x


@pytest.mark.parametrize(
    "name, leading, low, high",
    [
        ("laguerre", (46, 4.033), 280, 330),
        ("laguerre", (32, 51.5), 250, 450),
        ("jacobi", (32, 3000, 51), -0.9, -0.7),
        ("hermite", (88,), 14, 20),
    ],
)
def test_the_airy_form_stays_within_its_table_at_the_lowest_degrees(name, leading, low, high):
    x = np.linspace(low, high, 12_000)
    values = getattr(mc, name)(*leading, x, norm="weighted")
    mc.testing.assert_accurate(values, name, *leading, x, norm="weighted")


@pytest.mark.parametrize("alpha", [17, 19.65, 22, 25])
def test_the_series_has_enough_terms_at_its_far_end(alpha):
    """There its sum is far below its first term. The tolerance is what the other methods reach."""
    x = np.linspace(30, 36, 6000) ** 2 / (4 * 10**5)
    mc.testing.assert_accurate(mc.laguerre(10**5, alpha, x), "laguerre", 10**5, alpha, x, tolerance=4)


@pytest.mark.parametrize("leading", [(34, -0.85, 8.7), (32, 0, 13), (32, 13, 13.5), (45, 1e4, 13)])
def test_the_exponential_form_meets_the_series_of_a_small_parameter(leading):
    """No Airy form may lie between them: its term count would never be found."""
    x = np.linspace(-2.5, -1, 12_000)
    mc.testing.assert_accurate(mc.jacobi(*leading, x), "jacobi", *leading, x, tolerance=6)


@pytest.mark.parametrize("index", range(12))
def test_a_set_of_the_large_sweep(index):
    counts, error, _ = sweep.examine(1, index, count=2000)
    assert error <= 16 and counts["doubles"] + counts["zeros and infinities"] > 2500
    assert not counts["FAILED against arb"] and not counts["FAILED against that"]


def test_the_large_sweep_sees_a_wrong_double(monkeypatch):
    right = sweep.Case.__call__

    def wrong(case, x, leading=None, **more):
        return right(case, x, leading, **more) if more else right(case, x, leading) * (1 + 20 * EPS)

    monkeypatch.setattr(sweep.Case, "__call__", wrong)
    assert 16 < sweep.examine(1, 1, count=2000).error < 26


@pytest.mark.parametrize("seed", range(4))
def test_a_small_sweep(seed):
    findings = [spot_checks.examine(*point) for point in spot_checks.points(40, seed)]
    assert [found for found in findings if found.error > 16 or not found.second_route_agrees] == []
    assert not any(found.method.startswith("proven") for found in findings)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    "name, parameters",
    [("jacobi", (0.25, 1.5)), ("legendre", ()), ("laguerre", (0.5,)), ("hermite", ())],
    ids=str,
)
@pytest.mark.parametrize("n", [1, 10, 31, 101])
def test_extreme_arguments(name, parameters, n, backend, either_way):
    sizes = [
        0.0,
        5e-324,
        1e-310,
        1e-200,
        1e-20,
        0.4,
        1 - EPS / 2,
        1.0,
        1 + EPS,
        1e7,
        1e15,
        1e70,
        1e160,
        1.7e308,
    ]
    points = [sign * size for size in sizes for sign in (1, -1)]
    function, leading = getattr(mc, name), (n, *parameters)
    values = function(*leading, np.repeat(points, 64), backend=backend)[::64]
    signs, logs = (
        part[::64] for part in function(*leading, np.repeat(points, 64), log=True, backend=backend)
    )
    for x, value, *pair in zip(points, values, signs, logs):
        assert max(error_in_eps(name, leading, x, v) for v in (value, function(*leading, x))) <= 16, x
        assert (
            max(error_in_eps(name, leading, x, signed_log=p) for p in (pair, function(*leading, x, log=True)))
            <= 16
        ), x


@pytest.mark.parametrize(
    "name, parameters",
    [
        ("legendre", ()),
        ("chebyshev_t", ()),
        ("jacobi", (70.5, 70.5)),
        ("gegenbauer", (-1.25,)),
        ("hermite", ()),
    ],
    ids=str,
)
@pytest.mark.parametrize("n", [3, 63, 101, 10**9 + 1])
def test_odd_polynomials_keep_relative_accuracy_near_zero(name, parameters, n, either_way):
    options = {"norm": "weighted"} if name == "hermite" else {}
    function, half_zero = (
        getattr(mc, name),
        1 / math.sqrt(n) if name == "hermite" else 1.5 / math.sqrt(n * (n + 143)),
    )
    for x in (0.0, 1e-290, -1e-30, half_zero / 1000, half_zero):
        true = function(n, *parameters, x, dps=20, **options)
        for arguments in ((n, *parameters, x), (n, *parameters, np.full(64, x)), ([n, 2], *parameters, x)):
            assert abs(np.ravel(function(*arguments, **options))[0] - true) <= 16 * EPS * abs(true) + 5e-324


@pytest.mark.parametrize("n", [2, 20, 300])
@pytest.mark.parametrize("alpha", [-1 + EPS / 2, -1 + 1e-9, 5e-324, -1 - EPS, -2 + 2 * EPS])
def test_parameters_next_to_the_degenerate_ones(n, alpha, either_way):
    for name, leading, x in [
        ("jacobi", (n, alpha, alpha), 1.0),
        ("jacobi", (n, alpha, 0.5), 1 - EPS),
        ("laguerre", (n, alpha), 1e-18),
        ("gegenbauer", (n, alpha), 0.3),
    ]:
        assert (
            spot_checks.double_error(name, leading, x) <= 16
            if alpha > -0.5
            else error_in_eps(name, leading, x, getattr(mc, name)(*leading, x)) <= 16
        )


def test_the_largest_degree():
    for name, leading, x in [
        ("jacobi", (10**15, 1 / 3, 7.5), 0.3),
        ("laguerre", (10**15, 2.0), 4e15),
        ("hermite", (10**15,), 1e7),
    ]:
        for value in (
            getattr(mc, name)(*leading, x, norm="weighted"),
            getattr(mc, name)(*leading, [x] * 64, norm="weighted")[0],
        ):
            assert error_in_eps(name, leading, x, value, norm="weighted") <= 16


def test_small_whole_values_are_exact():
    x = np.arange(-40.0, 40.0)
    for backend in BACKENDS:
        assert np.array_equal(mc.hermite(3, x, backend=backend), 8 * x**3 - 12 * x)
    assert [mc.legendre(n, 1.0) for n in (5, 44, 10**6)] == [1, 1, 1]
