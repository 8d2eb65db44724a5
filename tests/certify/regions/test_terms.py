"""The exact terms, and their balls on a site."""

import itertools

import pytest
from flint import acb, arb, arb_mat, fmpq

from mpclassical.certify.regions import cells
from mpclassical.certify.regions.forms import Axis, Form, R, W
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.shapes import SHAPES
from mpclassical.certify.regions.tensors import Tensor, window
from tests.certify.regions.cases import AIRY, BESSEL, ELEMENTARY, INF, JACOBI, At, box, points, site

pytestmark = pytest.mark.usefixtures("wide")
STEP = fmpq(1, 2**40)
REGIONS = [
    (ELEMENTARY, (20, 30), ("-0.7", "1.3"), (2, 3), ("-0.5", "0.2")),
    (JACOBI, (20, INF), ("-0.7", "1.3"), "1/4", ("0.6", 1)),
    (JACOBI, 20, "1/3", (0, 2), ("1.1", 2)),
    (BESSEL, (20, 21), (3, 4), ("0.3", "0.5")),
    (AIRY, (20, INF), (0, 2), ("0.7", 1)),
    (AIRY, 20, "1/3", (1, 3)),
]


@pytest.mark.parametrize(
    "name, x",
    [
        (ELEMENTARY, "-0.3"),
        (JACOBI, "0.4"),
        (JACOBI, 2),
        (BESSEL, "0.3"),
        (BESSEL, -1),
        (AIRY, "0.6"),
        (AIRY, 2),
    ],
)
def test_the_terms_are_those_of_the_public_sum(name, x):
    at = At(name, 7, "4/3", *["-2/5"] * (name in (ELEMENTARY, JACOBI)), x)
    for terms in (2, 4):
        assert abs(at.public_sum(terms) / at.public_sum(1) - at.sum(terms) / at.sum(1)) < 1e-40


def check_balls(name, *region):
    whole = site(name, *region)
    for point in points(box(*region)):
        at = At(name, *point)
        w = at.w or STEP * (2 if whole.oscillating else -2)
        for k in (0, 2):
            values, after = at.term(k, w), at.term(k, w + STEP)
            slopes = [(b - a) / STEP for a, b in zip(values, after)]
            for ball, value in zip((*whole.term(k), *whole.term(k, slope=True)), (*values, *slopes)):
                assert abs(ball - value).abs_lower() <= abs(value) * 1e-10, (point, k)


@pytest.mark.parametrize("region", REGIONS)
def test_a_site_holds_the_terms_and_their_slopes(region):
    check_balls(*region)


@pytest.mark.parametrize(
    "region", [(ELEMENTARY, 9, 1, 2, "0.11"), (BESSEL, 9, 1, "0.11"), (AIRY, 9, 1, "0.61")]
)
def test_cauchys_bound_makes_up_for_a_short_series(region, monkeypatch):
    monkeypatch.setattr(cells, "_MOST_ROWS", 3)
    check_balls(*region)


def test_cauchys_bound_is_the_geometric_series(monkeypatch):
    """1/w on the circle |w − 1| = 1/2 is at most 2."""
    monkeypatch.setattr(cells, "_MOST_ROWS", 5)
    made = cells.patch(Form(W**0, 1), SHAPES[JACOBI].end, fmpq(1), fmpq(1, 8))
    assert made.values.error > sum(2 / 4**k for k in range(5, 20))
    assert made.slopes.error > sum(8 * k * 2 / 4**k for k in range(5, 20))


@pytest.mark.parametrize(
    "name, centre", [*itertools.product([JACOBI, BESSEL, AIRY], [fmpq(0), fmpq(-3, 4), fmpq(9)])]
)
def test_the_majorant_on_the_circle(name, centre):
    end, reach = SHAPES[name].end, (1 + centre) / 2
    circle = [centre + reach * acb(fmpq(k, 8)).exp_pi_i() for k in range(9)]
    half = fmpq(end.power, 2)
    largest = max(
        abs(end.power * end.m0 / (-w).hypgeom_2f1(end.exponent, half, half + 1)).mid() for w in circle
    )
    assert cells._majorant(Form(R), end, centre, reach) * arb(fmpq(1, 6)).cos_pi() > largest * (1 - 1e-9)
    for power in (-3, 3):
        bound = cells._majorant(Form(-5 * W ** (3 + power), 3), end, centre, reach)
        assert not any(5 * abs(w) ** power > bound for w in circle)


