"""Each step of docs/proofs/gauss-rules.md, against polynomials with rational coefficients."""

from itertools import combinations

import pytest
from flint import arb, arb_poly, ctx, fmpq

from mpclassical.errors import AccuracyError
from mpclassical.families import Jacobi, Laguerre
from mpclassical.quadrature.phase import Phase
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.rule import Rule
from mpclassical.quadrature.zeros import Zeros
from tests.quadrature.measures import mass
from tests.truth import X, exact_polynomial

FAMILIES = [
    Jacobi(2, fmpq(-999, 1000), fmpq(-999, 1000)),
    Jacobi(3, fmpq(-1, 2), fmpq(0)),
    Jacobi(9, fmpq(1, 3), fmpq(-9, 10)),
    Jacobi(12, fmpq(500), fmpq(7, 2)),
    Laguerre(2, fmpq(0)),
    Laguerre(11, fmpq(-999, 1000)),
    Laguerre(8, fmpq(1000)),
]
pytestmark = pytest.mark.parametrize("family", FAMILIES, ids=str)


@pytest.fixture(autouse=True)
def high_precision():
    with ctx.workprec(400):
        yield


def name_of(family):
    return type(family).__name__.lower()


def in_y(family):
    polynomial = exact_polynomial(name_of(family), *family)
    return polynomial(1 - X) if isinstance(family, Jacobi) else polynomial


def true_zeros(family):
    return sorted((root.real for root, _ in in_y(family).complex_roots()), key=arb.mid)


def true_spacing(family, y):
    """The Christoffel number 1/Σ p_k²/h_k, over w. The norms follow from the three leading coefficients."""
    monic = [p / p.leading_coefficient() for p in (in_y(family._replace(n=k)) for k in range(family.n + 1))]
    norm, total = mass(name_of(family), family.parameters), 0
    for k in range(family.n):
        if k:
            rest = X * monic[k] - monic[k + 1]
            norm *= (rest - rest[k] * monic[k])[k - 1]
        total += arb_poly(monic[k])(y) ** 2 / norm
    weight = y**family.alpha * ((2 - y) ** family.beta if isinstance(family, Jacobi) else (-y).exp())
    return 1 / (total * weight)


def test_the_normal_form_is_exact(family):
    """u = g·p with g′/g = τ/(2σ), so σ²u″/g is a polynomial."""
    p, (sigma, potential) = in_y(family), family.normal_form(X)
    tau = (family.alpha + 1) * (2 - X) - (family.beta + 1) * X if len(family) == 3 else family.alpha + 1 - X
    growth = (tau.derivative() * sigma - tau * sigma.derivative()) / 2 + tau * tau / 4
    slope = p.derivative()
    assert sigma * sigma * slope.derivative() + sigma * tau * slope + (growth + potential) * p == 0


def test_a_poor_centre_gives_a_true_ball_or_none(family):
    zeros, true, outcomes = Zeros(family, 100), true_zeros(family), []
    for rank, zero in enumerate(true):
        gap = min(float(abs(zero - other)) for other in [0, *true[:rank], *true[rank + 1 :]])
        gap = min(gap, float(2 - zero)) if isinstance(family, Jacobi) else gap
        for share in (-0.3, -0.1, -0.03, -1e-3, 1e-9, 0.01, 0.06, 0.2):
            centre = (zero + share * gap).mid().fmpq()
            try:
                step, slope = zeros._step(centre, 100)
                found = zeros._enclosed(centre, step.newton, slope, 100)
            except AccuracyError:
                found = None
            outcomes.append(found is not None)
            if found:
                assert [found.ball(300).overlaps(other) for other in true] == [
                    other is zero for other in true
                ]
                assert found.spacing.contains(true_spacing(family, zero))
    assert len(outcomes) // 3 < sum(outcomes) < len(outcomes)


def test_the_phase_between_zeros_is_whole_turns_within_the_drift(family):
    phase = Phase(family, False)
    angles = [(rank, phase.angles(zero)) for rank, zero in enumerate(true_zeros(family))]
    inside = [(rank, angle) for rank, angle in angles if angle.phase.is_finite()]
    assert {rank for rank, _ in inside} >= set(range(1, family.n - 1))
    assert all(c <= 0 or c.contains(0) for c in phase.equation.h.coefficients)
    for (i, first), (j, second) in combinations(inside, 2):
        assert abs(second.phase - first.phase - (j - i) * arb.pi()) < abs(second.drift - first.drift)


def test_the_equation_in_the_phase(family):
    """v = u·√η′ solves v_ηη + (1 − hm)v = 0 just if Q = η′²(1 − hm) + {η, y}/2, the Schwarzian."""
    phase = Phase(family, False)
    low, high = phase.edge.turning.mid(), phase.edge.opposite.mid()
    for share in (0.01, 0.3, 0.9):
        y = (low + share * (high - low)).mid()
        sigma, potential = family.normal_form(y)
        step = (y - low).min(high - y).mid() / 2**12

        def rate(y):
            t = ((y - low) / (high - y)).sqrt()
            return (high - low) / (2 * t * (high - y) ** 2) / phase.equation.m(t)

        before, here, after = (rate(y + k * step) ** -0.5 for k in (-1, 0, 1))
        half_schwarzian = -(before - 2 * here + after) / (step * step * here)
        t = ((y - low) / (high - y)).sqrt()
        pull = rate(y) ** 2 * phase.equation.h(t) * phase.equation.m(t)
        assert abs(potential / sigma**2 - rate(y) ** 2 + pull - half_schwarzian) < 1e-5 * abs(pull)
        first, second = phase.angles(y - step), phase.angles(y + step)
        assert abs((second.phase - first.phase) / (2 * step * rate(y)) - 1) < 1e-5
        assert abs((second.drift - first.drift) * rate(y) / (2 * step * pull) + 1) < 1e-5


def test_every_wrong_rank_is_refused(family):
    zeros, true = Zeros(family, 100), true_zeros(family)
    for rank, zero in enumerate(true):
        assert [claim for claim in range(family.n) if zeros.has_rank(zero, claim)] == [rank]
    for first, second in zip(true, true[1:]):
        assert not any(zeros.has_rank(first.union(second), claim) for claim in range(family.n))


def test_a_guess_at_the_wrong_zero_gives_no_result(family, monkeypatch):
    rule = ProvenRule(Rule(family.n, family._replace(n=0)), 20)
    rule.entry(0)
    monkeypatch.setattr(Phase, "guess", lambda self, k: true_zeros(family)[0].mid().fmpq())
    with pytest.raises(AccuracyError):
        rule.entry(rule.rule.index_of(1))
    with pytest.raises(AccuracyError):
        Zeros(family, 100)
