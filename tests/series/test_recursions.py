"""Each recursion against the equation that it solves, or against printed values."""

import math
from itertools import islice

import mpmath
import pytest
from flint import arb, fmpq, fmpq_poly

from mpclassical.backends.balls import Balls
from mpclassical.series.bessel import bessel_equation, debye_polynomials, hankel_coefficients
from mpclassical.series.liouville_green import Equation, Laurent, Sums, laurent_terms
from mpclassical.series.normalisation import shifted_gammas, stirling_ratios
from mpclassical.series.term_sizes import least_phase
from mpclassical.series.turning_point import airy_series, phase_series

E = Balls(300)
CUBIC = (fmpq_poly([1, 1]) * fmpq_poly([fmpq(1, 7), fmpq(1, 3), fmpq(1, 4)])).coeffs()  # t = i is singular
EQUATIONS = [
    Equation.with_turning_point(CUBIC),
    Equation(Laurent(0, [fmpq(1, 2)] * 2), Laurent(-2, [fmpq(-5, 72), fmpq(3, 8)])),
]


@pytest.fixture(autouse=True)
def high_precision():
    with E.scope():
        yield


def slope(f):
    return Laurent(f.low - 1, [p * c for p, c in zip(f.powers, f.coefficients)])


@pytest.mark.parametrize("equation", EQUATIONS)
def test_laurent_terms_solve_their_equation_with_wronskian_1(equation):
    """For u = e^(iη)·Σ (−i)^k F_k and its conjugate, order by order."""
    m, h, _ = equation
    terms, t = list(islice(laurent_terms(equation, fmpq(1)), 8)), fmpq(2, 3)
    F, first, second = (
        [f(t) for f in fs] for fs in (terms, map(slope, terms), map(slope, map(slope, terms)))
    )
    for k in range(1, 8):
        assert 2 * first[k] == h(t) * F[k - 1] - slope(m)(t) * first[k - 1] - m(t) * second[k - 1]
    for k in range(2, 8, 2):
        products = sum((-1) ** j * F[j] * F[k - j] for j in range(k + 1))
        assert products + m(t) * sum((-1) ** j * F[j] * first[k - 1 - j] for j in range(k)) == 0


def test_debye_polynomials():
    """DLMF 10.41.10, where p = −i/t: the signs become alike."""
    printed = [([1], 1), ([-5, -3], -24), ([385, 462, 81], 1152), ([425425, 765765, 369603, 30375], 414720)]
    for k, (found, (numerators, denominator)) in enumerate(zip(debye_polynomials(4), printed)):
        assert found.low == -3 * k
        assert fmpq_poly(list(found.coefficients)) == fmpq_poly(numerators) / denominator


def test_hankel_coefficients_end_at_a_half_integer_order():
    """They are those of the Bessel polynomial y_3 = 1 + 6x + 15x² + 15x³."""
    found = hankel_coefficients(E, arb(3.5), 6, 2)
    assert all(abs(a * 2**k - c) < 1e-80 for k, (a, c) in enumerate(zip(found, [1, 6, 15, 15, 0, 0])))


@pytest.mark.parametrize("balanced", [False, True])
def test_collapsed_sums(balanced):
    exact = list(islice(laurent_terms(EQUATIONS[0], fmpq(1)), 6))
    equation = Equation.with_turning_point([*map(arb, CUBIC)])
    equation = equation.balanced(E) if balanced else equation
    sums = Sums.of(E, islice(laurent_terms(equation, arb(1)), 6), equation.unit, arb(9))
    for sign, t in ((1, mpmath.mpf(0.75)), (-1, mpmath.mpc(0, 0.75))):
        terms = [
            (-1) ** ((k + 1) // 2) * Laurent(f.low, [*map(float, f.coefficients)])(t) / 9**k
            for k, f in enumerate(exact)
        ]
        even, odd = map(float, sums.at(E, arb(0.75), sign))
        assert even == pytest.approx(complex(sum(terms[::2])), rel=1e-13)
        assert odd == pytest.approx(complex(sum(terms[1::2]) * 0.75 / t), rel=1e-13)


def test_the_phase_of_bessel_s_equation():
    """t − arctan t."""
    assert phase_series(bessel_equation(fmpq(1)), 4) == [fmpq((-1) ** k, 2 * k + 3) for k in range(4)]


@pytest.mark.parametrize("x", [995, 1000, 1010])
def test_airy_series_give_a_bessel_function(x):
    """DLMF 10.20.4 at the order 1000, with three pairs of terms."""
    nu = 1000
    a, b = airy_series(E, Equation.with_turning_point([arb(1) / nu] * 2), 3, 12)
    w = arb(x * x - nu * nu) / nu**2
    stretch = (3 * nu * sum((-w) ** k / (2 * k + 3) for k in range(30)) / 2).root(3)
    T = -w * stretch * stretch
    ai, ai_prime, *_ = T.airy()
    total = ai * E.polyval(E.polynomial(a), T) + ai_prime * E.polyval(E.polynomial(b), T)
    with Balls(2000).scope():
        assert abs((2 * stretch / nu).sqrt() * total / arb(x).bessel_j(nu) - 1) < 1e-20


@pytest.mark.parametrize("pairs", [1, 3])
def test_the_last_airy_coefficient_is_as_good_as_the_first(pairs):
    equation = Equation.with_turning_point([*map(arb, CUBIC)])
    for short, long in zip(*(airy_series(E, equation, pairs, length) for length in (5, 20))):
        assert len(short) == 5 and all(abs(a - b) < 1e-60 for a, b in zip(short, long))


def test_normalising_series_against_gamma_functions():
    kappa, shift = arb(500), fmpq(2, 7)
    true = ((kappa + 1 - shift).gamma() / (kappa + shift).gamma()).sqrt() * kappa ** (shift - fmpq(1, 2))
    assert abs(sum(shifted_gammas(E, 8, kappa, [shift])) - true) < 1e-42

    def ratio(a):
        return (a + 0.5).gamma() / a**a * a.exp()

    true = (ratio(arb(500)) / ratio(arb(800))).sqrt()
    assert abs(sum(stirling_ratios(E, 16, [arb(500)], [arb(800)])) - true) < 1e-42


@pytest.mark.parametrize(("terms", "order"), [(5, 0), (20, 0), (4, 9)])
def test_least_phase_is_where_hankel_s_term_has_that_size(terms, order):
    x = least_phase(terms, 53, order)
    size = math.prod(abs(4 * order**2 - (2 * j - 1) ** 2) / (8 * j * x) for j in range(1, terms + 1))
    assert size * 2**53 == pytest.approx(1)
