"""Properties that hold for any input: identities, agreement across precisions, and faithful reading.

conftest.py seeds every draw. The degrees reach far beyond exact arithmetic, so an identity's terms
often come from different routes.
"""

import io
import math
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import mpclassical as mc
from mpclassical.arguments.exact import read_number
from mpclassical.families.table import POLYNOMIALS
from mpclassical.oracle.numbers.cells import read_exact
from tests.truth import exact_polynomial, holds, rational

DPS = 30
few = settings(max_examples=30)

degrees = st.builds(lambda base, power: 2 + base * 10**power, st.integers(0, 99), st.integers(0, 12))
shares = st.integers(-(10**6), 10**6).map(lambda k: fmpq(k, 10**6 + 3))
near_one = st.builds(lambda share, power: 1 - share / 10**power, shares, st.integers(0, 24))
cosines = shares | near_one
above_minus_one = st.builds(
    lambda k, power: fmpq(k * 10**power, 7) - 1, st.integers(1, 50), st.integers(0, 3)
)
parameters = above_minus_one | st.integers(-60, 0).map(lambda k: fmpq(k, 3))


def ball(name, *arguments, dps=DPS, **options):
    return getattr(mc, name)(*arguments, dps=dps, backend="arb", **options)


def assert_cancel(*terms):
    """Each term is a coefficient and a ball. Their sum must hold 0, and be narrow beside them."""
    with ctx.workprec(400):
        products = [value * coefficient for coefficient, value in terms]
        total = sum(products)
        assert total.contains(0)
        assert total.rad() <= sum(product.abs_upper() for product in products) / 10 ** (DPS - 1)


@st.composite
def calls(draw, degrees=degrees):
    """A function, its arguments and its options, with x in the interval and on the scale of the zeros."""
    name = draw(st.sampled_from(sorted(POLYNOMIALS)))
    n, x = draw(degrees), draw(cosines.filter(lambda x: abs(x) < 1))
    values = [
        draw(above_minus_one) + (fmpq(1, 2) if name == "gegenbauer" else 0)
        for _ in POLYNOMIALS[name].names[1:-1]
    ]
    if name == "laguerre":
        x = (1 + x) * (2 * n + values[0] + 1)
    elif name.startswith("hermite"):
        x *= math.isqrt(4 * n)
    norm = draw(st.sampled_from(["standard", "orthonormal", "weighted"]))
    return name, (n, *values, x), {"norm": norm, "derivative": draw(st.integers(0, 1))}


@few
@given(degrees, parameters, parameters, cosines)
def test_jacobi_polynomials_with_neighbouring_parameters(n, a, b, x):
    """DLMF 18.9.3."""
    assert_cancel(
        (1, ball("jacobi", n, a, b - 1, x)),
        (-1, ball("jacobi", n, a - 1, b, x)),
        (-1, ball("jacobi", n - 1, a, b, x)),
    )


@few
@given(degrees, parameters, parameters, cosines)
def test_jacobis_differential_equation(n, a, b, x):
    coefficients = n * (n + a + b + 1), b - a - (a + b + 2) * x, 1 - x * x
    assert_cancel(*((c, ball("jacobi", n, a, b, x, derivative=k)) for k, c in enumerate(coefficients)))


@few
@given(degrees, parameters, cosines)
def test_laguerres_recurrence(n, a, share):
    x = (1 + share) * (2 * n + a + 1)
    coefficients = n + a, x - (2 * n + a + 1), n + 1
    assert_cancel(*((c, ball("laguerre", n - 1 + k, a, x)) for k, c in enumerate(coefficients)))


@few
@given(degrees, cosines)
def test_the_ladder_of_the_hermite_functions(n, share):
    """ψ′_n + x·ψ_n = √(2n)·ψ_(n−1), which ties the norm and the weight to the degree."""
    x = share * math.isqrt(2 * n + 1)
    with ctx.workprec(400):
        rung = -arb(2 * n).sqrt()
    assert_cancel(
        (1, ball("hermite", n, x, norm="weighted", derivative=1)),
        (x, ball("hermite", n, x, norm="weighted")),
        (rung, ball("hermite", n - 1, x, norm="weighted")),
    )


@few
@given(degrees, cosines.filter(bool))
def test_chebyshev_polynomials_are_cosines(n, x):
    with ctx.workprec(400):
        cosine = (n * acb(x).acos()).cos().real
    assert_cancel((1, ball("chebyshev_t", n, x)), (-1, cosine))


@few
@given(degrees, above_minus_one, cosines)
def test_gegenbauer_polynomials_with_neighbouring_parameters(n, order, x):
    """DLMF 18.9.7."""
    assert_cancel(
        (n + order, ball("gegenbauer", n, order, x)),
        (-order, ball("gegenbauer", n, order + 1, x)),
        (order, ball("gegenbauer", n - 2, order + 1, x)),
    )


