"""Taylor models so short that what they cut off is the whole radius (docs/proofs/taylor-models.md)."""

import pytest
from flint import arb, arb_poly, fmpq

import mpclassical as mc
from mpclassical.backends.balls import precision
from mpclassical.certify.references import reference
from mpclassical.certify.regions.along_x import AlongX, Piece, least_envelope
from mpclassical.certify.regions.model_sums import ModelSums, _largest_bessel
from mpclassical.certify.regions.search import Span
from mpclassical.certify.sums.backends import set_up
from mpclassical.formulas.debye_matching import circular
from tests.truth import exact_polynomial

THIRD = fmpq(1, 3)
PLACES = [fmpq(k, 4) for k in range(-4, 5)]


@pytest.fixture(autouse=True)
def high_precision():
    with precision(256):
        yield


def entire(order):
    return lambda x: arb(-x / 4).hypgeom_0f1(order + 1, regularized=True)


def polynomial(*leading, derivative=False):
    exact = exact_polynomial(*leading)
    return exact.derivative() if derivative else exact


def inverse_of_circular(B, x):
    return B.root(circular, x, lambda E, x: x + 2)


FUNCTIONS = {  # the model, the function from flint or exactly, and a centre and a radius
    "product": (lambda B, x: x * x * x * x * x * x * x, lambda x: x**7, 1, 1),
    "reciprocal": (lambda B, x: 1 / x, lambda x: 1 / x, -2, 1.5),
    "sqrt": (ModelSums.sqrt, lambda x: arb(x).sqrt(), 1, 0.125),
    "cbrt": (ModelSums.cbrt, lambda x: arb(x).root(3), 1, 0.125),
    "exp": (ModelSums.exp, lambda x: arb(x).exp(), 1, 0.5),
    "log": (ModelSums.log, lambda x: arb(x).log(), 1, 0.125),
    "lgamma": (ModelSums.lgamma, lambda x: arb(x).lgamma(), 1, 0.125),
    "sin": (lambda B, x: B.sincos(x)[0], lambda x: arb(x).sin(), 0.75, 0.25),
    "cos": (lambda B, x: B.sincos(x)[1], lambda x: arb(x).cos(), 0.75, 0.25),
    "arctan": (lambda B, x: B.atan2(x, 1), lambda x: arb(x).atan(), 0, 0.25),
    "obtuse angle": (lambda B, x: B.atan2(1, x), lambda x: arb.atan2(arb(1), arb(x)), -1, 0.25),
    "abs": (lambda B, x: abs(x), abs, 0.25, 1),
    "maximum": (lambda B, x: B.maximum(x, 0), lambda x: max(x, 0), 0.25, 1),
    "Ai": (lambda B, x: B.airy_pair(x)[0], lambda x: arb(x).airy_ai(), -2.5, 0.125),
    "Ai′": (lambda B, x: B.airy_pair(x)[1], lambda x: arb(x).airy_ai(derivative=1), -2.5, 0.125),
    "I": (lambda B, x: B.bessel_pair(THIRD, x)[0], entire(THIRD), -10, 4),
    "J at 0": (lambda B, x: B.bessel_pair(THIRD, x)[1], entire(THIRD + 1), 0, 2),
    "J": (lambda B, x: B.bessel_pair(THIRD, x)[0], entire(THIRD), 36, 2),
    "J far out": (lambda B, x: B.bessel_pair(THIRD, x)[0], entire(THIRD), 100, 2),
    "Laguerre": (lambda B, x: B.laguerre_pair(9, THIRD, x)[1], polynomial("laguerre", 8, THIRD), 0, 0.125),
    "cubic": (lambda B, x: B.laguerre_pair(3, THIRD, x)[0], polynomial("laguerre", 3, THIRD), 0, 1),
    "Jacobi": (
        lambda B, x: B.classical("jacobi", (9, THIRD, fmpq(5)), x),
        polynomial("jacobi", 9, THIRD, 5),
        0.875,
        0.125,
    ),
    "Hermite's slope": (
        lambda B, x: B.classical("hermite", (9,), x, 1),
        polynomial("hermite", 9, derivative=True),
        3,
        0.125,
    ),
    "root": (lambda B, x: inverse_of_circular(B, circular(B, x)[0]), lambda x: x, 2, 0.125),
    "jump": (lambda B, x: B.either(x, lambda: (x,), lambda: (x + 1,))[0], lambda x: x + int(x >= 0), 0, 1),
    "jump at the end": (
        lambda B, x: B.either(x, lambda: (x,), lambda: (x + 1,))[0],
        lambda x: x + int(x >= 0),
        -1,
        1,
    ),
}


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_model_holds_its_function(name, order):
    modelled, function, *span = FUNCTIONS[name]
    B, (centre, radius) = ModelSums(order, 53, 256), (fmpq(*float(v).as_integer_ratio()) for v in span)
    model = modelled(B, B.model(centre, radius)).polynomial
    assert model.length() <= order
    for s in PLACES:
        assert model(arb(s)).is_finite() and model(arb(s)).overlaps(arb(function(centre + radius * s)))


