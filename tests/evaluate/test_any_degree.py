"""Degrees that are negative or not whole, against mpmath, closed forms and identities."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx
from flint import fmpq as Q

import mpclassical as mc
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.certify.arrays import LEAST_POINTS
from mpclassical.certify.point import hypergeometric
from mpclassical.certify.references import reference
from mpclassical.families import Jacobi, Laguerre

MP = mpmath.MPContext()
MP.dps = 100
PEERS = {
    "jacobi": MP.jacobi,
    "laguerre": MP.laguerre,
    "gegenbauer": MP.gegenbauer,
    "hermite": MP.hermite,
    "hermite_e": lambda n, x: 2 ** (-n / 2) * MP.hermite(n, x / MP.sqrt(2)),
    "legendre": MP.legendre,
    "chebyshev_t": MP.chebyt,
    "chebyshev_u": MP.chebyu,
}
PARAMETERS = {"jacobi": 2, "laguerre": 1, "gegenbauer": 1}


def close(value, expected, digits):
    return abs(MP.convert(value) - expected) <= MP.mpf(10) ** -digits * abs(expected)


@pytest.mark.parametrize("name", PEERS)
def test_values_and_derivatives_agree_with_mpmath(name):
    rng = random.Random(name)
    for n in (0.3, -2.7, 41.25, -60.5 + 2**-30):
        leading = [n, *(rng.uniform(-3, 4) for _ in range(PARAMETERS.get(name, 0)))]
        for x in (rng.uniform(-1, 1), rng.uniform(1, 9), complex(rng.uniform(-3, 3), rng.uniform(-2, 2))):

            def peer(x, leading=leading):
                return PEERS[name](*map(MP.mpf, leading), x)

            function, expected = getattr(mc, name), peer(MP.convert(x))
            assert close(function(*leading, x, dps=50), expected, 50)
            assert close(function(*leading, x), expected, 15.6)
            sign, log = function(*leading, x, log=True, dps=30)
            assert close(MP.convert(sign) * MP.exp(log), expected, 26)
            step = MP.mpf(2) ** -80
            second = (peer(x + step) - 2 * expected + peer(x - step)) / step**2
            assert close(function(*leading, x, derivative=2, dps=30), second, 30)


@pytest.mark.parametrize("name", PEERS)
def test_whole_and_half_arguments_are_the_limit_in_the_degree(name):
    """That is where gamma functions have poles, and series end."""
    rng, nudge, seen = random.Random(name), MP.mpf(10) ** -35, 0
    for _ in range(60 if name in PARAMETERS else 12):
        n = rng.choice([-rng.randint(1, 9), rng.randint(-9, 9) + 0.5, -30])
        parameters = [rng.randint(-4, 8) / 2 for _ in range(PARAMETERS.get(name, 0))]
        x = rng.choice([0.375, -0.75, 2.5, 1 - 0.5j])
        expected = PEERS[name](n + nudge, *(p + nudge**2 for p in parameters), x)
        if abs(expected) > 1e30 and n != -30:
            with pytest.raises(ValueError, match="has a pole at the degree"):
                getattr(mc, name)(n, *parameters, x, dps=20)
            assert np.isnan(getattr(mc, name)(n, *parameters, x))
        elif value := getattr(mc, name)(n, *parameters, x, dps=20):
            seen += 1
            assert close(value, expected, 20)
        else:
            assert abs(expected) < 1e-10
    assert seen > 8


def test_negative_whole_degrees_reflect():
    x = np.array([-3, -1, 0, 0.3, 1, 7])
    assert np.allclose(mc.legendre(-4, x), (5 * x**3 - 3 * x) / 2, rtol=1e-15, atol=0)
    assert np.allclose(mc.chebyshev_t(-2, x), 2 * x * x - 1, rtol=1e-15, atol=0)
    assert np.array_equal(mc.chebyshev_u([[-1], [-3]], x), [0 * x, -2 * x])
    assert mc.legendre(-4, 0, dps=30) == 0 and mc.laguerre(-2, 0, -1, dps=30) == 0
    assert close(mc.laguerre(-9, 0, 2, dps=40), MP.exp(2) * MP.laguerre(8, 0, -2), 40)
    assert close(mc.hermite(-1, 2, dps=40), MP.sqrt(MP.pi) / 2 * MP.exp(4) * MP.erfc(2), 40)
    assert reference("legendre", [-4], derivative=1).rational(Q(1, 2)) == Q(3, 8)
    assert reference("laguerre", ["5/2", 2]).rational(Q(0)) == Q(63, 8)
    assert reference("legendre", ["5/2"]).rational(Q(1, 2)) is None


@pytest.mark.parametrize("x", ["0.3", "-0.999", "40", "0.01+1.7j"])
def test_the_highest_degree_agrees_with_the_cosine(x):
    n = MP.mpf("9999.3")
    expected = MP.cos(n * MP.acos(MP.mpmathify(x)))
    assert close(mc.chebyshev_t("-9999.3" if x == "40" else "9999.3", x, dps=30), expected, 30)


@pytest.mark.parametrize(
    "name, leading, x", [("laguerre", ["3000.3", "1/3"], "9000.1"), ("hermite", ["9998.3"], "-120.1")]
)
def test_high_confluent_degrees_keep_the_recurrence(name, leading, x):
    n, *parameters = map(Fraction, leading)
    below, at, above = (MP.convert(getattr(mc, name)(n + k, *parameters, x, dps=30)) for k in (-1, 0, 1))
    n, x = MP.mpf(leading[0]), MP.mpf(x)
    if name == "hermite":
        assert close(above, 2 * x * at - 2 * n * below, 25)
    else:
        alpha = MP.mpf(1) / 3
        assert close(above, ((2 * n + alpha + 1 - x) * at - (n + alpha) * below) / (n + 1), 25)


@pytest.mark.parametrize("family", [Laguerre(Q(-7, 3), Q(-5, 2)), Jacobi(Q(9, 2), Q(-7, 3), Q(4))], ids=str)
@pytest.mark.parametrize("y", [Q(3, 4), Gaussian(Q(-1, 2), Q(1))], ids=str)
def test_the_series_tail_bound_holds_where_it_is_all_of_the_radius(family, y, monkeypatch):
    z = acb(y.real, y.imag) if isinstance(y, Gaussian) else acb(y)
    with ctx.workprec(1500):
        a, b, c = -family.n, sum(family) + 1, family.alpha + 1
        true = (z / 2).hypgeom_2f1(a, b, c) if len(family) == 3 else z.hypgeom_1f1(a, c)
        true, shares = true * arb(c).rgamma(), []
        assert hypergeometric._summed(family, y).overlaps(true)
        assert hypergeometric._summed(family, y).rel_accuracy_bits() > 1400
        for count in (1, 2, 3, 5, 10, 30, 60):
            monkeypatch.setattr(hypergeometric, "_series_length", lambda *_, count=count: count)
            if (value := hypergeometric._summed(family, y)) is not None:
                assert count > 2 and value.contains(true)
                shares.append(abs(value.mid() - true) / value.real.rad())
        assert max(map(float, shares)) > 0.05


def test_large_parameters_far_from_the_interval():
    """The recurrence down from degree 0 would cancel there."""
    expected = MP.jacobi(MP.mpf("-700.3"), 100, 100, 10**30)
    assert close(mc.jacobi("-700.3", 100, 100, 10**30, dps=20), expected, 20)


def test_flint_gives_up_at_high_precision_and_does_not_integrate():
    with ctx.workprec(1100):
        value = hypergeometric._by_flint(Jacobi(Q(-13, 10), Q(1000), Q(1000)), Q(-1000))
    assert value.rel_accuracy_bits() < 0


def test_the_branch_cut_and_its_end():
    assert np.isnan(mc.legendre(2.5, -1.5)) and np.isnan(mc.legendre(2.5, -np.inf))
    with pytest.raises(ValueError, match=r"^x must not be real and below -1.*-1\.5|-3/2"):
        mc.legendre(2.5, -1.5, dps=20)
    assert close(mc.legendre(2.5, -1.5 + 0j), MP.legendre(2.5, MP.mpc(-1.5, 1e-40)), 15.6)
    assert [mc.legendre(n, -1) for n in (0.5, 1.5, -0.5)] == [-np.inf, np.inf, np.inf]
    with pytest.raises(ValueError, match="infinite at x = -1"):
        mc.legendre(0.5, -1, dps=20)
    assert close(mc.chebyshev_t(0.25, -1, dps=30), MP.sqrt(0.5), 30)
    assert reference("chebyshev_t", [0.25]).envelope(Q(-1)).overlaps(arb(0.5).sqrt())
    assert mc.chebyshev_t(0.5, -1, dps=30) == mc.chebyshev_t(0.75, -0.5, dps=30) == 0
    assert mc.chebyshev_u(0.5, -0.5, dps=30) == 0
    assert mc.jacobi(-3, 0, 3, -3.0) == pytest.approx(float(MP.hyp2f1(3, 1, 1, 2)))  # rational: no cut


def test_limits_at_infinity():
    inf = np.inf
    assert [mc.legendre(n, inf) for n in (1e-300, -0.5, -1.5, -1)] == [inf, 0, inf, 1]
    assert mc.legendre(-4, -inf) == mc.chebyshev_u(-22.75, inf, derivative=3) == -inf
    assert mc.laguerre([0.5, 1.5, -0.5], 0, inf).tolist() == [-inf, inf, inf]
    assert mc.laguerre([0.5, -0.5, -3], 0, -inf).tolist() == [inf, 0, 0]
    assert mc.hermite([[0.5], [-0.5]], [inf, -inf]).tolist() == [[inf, -inf], [0, inf]]
    assert mc.laguerre(0.5, 0, 1e300) == -inf and mc.laguerre(0.5, 0, 1e300, log=True) == (-1, 1e300)


@pytest.mark.parametrize("alpha", [-1.3, -1.3 + 2**-52])
def test_the_sign_at_infinity_where_two_powers_are_close(alpha):
    """x^0.29 has 10^16 times the coefficient of x^0.3, and is the larger up to x = 10^1600."""
    for beta in (-0.29, -0.31):
        far = MP.jacobi(0.3, alpha, beta, MP.mpf(10) ** 10000)
        assert mc.jacobi(0.3, alpha, beta, np.inf) == MP.sign(far) * np.inf


@pytest.mark.parametrize("x", [0, 0.5, -0.5])
def test_the_sine_of_no_frequency_has_no_zeros(x):
    half_angle = MP.acos(x) / 2
    expected = 2 / MP.pi * half_angle / MP.sin(half_angle)
    assert close(mc.jacobi(-0.5, 0.5, -0.5, x, dps=30), expected, 30)
    assert close(mc.jacobi(0.5, -0.5, -1.5, x, derivative=1, dps=30), -expected / 4, 30)


def test_arrays_mix_whole_and_other_degrees():
    n, x = np.array([[3], [2.5], [-4], [np.nan], [10**6]]), np.array([0.3, np.nan, -0.6])
    expected = np.array([[mc.legendre(k, point) for point in x] for k in n.ravel()])
    assert np.allclose(mc.legendre(n, x), expected, rtol=1e-14, equal_nan=True)
    sign, log = mc.legendre(n, x + 0j, log=True)
    assert np.allclose(sign * np.exp(log), expected, rtol=1e-13, equal_nan=True)
    assert np.isnan(mc.laguerre(2.5, np.nan, 1)) and mc.legendre([2.5], np.empty((0, 1))).shape == (0, 1)
    values = mc.legendre([0, 1, "5/2", 2, 3, -4], "0.3", dps=30)
    assert all(close(v, MP.legendre(k, MP.mpf("0.3")), 30) for v, k in zip(values, [0, 1, 2.5, 2, 3, -4]))


def test_balls_and_the_envelope():
    ball = mc.chebyshev_t(2.5, arb(0.25, 2.0**-20))
    assert ball.rad() < 4e-6
    assert all(ball.contains(math.cos(2.5 * math.acos(0.25 + side * 2.0**-20))) for side in (-1, 1))
    with pytest.raises(mc.AccuracyError, match="the cut"):
        mc.legendre(2.5, acb(-3, arb(0, 0.01)))
    assert abs(reference("chebyshev_t", [100.5]).envelope(Q(1, 3)) - 1) < 0.05
    assert "hypergeometric" in mc.explain("legendre", 2.5, 0.3).method
    assert "hypergeometric" in mc.explain("legendre", 2.5, 0.3, dps=20).method


@pytest.mark.parametrize("radius", [2.0**-70, 2.0**-7])
@pytest.mark.parametrize(
    "name, leading, centre",
    [
        ("legendre", [2.5], 1),
        ("legendre", [-4], 1),
        ("jacobi", [7.25, -0.5, 3], 1),
        ("laguerre", [2.5, 1], 0),
    ],
)
def test_a_ball_may_hold_the_end_point_where_the_function_is_regular(name, leading, centre, radius):
    for x, way in ((arb(centre, radius), 1), (acb(arb(centre, radius), arb(0, radius)), 1 + 1j)):
        ball = getattr(mc, name)(*leading, x, dps=30)
        assert type(ball) is type(x) and ball.rad() < 500 * radius
        for side in (-1, 0, 1):
            expected = MP.mpc(PEERS[name](*leading, centre + MP.convert(side * way * radius)))
            assert acb(ball).contains(acb(arb(expected.real), arb(expected.imag)))


def test_a_ball_of_angles_may_hold_0_but_not_pi():
    ball = mc.chebyshev_t(2.5, arb(0, 0.01), angle=True)
    assert ball.rad() < 1e-3 and ball.contains(1) and ball.contains(math.cos(0.025))
    with pytest.raises(mc.AccuracyError, match="must miss -1"):
        mc.chebyshev_t(2.5, arb(3.14, 0.01), angle=True)


def test_the_oracle_takes_them():
    x = np.linspace(-0.9, 1, LEAST_POINTS + 1)
    expected = [float(MP.cos(2.5 * MP.acos(point))) for point in x.tolist()]
    assert mc.oracle.rounded("chebyshev_t", 2.5, x).tolist() == expected
    with pytest.raises(AssertionError):
        mc.testing.assert_accurate(mc.chebyshev_t(2, x[:5]), "chebyshev_t", 2.5, x[:5])


@pytest.mark.parametrize("options", [{}, {"dps": 20}])
def test_refusals(options):
    for n in (10000.5, -10001, [1, 1e9 + 0.5], "100000.00000000000000000001"):
        with pytest.raises(ValueError, match=r"^n must be a whole number from 0 to .* within ±10\^4"):
            mc.legendre(n, 0.3, **options)
    with pytest.raises(ValueError, match="^norm='orthonormal' needs a whole degree"):
        mc.legendre([1, 2.5], 0.3, norm="orthonormal", **options)
    with pytest.raises(ValueError, match="^derivative must be at most"):
        mc.legendre(2.5, 0.3, derivative=10**6, **options)
    with pytest.raises(ValueError, match="needs exact parameters"):
        mc.laguerre(2.5, arb(1, 0.1), 0.3)
