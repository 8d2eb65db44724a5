"""The functions on the sphere and the disc, and angle=True, against explicit sums, identities and scipy."""

import math
import random
from fractions import Fraction
from math import factorial

import numpy as np
import pytest
import scipy.special
from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_poly

import mpclassical as mc
from mpclassical.certify.references import exact_reference, reference
from mpclassical.families.table import FUNCTIONS
from tests.truth import EPS, agree, exact_polynomial, rational

ANGLES = [0.0, 1e-200, 1e-9, 0.3, math.pi / 2, 2.5, math.pi, -0.7, 4.0, 7.5, 2 * math.pi, -1e6, 1e22]


@pytest.fixture(autouse=True)
def plenty_of_bits():
    with ctx.workprec(2500):
        yield


def ferrers(n, m, cos, sin):
    """From Rodrigues' formula (DLMF 14.7.10), for either sign of m."""
    if abs(m) > n:
        return arb(0)
    polynomial = fmpq_poly([-1, 0, 1]) ** n / (2**n * factorial(n))
    for _ in range(n + abs(m)):
        polynomial = polynomial.derivative()
    value = arb_poly(polynomial)(cos) * (abs(sin) ** abs(m) if m else 1)
    return (-1) ** m * value if m >= 0 else value * factorial(n + m) / factorial(n - m)


def true_assoc_legendre(n, m, x):
    return ferrers(n, m, arb(x), arb(1 - rational(x) ** 2).sqrt())


def true_sph_legendre(n, m, theta):
    sin, cos = arb(theta).sin_cos()
    share = fmpq((2 * n + 1) * factorial(abs(n - m)), 4 * factorial(abs(n + m)))
    return ferrers(n, m, cos, sin) * (share / arb.pi()).sqrt()


def true_wigner_d(j, m1, m2, beta):
    """Wigner's sum."""
    sin, cos = (arb(beta) / 2).sin_cos()
    p, q, r, s = (int(k) for k in (j + m1, j - m1, j + m2, j - m2))
    if min(p, q, r, s) < 0:
        return arb(0)
    total = arb(0)
    for k in range(max(0, r - p), min(r, q) + 1):
        powers = cos ** (r + q - 2 * k) * (sin ** (p - r + 2 * k) if p - r + 2 * k else 1)
        total += (-1) ** (p - r + k) * powers / math.prod(map(factorial, (r - k, k, p - r + k, q - k)))
    return total * arb(math.prod(map(factorial, (p, q, r, s)))).sqrt()