@pytest.mark.parametrize("singular", [0, -1])
def test_each_point_lies_in_its_cell(singular):
    grid = cells.Grid(singular)
    for k in range(1, 400):
        low, high = grid.ends(grid.holding(w := singular + fmpq(k**3, 10**5)))
        assert low <= w <= high


@pytest.mark.parametrize("low, high", [("1/3", "2/3"), ("-0.99", "5.01"), (fmpq(1, 3**99), fmpq(1, 3**99))])
def test_an_axis_and_a_window_cover_their_range(low, high):
    _, span = box(0, (low, high))
    centre, radius = Axis.covering(span)
    first, last = (centre + radius * fmpq(*y.as_integer_ratio()) for y in window(*span, centre, radius))
    assert centre - radius <= first <= span.low and span.high <= last <= centre + radius


@pytest.mark.parametrize("last", [arb(fmpq(1, 7)), arb(2) ** -36, arb(0, 1e-6)])
def test_a_tensor_holds_what_it_rounds_and_drops(last):
    rows, columns = [[fmpq(1, 3), fmpq(-2, 7)], [fmpq(5, 11), fmpq(1, 13)], [0, last]], [(0, 0), (2, 1)]
    tensor = Tensor.of(arb_mat(rows), columns, arb(0))
    for y in itertools.product((-1.0, 0.3, 0.9), repeat=3):
        a, b, c = map(arb, y)
        exact = sum(
            a**i * entry * b**j * c**k for i, row in enumerate(rows) for entry, (j, k) in zip(row, columns)
        )
        for windows in ([(v, v) for v in y], [(v, 1.0) for v in y]):
            assert tensor.on(windows).values.contains(exact)
        assert tensor.on([(v, v) for v in y]).mean >= abs(exact)


def test_the_mean_along_a_window():
    """(1 + y₀)²·(2 + y₁) on [0, 1]² has the mean 7 at most."""
    tensor = Tensor.of(arb_mat([[2, 1], [4, 2], [2, 1]]), [(0, 0), (1, 0)], arb(0))
    assert 7 < tensor.on([(0.0, 1.0), (0.0, 1.0), (0.0, 0.0)]).mean < 7.001


def test_the_pieces_cover_their_span():
    span = Span(fmpq(-1, 3), fmpq(7))
    pieces = site(*REGIONS[1]).store.pieces(span)
    assert [span.low, *(piece.span.high for piece in pieces)] == [
        *(piece.span.low for piece in pieces),
        span.high,
    ]
    assert not any(piece.length < piece.span.high - piece.span.low for piece in pieces)


def test_the_far_site_holds_the_scaled_terms():
    far = site(AIRY, (30, INF), "5/2", (1, 2), scaled=False)
    for n, x in itertools.product((30, 10**6), (1, 2)):
        at = At(AIRY, n, "5/2", fmpq(x, 4 * n + 7))
        stretch, step = arb(at.w / far.w.low).sqrt(), at.w * STEP
        assert far.most_h > at.h * stretch
        for k in (0, 1, 2):
            values, after = at.term(k), at.term(k, at.w + step)
            slopes = [(b - a) / step * stretch**2 for a, b in zip(values, after)]
            for balls, (first, second) in ((far.term(k), values), (far.term(k, slope=True), slopes)):
                assert balls[0].contains(first) and balls[1].contains(second * stretch)
        rise = abs(at.term(2)[0] - at.term(2, far.w.low)[0])
        assert rise < far.further(far.store.pair(2)[0], 0, fmpq(2)) * far.most_h**4


def test_the_far_site_holds_the_slope_of_the_ratio():
    far, at = site(AIRY, (30, INF), "5/2", (1, 2), scaled=False), At(AIRY, 30, "5/2", 1)
    assert far.on(Form(R), slope=True).contains((1 / at.ratio(far.far + STEP) - 1 / at.ratio(far.far)) / STEP)