@pytest.mark.parametrize(
    "name", [name for name in FUNCTIONS if name.split()[0] not in ("abs", "maximum", "jump")]
)
def test_a_long_model_is_tight(name):
    modelled, function, *span = FUNCTIONS[name]
    B, (centre, radius) = ModelSums(40, 53, 256), (fmpq(*float(v).as_integer_ratio()) for v in span)
    value = modelled(B, B.model(centre, radius / 4)).polynomial(arb(1))
    assert value.overlaps(arb(function(centre + radius / 4))) and value.rel_accuracy_bits() > 80


@pytest.mark.parametrize(("low", "high"), [(-50, -10), (-5, 10), (10, 200), (40, 60), (100, 900)])
def test_the_largest_bessel_function_on_a_span(low, high):
    mu = 4 + THIRD
    largest = _largest_bessel(mu, arb(low), arb(high))
    sizes = [abs(entire(mu)(low + fmpq(high - low, 20) * k)) for k in range(21)]
    assert not any(size > largest for size in sizes) and largest < 10 * max(sizes)


def test_a_root_is_widened_by_what_its_polynomial_misses():
    B = ModelSums(2, 53, 256)
    model = inverse_of_circular(B, B.model(1, fmpq(1, 4))).polynomial
    for s in PLACES:
        y = model(arb(s))
        assert y.lower() - y.lower().atan() < 1 + s / 4 < y.upper() - y.upper().atan()


@pytest.mark.parametrize(
    "modelled",
    [
        lambda B, x: 1 / x,
        lambda B, x: B.log(x * x - fmpq(1, 64)),
        lambda B, x: B.lgamma(x + fmpq(1, 4)),
        lambda B, x: B.atan2(x, -1),
        lambda B, x: B.atan2(fmpq(1, 16), x),
        lambda B, x: inverse_of_circular(B, x),
        lambda B, x: B.root(lambda E, y: (y, E.number(1)), x, lambda E, x: x),  # the root is not positive
    ],
)
def test_a_model_across_a_singularity_is_not_finite(modelled):
    B = ModelSums(4, 53, 256)
    assert not B.hull(modelled(B, B.model(fmpq(1, 2), 1))).is_finite()


