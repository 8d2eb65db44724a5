"""The steps between the routes and a public value, where precision can be lost unseen."""

from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, ctx, fmpq

import mpclassical as mc
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.certify.point.degenerate import deflate
from mpclassical.certify.point.reference import Reference
from mpclassical.families import Jacobi, Laguerre
from tests.truth import X, agree, exact_polynomial

X0 = fmpq(3, 10)


@pytest.mark.parametrize("digits", [8, 15, 25, 100, 3000])
def test_norms_with_a_parameter_just_above_its_least_value(digits):
    gap = fmpq(1, 10**digits)
    options = {"norm": "orthonormal", "dps": 30, "backend": "arb"}
    with ctx.workprec(300):
        small = arb(gap)
        beta_function = small.gamma() ** 2 / (2 * small).gamma()
        mass = 2 ** (2 * small - 1) * beta_function  # of (1 − x²)^(gap − 1); that of x² is mass/(1 + 2·gap)
        linear = X0 * ((1 + 2 * small) / mass).sqrt()
        assert agree(mc.laguerre(0, gap - 1, X0, **options), small.gamma().rsqrt(), 100)
        assert agree(mc.jacobi(0, gap - 1, gap - 1, X0, **options), mass.rsqrt(), 100)
        assert agree(mc.jacobi(1, gap - 1, gap - 1, X0, **options), linear, 100)
        assert agree(mc.gegenbauer(1, gap - fmpq(1, 2), X0, **options), -linear, 100)
        assert mc.jacobi(1, gap - 1, 2 * gap - 1, X0, **options).rel_accuracy_bits() >= 100


@pytest.mark.parametrize("scale", ["nan", "1 +/- 1e-9"])
def test_a_wide_norm_is_refused(scale, monkeypatch):
    monkeypatch.setattr(Reference, "scale", lambda *_: arb(scale))
    with pytest.raises(mc.AccuracyError, match="did not reach"):
        mc.legendre(3, X0, norm="orthonormal", dps=20)


@pytest.mark.parametrize("digits", [5, 25, 35, 200, 5000])
@pytest.mark.parametrize("n", [5, 20001])
def test_the_logarithm_of_a_value_near_1_keeps_its_digits(n, digits):
    gap = Fraction(1, 10**digits * n * n)
    with mpmath.workdps(40):
        angle = 2 * mpmath.asin(mpmath.sqrt(mpmath.mpf(1) / gap.denominator / 2))
        expected = mpmath.log1p(-2 * mpmath.sin(n * angle / 2) ** 2)
        sign, log = mc.chebyshev_t(n, gap - 1, dps=20, log=True)
        assert sign == -1 and abs(log / expected - 1) < 1e-20


def test_the_logarithm_at_the_best_fraction_for_an_extremum():
    with mpmath.workdps(1300):
        angle = Fraction(str(2 * mpmath.pi)).limit_denominator(10**300)
        expected = mpmath.log(mpmath.cos(mpmath.mpf(angle.numerator) / angle.denominator))
        assert abs(mc.legendre(1, angle, angle=True, dps=20, log=True).log / expected - 1) < 1e-20


@pytest.mark.parametrize("n", [100, 1000, 5000])
def test_the_logarithm_of_a_series_that_converges_to_size_1(n):
    """±P_n^(−n−1,1)(1 − 2t) is the geometric sum (1 − t^(n+1))/(1 − t), and here |1 − t| = 1."""
    with ctx.workprec(n + 200):
        expected = abs(1 - (acb(1, -3) / 5) ** (n + 1)).log()
        for backend in ("mpmath", "arb"):
            log = mc.jacobi(n, -n - 1, 1, "0.6+1.2j", dps=20, log=True, backend=backend).log
            assert abs(arb(log) / expected - 1) < 1e-20


@pytest.mark.parametrize(("n", "x"), [(6, "1/2"), (7, -1), (10**20, 1), (6 * 10**6, "1/2")])
def test_the_logarithm_of_1_is_0(n, x):
    assert mc.chebyshev_t(n, x, dps=20, log=True).log == 0


def test_a_complex_argument_on_an_axis_keeps_its_type_and_its_zeros():
    assert mc.chebyshev_u(3 * 10**5 + 2, mpmath.mpc(0.5), dps=20) == mpmath.mpc(0)
    value = mc.hermite(4, 3j, dps=20, backend="arb")
    assert isinstance(value, acb) and agree(value, acb(16 * 81 + 48 * 9 + 12), 66)
    assert Reference("hermite", 4, ()).rational(Gaussian(fmpq(0), fmpq(3))) == Gaussian(1740, 0)


def test_an_exact_value_too_long_to_write_is_not_attempted():
    assert Reference("laguerre", 10**4, (fmpq(-(10**4)),)).rational(fmpq(10**100000)) is None


def test_deflation_is_an_identity_and_leaves_nothing_degenerate():
    parameters = [fmpq(k, 2) for k in range(-18, 3)]
    families = [Laguerre(5, a) for a in parameters] + [
        Jacobi(5, a, b) for a in parameters for b in parameters
    ]
    for family in families:
        name = type(family).__name__.lower()
        factor, powers, rest = deflate(family)
        y, z = family.position(X)
        ends = y ** powers[0] * (z ** powers[1] if powers[1] else 1)
        lower = exact_polynomial(name, *rest)
        assert exact_polynomial(name, *family) == factor.rational() * ends * lower, family
        assert not factor.rational() or lower.degree() == rest.n and deflate(rest).family == rest, family
