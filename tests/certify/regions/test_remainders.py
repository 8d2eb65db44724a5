"""Each remainder holds the true one, and is at least what its proof asks, here by sampling the integrals."""

import operator

import numpy as np
import pytest
from flint import arb, fmpq, fmpq_poly

from mpclassical.certify.regions import connection
from mpclassical.certify.regions.connection import _stirling_rest, mismatch
from mpclassical.certify.regions.forms import Form, R, W
from mpclassical.certify.regions.frames import Frame
from mpclassical.certify.regions.remainders import Remainders
from mpclassical.certify.regions.store import Obstacle
from mpclassical.certify.regions.tensors import Extent
from tests.certify.regions.cases import AIRY, BESSEL, ELEMENTARY, INF, JACOBI, At, box, points, site

pytestmark = pytest.mark.usefixtures("wide")
ORDER = 2
OSCILLATING = [
    (JACOBI, 6, "-0.9", 2, "0.995"),
    (JACOBI, 3, "1/3", 3, "0.2"),
    (BESSEL, 9, "5/2", "0.01"),
    (BESSEL, 9, "5/2", "0.4"),
]
BEYOND = [(JACOBI, 6, "-0.9", 2, "1.1"), (BESSEL, 5, 2, "-0.8")]
AIRY_POINTS = [(AIRY, 5, "5/2", x) for x in (9, "1.3", "0.99", "0.8", "0.4")]
ELEMENTARY_POINTS = [(ELEMENTARY, 9, "5/2", "-0.7", x) for x in ("0.6", "-0.8")]


def remainder(*point):
    return Remainders.of(site(*point)).after(ORDER)


def variations(at, start, end, count=16):
    """Of A_M and of B₀, on a grid."""
    path = [start + (end - start) * fmpq(k, count) or fmpq(1, 2**50) for k in range(count + 1)]
    values = [(at.term(ORDER, w)[0], at.term(0, w)[1] * arb(abs(w)).sqrt()) for w in path]
    return [sum(abs(b - a) for a, b in zip(series, series[1:])) for series in zip(*values)]


@pytest.mark.parametrize("point", OSCILLATING + BEYOND + AIRY_POINTS + ELEMENTARY_POINTS)
@pytest.mark.parametrize("order", [1, 3])
def test_the_frame_holds_the_true_solution(point, order):
    at, here = At(*point), site(*point)
    frame, (v, c) = Frame.of(here, order, Remainders.of(here).after(order)), at.pair()
    value, slope = (at.constant(order) * part for part in at.solution())
    assert (frame.a * v + frame.b * c).contains(value) and (frame.x * v + frame.y * c).contains(slope)
    assert frame.a.rad() < (0.5 if order > 1 else 2)


@pytest.mark.parametrize("point", ELEMENTARY_POINTS)
def test_along_the_ray(point):
    at, remainders = At(*point), Remainders.of(site(*point))

    def variation(form, shift):
        powers = [(2 * (int(i) - form.pole) + shift, abs(c)) for (i, *_), c in form.polynomial.terms()]
        return sum(c * remainders._power(j) for j, c in powers if j)

    first = variation(at.forms.pair(0)[1], 1) * at.h
    delta = variation(at.forms.pair(ORDER)[0], 0) * at.h ** (2 * ORDER) * first.exp()
    for found, factor in zip(remainder(*point), (1, 1 / at.t, 2 * at.t, 2)):
        assert 1 - 1e-9 < found / (factor * delta) < 1.001


@pytest.mark.parametrize("x", [-0.999, -0.6, 0.0, 0.1, 0.6, 0.999])
@pytest.mark.parametrize("j", [-12, -1, 1, 5])
def test_the_variation_of_a_power_along_the_ray(x, j):
    t = np.tan((np.arccos(x) + 1j * np.geomspace(1e-5, 30, 2000)) / 2)
    true = np.abs(np.diff(t**j)).sum()
    bound = Remainders.of(site(ELEMENTARY, 9, 1, 2, x))._power(j)
    assert true < bound and (j * x >= 0 or bound < 2 * true)


def test_the_variation_of_a_power_on_a_site():
    """|t|^−j alone varies by t^−j − 1, and the argument adds the rest."""
    powers = Remainders.of(site(ELEMENTARY, 9, 1, 2, (0, "0.6")))
    assert powers._power(-2) > 3.999 * (1 + arb.pi()) and powers._power(2) > 0.999 * (1 + arb.pi())


def check_legs(at, remainders, legs, growth, start):
    """The legs' growths, and δ from them. `growth` takes the phase, and `start` is what comes before."""
    total = start
    for piece, bound, _ in legs:
        assert bound > 0.99999 * growth(at.phase(max(piece.span.low, 0)))
        total += bound * variations(at, *piece.span, count=3)[0]
    assert total < remainders.after(ORDER).direct / remainders.factor * 1.00001 < 20 * total


