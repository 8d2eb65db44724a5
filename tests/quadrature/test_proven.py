"""Rules in balls and in mpmath, against exact moments, exact polynomials and FLINT."""

from itertools import pairwise

import mpmath
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.backends.balls import Balls
from mpclassical.families import Laguerre
from mpclassical.quadrature.rule import Rule
from tests.quadrature.measures import gauss, mass, moments, spread
from tests.truth import agree, exact_polynomial, holds, rational

KINDS = [
    *(
        (name, parameters, ends)
        for name, parameters in [
            ("jacobi", ("1/3", "-999/1000")),
            ("jacobi", ("10000", "7/2")),
            ("legendre", ()),
        ]
        for ends in (None, "left", "right", "both")
    ),
    *(("laguerre", (alpha,), ends) for alpha in ("-999/1000", "0", "10000") for ends in (None, "left")),
    ("hermite", (), None),
]


def ends_of(ball):
    return ball.mid().fmpq() - ball.rad().fmpq(), ball.mid().fmpq() + ball.rad().fmpq()


@pytest.mark.parametrize(("name", "parameters", "ends"), KINDS)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 13])
def test_exact_up_to_the_highest_degree_and_no_further(name, parameters, ends, n):
    fixed = {None: 0, "both": 2}.get(ends, 1)
    n = max(n, fixed)
    nodes, weights = gauss(name, n, *parameters, ends=ends, backend="arb", dps=120)
    with ctx.workprec(500):
        total = mass(name, parameters)
        for k, moment in enumerate(moments(name, parameters, 2 * n - fixed + 1)):
            integral = sum(weight * node**k for node, weight in zip(nodes, weights)) / total
            assert holds(integral, moment) == (k < 2 * n - fixed)
    assert all(ball.is_zero() or ball.rel_accuracy_bits() >= 399 for ball in (*nodes, *weights))
    assert (nodes[0] == (0 if name == "laguerre" else -1)) == (ends in ("left", "both"))
    if name in ("jacobi", "legendre"):
        assert (nodes[-1] == 1) == (ends in ("right", "both"))


@pytest.mark.parametrize("dps", [1, 30])
@pytest.mark.parametrize(
    ("name", "n", "parameters"),
    [
        ("jacobi", 150, ("1/3", "1/4")),
        ("jacobi", 40, ("-0.999999999999", "1000000000")),
        ("laguerre", 150, ("-1/2",)),
        ("laguerre", 40, ("1000000000",)),
        ("hermite", 100, ()),
    ],
)
def test_the_balls_are_disjoint_and_each_has_a_sign_change(name, n, parameters, dps):
    """n such balls hold one zero each, in order."""
    polynomial = exact_polynomial(name, n, *parameters)
    intervals = [ends_of(node) for node in gauss(name, n, *parameters, backend="arb", dps=dps)[0]]
    assert len(intervals) == n
    assert all(polynomial(low) * polynomial(high) <= 0 for low, high in intervals)
    assert all(first[1] < second[0] for first, second in pairwise(intervals))


@pytest.mark.parametrize(("n", "dps"), [(1, 30), (5, 2000), (100, 300), (10**4 + 1, 50), (10**6, 50)])
def test_legendre_against_flint(n, dps):
    indices, bits = spread(n, 2), int(dps * 3.3219)
    for index, *entry in zip(indices, *mc.gauss_legendre(n, index=indices, dps=dps, backend="arb")):
        with ctx.workprec(bits + 150):
            true = arb.legendre_p_root(n, n - 1 - index, weight=True)
        assert agree(entry[0], true[0], bits) and agree(entry[1], true[1], bits)


def test_neighbours_are_told_apart_at_the_highest_degree():
    n, indices = 10**30, [0, 1, 2, 10**29, 10**29 + 1, 10**30 - 1]
    nodes, weights = mc.gauss_jacobi(n, "-1/2", "-1/2", index=indices, dps=5, backend="arb")
    with ctx.workprec(1000):
        for index, node, weight in zip(indices, nodes, weights):
            true = [-arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * n)) for k in (index, index + 1, index - 1)]
            assert node.overlaps(true[0]) and agree(weight, arb.pi() / n, 17)
            assert not any(node.overlaps(other) for other in true[1:] if not other.overlaps(true[0]))