def zernike_polynomial(n, m):
    coefficients = [0] * (n + 1)
    for k in range((n - abs(m)) // 2 + 1 if (n - m) % 2 == 0 else 0):
        coefficients[n - 2 * k] = (-1) ** k * math.comb(n - k, k) * math.comb(n - 2 * k, (n - m) // 2 - k)
    return fmpq_poly(coefficients)


def true_zernike(n, m, r):
    return arb(zernike_polynomial(n, m)(rational(r)))


ORDERS = [
    (0, 0),
    (1, -1),
    (4, 0),
    (5, 2),
    (5, -3),
    (3, 4),
    (3, -5),
    (90, 1),
    (120, -41),
    (170, 170),
    (150, 14),
]
SPINS = [(0, 0, 0), (0.5, 0.5, -0.5), (2, -1, 2), (2, 3, 0), (3.5, -2.5, 0.5), (64, 3, -5), (80.5, 70.5, 1.5)]
SPINS += [(90, 0, 7), (90, 0, 0), (45, 20, 20)]
CASES = [
    *(("assoc_legendre", order, [-1.0, -0.999, -0.4, 0.0, 1e-300, 0.8, 1 - 2**-53, 1.0]) for order in ORDERS),
    *(("sph_legendre", order, ANGLES) for order in ORDERS),
    *(("wigner_d", spins, ANGLES) for spins in SPINS),
    *(("zernike", order, [0.0, 1e-170, 1e-3, 0.5, -0.9, 0.99999, 1.0, -1.5, 40.0]) for order in ORDERS),
]


def assert_doubles(function, truths, envelopes, points):
    """Alone, in short and long arrays, and as logarithms."""
    results = [[function(t) for t in points], function(points), function(np.tile(points, 600))]
    signs, logs = function(points, log=True)
    for index, (true, envelope) in enumerate(zip(truths, envelopes)):
        for value in (values[index] for values in results):
            if math.isinf(value):
                assert value == float(true)
            else:
                assert abs(value - true) <= 16 * EPS * envelope + 2.0**-1074, points[index]
        if signs[index] == 0:
            assert abs(true) <= 16 * EPS * envelope and logs[index] == -math.inf
        else:
            slack = abs(true) * math.ulp(logs[index]) + 16 * EPS * envelope
            assert abs(signs[index] * arb(logs[index]).exp() - true) <= slack, points[index]


@pytest.mark.parametrize(("name", "leading", "points"), CASES, ids=lambda value: str(value)[:16])
def test_against_explicit_sums(name, leading, points):
    function, truths = getattr(mc, name), [globals()[f"true_{name}"](*leading, t) for t in points]
    for t, true in zip(points, truths):
        assert agree(function(*leading, t, dps=50, backend="arb"), true, 166), t
    envelopes = [reference(name, leading).envelope(rational(t)) for t in points]
    assert all(envelope * 1.001 >= abs(true) for envelope, true in zip(envelopes, truths))
    assert_doubles(lambda t, **options: function(*leading, t, **options), truths, envelopes, points)


@pytest.mark.parametrize(
    ("name", "leading", "options"),
    [
        ("jacobi", (7, 0.5, -0.75), {}),
        ("jacobi", (130, 2.5, 30.0), {"derivative": 2}),
        ("jacobi", (90, 1.5, 1.5), {"norm": "orthonormal"}),
        ("jacobi", (40, -3.0, -1.5), {}),
        ("jacobi", (70, 2.0, 4.0), {"norm": "weighted"}),
        ("jacobi", (70, 2.0, 4.5), {"norm": "weighted", "derivative": 1}),
        ("legendre", (5,), {"norm": "weighted", "derivative": 1}),
        ("gegenbauer", (101, 2.25), {"derivative": 1}),
        ("legendre", (3,), {"derivative": 4}),
        ("legendre", (151,), {}),
        ("chebyshev_t", (4,), {}),
        ("chebyshev_u", (99,), {}),
    ],
    ids=str,
)
def test_an_angle_is_its_unrounded_cosine(name, leading, options):
    function, row = getattr(mc, name), FUNCTIONS[name].at_angle()
    near = [arb(theta).cos().mid().fmpq() for theta in ANGLES]  # to 2500 bits
    truths = [function(*leading, x, dps=70, backend="arb", **options) for x in near]
    if not options:
        polynomial = exact_polynomial(name, *leading)
        assert all(agree(true, arb(polynomial(x)), 200) for true, x in zip(truths, near))
    for theta, true in zip(ANGLES, truths):
        assert agree(function(*leading, theta, angle=True, dps=50, backend="arb", **options), true, 166)
    exact = [kind.exact(value) for kind, value in zip(row.arguments, leading)]
    angular = exact_reference(row, exact, options.get("norm", "standard"), options.get("derivative", 0))
    envelopes = [angular.envelope(rational(theta)) for theta in ANGLES]
    assert_doubles(
        lambda t, **more: function(*leading, t, angle=True, **options, **more), truths, envelopes, ANGLES
    )


@pytest.mark.parametrize("n", [10**6 + 1, 10**9, 10**12, 10**15])
def test_small_angles_at_a_huge_degree(n):
    angles = [1e-15, 1e-9, 3e-8, 1e-6, 1e-3, 1.0, math.pi / 2, math.pi - 1e-9, 100.0]
    truths = [(n * arb(theta)).cos() for theta in angles]
    assert all(
        agree(mc.chebyshev_t(n, t, angle=True, dps=50, backend="arb"), v, 166) for t, v in zip(angles, truths)
    )
    assert_doubles(lambda t, **options: mc.chebyshev_t(n, t, angle=True, **options), truths, [1] * 9, angles)


def test_an_odd_polynomial_keeps_its_digits_at_a_right_angle():
    for n in (1, 33, 1001):
        true = (n * arb(math.pi / 2)).cos()
        assert abs(mc.chebyshev_t(n, [math.pi / 2], angle=True)[0] / true - 1) < 16 * EPS


def test_the_addition_theorem_at_degree_2000():
    n, m, (theta, other, phi) = 2000, np.arange(-2000, 2001), (1.0, 2.25, 0.625)
    total = math.fsum((mc.sph_harm(n, m, theta, phi) * mc.sph_harm(n, m, other, 0.0).conj()).real)
    cosine = arb(theta).cos() * arb(other).cos() + arb(theta).sin() * arb(other).sin() * arb(phi).cos()
    assert abs(total - cosine.legendre_p(n) * (2 * n + 1) / (4 * arb.pi())) < 16 * EPS * n / 6
    assert math.fsum(mc.sph_legendre(n, m, 1e-2) ** 2) == pytest.approx(
        (2 * n + 1) / (4 * math.pi), rel=1e-14
    )


@pytest.mark.parametrize("j", [500, Fraction(999, 2)])
def test_the_d_matrix_is_orthogonal(j):
    m = np.arange(2 * j + 1, dtype=float) - float(j)
    d = mc.wigner_d(j, m[:, None], m, 1.1)
    assert abs(d @ d.T - np.eye(len(m))).max() < 32 * EPS
    assert d[600, 480] == pytest.approx(float(true_wigner_d(float(j), m[600], m[480], 1.1)), abs=4 * EPS)


def test_the_conventions_are_those_of_scipy():
    if not hasattr(scipy.special, "sph_harm_y"):
        pytest.skip("these functions came with scipy 1.15")
    n, m, theta = np.arange(7)[:, None, None], np.arange(-8, 9)[:, None], np.array([-2.0, 0, 0.7, 4, 8])
    near = {"rtol": 1e-13, "atol": 1e-14}
    expected = scipy.special.sph_legendre_p(n, m, theta)[0]
    np.testing.assert_allclose(mc.sph_legendre(n, m, theta), expected, **near)
    np.testing.assert_allclose(
        mc.sph_harm(n, m, theta, -theta), scipy.special.sph_harm_y(n, m, theta, -theta), **near
    )
    expected = scipy.special.assoc_legendre_p(n, m, np.cos(theta))[0]
    np.testing.assert_allclose(mc.assoc_legendre(n, m, np.cos(theta)), expected, **near)
    np.testing.assert_allclose(mc.assoc_legendre(n, m, theta, angle=True), expected, **near)


def test_the_azimuth_keeps_its_digits():
    n, m, phi = 10**9, 10**9 - 2, 12345.678
    polar = mc.sph_legendre(n, m, 1.5708, dps=60, backend="arb")
    true = polar * acb(0, m * arb(phi)).exp()
    assert agree(mc.sph_harm(n, m, 1.5708, phi, dps=50, backend="arb"), true, 166)
    assert abs(mc.sph_harm(n, m, 1.5708, [phi, 1e300])[0] - true) < 16 * EPS * abs(polar) * 3
    assert (
        abs(mc.sph_harm(3, -2, 1.0, 1e300) - true_sph_legendre(3, -2, 1.0) * acb(0, -2 * arb(1e300)).exp())
        < 4 * EPS
    )
    sign, log = mc.sph_harm(3, 1, 0.7, 0.5, log=True)
    assert sign * math.exp(log) == pytest.approx(complex(true_sph_legendre(3, 1, 0.7) * acb(0, 0.5).exp()))


@pytest.mark.parametrize("seed", range(24))
def test_a_ball_holds_every_value(seed):
    draw = random.Random(seed)
    name, leading, _ = draw.choice([case for case in CASES if case[1][0] < 70])
    radius = draw.choice([1e-40, 1e-3, 0.3])
    centre = draw.choice(
        [0, draw.uniform(-0.7, 0.7)] if name == "assoc_legendre" else [0, draw.uniform(-4, 4)]
    )
    value = getattr(mc, name)(*leading, arb(centre, radius), dps=30)
    offsets = [rational(radius) * fmpq(k, 8) for k in range(-8, 9)]
    truths = [globals()[f"true_{name}"](*leading, rational(centre) + offset) for offset in offsets]
    assert value.is_finite() and all(value.overlaps(true) for true in truths)
    if radius < 1e-30:
        assert value.rad() <= 1e-28 * (1 + abs(truths[0]))


def test_balls_in_other_places():
    theta, alpha = arb(1e-9, 1e-30), arb(0.5, 1e-20)
    value = mc.chebyshev_t(10**9, theta, angle=True, dps=30)
    assert (
        all(value.contains((10**9 * end).cos()) for end in (theta.lower(), theta.upper()))
        and value.rad() < 1e-20
    )
    assert agree(mc.gegenbauer(1, alpha, 1, angle=True, dps=30), 2 * alpha * arb(1).cos(), 55)
    harmonic = mc.sph_harm(3, 2, arb(1, 1e-20), arb(0.5, 1e-20), dps=30)
    assert agree(harmonic, true_sph_legendre(3, 2, 1) * acb(0, 1).exp(), 55)
    assert mc.sph_legendre(2000, 300, arb(1.5, 1.5)).rad() < 10


def test_a_complex_or_infinite_radius():
    assert mc.zernike(4, 2, [1 + 1j])[0] == pytest.approx(-16 - 6j)
    assert agree(mc.zernike(4, 2, acb(arb(1, 1e-20), 1), dps=30), acb(-16, -6), 55)
    assert mc.zernike([3, 3, 0, 3], [1, 1, 0, 2], [np.inf, -np.inf, np.inf, np.inf]).tolist() == [
        np.inf,
        -np.inf,
        1,
        0,
    ]


def test_rational_values_are_known_exactly():
    for n, m in ORDERS:
        assert reference("zernike", (n, m)).rational(fmpq(-2, 3)) == zernike_polynomial(n, m)(fmpq(-2, 3))
    assert reference("assoc_legendre", (2, 1)).rational(fmpq(3, 5)) == fmpq(-36, 25)
    assert reference("assoc_legendre", (2, 1)).rational(fmpq(1, 2)) is None
    assert reference("wigner_d", ("5/2", "1/2", "1/2")).rational(fmpq(0)) == 1
    assert mc.assoc_legendre(4, 2, 0, dps=20) == -7.5 and mc.assoc_legendre(10**9 + 1, 2, 0, dps=20) == 0


def test_nan_passes_through():
    assert np.isnan(
        mc.sph_legendre([np.nan, 2, 2, 2, 1], [1, np.nan, 1, 1, 2], [1, 1, np.nan, np.inf, np.nan])
    ).all()
    assert np.isnan(
        [mc.wigner_d(1, np.nan, 0, 1), mc.legendre(3, np.inf, angle=True), mc.zernike(2, 1, np.nan)]
    ).all()
    assert np.isnan(mc.sph_harm(2, 1, 1, [np.nan, np.inf])).all()
    assert mc.sph_harm([], 1, 1, 1).shape == (0,)


@pytest.mark.parametrize("options", [{}, {"dps": 20}])
@pytest.mark.parametrize(
    ("name", "arguments", "error", "message"),
    [
        ("sph_legendre", (-1, 0, 1), ValueError, "^n must be a whole number from 0"),
        ("sph_legendre", ([2.5], 0, 1), ValueError, "^n must be a whole number from 0.*2.5"),
        ("zernike", (2, "1.00000000000000000001", 1), ValueError, "^m must be a whole number within"),
        ("sph_harm", (2, [1, 2e9], 1, 1), ValueError, r"^m must be a whole number within ±10\^9"),
        ("sph_harm", (2, 1, 1j, 1), TypeError, "^theta must be real"),
        ("sph_harm", (2, 1, 1, [1j]), TypeError, "^phi must be real"),
        ("wigner_d", (1, 0.25, 0, 1), ValueError, "^m1 must be a whole number, or half of one"),
        ("wigner_d", (1, [0, 0.5], 0, 1), ValueError, "^j, m1 and m2 must be all whole"),
        ("assoc_legendre", (2, 1, [0, 1.5]), ValueError, r"^x must lie in \[-1, 1\]"),
        ("assoc_legendre", (1, 2, -2), ValueError, r"^x must lie in \[-1, 1\]"),
    ],
)
def test_bad_arguments(name, arguments, error, message, options):
    with pytest.raises(error, match=message):
        getattr(mc, name)(*arguments, **options)


def test_only_functions_on_the_segment_take_an_angle():
    with pytest.raises(ValueError, match="^angle=True needs"):
        mc.explain("laguerre", 2, 0, 1, angle=True)
    with pytest.raises(TypeError, match="^x must be real"):
        mc.legendre(2, 1j, angle=True)


def test_an_angle_at_a_degree_that_is_not_whole():
    angles = [0.0, 1e-9, 0.7, 3.1]
    truths = [(arb(2.2) * theta).cos() for theta in angles]
    assert agree(mc.chebyshev_t(2.2, 0.7, angle=True, dps=50, backend="arb"), truths[2], 166)
    assert_doubles(
        lambda t, **options: mc.chebyshev_t(2.2, t, angle=True, **options), truths, [1] * 4, angles
    )
    assert np.isnan(mc.chebyshev_t(2.2, np.inf, angle=True))