@pytest.mark.parametrize(
    ("name", "leading", "centre"),
    [
        ("laguerre_airy", (20, THIRD), fmpq(248, 3)),  # the turning point
        ("laguerre_airy", (20, THIRD), 100),
        ("laguerre_simple_bessel", (20, THIRD), 0),
        ("laguerre_bessel", (20, THIRD), 0),
        ("laguerre_large_alpha", (62, fmpq(375, 2)), fmpq(125, 2)),
        ("laguerre_large_alpha", (62, fmpq(375, 2)), 0),
        ("laguerre_large_alpha", (62, fmpq(375, 2)), 200),
        ("jacobi_elementary", (20, THIRD, fmpq(2)), THIRD),
        ("jacobi_bessel", (20, THIRD, fmpq(2)), 1),
        ("jacobi_large_beta", (5, THIRD, fmpq(50)), 1),
        ("jacobi_large_parameters", (20, fmpq(30), fmpq(10)), 0),
    ],
)
def test_an_expansion_s_model_holds_its_sum(name, leading, centre):
    expansion, B, radius = getattr(mc.expansions, name), ModelSums(6, 20, 256), fmpq(1, 1024)
    mantissa, log = expansion.formula.sum(
        B, set_up(B.balls, expansion.formula, 3, leading), B.model(centre, radius)
    )
    model = (mantissa * B.exp(log)).polynomial
    for s in PLACES[::2]:
        total = expansion(*leading, centre + radius * s, terms=3, dps=40, backend="arb")
        assert model(arb(s)).contains(total) and model(arb(s)).rel_accuracy_bits() > 10


def test_a_model_on_part_of_its_span():
    square = arb_poly([2, 2]) ** 2  # x² on [0, 4]
    part = Piece(Span(fmpq(0), fmpq(4)), square, square, square).on(Span(fmpq(2), fmpq(3)))
    assert [part.error(arb(s)) for s in (-1, 0, 1)] == [4, 6.25, 9]


@pytest.mark.parametrize(
    ("name", "leading", "low", "high"),
    [
        ("laguerre", (9, THIRD), 0.001, 0.002),  # where 1/4d² is the larger
        ("laguerre", (9, THIRD), 0, 0.002),
        ("laguerre", (9, THIRD), 38, 38.5),  # where Q is 0, and its derivatives count
        ("laguerre", (9, THIRD), 5, 5.125),
        ("jacobi", (9, fmpq(1), fmpq(5)), 0.5, 0.51),
        ("jacobi", (0, fmpq(1), fmpq(1)), -0.999, -0.9989),
        ("hermite", (9,), 1, 1.02),
    ],
)
def test_the_least_envelope(name, leading, low, high):
    span = Span(*(fmpq(round(end * 10**6), 10**6) for end in (low, high)))
    p, x = exact_polynomial(name, *leading), arb_poly([sum(span) / 2, (span.high - span.low) / 2])
    least = least_envelope(name, leading, span, arb_poly(p)(x), arb_poly(p.derivative())(x))
    envelopes = [
        reference(name, leading).envelope(span.low + (span.high - span.low) * k / 8) for k in range(9)
    ]
    assert not any(least > envelope for envelope in envelopes) and least > min(envelopes) / 2
    if span.low != 0:  # at one point nothing is lost
        at = [arb_poly([f(span.low)]) for f in (p, p.derivative())]
        assert abs(least_envelope(name, leading, Span(span.low, span.low), *at) / envelopes[0] - 1) < 1e-5


def test_a_kept_model_serves_only_its_own_span_and_degree():
    expansion = mc.expansions.laguerre_simple_bessel
    method = AlongX(expansion.formula, 2)
    for n, low, high in [(20, 0, 2), (20, 1, 2), (20, 500, 501), (10, 1, 2), (20, 1, 3)]:
        span = Span(fmpq(low, 256), fmpq(high, 256))
        upper = method.bound((Span(n, n), Span(THIRD, THIRD), span), 1e-6).upper
        error = max(abs(float(e)) for e in expansion.truncation_error(n, THIRD, list(span), terms=2))
        assert error < upper < 4 * error
        kept = method._kept((n, THIRD), span).span
        assert kept.low <= span.low and span.high <= kept.high
    assert method._kept((10, THIRD), Span(fmpq(1, 256), fmpq(3, 256))) is None