@few
@given(st.integers(-3000, 3000), st.integers(1, 10**7))
def test_bessels_recurrence(sevenths, thousandths):
    nu, x = fmpq(sevenths, 7), fmpq(thousandths, 1000)
    assert_cancel(*((c, ball("besselj", nu + k, x)) for k, c in ((-1, 1), (0, -2 * nu / x), (1, 1))))


@given(calls(), st.integers(1, 60))
def test_enclosures_at_two_precisions_agree_and_are_as_narrow_as_promised(call, dps):
    name, arguments, options = call
    coarse, fine = (ball(name, *arguments, dps=digits, **options) for digits in (dps, dps + 70))
    with ctx.workprec(600):
        assert coarse.contains(fine) or coarse.is_exact() and fine.contains(coarse)
        assert coarse.rad() * 10**dps <= abs(fine) and fine.rad() * 10 ** (dps + 70) <= abs(fine)


@few
@given(calls(), st.integers(1, 60))
def test_an_mpf_and_its_logarithm_have_their_digits(call, dps):
    name, arguments, options = call
    true = ball(name, *arguments, dps=dps + 70, **options)
    value = getattr(mc, name)(*arguments, dps=dps, **options)
    sign, log = getattr(mc, name)(*arguments, dps=dps, log=True, **options)
    with ctx.workprec(600):
        assert abs(arb(value) - true) * 10**dps <= abs(true)
        assert arb(sign) == true.sgn()
        if not (true.is_zero() or abs(true).contains(1)):
            assert abs(arb(log) / abs(true).log() - 1) * 10**dps <= 1


@few
@given(calls(st.integers(0, 300)), st.integers(8, 120), shares)
def test_a_ball_of_x_holds_the_values_at_its_points(call, octaves, share):
    name, (*leading, x), options = call
    room = abs(x) if name in ("laguerre", "hermite", "hermite_e") else 1 - abs(x)
    with ctx.workprec(300):
        wide = arb(x) + arb(0, room / 2**octaves)
    inside = wide.mid().fmpq() + share * wide.rad().fmpq()
    assert ball(name, *leading, wide, **options).overlaps(ball(name, *leading, inside, dps=90, **options))


@few
@given(st.integers(0, 25), parameters, parameters, shares, st.integers(1, 80), shares, shares)
def test_balls_of_parameters_hold_the_exact_values(n, a, b, x, octaves, first, second):
    with ctx.workprec(300):
        balls = [arb(centre) + arb(0, 2.0**-octaves) for centre in (a, b)]
    inside = a + first / 2**octaves, b + second / 2**octaves
    assert holds(ball("jacobi", n, *balls, 2 * x), exact_polynomial("jacobi", n, *inside)(2 * x))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_type_that_holds_a_double_means_the_same_number(double):
    fraction = Fraction(double)
    with mpmath.workprec(53):
        spellings = [double, fraction, str(fraction), Decimal(double), str(Decimal(double))]
        spellings += [mpmath.mpf(double), gmpy2.mpfr(double, 53), gmpy2.mpq(fraction), arb(double)]
    for spelling in spellings:
        assert read_number(spelling, "x") == read_exact(spelling, "x") == rational(fraction)
    assert read_exact(double.hex(), "x") == rational(fraction)


@given(st.fractions(), st.fractions())
def test_complex_text_keeps_both_parts(real, imag):
    number = read_number(f"{real}{'-' if imag < 0 else '+'}{abs(imag)}j", "x")
    assert (number.real, number.imag) == (rational(real), rational(imag))


SPELLINGS = [repr, float.hex, "{:.16e}".format, lambda double: f"{double:.16E}".replace("E", "D")]


@pytest.mark.parametrize("spoilt", [False, True])
@few
@given(
    st.lists(st.tuples(st.integers(0, 30), st.floats(1.5, 3)), min_size=1, max_size=5),
    st.permutations(["n", "x", "value"]),
    st.sampled_from([",", ";", "\t", "  "]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(SPELLINGS),
)
def test_a_file_is_judged_alike_however_it_is_written(spoilt, points, names, gap, end, encoding, spell):
    rows = []
    for n, x in points:
        true = exact_polynomial("legendre", n)(rational(x))
        value = int(true.p) / int(true.q) * (1 + 1e-12 if spoilt and not rows else 1)
        rows.append({"n": str(n), "x": spell(x), "value": spell(value)})
    text = end.join([gap.join(names), *(gap.join(row[name] for name in names) for row in rows)])
    report = mc.oracle.check("legendre", io.BytesIO(text.encode(encoding)))
    assert (report.rows, report.failed) == (len(points), int(spoilt))
