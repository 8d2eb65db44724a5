"""The routes on balls of double-doubles, against exact rational arithmetic and against arb."""

import numpy as np
import pytest
from flint import arb, arb_poly, ctx, fmpq

from mpclassical.backends.ball_arrays import Ball, ball_arrays
from mpclassical.certify.arrays import enclose_many, many
from mpclassical.certify.arrays.pieces import Cell, Pieces, shortened
from mpclassical.certify.references import reference
from tests.truth import exact_polynomial, holds, rational

CASES = [
    ("jacobi", (0, 0.5, 2), -1.5, 1.5),
    ("jacobi", (11, "1/3", -0.75), -3, 3),
    ("jacobi", (301, "1/3", -0.75), -1.2, 1.2),
    ("jacobi", (120, 400.5, 90), -1.2, 1.2),
    ("jacobi", (6, 10**6, 2 * 10**6), 0.33, 0.34),
    ("laguerre", (301, "-2/3"), -300, 1800),
    ("laguerre", (150, 500.5), -100, 2000),
    ("hermite", (401,), -35, 35),
    ("hermite_e", (40,), -20, 20),
    ("gegenbauer", (201, -0.25), -1.1, 1.1),
    ("chebyshev_t", (150,), -1, 1),
]


def spread(low, high, count=3000):
    return np.random.default_rng(0).uniform(low, high, count)


def accuracy(value, envelope):
    return envelope.exponent - value.exponent - np.log2(value.radius)


def some(x, count=40):
    """Indices all over the range, with its two ends."""
    return np.argsort(x)[np.linspace(0, len(x) - 1, count).astype(int)]


@pytest.mark.parametrize("name, leading, low, high", CASES, ids=str)
def test_balls_hold_the_exact_values_and_are_narrow(name, leading, low, high):
    x, exact = spread(low, high), exact_polynomial(name, *leading)
    value, envelope = enclose_many(reference(name, leading), x, envelope=True)
    assert np.isfinite(value.radius).all() and np.isfinite(envelope.radius).mean() > 0.995
    assert np.quantile(accuracy(value, envelope)[np.isfinite(envelope.radius)], 0.01) > 68
    assert all(holds(value.ball(i), exact(rational(x[i]))) for i in some(x))


@pytest.mark.parametrize("name, leading, low, high", [CASES[2], CASES[3], CASES[5]], ids=str)
def test_with_few_bits_the_radius_is_all_truncation(name, leading, low, high):
    x, exact = spread(low, high), exact_polynomial(name, *leading)
    value, _ = enclose_many(reference(name, leading), x, bits=8)
    shares = []
    for i in some(x, 150):
        ball = value.ball(i)
        shares.append(float(abs(ball.mid().fmpq() - exact(rational(x[i]))) / ball.rad().fmpq()))
    assert 0.05 < max(shares) <= 1


@pytest.mark.parametrize(
    "name, leading, low, high, norm, derivative",
    [
        ("jacobi", (10**9, 0.25, 1.5), -1, 1, "standard", 0),
        ("jacobi", (10**6 + 1, 7.5, -0.999), 1 - 1e-8, 1 + 1e-8, "orthonormal", 2),
        ("jacobi", (10**4 + 1, 10**4, 3 * 10**4), -0.3, 0.99, "weighted", 0),
        ("laguerre", (10**6, 0.5), 3.995e6, 4.005e6, "weighted", 1),
        ("hermite", (10**5 + 1,), -500, 500, "weighted", 0),
        ("hermite", (0,), -5, 5, "weighted", 1),
        ("legendre", (3,), -1, 1, "orthonormal", 3),
        ("chebyshev_u", (999,), -1, 1, "weighted", 1),
        ("assoc_legendre", (300, -101), -1, 1, "standard", 0),
        ("sph_legendre", (10**8, 3), -1e-6, 1e-6, "standard", 0),
        ("wigner_d", (60.5, 7.5, -2.5), -7, 7, "standard", 0),
        ("wigner_d", (60.5, 2.5, 7.5), -7, 7, "standard", 0),
        ("wigner_d", (60, 2, 7), -7, 7, "standard", 0),
        ("zernike", (91, 5), -1, 1, "standard", 0),
    ],
    ids=str,
)
def test_norms_derivatives_and_envelopes_agree_with_arb(name, leading, low, high, norm, derivative):
    x, truth = spread(low, high), reference(name, leading, norm, derivative)
    value, envelope = enclose_many(truth, x, envelope=True)
    served = np.isfinite(value.radius + envelope.radius)
    assert served.mean() > 0.95 and np.median(accuracy(value, envelope)[served]) > 64
    assert (envelope.radius[served] < 2.0**-19).all()
    for i in np.flatnonzero(served)[some(x[served], 25)]:
        assert value.ball(i).contains(truth.enclose(rational(x[i]), 130))
        assert envelope.ball(i).overlaps(truth.envelope(rational(x[i]), 60))