def check_scale(found, scale):
    assert found.over * scale > 0.99999 * found.direct and found.under > 0.99999 * found.direct * scale
    assert not found.companion < found.direct


@pytest.mark.parametrize("point", OSCILLATING)
def test_from_the_end_point(point):
    at, remainders = At(*point), Remainders.of(site(*point))
    ell, reach = at.alpha + fmpq(1, 2), 1 + max(at.alpha, 0)
    late, early = abs(ell * (ell - 1)) + 2 * abs(ell), arb(ell).exp() if at.alpha >= 0 else 2
    assert remainders.factor > variations(at, fmpq(0), at.w)[1].exp()
    legs = [leg._replace(growth=2 * leg.growth) for leg in remainders.legs]  # the 2 of the defect
    check_legs(
        at, remainders, legs, lambda eta: 2 * (late / eta.max(reach)).exp() * (early if eta < reach else 1), 0
    )
    check_scale(remainders.after(ORDER), at.t)


def test_before_the_reach_the_slope_is_its_running_maximum(monkeypatch):
    remainders, slopes = Remainders.of(site(JACOBI, 1, "-0.9", 2, "0.9")), iter([5, 1, 1, 1, 1, 1])
    monkeypatch.setattr(remainders, "_slope", lambda order, piece: Extent(arb(next(slopes)), arb(0)))
    total = sum(10 * growth * piece.length for piece, growth, _ in remainders.legs)
    assert len(remainders.legs) > 2 and remainders.after(ORDER).direct > 0.99999 * total * remainders.factor


@pytest.mark.parametrize("point", BEYOND)
def test_beyond_the_end_point(point):
    at, remainders = At(*point), Remainders.of(site(*point))
    for w in (at.w / 99, at.w / 2, at.w):
        step = variations(at, w, w * fmpq(999, 1000), count=1)[1]
        assert remainders._psi > 2 * step / (at.phase(w) - at.phase(w * fmpq(999, 1000)))
    rise, move = variations(at, fmpq(0), at.w)
    stretch = (at.ratio(at.w) / at.ratio(0)) ** ((2 * at.alpha + 2) * remainders._psi)
    variation = remainders._variation(remainders.legs)
    assert variation > move and remainders.factor > 0.99999 * stretch * (2 * variation).exp()
    assert remainders.after(ORDER).direct > 4 * rise * remainders.factor


def test_no_bound_beyond_the_end_point_where_the_perturbation_is_large():
    assert not remainder(JACOBI, 1, 3, 6, "1.1").direct.is_finite()


@pytest.mark.parametrize("point", AIRY_POINTS)
def test_from_infinity(point):
    at, remainders = At(*point), Remainders.of(site(*point))
    pairs = remainders.site.store.pair
    rise = remainders._from_infinity(pairs(ORDER)[0], 0) * at.h ** (2 * ORDER)
    move = remainders._from_infinity(pairs(0)[1], 1) * at.h
    assert all(map(operator.gt, (rise, move), variations(at, fmpq(-1), remainders.start)))
    outer = [leg for leg in remainders.legs if leg.piece.span.low < 0]
    move = 2 * move + remainders._variation(outer) + remainders._variation(remainders.legs)
    assert remainders.factor > 1.99999 * move.exp()

    def growth(eta):
        return (fmpq(17, 36) / eta.max(fmpq(2, 3)) + (0.5 if 3 * eta < 2 else 0)).exp() if at.w > 0 else 1

    check_legs(at, remainders, remainders.legs, growth, rise * growth(arb(0)))
    if at.w > 0:
        check_scale(remainders.after(ORDER), at.t.max(1 / (3 * at.kappa * at.ratio(at.w) / 2).root(3)))


@pytest.mark.parametrize("numerator", [W**0, (1 + W) * R])
def test_the_variation_of_a_monomial_from_infinity(numerator):
    at, remainders = At(*AIRY_POINTS[0]), Remainders.of(site(*AIRY_POINTS[0]))
    form = Form(numerator, 3)
    true = abs(at.form(form, remainders.start) - at.form(form, fmpq(-1)))
    assert true < remainders._from_infinity(form, 0) < 1.00001 * true


def test_the_far_site_starts_past_the_first_oscillation():
    with pytest.raises(Obstacle):
        site(AIRY, (1, INF), "-0.9", "2.1", scaled=False)
    far = site(AIRY, (2, INF), "-0.9", "4.1", scaled=False)
    assert far.far == 1 and far.phase(far.far) * far.kappa.low > fmpq(2, 3)


