"""Each proven route by itself, against exact rational arithmetic, with too few terms as well as enough."""

import math
import random

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, precision
from mpclassical.certify.point import bulk, finite_series, taylor
from mpclassical.certify.point.constants import log_weight
from mpclassical.certify.point.finite_series import FiniteSeries
from mpclassical.certify.point.liouville_green import LiouvilleGreen, LiouvilleGreenPlan, serves, variation
from mpclassical.certify.point.olver import Truncation
from mpclassical.certify.point.partial_sums import exact_value
from mpclassical.certify.point.routes import Prover
from mpclassical.certify.point.taylor import TaylorPatch
from mpclassical.families import Jacobi, Laguerre
from mpclassical.formulas.elementary import tail, wave
from mpclassical.series.liouville_green import Laurent
from tests.truth import complex_value, exact_polynomial, holds

Q = fmpq
FAMILIES = [
    Jacobi(301, Q(1, 3), Q(-3, 4)),
    Jacobi(240, Q(-7, 2), Q(5)),
    Jacobi(300, Q(801, 2), Q(90)),
    Jacobi(257, Q(0), Q(5000)),
    Jacobi(280, Q(-61, 3), Q(700)),
    Laguerre(301, Q(-2, 3)),
    Laguerre(300, Q(1001, 2)),
    Laguerre(250, Q(-41, 2)),
]


def polynomial(family):
    return exact_polynomial("jacobi" if isinstance(family, Jacobi) else "laguerre", *family)


def points(family, count, seed=0):
    rng = random.Random(seed)
    low, high = (-1.3, 1.3) if isinstance(family, Jacobi) else (-family.n, 6 * float(family.kappa))
    return [Q(round(rng.uniform(low, high) * 1000) * 2 + 1, 2000) for _ in range(count)]


def weighted(family, value, position):
    with precision(600):
        return (
            value
            * ((log_weight(family, position) - family.lifted(Balls(600)).log_norm(Balls(600))) / 2).exp()
        )


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_every_route_holds_the_exact_value(family):
    exact, prover, served = polynomial(family), Prover(family), set()
    for x in points(family, 40):
        with precision(100):
            for route in prover.routes(family.position(x), 80):
                value = None if route.method == "contour integral" else route.run()
                if value is not None:
                    assert holds(value, exact(x)) and value.rel_accuracy_bits() > 64
                    served.add(route.method)
    assert "finite series" in served


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_olvers_bound_holds_and_is_not_idle(family):
    """With few terms the radius is all truncation, so a bound that is too small or too large shows."""
    exact, route, shares = (
        polynomial(family),
        LiouvilleGreen(family, 0, extra_bits=200),
        {True: [], False: []},
    )
    with route.backend.scope():
        for x in points(family, 60):
            position = family.position(x)
            plan = route.plan(position)
            for terms in (1, 2, 3, 6) if plan else ():
                value = route.enclose(position, plan._replace(terms=terms))
                if value is not None:
                    true = weighted(family, exact(x), position)
                    assert value.contains(true)
                    shares[plan.oscillating].append(float(abs(value.mid() - true) / value.rad()))
    assert len(shares[True]) > 20 and max(shares[True]) > 0.01
    if route.from_ends and min(family.parameters) <= -1:  # outside the interval the proof needs real zeros
        assert not shares[False]
    else:
        assert max(shares[False]) > 1e-3


@pytest.mark.parametrize("power", [-9, -4, -1, 1, 2, 7])
@pytest.mark.parametrize("t", [0.05, 0.6, 1.0])
def test_the_variation_bound_exceeds_a_polygon_on_the_path(power, t):
    y = t * t / (1 + t * t)  # between turning points at 0 and 1
    path = [((y + 1j * v) / (1 - y - 1j * v)) ** 0.5 for v in [0, *(1.02**k for k in range(-600, 600))]]
    length = sum(abs(b**power - a**power) for a, b in zip(path, path[1:]))
    coefficients = [arb(p == power) for p in range(-10 + power % 2, 10, 2)]
    bound = variation(Laurent(-10 + power % 2, coefficients), arb(1))(Balls(53), arb(t))
    assert length <= bound <= 20 * max(length, 1)