@pytest.mark.parametrize(
    ("name", "parameters", "function"),
    [
        ("jacobi", ("5/2", "-1/4"), lambda x: (1 - x) ** fmpq(5, 2) * (1 + x) ** fmpq(-1, 4)),
        ("laguerre", ("5/2",), lambda x: x ** fmpq(5, 2) * (-x).exp()),
        ("hermite", (), lambda x: (-x * x).exp()),
    ],
)
def test_the_kinds_of_weights(name, parameters, function):
    nodes, standard = gauss(name, 7, *parameters, backend="arb", dps=40)
    scaled, probability = (
        gauss(name, 7, *parameters, backend="arb", dps=40, weights=kind)[1]
        for kind in ("scaled", "probability")
    )
    with ctx.workprec(200):
        for k, node in enumerate(nodes):
            assert agree(scaled[k] * function(node), standard[k], 120)
            assert agree(probability[k] * mass(name, parameters), standard[k], 120)


def test_a_scaled_weight_at_a_fixed_end():
    standard, scaled = (
        mc.gauss_jacobi(6, 0, 3, ends="right", index=-1, weights=kind)[1] for kind in ("standard", "scaled")
    )
    assert standard == 2**3 * scaled


@pytest.mark.parametrize(
    ("name", "kind", "parameters"),
    [("jacobi", "jacobi", (0.25, 1.5)), ("laguerre", "glaguerre", (0.25,)), ("hermite", "hermite", ())],
)
def test_mpmath_results_against_its_eigenvalue_solver(name, kind, parameters):
    ours = gauss(name, 12, *parameters, dps=40)
    with mpmath.workdps(70):
        for got, true in zip(ours, mpmath.mp.gauss_quadrature(12, kind, *parameters)):
            assert all(isinstance(a, mpmath.mpf) and abs(a / b - 1) <= 1e-40 for a, b in zip(got, true))


def test_without_dps_the_librarys_precision_counts():
    with mpmath.workdps(60):
        assert abs(mc.gauss_laguerre(2, mpmath.mpf(0), index=0)[0] - (2 - mpmath.sqrt(2))) < 1e-60
    with ctx.workprec(300):
        assert agree(mc.gauss_laguerre(2, arb(0), index=0)[0], 2 - arb(2).sqrt(), 290)


@pytest.mark.parametrize("name", ["legendre", "hermite"])
def test_symmetry_is_exact(name):
    nodes, weights = gauss(name, 9, backend="arb", dps=50)
    assert [ends_of(node) for node in nodes] == [(-high, -low) for low, high in map(ends_of, nodes[::-1])]
    assert list(map(ends_of, weights)) == list(map(ends_of, weights[::-1]))
    nodes, weights = gauss(name, 9, dps=50)
    assert not any(nodes + nodes[::-1]) and not any(weights - weights[::-1])


def test_a_node_at_zero_without_symmetry_is_exact():
    assert exact_polynomial("jacobi", 2, 1, 4)(0) == 0
    assert mc.gauss_jacobi(2, 1, 4, backend="arb", dps=30)[0][0].is_zero()
    assert mc.gauss_jacobi(2, 1, 4, dps=30)[0][0] == 0


@pytest.mark.parametrize("radius", [2.0**-60, 2.0**-8])
@pytest.mark.parametrize(("name", "ends"), [("jacobi", None), ("jacobi", "both"), ("laguerre", "left")])
def test_balls_as_parameters_hold_the_rule_at_their_points(name, ends, radius):
    count, options = 2 if name == "jacobi" else 1, {"ends": ends, "dps": 40, "backend": "arb"}
    wide = gauss(name, 5, *[arb(0.5, radius), arb(2, radius)][:count], **options)
    assert all(ball.rad() <= 1000 * radius for part in wide for ball in part)
    for shifts in [(-1, -1), (-1, 1), (0, 0), (1, -1), (1, 1)]:
        point = [centre + shift * rational(radius) for centre, shift in zip((fmpq(1, 2), 2), shifts)]
        for outer, inner in zip(wide, gauss(name, 5, *point[:count], **options)):
            assert all(map(arb.overlaps, outer, inner))


def test_the_weight_function_keeps_an_exponent_whose_ball_holds_zero():
    E = Balls(53)
    with E.scope():
        log = Rule(1, Laguerre(0, arb(0, 0.5))).chart(E).entry(E, arb(100), arb(1))[1].log
        assert log.rad() < 3 and all(log.contains(alpha * arb(100).log() - 100) for alpha in (-0.49, 0.49))
