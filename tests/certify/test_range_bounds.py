"""Each bound behind the ranges by itself, on exact polynomials, with no other bound to hide a fault."""

import itertools
import math
import random
from functools import partial

import pytest
from flint import acb, acb_poly, arb, arb_poly, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point.contour import parameter_variation, variation
from mpclassical.certify.point.contour.integrand import integrand_of
from mpclassical.certify.point.contour.loop import principal_log, principal_logs
from mpclassical.certify.ranges.boxes import Box, around_zero
from mpclassical.certify.ranges.equation import Equation, pearson, polynomial_equation, weighted_equation
from mpclassical.certify.ranges.parameters import ParameterGrid, _RightHalfPlane
from mpclassical.certify.ranges.polynomial import PolynomialRange
from mpclassical.certify.ranges.values import Values, _factor_ball, _WideBalls, reduction_of
from mpclassical.certify.ranges.weighted import WeightedRange
from mpclassical.families import Jacobi, Laguerre
from tests.truth import exact_polynomial

Q = fmpq
UNKNOWN = (arb("nan"), arb("nan"))


@pytest.fixture(autouse=True)
def working_precision():
    with precision(200):
        yield


def interval(lower, upper):
    return Box((Q(lower) + upper) / 2, (Q(upper) - lower) / 2)


def points(box, count=40):
    steps = count if box.is_real else 4
    across = [box.centre + box.half_width * Q(2 * k - steps, steps) for k in range(steps + 1)]
    return (
        across
        if box.is_real
        else [x + Gaussian(Q(0), k * box.half_height) for x in across for k in (-1, 0, 1)]
    )


def at(polynomial, x):
    return acb_poly(polynomial)(ball(x))


def share(bound, values):
    """How much of a bound on their size the values use. They must not pass it."""
    used = max(float(abs(value) / bound) for value in values)
    assert used <= 1 + 1e-12
    return used


def random_function(rng, least):
    """A name, a degree, parameters above `least`, and an interval on the scale of the zeros."""
    name, n = rng.choice(["jacobi", "jacobi", "laguerre", "hermite", "hermite_e"]), rng.randint(1, 7)
    count, scale = {"jacobi": (2, 1), "laguerre": (1, 4 * n + 9)}.get(name, (0, 6))
    parameters = [least + Q(rng.randint(1, 99), rng.choice([10, 100])) for _ in range(count)]
    ends = sorted(Q(k, 100) * scale for k in rng.sample(range(0 if count == 1 else -99, 100), 2))
    return name, n, parameters, interval(*ends)


def test_a_box_is_covered_by_its_ball_and_by_its_halves():
    for width, height in ((Q(1, 3), Q(1, 7)), (Q(1, 7), Q(1, 3))):
        box = Box(Gaussian(Q(1), Q(2)), width, height)
        for x in points(box):
            assert box.ball().overlaps(ball(x))
            assert any(half.ball().overlaps(ball(x)) for half in box.halves())
        assert around_zero(arb(1), box).contains(acb(0, 1))


@pytest.mark.parametrize("base", [Jacobi(4, Q(4), Q(6)), Laguerre(4, Q(2))], ids=str)
def test_the_differential_equations(base):
    """Even exponents make √w a polynomial, but for Laguerre's exp(−x/2)."""
    p = arb_poly(exact_polynomial(type(base).__name__.lower(), *base))
    jacobi = isinstance(base, Jacobi)
    root = arb_poly([1, -1]) ** 2 * arb_poly([1, 1]) ** 3 if jacobi else arb_poly([0, 1])
    for equation, f, rate in (
        (polynomial_equation(base), p, 0),
        (weighted_equation(base), p * root, 0 if jacobi else -0.5),
    ):
        slope = f.derivative() + rate * f
        sigma, drift, potential = equation
        total = sigma * (sigma * (slope.derivative() + rate * slope) + drift * slope) + potential * f
        assert all(abs(c) < 1e-40 for c in total.coeffs())
    assert pearson(base)[2] > 0


