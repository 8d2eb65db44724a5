"""The short way against exact rationals and balls, compiled and on numpy, and what it must leave alone."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.backends.kernel import is_compiled
from mpclassical.evaluate import single
from mpclassical.families.charts import Chart
from mpclassical.families.table import POLYNOMIALS
from mpclassical.selection import short_arrays
from mpclassical.selection.kernels import joined, signed_log
from mpclassical.selection.short import COMPLEX, Job, stages, with_slope
from tests.truth import EPS, error_in_eps, exact_polynomial, rational

needs_kernels = pytest.mark.skipif(not is_compiled(), reason="on numpy, one row is quicker with a plan")
OPTIONS = [(norm, order) for norm in ("standard", "orthonormal") for order in (0, 0, 1, 3)]
OPTIONS += [("weighted", 0), ("weighted", 1)]


def short(job, leading, *point):
    """The recurrence's kernels alone."""
    if job.has_slope:
        return with_slope(job, lambda term: short(term, leading, *point), leading, point)
    way = stages(job)
    ended = way.resume(*way.place(*way.row(*leading, 0.0)[:-1], *point), *way.start)
    return way.finish(*ended[: -len(way.start)])


def hard_parameter(generator, least):
    near = least + 2.0 ** -generator.uniform(1, 29)
    tiny, huge = 10 ** -generator.uniform(3, 100), 10 ** generator.uniform(1, 9)
    return generator.choice([near, tiny, -tiny, huge, 0.5, 1.0, generator.uniform(least, 6)])


def hard_point(generator, name, leading, inside):
    lower, upper = POLYNOMIALS[name].interval
    sign, step = generator.choice([-1, 1]), 10 ** -generator.uniform(0, 16)
    scale = (
        1
        if upper == 1
        else 4 * leading[0] + 2 * leading[1] + 4
        if lower == 0
        else (2 * leading[0] + 2) ** 0.5
    )
    points = [
        generator.uniform(-1, 1) * scale,
        sign * scale * (1 - step),
        sign * step,
        sign * 10 ** -generator.uniform(16, 150),
    ]
    x = generator.choice(
        points
        if inside
        else [*points, 0.0, sign * 1.0, sign * (1 + step), sign * 10 ** generator.uniform(0, 99)]
    )
    return abs(x) if inside and lower == 0 else x


def hard_cases(seed, count, degrees=(3, 30, 300)):
    generator = random.Random(seed)
    for _ in range(count):
        name = generator.choice([*POLYNOMIALS, "jacobi", "jacobi", "laguerre"])
        function, (norm, order) = POLYNOMIALS[name], generator.choice(OPTIONS)
        parameters = [hard_parameter(generator, float(function.least)) for _ in function.names[1:-1]]
        if generator.random() < 0.2:
            parameters = parameters[:1] * len(parameters)
        leading = generator.randint(0, generator.choice(degrees)), *parameters
        yield name, leading, hard_point(generator, name, leading, norm == "weighted"), norm, order


def error_of(name, leading, x, norm, order):
    options = {"norm": norm, "derivative": order}
    value, pair = (short(Job(name, norm, order, finish), leading, x) for finish in (joined, signed_log))
    errors = (
        error_in_eps(name, leading, x, value, **options),
        error_in_eps(name, leading, x, signed_log=pair, **options),
    )
    return max(errors)


@pytest.mark.parametrize("seed", range(6 if is_compiled() else 1))
def test_hard_cases_are_served_within_the_promise(seed):
    for case in hard_cases(seed, 100, (3, 30, 300) if is_compiled() else (3, 30)):
        assert error_of(*case) <= (4 if case[3:] == ("weighted", 1) else 1), case