def test_the_remainder_is_olvers_formula():
    route = LiouvilleGreen(Jacobi(50, Q(5), Q(1)), 20)
    with route.backend.scope():
        E, cut, t = route.backend, route.truncation(False, 3), arb(0.25)
        assert cut.first(E, t) > 1
        assert cut.remainder(E, t) / cut.omitted(E, t) / (2 * cut.first(E, t)).exp() > 1.999


@pytest.mark.parametrize("y", [Q(500), Q(2500), Q(-1, 4)], ids=["wave", "recessive", "dominant"])
def test_the_remainder_enters_the_radius_as_the_proof_says(y, monkeypatch):
    """Olver's bound is far from sharp, so exact values cannot show that each of its shares is there."""

    def remainder(_, E, least, variation=None):
        return arb(1e-8) / least if variation is None else arb(0.5)

    monkeypatch.setattr(Truncation, "remainder", remainder)
    family = Laguerre(500, Q(1, 3))
    route = LiouvilleGreen(family, 0, extra_bits=200)
    with route.backend.scope():
        E, plan = route.backend, route.plan(family.position(y))
        value, cut = route.enclose(family.position(y), plan), route.truncation(plan.upper, plan.terms)
        point, base = (family.position(arb(each)) for each in (y, y / 4))
        if plan.oscillating:
            amplitude, *_, t = wave(E, cut.form, point)
            expected = (
                amplitude * remainder(cut, E, t) / cut.connection
            )  # S(i) is 1 to six digits, as is E(1)
        else:
            _, decay, even, odd, r = tail(E, cut.form, point)
            error, damping = remainder(cut, E, r), 0
            if y < 0:
                _, base_decay, base_even, base_odd, base_r = tail(E, cut.form, base)
                damping = 3 * (decay - base_decay).exp()
                error = remainder(cut, E, base_r) + damping * (base_even + base_odd)
                assert 0.1 < damping / error < 0.99
            expected = abs(value) * (error / (even + odd) + error + 4 * damping)
        assert abs(value.rad() / expected - 1) < 1e-3


def test_points_that_the_proof_does_not_cover_are_refused():
    assert serves(Jacobi(5, Q(-2), Q(-2))) and not serves(Jacobi(5, Q(-2), Q(-5, 2)))
    family = Laguerre(3000, Q(-2001, 2))  # between 0 and the turning point it is not the recessive solution
    route = LiouvilleGreen(family, 20)
    with route.backend.scope():
        assert route.plan(family.position(Q(10))) is None
        beyond_the_middle = family.position(Q(5100))
        assert route.enclose(beyond_the_middle, LiouvilleGreenPlan(True, True, 6, 0)) is not None
        assert route.enclose(beyond_the_middle, LiouvilleGreenPlan(False, True, 6, 0)) is None


@pytest.mark.parametrize(
    "family", [Jacobi(3, Q(1, 3), Q(2)), Jacobi(2, Q(20), Q(-1, 2)), Laguerre(3, Q(5, 2))], ids=str
)
@pytest.mark.parametrize("upper", [False, True])
def test_the_connection_constant_is_the_limit_at_infinity(family, upper):
    route = LiouvilleGreen(family, 400)
    position = family.position_at(Q(10**40 if upper else -(10**40)))
    with route.backend.scope():
        edge, E = route.edges[upper], route.backend
        balls = position._make(None if part is None else arb(part) for part in position)
        near, far = edge.locate(balls)
        size = abs(weighted(family, polynomial(family)(family.argument(position)), position))
        limit = (
            size
            * (2 * E.pi * (-near * far).sqrt()).sqrt()
            * edge.decay(E, (-near / far).sqrt(), far, balls).exp()
        )
        assert abs(limit / edge.log_connection(E).exp() - 1) < 1e-35