def test_special_points_are_right_or_unknown():
    x = np.array([0, -0.0, 5e-324, 1e-200, 0.5, 1, -1, 1 + 2**-52, 1 - 2**-53, 2, 1e100, -1e308] * 20)
    for name, leading in (("legendre", (7,)), ("jacobi", (200, 0.5, 30)), ("laguerre", (200, 0))):
        value, _ = enclose_many(reference(name, leading), x, envelope=True)
        known, exact = np.flatnonzero(np.isfinite(value.radius[:12])), exact_polynomial(name, *leading)
        assert len(known) >= 9 and all(holds(value.ball(i), exact(rational(x[i]))) for i in known)


def test_extended_arguments_are_exact():
    x = np.linspace(0, 1, 50, dtype=np.longdouble)
    value, exact = enclose_many(reference("legendre", (9,)), x)[0], exact_polynomial("legendre", 9)
    assert all(holds(value.ball(i), exact(fmpq(*x[i].as_integer_ratio()))) for i in range(50))


@pytest.mark.parametrize(
    "truth, x",
    [
        (("legendre", (300,)), [np.nan, np.inf, -np.inf]),
        (("legendre", (300,), "weighted"), [-1.5, -1, 1, 1.5]),
        (("laguerre", (3, 0), "weighted"), [-1.0, 0]),
        (("jacobi", (300, -1.5, 0)), [0.5]),
        (("jacobi", (300, -2, 0)), [0.5]),
        (("legendre", (10**20,)), [0.5]),
        (("legendre", (3,), "standard", 4), [0.5]),
        (("besselj", (2,)), [0.5]),
        (("legendre", (2.5,)), [0.5]),
        (("assoc_legendre", (3, 2)), [-1.5, 1]),
        (("zernike", (4, 1)), [0.5]),
    ],
    ids=str,
)
def test_what_is_not_served_is_unknown(truth, x):
    for found in enclose_many(reference(*truth), np.repeat(x, 50), envelope=True):
        assert np.isinf(found.radius).all() and not found.hi.any()


def test_nothing_is_served_in_another_rounding_mode(monkeypatch):
    monkeypatch.setattr(many, "arithmetic_is_standard", lambda: False)
    assert np.isinf(enclose_many(reference("legendre", (3,)), spread(-1, 1))[0].radius).all()


def test_the_terms_that_a_piece_drops_are_in_its_radius():
    with ctx.workprec(200):
        kept = shortened(arb_poly([fmpq(1, 2**j) for j in range(100)]), 20)
        value = kept(arb(1))
    assert len(kept) < 23 and holds(value, 2 - fmpq(1, 2**99)) and value.rad() < 2.0**-17


def test_a_piece_serves_its_cell_alone():
    pieces = Pieces(lambda centre, step: [(arb(1), arb_poly([centre, step]))], 72)
    with ball_arrays().scope():
        ((_, found),) = pieces.enclose(Ball(np.array([0.9, 1, 3, 3.1])), np.arange(4), Cell(2.0, 1.0))
    assert np.isfinite(found.mantissa.radius).tolist() == [False, True, True, False]