@needs_kernels
@pytest.mark.parametrize(
    "leading",
    [
        (300, -1 + 2.0**-29, -1 + 2.0**-28),
        (10**5, -0.999, -0.9999),
        (10**5, 1e4, -1 + 2.0**-29),
        (10**5, 1e9, -0.9),
        (10**5, 0.3, 7.0),
    ],
)
def test_the_longest_runs_lose_nothing(leading):
    for x in (-1.0, -1 + EPS, -1 + 1e-10, 0.3, 1 - 1e-10, 1.0):
        assert error_of("jacobi", leading, x, "standard", 0) <= 1, x


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_values_are_correctly_rounded_but_for_a_hair_and_odd_ones_down_to_zero(name):
    parameters = [0.75] * (len(POLYNOMIALS[name].names) - 2)
    x = np.array([0.0, 5e-324, -3e-310, 1e-200, 1e-20, -0.25, 1.0, 2.0])
    for n in (0, 1, 2, 7, 21):
        polynomial = exact_polynomial(name, n, *parameters)
        for point, value in zip(x, short(Job(name, "standard", 0, joined), (n, *parameters), x)):
            true = polynomial(rational(point))
            assert abs(rational(value) - true) <= abs(true) * rational(0.51 * EPS) + rational(5e-324) * int(
                true != 0
            )


@pytest.mark.parametrize(
    "arguments",
    [
        *((n, 0.5, 1, 0.3) for n in (-1, 2.5, math.nan, math.inf, 1e18)),
        *((5, alpha, 1, 0.3) for alpha in (-1, -1 + EPS, -2.5, 1e9 + 1, math.nan, -math.inf)),
        (10**5, -1 + 2.0**-29, -1 + 2.0**-28, 1.0),
        *((n, 0.5, 1, x) for n in (0, 5) for x in (math.nan, math.inf, -1e300)),
    ],
)
def test_what_is_not_served_is_nan(arguments):
    for order in (0, 9) if arguments[0] == 5 else (0,):
        assert math.isnan(short(Job("jacobi", "standard", order, joined), arguments[:-1], arguments[-1]))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: mc.legendre(True, 0.3), TypeError, "^n "),
        (lambda: mc.legendre(3, np.array([True])), TypeError, "^x "),
        (lambda: mc.legendre(10**400, 0.3), ValueError, "^n "),
        (lambda: mc.legendre(3, 0.3, derivative=True), TypeError, "derivative"),
        (lambda: mc.legendre(3, 0.3, derivative=[1]), TypeError, "derivative"),
        (lambda: mc.legendre(3, 0.3, log=1), TypeError, "log"),
        (lambda: mc.legendre(3, 0.3, backend="double"), ValueError, "backend"),
        (lambda: mc.legendre(0, np.array([0, 1 + EPS]), norm="weighted"), ValueError, "real x in"),
        (lambda: mc.laguerre(3, 0, -5e-324, norm="weighted"), ValueError, "real x in"),
        (lambda: mc.gegenbauer(3, 0, 0.3, norm="orthonormal", derivative=5), ValueError, "other than 0"),
        (lambda: mc.laguerre(3, -1.5, 0.3, norm="orthonormal", derivative=1), ValueError, "does not exist"),
        (lambda: mc.laguerre(np.arange(2), 0, np.ones(3)), ValueError, "n has shape"),
    ],
)
def test_the_quick_door_lets_no_bad_call_in(call, error, message):
    mc.legendre(3, 0.3, derivative=1), mc.legendre(3, 0.3, log=True)  # these keywords equal some bad ones
    with pytest.raises(error, match=message):
        call()


@needs_kernels
@pytest.mark.parametrize(("norm", "order"), dict.fromkeys(OPTIONS))
@pytest.mark.parametrize("log", [False, True])
def test_small_work_has_no_plan_and_the_same_digits_in_every_type(norm, order, log, monkeypatch):
    monkeypatch.delattr(single, "Plan")

    def jacobi(*arguments):
        return mc.jacobi(*arguments, norm=norm, derivative=order, log=log)

    expected = jacobi(99, 2.0, 0.5, 0.25)
    assert {type(part) for part in (expected if log else [expected])} == {np.float64}
    for n, alpha, x in itertools.product(
        (99.0, np.uint8(99), "99", np.array([99, 99])),
        (2, np.float32(2), Fraction(2)),
        (np.float16(0.25), [0.25], np.array(0.25), np.full((300, 2), 0.25)),
    ):
        assert np.all(np.transpose(jacobi(n, alpha, 0.5, x)) == expected), (n, alpha, x)
    assert mc.explain("jacobi", 99, 2, 0.5, 0.25, norm=norm, derivative=order).terms == 99 - order


