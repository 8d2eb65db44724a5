"""`interval=`, and the rules that are others under a change of parameter or scale."""

import math

import numpy as np
import pytest
import scipy.special
from flint import arb, ctx, fmpq

import mpclassical as mc
from tests.quadrature.measures import NODE_EPS, WEIGHT_EPS, errors_in_eps, gauss, mass, moments, spread
from tests.truth import EPS, rational

BALLS = {"backend": "arb", "dps": 40}


@pytest.mark.parametrize("n", [1, 2, 7, 8])
@pytest.mark.parametrize(
    ("name", "parameters"), [("hermite_e", ()), ("gegenbauer", (0,)), ("gegenbauer", ("-1/3",))]
)
def test_exact_to_the_highest_degree(name, parameters, n):
    nodes, weights = gauss(name, n, *parameters, **BALLS)
    with ctx.workprec(200):
        terms = weights / mass(name, parameters)
        for moment in moments(name, parameters, 2 * n):
            assert sum(terms).contains(moment) and sum(terms).rad() < 1e-30
            terms = terms * nodes


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (lambda: mc.gauss_gegenbauer(9, 0), lambda: scipy.special.roots_gegenbauer(9, 0)),
        (lambda: mc.gauss_gegenbauer(9, 2.3), lambda: scipy.special.roots_gegenbauer(9, 2.3)),
        (lambda: mc.gauss_hermite_e(9), lambda: scipy.special.roots_hermitenorm(9)),
        (lambda: mc.gauss_legendre(9, interval=(0, 1)), lambda: scipy.special.roots_sh_legendre(9)),
        (
            lambda: mc.gauss_jacobi(9, 1.5, 2, interval=(0, 1)),
            lambda: scipy.special.roots_sh_jacobi(9, 4.5, 3),
        ),
    ],
)
def test_conventions_are_scipys(ours, theirs):
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-12)


@pytest.mark.parametrize("ends", [None, "left", "right", "both"])
@pytest.mark.parametrize("interval", [(0, 1), ("-7/3", "1/5"), (-3, 3), (10**60, 10**60 + 1)])
def test_moved_rules_give_beta_integrals(interval, ends):
    n, alpha, beta = 5, fmpq(1, 3), fmpq(-1, 4)
    a, b = map(rational, interval)
    nodes, weights = mc.gauss_jacobi(n, alpha, beta, interval=interval, ends=ends, backend="arb", dps=100)
    with ctx.workprec(400):
        for k in range(2 * n - 2):
            total = sum(w * math.prod([t - a] * k) for t, w in zip(nodes, weights))
            power = alpha + beta + k + 1
            true = (
                arb(b - a) ** power
                * arb(alpha + 1).gamma()
                * arb(beta + k + 1).gamma()
                / arb(power + 1).gamma()
            )
            assert total.overlaps(true) and total.rel_accuracy_bits() > 110


@pytest.mark.parametrize("options", [{}, {"dps": 20}])
def test_scaled_weights_and_probabilities(options):
    def rule(weights):
        return np.array(mc.gauss_jacobi(6, 2, 1, interval=(2, 5), weights=weights, **options), float)

    t, standard = rule("standard")
    np.testing.assert_allclose(rule("scaled")[1], standard / ((5 - t) ** 2 * (t - 2)), rtol=1e-13)
    np.testing.assert_allclose(rule("probability")[1], standard / standard.sum(), rtol=1e-14)


@pytest.mark.parametrize("n", [1, 6, 3001])
@pytest.mark.parametrize("interval", [(0, 1), (-0.1, 0), (-1e308, 1.7e308), (0, 1e-290), (1, 1 + 4 * EPS)])
def test_doubles_keep_their_promise(interval, n):
    options = {"interval": interval, "weights": "probability"}
    nodes, weights = mc.gauss_jacobi(n, 0.3, -0.75, index=spread(n, 2), **options)
    node, weight = errors_in_eps("jacobi", n, (0.3, -0.75), spread(n, 2), nodes, weights, **options)
    assert node <= NODE_EPS and weight <= WEIGHT_EPS


@pytest.mark.parametrize("n", [50, 10**4, 10**12])
def test_the_smallest_nodes_keep_their_relative_accuracy(n):
    indices = [0, 1, 20]
    with ctx.workprec(200):
        true = [float(arb.sin_pi_fmpq(fmpq(2 * k + 1, 4 * n)) ** 2) for k in indices]
    nodes, weights = mc.gauss_gegenbauer(n, 0, interval=(0, 1), index=indices)
    np.testing.assert_allclose(nodes, true, rtol=NODE_EPS * EPS)
    np.testing.assert_allclose(weights, np.pi / n, rtol=WEIGHT_EPS * EPS)


def test_fixed_ends_and_nodes_at_zero_are_exact():
    assert mc.gauss_legendre(9, ends="both", interval=(0.1, 0.7))[0][[0, -1]].tolist() == [0.1, 0.7]
    assert mc.gauss_jacobi(1, 1, 0, interval=(-1, 2), **BALLS)[0][0].is_zero()
    nodes = mc.gauss_legendre(9, interval=(-0.3, 0.3))[0]
    assert np.array_equal(nodes, -nodes[::-1])


@pytest.mark.parametrize(("alpha", "end"), [(1, arb(3, 2**-20)), (arb(1, 2**-20), 3)])
def test_balls_hold_the_rule_at_each_of_their_points(alpha, end):
    wide = mc.gauss_gegenbauer(3, alpha, interval=(0, end), dps=20)
    for side in (-1, 1):
        a, b = (float(p) + side * 2**-20 * isinstance(p, arb) for p in (alpha, end))
        for balls, points in zip(wide, mc.gauss_gegenbauer(3, a, interval=(0, b), **BALLS)):
            assert all(ball.contains(point) and ball.rad() < 1e-2 for ball, point in zip(balls, points))
