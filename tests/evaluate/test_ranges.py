"""Ranges on balls hold the values at their points, and are not much wider than those are spread."""

import itertools
import random

import pytest
from flint import acb, arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.certify.ranges import enclose_range
from mpclassical.certify.ranges.boxes import Box, hull
from mpclassical.certify.references import reference
from mpclassical.families.domain import interval

BITS = 170
THIRD, QUARTER = fmpq(1, 3), fmpq(1, 4)
JACOBI = (THIRD, QUARTER)


def around(centre, radius=0):
    with precision(200):
        return arb(arb(centre), radius)


def between(lower, upper):
    """A ball that passes these ends only by the rounding of its radius."""
    return around(fmpq(lower + upper, 2), (upper - lower) / 2)


def points_of(number, count):
    box = Box.of(number)
    rng = random.Random(0)
    shares = [-1, 1, *(fmpq(rng.randint(-(10**9), 10**9), 10**9 + 7) for _ in range(count))]
    across = [box.centre + share * box.half_width for share in shares]
    if not box.is_real:
        across = [x + Gaussian(fmpq(0), share * box.half_height) for x in across for share in shares[:3]]
    return list(dict.fromkeys(across))


def looseness(name, n, parameters, x, norm="standard", derivative=0, count=30):
    """Checks the enclosure, and returns its width over that of the sampled values."""
    result = enclose_range(name, n, parameters, x, norm, derivative, BITS)
    assert result.is_finite()
    assert isinstance(result, acb if isinstance(x, (acb, Gaussian)) else arb)
    points = points_of(x, count)
    if norm == "weighted":
        least, most = interval(name)
        points = [fmpq(most) if float(p) > most else fmpq(least) if float(p) < least else p for p in points]
    values = [
        reference(name, (n, *exact), norm, derivative).enclose(point, 2 * BITS)
        for exact in itertools.product(*(points_of(parameter, 1) for parameter in parameters))
        for point in points
    ]
    with precision(3 * BITS):
        assert all(result.overlaps(value) for value in values)
        seen = hull(values)
        spread = seen.real.rad() + seen.imag.rad() + abs(seen) * arb(2) ** -BITS
        return float((result.real.rad() + result.imag.rad()) / spread)


@pytest.mark.parametrize("radius", [1e-40, 1e-12, 1e-7, 1e-5, 0.1])
@pytest.mark.parametrize(("norm", "derivative"), [("standard", 0), ("orthonormal", 3), ("weighted", 1)])
def test_every_radius_at_high_degree(radius, norm, derivative):
    assert looseness("jacobi", 10**6, JACOBI, around("0.3", radius), norm, derivative) < 3.5


@pytest.mark.parametrize(
    ("name", "n", "parameters", "x", "norm", "derivative"),
    [
        ("legendre", 1000, (), between(-1, 1), "standard", 0),
        ("legendre", 1000, (), between(-1, 1), "weighted", 1),
        ("legendre", 10**9, (), around(1, 1e-30), "standard", 0),
        ("chebyshev_t", 10**12, (), between(-1, 1), "standard", 0),
        ("chebyshev_u", 7, (), around(0, 3), "orthonormal", 2),
        ("jacobi", 30, (fmpq(-9, 10), fmpq(-4, 5)), around(0, 0.9), "standard", 0),  # Sonin's function peaks
        ("jacobi", 12, (fmpq(-25, 2), fmpq(-7)), around(0.5, 2), "standard", 0),
        ("jacobi", 40, (fmpq(3000), QUARTER), around(0.2, 0.001), "standard", 0),
        ("jacobi", 20, (fmpq(2), fmpq(7, 2)), between(-1, 1), "weighted", 1),
        ("jacobi", 20, (THIRD, fmpq(0)), between(-1, 1), "weighted", 0),
        ("gegenbauer", 15, (fmpq(-7, 2),), around(0.3, 0.5), "standard", 0),
        ("gegenbauer", 15, (fmpq(-1, 4),), around(0.3, 0.01), "weighted", 0),
        ("laguerre", 50, (THIRD,), around(0, 2), "standard", 0),
        ("laguerre", 20, (fmpq(0),), between(0, 128), "weighted", 0),
        ("laguerre", 10**9, (THIRD,), around(4 * 10**9, 5000), "weighted", 0),  # a turning point
        ("hermite", 20, (), around(0, 8), "weighted", 0),
        ("hermite", 10**6, (), around(1414.2, 0.2), "weighted", 1),
        ("hermite_e", 101, (), around(30, 1), "standard", 1),
    ],
)
def test_wide_and_awkward_intervals(name, n, parameters, x, norm, derivative):
    assert looseness(name, n, parameters, x, norm, derivative, count=100) < 4


def test_at_an_extremum_the_radius_is_of_second_order():
    result = enclose_range("hermite", 4, (), around(0, 1e-20), "standard", 0, BITS)  # 12 - 48x² + 16x⁴
    with precision(300):
        assert result.contains(12)
        assert result.contains(12 - fmpq(48, 10**40))
    assert result.rad() < 1.01 * 96e-40


def test_constants_stay_narrow():
    x = around(0.5, 1)
    assert enclose_range("jacobi", 9, (fmpq(-5), fmpq(-5)), x, "standard", 1, BITS).is_zero()
    assert enclose_range("hermite", 3, (), x, "standard", 4, BITS).is_zero()
    result = enclose_range("hermite", 3, (), x, "standard", 3, BITS)
    assert result.contains(48)
    assert result.rel_accuracy_bits() >= BITS