@pytest.mark.parametrize(("norm", "order"), [("standard", 2), ("weighted", 1)])
@pytest.mark.parametrize("width", [1, 4])
def test_a_table_that_shares_its_runs_has_the_digits_of_lone_runs(norm, order, width, monkeypatch):
    n = np.array([[17, 0, 3, 3, 1, 2, np.nan, 12, 9, 8, 7, 5, 15, 40, 11]])
    leading, x = (
        [n, np.array([0.5, 2.0, -3.0])[:, None, None], np.array(2.0)],
        np.array([[-0.7], [0.1], [np.inf]]),
    )
    job = Job("jacobi", norm, order, joined)
    monkeypatch.setattr(short_arrays, "_cheapest", lambda *_: (17, width))
    expected = short(job, [np.where(n <= 17, n, np.nan), *leading[1:]], x)
    assert np.isfinite(expected).sum() == 13 * 2 * 2
    np.testing.assert_array_equal(short_arrays.many_rows(job, leading, [x])[0], expected)


@pytest.mark.parametrize("size", [1, 10**5])
def test_the_slope_of_an_even_weight_keeps_its_digits_next_to_zero(size):
    values = mc.gegenbauer(0, 1.5, np.full(size, 1e-140), norm="weighted", derivative=1)
    np.testing.assert_allclose(values, -1e-140 * 0.75**0.5, rtol=4 * EPS)


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_the_logarithm_at_degree_zero_is_exactly_zero(name):
    parameters = [0.75] * (len(POLYNOMIALS[name].names) - 2)
    assert short(Job(name, "standard", 0, signed_log), (0, *parameters), 0.3) == (1, 0)


@pytest.mark.parametrize("name", ["jacobi", "laguerre", "gegenbauer"])
@pytest.mark.parametrize("norm", ["standard", "weighted"])
def test_a_table_broadcasts_over_every_axis(name, norm, monkeypatch):
    alpha, beta = np.array([0.5, 2.0, 3.0])[:, None, None], np.array([2.0, 0.25])[:, None]
    leading, x = (
        [np.arange(6.0)[:, None, None, None], alpha, beta][: 2 + (name == "jacobi")],
        np.array([0.1, 1, 0, 0.7]),
    )
    job = Job(name, norm, 0, signed_log)
    monkeypatch.setattr(short_arrays, "_cheapest", lambda *_: (5, 2))
    np.testing.assert_allclose(
        short_arrays.many_rows(job, leading, [x]), short(job, leading, x), rtol=0, atol=EPS
    )


def test_many_rows_are_taken_in_slabs(monkeypatch):
    leading, x = [np.arange(5.0)[:, None, None], np.arange(7.0)[:, None]], np.array([0.5, 3.0])
    monkeypatch.setattr(short_arrays, "_SLAB", 4)
    monkeypatch.setattr(short_arrays, "_cheapest", lambda *_: (4, 0))
    job = Job("laguerre", "standard", 0, joined)
    np.testing.assert_array_equal(short_arrays.many_rows(job, leading, [x])[0], short(job, leading, x))


def test_complex_points():
    for name, leading, x, norm, order in hard_cases(0, 150 if is_compiled() else 30, (3, 40)):
        if norm != "weighted":
            z = complex(x, (0.7 * x + 0.3) * 10.0 ** -(leading[0] % 20))
            value = complex(*short(Job(name, norm, order, joined, COMPLEX), leading, z.real, z.imag))
            assert error_in_eps(name, leading, z, value, norm=norm, derivative=order) <= 1, (name, leading, z)


def test_a_position_may_be_finer_than_any_double_x():
    theta, job = 2.0**-35, Job("jacobi", "weighted", 0, joined, chart=Chart.ANGLE)
    cosine = 1 - Fraction(theta) ** 2 / 2 + Fraction(theta) ** 4 / 24
    true = mc.jacobi(30, 3, 3, cosine, norm="weighted", dps=20)
    assert short(job, (30, 3, 3), theta) == pytest.approx(float(true), rel=EPS, abs=0)