def test_past_the_far_site():
    """Its remainder is that of the point W, with the variation beyond it and the larger h."""
    far = site(AIRY, (30, INF), "5/2", (1, 2), scaled=False)
    near, (last, _), (_, first) = (
        site(AIRY, 30, "5/2", fmpq(2, 127)),
        far.store.pair(ORDER),
        far.store.pair(0),
    )
    plain, remainders = Remainders.of(near), Remainders.of(far)
    assert remainders.factor > plain.factor * (far.further(first, 1, fmpq(1, 2)) * far.most_h).exp()
    beyond = far.further(last, 0, fmpq(ORDER)) * plain.growth
    total = plain.after(ORDER).direct / plain.factor / near.most_h ** (2 * ORDER) + beyond
    assert remainders.after(ORDER).direct > 0.999 * total * remainders.factor * far.most_h ** (2 * ORDER)


@pytest.mark.parametrize(
    "point", [(JACOBI, 20, "-0.9", 2, "0.99999"), (BESSEL, 30, 3, "0.0007"), (BESSEL, 9, "1/3", "-0.001")]
)
def test_at_a_small_phase(point):
    at, remainders = At(*point), Remainders.of(site(*point))
    true = abs(at.constant(ORDER) * at.solution()[0] - at.sum(ORDER)) / at.pair()[0]
    assert true < remainders.at_small_phase(ORDER) < (1.5 + 3 * at.phase(at.w)) * true
    square, slope = at.phase(at.w) ** 2, abs((at.term(ORDER)[0] - at.term(ORDER, fmpq(0))[0]) / at.w)
    k = 1 / (2 * at.alpha + 2 - square / (at.alpha + 2))
    source = 4 * k * at.h**2 * slope * remainders.site.shape.end.m(max(at.w, 0)) / at.ratio(max(at.w, 0))
    remainders._psi = 1 / square  # so large that it shows
    room = 8 * (at.alpha + 2 - k * square) - remainders._psi * square
    assert remainders.at_small_phase(ORDER) > 0.9999 * source * square**2 / room


@pytest.mark.parametrize(
    "point", [(JACOBI, 20, "-0.9", 2, "0.999"), (BESSEL, 30, 3, "0.0015"), (BESSEL, 30, 3, "0.01")]
)
def test_no_bound_past_a_small_phase(point):
    assert not Remainders.of(site(*point)).at_small_phase(ORDER).is_finite()


@pytest.mark.parametrize(
    "region",
    [
        (ELEMENTARY, (9, 30), ("-0.7", 2), (1, 2), ("-0.5", "0.2")),
        (JACOBI, (9, INF), ("-0.7", 1), 1, ("0.6", 1)),
        (JACOBI, (9, 12), (1, 2), 1, ("0.9999", 1)),
        (BESSEL, (9, 12), (1, 2), ("-0.5", "-0.1")),
        (AIRY, (9, INF), (0, 2), ("0.8", 1)),
    ],
)
def test_a_site_has_the_remainders_of_its_points(region):
    name, *spans = region
    whole = Remainders.of(site(*region))
    for point in points(box(*spans), 2):
        part = Remainders.of(site(name, *point))
        assert not any(a < 0.999 * b for a, b in zip(whole.after(ORDER), part.after(ORDER))), point
        assert not whole.at_small_phase(ORDER) < 0.999 * part.at_small_phase(ORDER)
        assert not mismatch(whole.site, ORDER) < 0.999 * mismatch(part.site, ORDER)


@pytest.mark.parametrize(
    "point", [(ELEMENTARY, "5/2", "-0.7"), (BESSEL, "7/3"), (AIRY, "7/3"), (AIRY, "-0.9")]
)
@pytest.mark.parametrize("n, order, slack", [(2, 1, 40), (30, 2, 40), (10**4, 2, 1.2)])
def test_the_constant(point, n, order, slack):
    point = (point[0], n, *point[1:], "1/2")
    true = abs(At(*point).constant(order) - 1)
    assert true < mismatch(site(*point), order) < slack * true


@pytest.mark.parametrize("s", [fmpq(0), fmpq(7), fmpq(-7)])
@pytest.mark.parametrize("m", [4, 8])
def test_the_rest_of_stirlings_series(s, m):
    here = site(BESSEL, 40, 0, "1/2")
    kappa = arb(here.kappa.low)
    true = (kappa + s + 0.5).lgamma() - (kappa + s) * kappa.log() + kappa - (2 * arb.pi()).log() / 2
    for j in range(2, m):
        true -= (-1) ** j * fmpq_poly.bernoulli_poly(j)(s + fmpq(1, 2)) / (j * (j - 1) * kappa ** (j - 1))
    assert abs(true) < _stirling_rest(here, (s, s), m) < 4 * abs(true)
    assert not _stirling_rest(here, (s - 50, s), m).is_finite()


def test_each_part_enters_the_constant(monkeypatch):
    monkeypatch.setattr(connection, "_stirling_rest", lambda *_: arb(0.5))
    monkeypatch.setattr(connection, "_series", lambda *_: (Form(-3 * W), Form(-5 * W)))
    here = site(AIRY, 0, 1, "0.123")  # h = 1
    assert abs(mismatch(here, 1) - (5 * arb(3.5).exp() + arb(0.5).expm1())) < 1e-6