def test_a_hermite_function_is_bounded_on_a_huge_ball():
    result = enclose_range("hermite", 1000, (), around(0, 1e20), "weighted", 0, BITS)
    assert result.contains(reference("hermite", (1000,), "weighted").enclose(fmpq(445, 10), 60))
    assert result.rad() < 2


@pytest.mark.parametrize(
    ("n", "x", "allowed"),
    [
        (10**6, acb(around("0.3", 1e-30), around("0.2", 1e-30)), 4),
        (300, acb(around("0.3", 0.1), around(0, 1e-9)), 4),
        (1000, acb(around(1, 1e-20), around(0, 1e-20)), 10),
        (30, acb(around(0.5, 0.2), around(0.5, 0.2)), 10),
        (30, acb(around(0.5, 0.2)), 4),
    ],
)
def test_complex_balls(n, x, allowed):
    assert looseness("jacobi", n, JACOBI, x, count=6) < allowed


@pytest.mark.parametrize(
    ("name", "n", "parameters", "x", "norm", "derivative"),
    [
        ("jacobi", 10, (around(THIRD, 1e-45), QUARTER), fmpq(3, 10), "standard", 0),
        ("jacobi", 10**6, (around(THIRD, 1e-45), around(QUARTER, 1e-40)), fmpq(3, 10), "weighted", 1),
        ("jacobi", 10**6, (around(THIRD, 1e-45), QUARTER), around("0.3", 1e-50), "orthonormal", 2),
        ("jacobi", 1000, (around(THIRD, 1e-45), QUARTER), around("0.3", 0.1), "standard", 0),
        ("jacobi", 50, (THIRD, around(-7, 1e-30)), fmpq(-1), "standard", 0),  # 0 at the centre
        ("jacobi", 50, (around(2, 1e-30), QUARTER), Gaussian(fmpq(9), THIRD), "standard", 0),
        ("jacobi", 5, (around(2, 0.5), around(-1, 0.5)), fmpq(-1, 2), "standard", 0),
        ("laguerre", 10**9, (around(THIRD, 1e-30),), fmpq(10**9), "orthonormal", 0),
        ("laguerre", 20, (around(-5, 0.01),), fmpq(1, 100), "standard", 1),
        ("gegenbauer", 11, (around(0, 1e-20),), fmpq(3, 10), "standard", 0),
        ("gegenbauer", 12, (around(fmpq(-3, 2), 1e-20),), fmpq(3, 10), "standard", 1),
        ("gegenbauer", 10**12, (around(2, 0.01),), fmpq(3, 10), "orthonormal", 1),
    ],
)
def test_parameter_balls_lose_at_most_three_digits(name, n, parameters, x, norm, derivative):
    assert looseness(name, n, parameters, x, norm, derivative, count=6) < 1000


@pytest.mark.parametrize(
    ("name", "n", "parameters", "x", "norm", "derivative"),
    [
        ("jacobi", 10**6, (around(THIRD, 1e-45), around(QUARTER, 1e-40)), fmpq(3, 10), "weighted", 1),
        ("jacobi", 10**6, (around(THIRD, 1e-15), QUARTER), around("0.3", 1e-50), "orthonormal", 2),
        ("jacobi", 58, (around(486, 1e-13), around(575, 1e-4)), fmpq(-1, 3), "weighted", 1),
        ("jacobi", 50, (around(2, 1e-30), QUARTER), Gaussian(fmpq(9), THIRD), "standard", 0),
        ("jacobi", 50, (around(2, 1e-30), around(2, 1e-300)), fmpq(1), "orthonormal", 0),
        ("laguerre", 10**9, (around(1, 1e-19),), fmpq(4 * 10**9), "weighted", 0),
        ("laguerre", 1000, (around(THIRD, 1e-3),), fmpq(1000), "weighted", 0),
        ("gegenbauer", 3, (around(600, 1e-10),), fmpq(1), "standard", 2),
        ("gegenbauer", 12, (around(fmpq(-3), 1e-20),), fmpq(3, 10), "standard", 1),
        ("gegenbauer", 10**6, (around(-QUARTER, 1e-20),), fmpq(3, 10), "orthonormal", 1),
    ],
)
def test_narrow_parameter_balls_lose_nothing(name, n, parameters, x, norm, derivative):
    assert looseness(name, n, parameters, x, norm, derivative, count=1) < 3


def test_a_norm_next_to_its_pole_keeps_its_digits():
    alpha = fmpq(1, 10**200) - 1
    assert looseness("laguerre", 0, (alpha,), around(1, 1e-60), "orthonormal") < 3
    assert looseness("jacobi", 5, (alpha, alpha), around(0.5, 1e-30), "weighted") < 3


def test_huge_parameter_balls_give_finite_enclosures():
    assert looseness("jacobi", 6, (around(0, 50), around(0, 50)), around(0, 2), count=3) < 1e12


@pytest.mark.parametrize(
    ("name", "parameters", "x", "norm", "derivative", "message"),
    [
        ("legendre", (), around(1, 1e-9), "weighted", 0, "real x in"),
        ("hermite", (), acb(around(1, 1e-9), 1), "weighted", 0, "real x in"),
        ("chebyshev_t", (), between(0, 1), "weighted", 0, "unbounded"),
        ("laguerre", (THIRD,), between(0, 1), "weighted", 1, "unbounded"),
        ("laguerre", (around(-1, 0.1),), THIRD, "orthonormal", 0, "alpha > -1"),
        ("gegenbauer", (around(0, 0.1),), THIRD, "orthonormal", 0, "alpha other than 0"),
    ],
)
def test_balls_on_which_the_function_is_not_defined(name, parameters, x, norm, derivative, message):
    with pytest.raises(ValueError, match=message):
        enclose_range(name, 5, parameters, x, norm, derivative, BITS)
