"""The contour integral against exact rationals, and against identities where n is too large for those."""

import random

import pytest
from flint import acb, arb, arb_series, ctx, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point.contour import enclose_by_contour
from mpclassical.certify.point.contour.integrand import Factor, Integrand, integrand_of
from mpclassical.certify.point.contour.loop import principal_log
from mpclassical.certify.point.contour.quadrature import _first_piece, _integral_of_series, integrate
from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre

BITS = 100
THIRD, TINY = fmpq(1, 3), fmpq(1, 10**40)


def exact_value(family, x):
    """The finite series of DLMF 18.5.7 and 18.5.12, in rationals."""
    n, alpha = family.n, family.alpha
    jacobi = isinstance(family, Jacobi)
    lower = [fmpq(1)]
    for k in range(n):
        lower.append(lower[-1] * (n + alpha + family.beta + 1 + k if jacobi else -1) / (k + 1))
    y, total, upper = (x - 1) / 2 if jacobi else x, fmpq(0), fmpq(1)
    for k in range(n, -1, -1):
        total = y * total + lower[k] * upper
        upper *= (alpha + k) / (n - k + 1)
    return total


def assert_tight(family, x, bits=BITS, slack=8):
    value = enclose_by_contour(family, x, bits)
    assert isinstance(value, acb if isinstance(x, Gaussian) else arb)
    with precision(4 * bits + 1000):
        expected = ball(exact_value(family, x))
        assert value.is_finite()
        assert value.overlaps(expected), (family, x)
        assert abs(value - value.mid()).upper() <= abs(expected) * arb(2) ** (slack - bits), (family, x)


def random_case(rng, n):
    def parameter():
        scale = min(n, 10**8)
        return rng.choice(
            [
                fmpq(rng.randint(-9, 30), 10),
                fmpq(rng.randint(-21 * scale, 10 * scale), 7),
                fmpq(-rng.randint(0, 2 * scale)),
                -rng.randint(0, scale) + TINY,
                rng.choice([-1, 1]) * (10 ** rng.randint(1, 9) - THIRD),
            ]
        )

    def coordinate(scale):
        small = fmpq(rng.randint(-99, 99), 101 * 10 ** rng.randint(0, 40))
        return rng.choice(
            [scale * fmpq(rng.randint(-1500, 1500), 1009), small, 1 + small, 1 / (small or THIRD)]
        )

    family = rng.choice([Jacobi(n, parameter(), parameter()), Laguerre(n, parameter())])
    scale = 1 if isinstance(family, Jacobi) else 4 * n + abs(family.alpha)
    return family, rng.choice([coordinate(scale), Gaussian(coordinate(scale), coordinate(scale))])


@pytest.mark.parametrize("seed", range(4))
def test_random_cases_hold_the_exact_value(seed):
    rng = random.Random(seed)
    for _ in range(30):
        assert_tight(*random_case(rng, int(10 ** rng.uniform(0, 2.2))))


@pytest.mark.parametrize(
    ("family", "x"),
    [
        (Jacobi(2000, THIRD, fmpq(1, 4)), fmpq(3, 10)),
        (Jacobi(1000, fmpq(-1001, 2), fmpq(-2401, 3)), Gaussian(fmpq(2), THIRD)),  # three valleys
        (Jacobi(300, fmpq(-1001, 2), fmpq(-2401, 3)), fmpq(1, 7)),  # both branch points are peaks
        (Jacobi(100, -100 + THIRD, -100 - THIRD), fmpq(5)),  # 2n + α + β = 0
        (Jacobi(100, -60 - THIRD, -91 + THIRD), fmpq(5)),  # the degree drops
        (Jacobi(100, -60 - THIRD, -91 + THIRD + TINY), fmpq(10**6)),  # and nearly so
        (Jacobi(50, fmpq(-20), fmpq(-7)), Gaussian(THIRD, THIRD)),
        (Jacobi(50, fmpq(0), fmpq(0)), fmpq(1)),
        (Jacobi(50, -THIRD, THIRD), fmpq(-1)),
        (Jacobi(3, THIRD, THIRD), fmpq(10**100000)),
        (Jacobi(3, -2 - THIRD, THIRD), 1 + fmpq(1, 10**100000)),
        (Laguerre(400, fmpq(500)), fmpq(100)),  # the saddles coalesce exactly
        (Laguerre(400, fmpq(500)), fmpq(2500)),
        (Laguerre(400, fmpq(500)), Gaussian(fmpq(2500), TINY)),
        (Laguerre(400, -200 - THIRD), fmpq(-3)),
        (Laguerre(40, fmpq(-17)), fmpq(3)),
        (Laguerre(40, THIRD), fmpq(0)),
        (Laguerre(3, THIRD), fmpq(-(10**100000))),
    ],
)
def test_each_kind_of_landscape(family, x):
    assert_tight(family, x)


def test_high_precision():
    assert_tight(Jacobi(700, THIRD, fmpq(-50, 7)), Gaussian(THIRD, fmpq(1, 1000)), bits=2000)


@pytest.mark.parametrize(
    ("family", "x"), [(Jacobi(5, fmpq(-3), fmpq(-4)), THIRD), (Laguerre(10**20, fmpq(-3)), fmpq(0))]
)
def test_zeros_of_degenerate_families_are_exact(family, x):
    assert enclose_by_contour(family, x, BITS).is_zero()


