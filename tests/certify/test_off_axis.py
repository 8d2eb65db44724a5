"""The Liouville–Green route and the Taylor step at complex points, against rationals and the contour."""

import cmath
import random
from collections import defaultdict

import numpy as np
import pytest
from flint import acb, arb
from flint import fmpq as Q

import mpclassical as mc
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.backends.complex_balls import ComplexBalls
from mpclassical.certify.point.constants import log_weight
from mpclassical.certify.point.contour import enclose_by_contour
from mpclassical.certify.point.liouville_green import LiouvilleGreen
from mpclassical.certify.point.off_axis import OffAxis
from mpclassical.certify.point.partial_sums import exact_value
from mpclassical.certify.point.routes import Prover
from mpclassical.certify.point.taylor import TaylorPatch
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.edge import arc_slope
from mpclassical.formulas.elementary import wave
from tests.certify.test_routes import FAMILIES, polynomial
from tests.truth import agree, complex_value


def short(z):
    """A nearby Gaussian rational that is not real."""
    return Gaussian(Q(round(z.real * 4096), 4096), Q(2 * round(z.imag * 2048) + 1, 4096))


def scattered(family, count):
    """Values of y around the ends and the middle, from next to the real axis to far from it."""
    rng, width = random.Random(0), 2 if isinstance(family, Jacobi) else 4 * float(family.kappa)
    for _ in range(count):
        centre = width * rng.choice([0, 1, rng.random()])
        y = short(centre + cmath.rect(width * 10 ** rng.uniform(-2.5, 1), rng.uniform(-3.2, 3.2)))
        yield Gaussian(y.real, y.imag / rng.choice([1, 1, 2**40]))


def weighted(outer, value, position):
    return ball(value) * ((log_weight(outer.family, position) - outer.log_norm) / 2).exp()


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_the_bound_holds_and_is_not_idle(family):
    """With few terms the radius is all truncation."""
    outer, exact, shares = LiouvilleGreen(family, 0, extra_bits=200), polynomial(family), defaultdict(list)
    with outer.backend.scope():
        route = OffAxis(outer)
        for y in scattered(family, 40):
            position = family.position_at(y)
            x, plan = family.argument(position), route.plan(position)
            if plan is None:
                continue
            true = weighted(outer, Gaussian(*complex_value(exact, x.real, x.imag)), position)
            for terms in (1, 2, 3, 6):
                value = route.enclose(position, plan._replace(terms=terms))
                if value is not None:
                    assert value.contains(true)
                    shares[plan.both].append(float(abs(value.mid() - true) / value.rad()))
    assert len(shares[True]) > 20 and max(shares[True]) > 1e-3
    assert outer.from_ends or max(shares[False]) > 1e-4


@pytest.mark.parametrize("family", [FAMILIES[0], FAMILIES[2], FAMILIES[4], FAMILIES[6]], ids=str)
@pytest.mark.parametrize("upper", [False, True])
def test_the_slope_tells_where_an_arc_is_progressive(family, upper):
    outer, signs = LiouvilleGreen(family, 60), set()
    with outer.backend.scope():
        edge, C = outer.edges[upper], ComplexBalls(outer.backend.bits)

        def height(t):
            return edge.phase(C, t, (edge.opposite - edge.turning) / (1 + t * t)).imag

        for size in (0.003, 0.05, 0.3, 0.6, 0.99):
            for angle in np.linspace(0.01, 1.56, 25).tolist():
                before, after = (height(size * acb(0, angle + step).exp()) for step in (0, 1e-9))
                slope = arc_slope(edge.equation(C).cubic, arb(size) ** 2, arb(2 * angle).cos())
                assert (slope > 0) == (after > before)
                signs.add(slope > 0)
    assert signs == ({True} if outer.from_ends else {True, False})


@pytest.mark.parametrize("y, both", [(500 + 0.25j, True), (2500 + 1j, False)])
def test_the_remainder_enters_the_radius_as_the_proof_says(y, both):
    family = Laguerre(500, Q(1, 3))
    outer, position = LiouvilleGreen(family, 0, extra_bits=200), family.position(short(y))
    with outer.backend.scope():
        E, route = outer.backend, OffAxis(outer)
        plan = route.plan(position)._replace(terms=3)
        cut, (value, error) = outer.truncation(plan.upper, 3), route._bounded(plan)
        first, omitted, legs = cut.first(E, plan.least), cut.omitted(E, plan.least), 1 + both
        assert plan.both == both and error.overlaps(2 * (2 * legs * first).exp() * legs * omitted)
        amplitude, angle, *_ = wave(route.backend, cut.form, plan.point)
        least = abs(amplitude) * error * (angle.imag.cosh() if both else angle.imag.exp())
        assert min(value.real.rad(), value.imag.rad()) > 0.99 * least


def test_the_recessive_solution_is_bounded_from_its_base_and_needs_a_positive_parameter():
    for alpha in (Q(2001, 2), Q(-2001, 2)):
        outer = LiouvilleGreen(Laguerre(3000, alpha), 20)
        with outer.backend.scope():
            plan = OffAxis(outer).plan(outer.family.position(short(-40 + 1j)))
            assert plan is None if alpha < 0 else plan.least.overlaps(outer.edges[0].omega)


@pytest.mark.parametrize(
    "family, y",
    [
        (Jacobi(10**6, Q(1, 3), Q(1, 4)), 0.7 + 0.001j),
        (Jacobi(10**9 + 1, Q(-7, 2), Q(5)), 3.5 - 2j),
        (Jacobi(10**6, Q(10**6), Q(1401, 2)), 0.05 - 0.02j),
        (Laguerre(10**6, Q(-2, 3)), 3e6 - 0.5j),
        (Laguerre(10**6 + 1, Q(10**5)), 5e6 + 1e5j),
        (Laguerre(10**6, Q(1, 3)), -1e30 + 1j),
    ],
    ids=str,
)
def test_high_degrees_agree_with_the_contour_integral(family, y):
    position = family.position_at(short(y))
    value, route = Prover(family).enclose(position, 80)
    assert route.method == "Liouville–Green expansion"
    with precision(100):
        assert agree(value, enclose_by_contour(family, family.argument(position), 80), 64)


@pytest.mark.parametrize(
    "family, upper", [(Laguerre(900, Q(1, 3)), True), (Jacobi(900, Q(4000), Q(7000)), False)], ids=str
)
def test_the_taylor_step_serves_its_whole_disc(family, upper):
    outer = LiouvilleGreen(family, 60)
    with outer.backend.scope():
        patch = TaylorPatch(outer, upper)
        for s in (0.99j, -0.7 - 0.7j, 0.9 + 0.3j, 0.01j):
            y = short(float(patch.centre) + float(patch.step) * s)
            position = family.position_at(y)
            assert patch.covers(position)
            value = patch.enclose(position)
            assert value.overlaps(weighted(outer, exact_value(family, y), position))
            assert value.rel_accuracy_bits() > 48
        assert not patch.covers(family.position_at(Gaussian(patch.centre, patch.step * Q(101, 100))))


@pytest.mark.parametrize("name", ["hermite", "hermite_e", "legendre", "chebyshev_u"])
def test_the_reduced_families_take_the_route(name):
    assert mc.explain(name, 10**6 + 1, 3 - 4j, dps=50).method == "Liouville–Green expansion"