@pytest.mark.parametrize("family", [FAMILIES[0], FAMILIES[1], FAMILIES[6], FAMILIES[7]], ids=str)
@pytest.mark.parametrize("cached_bits", [0, 10**7])
def test_the_series_tail_bound_holds_and_is_sharp(family, cached_bits, monkeypatch):
    monkeypatch.setattr(finite_series, "_CACHED_BITS", cached_bits)
    exact, series, shares = polynomial(family), FiniteSeries(family), []
    for size in (-40, -3, 3, 40):
        y = size / Q(family.stiffness())
        x = family.argument(family.position_at(y))
        point = family.argument(family.position_at(Gaussian(Q(0), y)))
        true, true_turned = exact(x), complex_value(exact, point.real, point.imag)
        for terms in range(1, 40, 3):
            value = series._summed(y, terms, 1000)
            if value.is_finite():
                assert holds(value, true)
                shares.append(float(abs(value.mid().fmpq() - true) / value.rad().fmpq()))
            turned = series._summed(Gaussian(Q(0), y), terms, 1000)
            if turned.is_finite():
                assert all(map(holds, (turned.real, turned.imag), true_turned))
    assert len(shares) > 15 and max(shares) > 0.99


@pytest.mark.parametrize("family", [FAMILIES[0], FAMILIES[6], Jacobi(7, Q(1, 3), Q(2))], ids=str)
def test_one_polynomial_holds_the_series_over_a_range(family):
    """With few bits the tail is all of the radius."""
    exact, reach = polynomial(family), 3 / Q(family.stiffness())
    kept = FiniteSeries(family).polynomial_within(reach, 4)
    with precision(200):
        for y in (-reach, reach / 3, reach):
            value = kept(arb(y))
            assert (
                holds(value, exact(family.argument(family.position_at(y)))) and value.rel_accuracy_bits() > 4
            )


def test_the_series_is_not_cut_before_its_ratios_fall():
    """Next to j = −α a tiny divisor makes the terms rise again."""
    family, y = Laguerre(300, Q(-20) + Q(1, 10**60)), Q(1, 300)
    true, series = polynomial(family)(y), FiniteSeries(family)
    values = [series._summed(y, terms, 1000) for terms in range(1, 30)]
    assert values[-1].is_finite() and all(holds(value, true) for value in values if value.is_finite())


@pytest.mark.parametrize(
    "family, upper",
    [
        (Laguerre(2000, Q(1, 3)), True),
        (Laguerre(1500, Q(9000)), False),
        (Jacobi(900, Q(4000), Q(7000)), False),
        (Jacobi(901, Q(4000), Q(7000)), True),
    ],
    ids=str,
)
def test_the_taylor_step_holds_the_exact_value(family, upper):
    outer = LiouvilleGreen(family, 60)
    with outer.backend.scope():
        patch = TaylorPatch(outer, upper)
        assert patch.usable
        for s in (-1, -0.5, 0, 0.125, 1):
            y = patch.centre + patch.step * Q(int(s * 8), 8)
            y = Q((y * 10**7).floor() + (1 if (s < 0) == (patch.step > 0) else 0), 10**7)  # short, and inside
            position = family.position_at(y)
            assert patch.covers(position)
            value = patch.enclose(position)
            assert (
                value.contains(weighted(family, exact_value(family, y), position))
                and value.rel_accuracy_bits() > 48
            )
        for (_, piece), (_, share) in zip(*map(patch.shares_at, (arb_poly([Q(1, 4), Q(1, 8)]), Q(1, 8)))):
            assert piece(arb(-1)).overlaps(share) and piece(arb(-1)).rel_accuracy_bits() > 48
        assert not patch.covers(family.position_at(patch.centre + 2 * patch.step))


