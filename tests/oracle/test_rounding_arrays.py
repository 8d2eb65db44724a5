"""Rounding in every direction and type, by balls of double-doubles and by arb, against its definition."""

import math

import numpy as np
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.backends.pair import two_sum
from mpclassical.certify.arrays import Enclosures
from mpclassical.oracle import rounding as module
from mpclassical.oracle.numbers.ball_rounding import round_balls
from tests.truth import exact_polynomial

TYPES = [np.float16, np.float32, np.float64, np.longdouble]
WAYS = ["nearest", "down", "up"]
TWO = fmpq(2)


def exact(number):
    """An infinity stands for the power of two that would follow the largest number."""
    if np.isinf(number):
        return int(np.sign(number)) * TWO ** np.finfo(number.dtype).maxexp
    return fmpq(*number.as_integer_ratio())


def is_rounded(result, true, way):
    with np.errstate(all="ignore"):
        below, above = (np.nextafter(result, result.dtype.type(end)) for end in (-np.inf, np.inf))
    if way == "nearest":
        least, most = ((exact(result) + exact(other)) / 2 for other in (below, above))
        holds = (result == -np.inf or least <= true) and (result == np.inf or true <= most)
    elif way == "down":
        holds = (result == -np.inf or exact(result) <= true) and (above == np.inf or true < exact(above))
        holds &= result < np.inf
    else:
        return is_rounded(-result, -true, "down")
    return holds and (true == 0 or np.signbit(result) == (true < 0))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dtype", TYPES)
def test_a_ball_is_decided_only_if_all_of_it_rounds_alike(dtype, way):
    """Balls next to numbers of the type, ties, powers of two, and the borders of its range."""
    rng, facts, count = np.random.default_rng(0), np.finfo(dtype), 700
    unit = 2.0 ** -(facts.nmant + 1)
    borders = [0, 0, facts.maxexp, facts.minexp, facts.minexp - facts.nmant, -20000, 20000]
    exponent = rng.choice(borders, count) + rng.integers(-2, 3, count)
    hi, lo = two_sum(rng.choice([0.5, 0.75, 1.0], count), rng.integers(-6, 7, count) * unit / 4)
    hi, lo = two_sum(hi, lo + rng.choice([-1, 0, 1], count) * unit * 2.0 ** -rng.integers(1, 40, count))
    sign, radius = rng.choice([-1, 1], count), unit * 2.0 ** -rng.integers(0, 45, count)
    results, decided = round_balls(Enclosures(hi * sign, lo * sign, radius, exponent), dtype, way)
    assert results.dtype == dtype and (decided.mean() > 0.5 or facts.nmant > 100)
    for i in np.flatnonzero(decided):
        middle = int(sign[i]) * (exact(hi[i]) + exact(lo[i]))
        for end in (middle - exact(radius[i]), middle + exact(radius[i])):
            assert is_rounded(results[i], end * TWO ** int(exponent[i]), way)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize(
    "name, leading, high",
    [("jacobi", (40, "1/3", 2), 1.1), ("hermite", (3,), 30), ("laguerre", (150, 0), 1e4)],
)
def test_arrays_and_lone_points_are_rounded_from_the_exact_value(name, leading, high, dtype, way):
    x = np.append(np.random.default_rng(0).uniform(-high, high, 100), [0, 1, 0.5, 5e-324, -1e-44, 1e300])
    polynomial, options = exact_polynomial(name, *leading), {"dtype": dtype, "rounding": way}
    results = mc.oracle.rounded(name, *leading, x, **options)
    assert results.dtype == dtype
    assert all(is_rounded(result, polynomial(exact(point)), way) for result, point in zip(results, x))
    assert (mc.oracle.rounded(name, *leading, x[-12:], **options) == results[-12:]).all()


@pytest.mark.parametrize("dtype", TYPES)
def test_underflow_keeps_its_sign_and_direction(dtype):
    least = np.finfo(dtype).smallest_subnormal
    for x in (np.array([-1000.0, 1000.0]), np.linspace(-2000, 2000, 20).repeat(20)[[*range(40), -1]]):
        nearest, down, up = (
            mc.oracle.rounded("hermite", 1, x, norm="weighted", dtype=dtype, rounding=way) for way in WAYS
        )
        assert not nearest.any() and (np.signbit(nearest) == (x < 0)).all()
        assert (down == -least * (x < 0)).all() and (up == least * (x > 0)).all()


@pytest.mark.parametrize(
    "name, leading, low, high",
    [
        ("jacobi", (10, 1 / 3, 0.25), -1, 1),
        ("jacobi", (100, 1 / 3, 0.25), -1, 1),
        ("jacobi", (10**6, 1 / 3, 0.25), -1, 1),
        ("laguerre", (1000, 0.5), 0, 4000),
    ],
)
def test_few_points_go_to_arb_and_it_agrees_on_the_others(name, leading, low, high, monkeypatch):
    x, asked, by_arb = np.random.default_rng(1).uniform(low, high, 20_000), [], module._rounded_point
    monkeypatch.setattr(module, "_rounded_point", lambda *given: asked.append(given) or by_arb(*given))
    results = mc.oracle.rounded(name, *leading, x, norm="weighted")
    assert len(asked) < len(x) / 1000
    assert all(mc.oracle.rounded(name, *leading, x[i], norm="weighted") == results[i] for i in range(40))


def test_arguments_of_any_kind_and_shape():
    degrees, third = np.array([[4], [30], [4]]), np.longdouble(1) / 3
    lists = [0, 1, 0.25, "0.1", 2**60 + 1] * 5
    for x in (np.linspace(0, third, 25), np.linspace(0, 1, 25, dtype=np.float32), np.arange(25), lists):
        expected = [[mc.oracle.rounded("laguerre", n, 2, point) for point in x] for n in degrees.flat]
        assert mc.oracle.rounded("laguerre", degrees, 2, x).tolist() == expected
        assert (
            mc.oracle.rounded("laguerre", degrees.T, 2, np.array(x, object)[:, None]).T.tolist() == expected
        )


@pytest.mark.parametrize(
    "bad, options, message",
    [
        (math.nan, {}, "x must be finite"),
        (1j, {}, "x must be real"),
        (1.5, {"norm": "weighted"}, "needs a real x in"),
        (0.5, {"rounding": "zero"}, "rounding must be"),
        (0.5, {"dtype": None}, "dtype must be"),
        (0.5, {"dtype": complex}, "dtype must be"),
    ],
)
def test_a_bad_point_among_many_is_named(bad, options, message):
    with pytest.raises(ValueError, match=message):
        mc.oracle.rounded("legendre", 5, [0.25] * 50 + [bad], **options)


@pytest.mark.parametrize("degree", [{}, [[1, 2], [3]], [1, True]])
def test_a_bad_degree_is_named(degree):
    with pytest.raises(TypeError, match="n must be a number"):
        mc.oracle.rounded("legendre", degree, 0.5)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("dtype", [np.float32, np.longdouble])
def test_each_part_of_a_spherical_harmonic_is_rounded(dtype, way):
    phi = np.linspace(0, 3, 17)
    results = mc.oracle.rounded("sph_harm", 1, 1, 0.5, phi, dtype=dtype, rounding=way)
    assert results.real.dtype == dtype
    with ctx.workprec(200):
        size = -(3 / (8 * arb.pi())).sqrt() * arb(0.5).sin()  # DLMF 14.30.1
        for result, (sin, cos) in zip(results, (arb(angle).sin_cos() for angle in phi)):
            assert is_rounded(result.real, (size * cos).mid().fmpq(), way)
            assert is_rounded(result.imag, (size * sin).mid().fmpq(), way)