@pytest.mark.parametrize(("drift", "potential", "rate"), [(0, -4, 2), (-3, 0, 3), (-1, -2, 2)])
@pytest.mark.parametrize("radius", [Q(1, 100), Q(1), Q(3)])
def test_gronwalls_bound_on_exponentials(drift, potential, rate, radius):
    """They grow as fast as the inequality allows."""
    equation, box = Equation(arb_poly([1]), arb_poly([drift]), arb_poly([potential])), Box(Q(0), radius)
    value, slope = equation.carry((arb(1), arb(rate)), box.offsets(), box, UNKNOWN)
    for x in box.ends:
        assert value.overlaps(arb(rate * x).exp()) and slope.overlaps(rate * arb(rate * x).exp())


def test_gronwalls_bound_from_an_extremum():
    equation, box = Equation(arb_poly([1]), arb_poly([0]), arb_poly([-1])), Box(Q(0), Q(2))
    value, slope = equation.carry((arb(1), arb(0)), box.offsets(), box, UNKNOWN)
    assert value.contains(arb(2).cosh()) and slope.contains(arb(2).sinh())


def test_sonins_bound():
    rng, shares = random.Random(0), []
    for _ in range(400):
        name, n, parameters, box = random_function(rng, rng.choice([-1, -1, -6]))
        box = box._replace(half_width=box.half_width * rng.choice([1, 1, 2]))
        bound = PolynomialRange(Values(name, n, parameters, False, 80), 0)._on_interval(0, *box.ends)
        exact = exact_polynomial(name, n, *parameters)
        if bound.is_finite() and not exact.is_zero():
            shares.append(share(bound, [arb(exact(x)) for x in points(box)]))
    assert len(shares) > 300 and sorted(shares)[len(shares) // 2] > 0.8


@pytest.mark.parametrize(("n", "parameter"), [(2, Q(-3, 4)), (6, Q(-99, 100)), (20, Q(-9, 10))])
def test_sonins_function_is_bounded_at_its_peak(n, parameter):
    """Below α = β = −1/2 it peaks at 0, where it is p²."""
    function = PolynomialRange(Values("jacobi", n, (parameter, parameter), False, 80), 0)
    peak = arb(exact_polynomial("jacobi", n, parameter, parameter)(0))
    assert share(function._sonin(0, Q(-1, 10), Q(1, 10)), [peak]) > 0.98


def test_each_bound_is_used_only_where_it_is_proven(monkeypatch):
    """Sonin's is not used across a singular point, nor the real axis for a box that lies off it."""
    function, pieces = PolynomialRange(Values("legendre", 5, (), False, 80), 0), set()
    monkeypatch.setattr(function, "_sonin", lambda _, a, b: pieces.add((a, b)) or arb("nan"))
    function.over(Box(Gaussian(Q(0), Q(1)), Q(2), Q(1, 2)))
    assert not pieces
    function.over(Box(Gaussian(Q(0), Q(1, 2)), Q(2), Q(1, 2)))
    assert pieces == {(-2, -1), (-1, 1), (1, 2)}


def test_the_bounds_on_rectangles():
    rng, shares = random.Random(1), []
    for _ in range(150):
        name, n, parameters, shadow = random_function(rng, rng.choice([-1, -1, -9]))
        width = shadow.half_width / rng.choice([1, 10])
        box = Box(
            Gaussian(shadow.centre, width * rng.randint(-4, 4) / 2), width, width * rng.randint(0, 8) / 4
        )
        function = PolynomialRange(Values(name, n, parameters, False, 80), 0)
        exact = exact_polynomial(name, n, *parameters)
        values = [at(exact, x) for x in points(box)]
        assert all(map(function.over(box)[0].overlaps, values))
        if (bound := function._on_rectangle(0, box)).is_finite():
            shares.append(share(bound, values))
    assert len(shares) > 80 and max(shares) > 0.99


def test_the_bound_on_a_rectangle_above_a_lone_zero():
    """|2x| on [−1, 1] × [−4, 4] is at most 2√17, and only the second-order term takes the bound past 8."""
    function = PolynomialRange(Values("hermite", 1, (), False, 80), 0)
    assert (
        share(function._on_rectangle(0, Box(Gaussian(Q(0), Q(0)), Q(1), Q(4))), [2 * arb(17).sqrt()]) > 0.99
    )


@pytest.mark.parametrize(
    ("name", "n", "parameters"),
    [("jacobi", 6, (Q(0), Q(0))), ("laguerre", 6, (Q(0),)), ("hermite", 1, ()), ("hermite", 7, ())],
)
@pytest.mark.parametrize("x", [Q(0), Q(-1000)])
def test_the_last_resort(name, n, parameters, x):
    exact, box = exact_polynomial(name, n, *parameters), Box(x, Q(1, 2))
    bound = Values(name, n, parameters, False, 80).majorant(0, box)
    assert all(bound.contains(arb(exact(point))) for point in points(box))


def test_the_last_resort_where_the_parameter_rules():
    bound = Values("laguerre", 9, (Q(10**6),), False, 80).majorant(0, Box(Q(0), Q(1)))
    assert share(bound.rad(), [arb(math.comb(10**6 + 9, 9))]) > 0.1


def weighted_pair(name, exact, parameters, x):
    """p·√w and its derivative, from the weight's definition."""
    x = arb(x)
    if name == "jacobi":
        (a, b), (y, z) = parameters, (1 - x, 1 + x)
        log, slope = a * y.log() + b * z.log(), b / z - a / y
    elif name == "laguerre":
        log, slope = parameters[0] * x.log() - x, parameters[0] / x - 1
    else:
        log, slope = (-x * x, -2 * x) if name == "hermite" else (-x * x / 2, -x)
    p, root = arb_poly(exact), (log / 2).exp()
    return root * p(x), root * (p.derivative()(x) + slope / 2 * p(x))


def test_the_energy_bound_and_the_product_of_ranges():
    rng, shares = random.Random(2), []
    for _ in range(300):
        name, n, parameters, box = random_function(rng, -1)
        box = box._replace(half_width=box.half_width * rng.choice([Q(99, 100), Q(1, 4)]))
        function = WeightedRange(Values(name, n, parameters, False, 80))
        exact = exact_polynomial(name, n, *parameters)
        true = list(zip(*(weighted_pair(name, exact, parameters, x) for x in points(box))))
        by_energy = function._from_energy(box)
        for enclosures in (by_energy, function._weighted(function.polynomial.over(box), *box.ends)):
            for enclosure, values in zip(enclosures, true):
                assert not enclosure.is_finite() or all(map(enclosure.overlaps, values))
        if by_energy[0].is_finite():
            shares.append(share(by_energy[0].rad(), true[0]))
    assert len(shares) > 150 and sorted(shares)[len(shares) // 2] > 0.8


def test_the_weight_peaks_inside_a_ball():
    function = WeightedRange(Values("hermite", 0, (), False, 80))
    assert function._weighted((arb(1), arb(0)), Q(-2), Q(3))[0].contains(1)


def test_the_gamma_functions_of_wide_balls():
    for centre, radius in ((1000, 1), (0.25, 0.125)):
        enclosure = _WideBalls.lgamma(arb(centre, radius))
        assert all(enclosure.contains(arb(centre + side * radius).lgamma()) for side in (-1, 1))
    factor = reduction_of("gegenbauer", 8, [arb(-2.5, 1e-9)], 0).factor
    assert _factor_ball(factor, 80).contains(arb(-2.5).rising(4) / arb(0.5).rising(4))
    assert not _RightHalfPlane.lgamma(acb(-0.5, arb(0, 0.1))).is_finite()
    assert not _RightHalfPlane.log(acb(-0.5, arb(0, 0.1))).is_finite()


def laguerre(n, alpha, x):
    """For a complex α."""
    return sum(
        (acb(alpha) + k + 1).rising(n - k) * ball(-x) ** k / (math.factorial(k) * math.factorial(n - k))
        for k in range(n + 1)
    )


@pytest.mark.parametrize("shift", [arb(0, 1e-9), arb(0, 2), acb(0, arb(0, 0.25))])
@pytest.mark.parametrize(("n", "alpha", "x"), [(30, Q(1, 3), Q(0)), (9, Q(50), Q(-3)), (6, Q(-9, 2), Q(2))])
def test_the_variation_with_a_parameter(n, alpha, x, shift):
    bound = parameter_variation(Laguerre(n, alpha), Laguerre(n, alpha + shift), x)
    end = shift.rad() * (acb(0, 1) if isinstance(shift, acb) else 1)
    changes = [laguerre(n, alpha + side * end, x) - laguerre(n, alpha, x) for side in (-1, 1)]
    assert share(bound, changes) > (0.01 if shift.rad() < 1 else 1e-7)


def test_the_variation_is_cauchys_integral_of_its_pieces(monkeypatch):
    """With ∫|f|·|change| = 1 on each piece, the bound is their number over 2π."""
    pieces = []
    monkeypatch.setattr(variation, "_pieces", lambda *_: [(arb(1), None)])
    monkeypatch.setattr(variation, "_change", lambda *_: pieces.append(1) or arb(1))
    bound = parameter_variation(Laguerre(5, Q(1, 3)), Laguerre(5, arb(0.3, 0.1)), Q(1, 2))
    assert 2 * arb.pi() * bound >= len(pieces) > 0


def test_the_pieces_bound_the_integrand_and_the_logarithms():
    _, integrand = integrand_of(Laguerre(5, Q(1, 3)), Q(1, 2))
    start, chord = acb(0.5, 0.5), acb(-0.03, -0.03)  # one short piece, on which |f| rises
    ((size, logs),) = variation._pieces(integrand, [start, start + chord], arb(-100))
    along = [start + chord * k / 8 for k in range(9)]
    assert size >= abs(chord) * sum(principal_log(integrand, z).real.exp() for z in along) / 9
    assert all(log.contains(true) for z in along[1:] for log, true in zip(logs, principal_logs(integrand, z)))


@pytest.mark.parametrize(("log", "turns"), [(acb(3), 0), (acb(0.1), 1), (acb(0, 1), -2)])
def test_the_change_of_a_power_on_its_sheet(log, turns):
    bound = variation._change([log], (turns,), [acb(arb(0, 0.25))])
    assert share(bound, [((log + acb(0, 2 * turns) * arb.pi()) / 4).exp() - 1]) > 0.6


def grid_of(norm, n, alpha):
    function_of = WeightedRange if norm == "weighted" else partial(PolynomialRange, order=0)
    return ParameterGrid(Values("laguerre", n, [alpha], norm != "standard", 80), norm, 0, function_of)


@pytest.mark.parametrize("norm", ["standard", "orthonormal", "weighted"])
@pytest.mark.parametrize(("n", "x"), [(0, Q(1, 1000)), (1, Q(101)), (4, Q(3))])
def test_the_size_for_complex_parameters(norm, n, x):
    grid = grid_of(norm, n, arb(100, 1e-9))
    pairs = []
    for turn in range(8):
        alpha = 100 + grid.reach * acb(Q(turn, 4)).exp_pi_i()
        value, slope = laguerre(n, alpha, x), -laguerre(n - 1, alpha + 1, x) if n else acb(0)
        log = 0 if norm == "standard" else arb(n + 1).lgamma() - (alpha + n + 1).lgamma()
        if norm == "weighted":
            log, slope = log + alpha * arb(x).log() - x, slope + (alpha / x - 1) / 2 * value
        pairs.append([part * (acb(log) / 2).exp() for part in (value, slope)])
    for size, values in zip(grid.sizes(x), zip(*pairs)):
        assert size.is_zero() and not n or share(size, values) > 0.001


@pytest.mark.parametrize("steps", [1, 3])
def test_the_interpolation_bound_is_reached_by_a_parabola(steps):
    """L_2^(α)(0) = (α + 3/2)²/2 − 1/8. Cauchy's estimate is exact for its variable part, of size R²/2."""
    grid = grid_of("standard", 2, arb(-1.5, 1))
    size = arb(grid.reach**2 / 2)
    enclosure = grid.interpolated(Q(0), (size, size), [steps])[0]
    assert enclosure.contains(arb(-0.125)) and enclosure.contains(arb(0.375))
    assert enclosure.lower() > -0.125 - 1e-6


def test_the_grid_takes_each_combination_of_ends():
    balls = [arb(2, 1e-9), arb(3, 1e-9)]
    grid = ParameterGrid(
        Values("jacobi", 5, balls, False, 80), "standard", 0, partial(PolynomialRange, order=0)
    )
    value, slope = grid.at(Q(1, 3), 0)
    for corner in itertools.product(*(Box.of(each).ends for each in balls)):
        exact = exact_polynomial("jacobi", 5, *corner)
        assert value.contains(arb(exact(Q(1, 3)))) and slope.contains(arb(exact.derivative()(Q(1, 3))))