def test_the_taylor_tail_bound_holds_where_it_is_all_of_the_radius(monkeypatch):
    """u = 1/(1 − 3s/10) solves (1 − 3s/10)²u″ = 0.18u, and its coefficients fall by 0.3."""
    outer = LiouvilleGreen(Laguerre(2000, Q(0)), 60)
    with outer.backend.scope():
        patch = TaylorPatch(outer, True)
    patch._leading, patch._potential = (fmpq_poly([1, Q(-3, 10)]) ** 2).coeffs(), [Q(-18, 100)]
    monkeypatch.setattr(taylor, "_TAIL_BITS", -1)
    with ctx.workprec(300):
        kept, rest = patch._solution([1, Q(3, 10)])
        error = Q(10, 7) - kept(arb(1))
        assert kept.degree() < 40 and error > 0
        assert 3 * kept[kept.degree() - 3] <= rest.rad() < 10**4 * error


def test_the_taylor_series_runs_past_its_largest_terms(monkeypatch):
    """u = 2^−400·cosh(60s) starts with negligible coefficients, and they grow before they fall."""
    outer = LiouvilleGreen(Laguerre(2000, Q(0)), 60)
    with outer.backend.scope():
        patch = TaylorPatch(outer, True)
    patch._leading, patch._potential = [Q(1)], [Q(-3600)]
    with ctx.workprec(300):
        solution = patch._solution([Q(1, 2**400), 0])
        assert taylor._values([solution], Q(1))[0].contains(arb(60).cosh() / 2**400)
        kept, rest = solution
        assert kept.degree() >= 80  # the k with k(k − 1)·(3/4)² ≥ 3600
        assert rest.rad() >= 3 * sum(kept.coeffs()[-4:])


def test_the_taylor_step_keeps_clear_of_the_singular_points():
    assert taylor._majorant([Q(1), Q(-3, 4), Q(9, 16)]) == 3
    placed = []
    for alpha in (200, 9000):
        outer = LiouvilleGreen(Laguerre(1500, Q(alpha)), 60)
        with outer.backend.scope():
            patch = TaylorPatch(outer, False)
        placed.append((patch.usable, abs(patch.step) < patch.centre / 4))
        assert not patch.covers(outer.family.position_at(patch.centre + patch.step * Q(10**9 + 1, 10**9)))
    assert placed == [(False, False), (True, True)]


@pytest.mark.parametrize(
    "family", [*FAMILIES[:2], FAMILIES[-1], Jacobi(5, Q(-13, 2), Q(-3, 2)), Laguerre(0, Q(-3))], ids=str
)
def test_exact_values(family):
    exact, x = polynomial(family), Gaussian(Q(2, 7), Q(-1, 3))
    assert exact_value(family, family.position(x.real).y) == exact(x.real)
    assert exact_value(family, family.position(x).y) == Gaussian(*complex_value(exact, x.real, x.imag))


@pytest.mark.parametrize("family", [FAMILIES[0], FAMILIES[2], FAMILIES[3], FAMILIES[5], FAMILIES[7]], ids=str)
@pytest.mark.parametrize("trim_bits", [12, 1])
def test_slices_hold_the_exact_value_and_serve_only_their_own_points(family, trim_bits, monkeypatch):
    """With few bits, and with trimming as coarse as it can be, the radius is all truncation."""
    monkeypatch.setattr(bulk, "_TRIM_BITS", trim_bits)
    exact, outer, shares = polynomial(family), LiouvilleGreen(family, 24, extra_bits=100), []
    with outer.backend.scope():
        route = bulk.Bulk(outer, lambda position: math.inf)
        for x in points(family, 80):
            if cut := route.slice_at(position := family.position(x)):
                value = route.enclose(position, cut)
                assert holds(value, exact(x))
                shares.append(float(abs(value.mid().fmpq() - exact(x)) / value.rad().fmpq()))
                assert not route.enclose(position, cut._replace(least=2 * cut.least)).is_finite()
    assert len(shares) > 3 and max(shares) > 0.01