@pytest.mark.parametrize("seed", range(2))
def test_contiguous_relations_at_huge_degree(seed):
    rng = random.Random(seed)
    for _ in range(20):
        family, x = random_case(rng, 10 ** rng.randint(4, 30) + 1)
        raised = family._replace(alpha=family.alpha + 1)
        if isinstance(family, Jacobi):  # DLMF 18.9.4
            terms = [((1 - x) / 2, raised), ((1 + x) / 2, family._replace(beta=family.beta + 1))]
        else:  # DLMF 18.9.13
            terms = [(1, raised), (-1, raised._replace(n=family.n - 1))]
        value = enclose_by_contour(family, x, BITS)
        with precision(4 * BITS):
            assert value.overlaps(sum(ball(c) * enclose_by_contour(other, x, BITS) for c, other in terms))
        assert value.rel_accuracy_bits() > BITS - 8


def test_legendre_at_huge_degree_agrees_with_flint():
    value = enclose_by_contour(Jacobi(10**15, fmpq(0), fmpq(0)), THIRD, BITS)
    with precision(4 * BITS):
        assert value.contains(arb(THIRD).legendre_p(10**15))
    assert value.rel_accuracy_bits() > BITS - 8


@pytest.mark.parametrize("log_tolerance", [-30, -8, -2, 3, 30])
def test_a_loose_tolerance_still_encloses(log_tolerance):
    """Here the bounds for tails and for skipped pieces are the whole radius."""
    family, x = Laguerre(7, fmpq(-7)), fmpq(1)  # f = exp(-z)/z^8 has no cut
    with precision(200):
        _, integrand = integrand_of(family, x)
        square = [acb(3, 3), acb(-3, 3), acb(-3, -3), acb(3, -3), acb(3, 3)]
        value = integrate(integrand, square, principal_log(integrand, square[0]), arb(log_tolerance))
        assert value.contains(acb(0, 2 * arb.pi()) * exact_value(family, x))
        assert value.rad() < 200 * arb(log_tolerance).exp()


def test_rise_bounds_the_integrand_on_a_segment():
    rng = random.Random(0)
    with precision(300):
        for _ in range(100):
            _, integrand = integrand_of(*random_case(rng, 30))
            start = acb(rng.uniform(-2, 2), rng.uniform(-2, 2))
            chord = acb(rng.uniform(-1, 1), rng.uniform(-1, 1))
            rise = integrand.rise(start, start + chord)
            assert not any(
                integrand.log_change(start, start + chord * k / 8).real > rise for k in range(1, 9)
            )


def test_rise_is_sharp_and_refuses_a_segment_past_a_singular_point():
    with precision(100):
        integrand = Integrand([Factor(acb(0), fmpq(0)), Factor(acb(-100), fmpq(0))], acb(-5))  # exp(5z)
        assert abs(integrand.rise(acb(1), acb(2)) - 5) < 1e-20
        integrand = Integrand([Factor(acb(0), fmpq(-3)), Factor(acb(-100), fmpq(0))], acb(0))  # 1/z³
        assert abs(integrand.rise(acb(2), acb(1)) - 3) < 1e-20  # the slope at the segment's end
        assert not integrand.rise(acb(-1, 0.01), acb(1, 0.01)).is_finite()


@pytest.mark.parametrize("turn", [acb(1), acb(0, 1)])
@pytest.mark.parametrize("rate", [0, 3])
def test_a_negligible_piece_is_bounded_by_its_largest_value(rate, turn):
    """f = exp(rate·s), on the piece z = turn·(100 + s) for s from 0 to 1."""
    with precision(100):
        integrand = Integrand([Factor(acb(0), fmpq(0)), Factor(acb(-1000), fmpq(0))], -rate / turn)
        share, value = _first_piece(integrand, 100 * turn, turn, fmpq(1), acb(0), arb(10))
        assert share == 1 and value.contains(turn * (arb(rate).expm1() / rate if rate else 1))


@pytest.mark.parametrize(("size_r", "size_q"), [(6, 0), (0.125, 0.75)])
@pytest.mark.parametrize("place", range(3))
def test_the_tail_of_a_pieces_series(place, size_r, size_q):
    """(1 + q·u^m)·g′ = r·u^(m−1)·g has a closed form, and g's series is cut off after eight terms."""
    m = place + 1
    with precision(100):
        r, q = ([acb(size if k == place else 0) for k in range(3)] for size in (size_r, -size_q))

        def g(u):
            return (u**m * size_r / m).exp() if not size_q else (1 - size_q * u**m) ** (-size_r / size_q / m)

        value = _integral_of_series(r, q, arb(10**9))
        assert value.contains(acb.integral(lambda u, analytic: g(u), -1, 1, abs_tol=1e-20, rel_tol=1e-20))
        largest = max(abs(c) for c in g(arb_series([0, 1], prec=9)).coeffs()[6:])
        theta = arb(size_r) / 9 + size_q
        for part in (value.real, value.imag):
            assert abs(part.rad() / (2 * 3 * largest * theta / (1 - theta) / 10) - 1) < 1e-6


def test_the_callers_precision_is_kept():
    before = ctx.prec
    enclose_by_contour(Laguerre(10, THIRD), THIRD, BITS)
    assert ctx.prec == before
