"""The promise of the rules in doubles, against the proven rules and closed forms."""

import random

import numpy as np
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.backends.kernel import is_compiled
from mpclassical.quadrature import short
from mpclassical.quadrature.halves import Half
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.request import Request
from tests.quadrature.measures import NODE_EPS, WEIGHT_EPS, errors_in_eps, gauss, moments, spread
from tests.truth import EPS

on_both = pytest.mark.parametrize("backend", ["float64", "jit"])

MEASURES = [
    ("legendre", ()),
    ("jacobi", (1 / 3, 1 / 4)),
    ("jacobi", (-0.999, 7.9)),
    ("jacobi", (30.0, -0.999)),
    ("jacobi", (700.25, 1e4)),
    ("laguerre", (-0.999,)),
    ("laguerre", (0.0,)),
    ("laguerre", (1e4,)),
    ("hermite", ()),
    ("hermite_e", ()),
]


def assert_promise(name, n, parameters, indices, backend="float64", **options):
    rule = gauss(name, n, *parameters, index=indices, backend=backend, **options)
    node, weight = errors_in_eps(name, n, parameters, indices, *rule, **options)
    assert node <= NODE_EPS and weight <= WEIGHT_EPS, (name, n, parameters, options, node, weight)


@pytest.mark.parametrize(("name", "parameters"), MEASURES)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 7, 24])
def test_short_rules(name, parameters, n, monkeypatch):
    for weights in ("standard", "probability"):
        assert_promise(name, n, parameters, list(range(n)), weights=weights)
        monkeypatch.setattr(short, "_MOST_ZEROS", 0)  # as without a compiler
        assert_promise(name, n, parameters, list(range(n)), weights=weights)
        monkeypatch.undo()


@pytest.mark.skipif(not is_compiled(), reason="on numpy every rule is planned")
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        *MEASURES,
        ("gegenbauer", (1e-20,)),
        ("gegenbauer", (1e9,)),
        ("jacobi", (1e6, -0.5)),
        ("laguerre", (1e9,)),
    ],
)
@pytest.mark.parametrize("n", [31, 280])
def test_short_rules_need_no_plan_and_no_proof(name, parameters, n, monkeypatch):
    options = {"weights": "scaled", "index": spread(n - 1, 2)}
    with monkeypatch.context() as patch:
        patch.delattr(Half, "tiers")
        if "hermite" not in name:  # its middle node is a fixed end
            patch.delattr(ProvenRule, "entry")
        rule = gauss(name, n, *parameters, **options)
    assert max(errors_in_eps(name, n, parameters, options["index"], *rule, weights="scaled")) <= 2


@on_both
@pytest.mark.parametrize(("name", "parameters"), MEASURES)
@pytest.mark.parametrize("n", [101, 3000, 10**6 + 1, 10**9])
def test_long_rules(name, parameters, n, backend):
    assert_promise(name, n, parameters, spread(n, 4), backend, weights="scaled")


@on_both
@pytest.mark.parametrize(("name", "parameters"), MEASURES)
@pytest.mark.parametrize("n", [500, 10**9])
def test_weights_do_not_inherit_the_rounding_of_their_nodes(name, parameters, n, backend):
    """At the ends, and wherever else the weights are within the range of doubles."""
    candidates = np.unique(np.concatenate([np.linspace(0, n - 1, 10**5).astype(int), spread(n, 200)]))
    weights = gauss(name, n, *parameters, index=candidates, weights="probability")[1]
    in_range = candidates[weights > 1e-300]
    chosen = in_range[np.linspace(0, len(in_range) - 1, 6).astype(int)].tolist()
    assert_promise(name, n, parameters, [0, *chosen, n - 1], backend, weights="probability")


@pytest.mark.parametrize(("name", "parameters"), [case for case in MEASURES[1:] if case[1]])
def test_both_sides_of_every_seam(name, parameters):
    n = 10**5
    rule = Request.read(name, n, dict(zip("ab", parameters)), None, None, None, "scaled", None).rule
    seams = {tier.start for upper in (False, True) for tier in Half(rule, upper).tiers()} - {0}
    assert len(seams) >= 2
    indices = sorted({index for k in seams | {n // 2} for index in (k - 1, k, n - k, n - 1 - k)})
    assert_promise(name, n, parameters, indices, weights="scaled")


@pytest.mark.parametrize("seed", range(30))
def test_random_rules(seed):
    generator = random.Random(seed)
    name, ends = generator.choice(
        [("jacobi", ends) for ends in (None, None, "left", "right", "both")]
        + [("laguerre", None), ("laguerre", "left")]
    )
    n = int(10 ** generator.uniform(0.4, generator.choice([3, 9])))
    parameters = [10 ** generator.uniform(-3, 4) - 1 for _ in range(2 if name == "jacobi" else 1)]
    weights = generator.choice(["standard", "probability", "probability" if ends else "scaled"])
    assert_promise(name, n, parameters, spread(n, 2), weights=weights, ends=ends)


@pytest.mark.parametrize(
    ("name", "n", "parameters"),
    [
        ("jacobi", 10**15, (1 / 3, 1 / 4)),
        ("laguerre", 10**15, (2.5,)),
        ("hermite", 10**15 - 1, ()),
        ("jacobi", 24, (89999.0, 9999.0)),
        ("jacobi", 200, (1e9, 0.5)),
        ("jacobi", 31, (1e9, -1 + 1e-7)),
        ("jacobi", 7, (-0.999997, -0.99999993)),
        ("laguerre", 41, (-0.9999999,)),
        ("laguerre", 200, (1e9,)),
        ("jacobi", 200, (-1 + EPS, -1 + EPS / 2)),
        ("laguerre", 200, (-1 + EPS / 2,)),
        ("gegenbauer", 5, (-0.5 + EPS / 4,)),
        ("gegenbauer", 2000, (-0.5 + EPS / 4,)),
        ("gegenbauer", 2000, (1e-300,)),
    ],
)
def test_at_the_limits(name, n, parameters):
    for weights in ("scaled", "probability"):
        assert_promise(name, n, parameters, spread(n, 2), weights=weights)


@on_both
@pytest.mark.parametrize(("name", "parameters"), MEASURES)
def test_a_whole_rule_needs_no_proven_zero_and_has_the_right_moments(name, parameters, backend, monkeypatch):
    monkeypatch.delattr(ProvenRule, "entry")
    nodes, weights = gauss(name, 600_000, *parameters, weights="probability", backend=backend)
    assert np.all(np.diff(nodes) > 0) and np.all(weights >= 0)
    for k, moment in enumerate(moments(name, parameters, 4)):
        terms = weights * nodes**k
        assert abs(terms.sum() - float(moment)) <= (WEIGHT_EPS + k * NODE_EPS) * EPS * abs(terms).sum()


@on_both
@pytest.mark.parametrize("n", [10, 333, 5000])
def test_chebyshev_rules_have_their_closed_form(n, backend):
    nodes, weights = mc.gauss_jacobi(n, -0.5, -0.5, backend=backend)
    with ctx.workprec(100):
        true = [float(arb.sin_pi_fmpq(fmpq(2 * k + 1 - n, 2 * n))) for k in range(n)]
    np.testing.assert_allclose(nodes, true, rtol=NODE_EPS * EPS)
    np.testing.assert_allclose(weights, np.pi / n, rtol=WEIGHT_EPS * EPS)


@on_both
@pytest.mark.parametrize("n", [1, 2, 5, 64, 1080, 10**5 + 1, 10**6])
def test_legendre_against_flint(n, backend):
    indices = spread(n, 20)
    with ctx.workprec(100):
        true = [[float(part) for part in arb.legendre_p_root(n, n - 1 - k, weight=True)] for k in indices]
    nodes, weights = mc.gauss_legendre(n, index=indices, backend=backend)
    np.testing.assert_allclose(nodes, np.array(true)[:, 0], rtol=NODE_EPS * EPS)
    np.testing.assert_allclose(weights, np.array(true)[:, 1], rtol=WEIGHT_EPS * EPS)


@on_both
@pytest.mark.parametrize("n", [2, 3, 200, 4001])
@pytest.mark.parametrize(
    ("name", "parameters", "ends"),
    [("legendre", (), None), ("legendre", (), "both"), ("jacobi", (30.3, 30.3), None), ("hermite", (), None)],
)
def test_symmetric_rules_are_exactly_symmetric(name, parameters, ends, n, backend):
    nodes, weights = gauss(name, n, *parameters, ends=ends, backend=backend)
    assert np.array_equal(nodes, -nodes[::-1]) and np.array_equal(weights, weights[::-1])
    assert np.signbit(nodes).sum() == n // 2


def test_overflow_warns_at_the_callers_line_and_names_the_remedy():
    with pytest.warns(RuntimeWarning, match='weights="probability"') as caught:
        nodes, weights = mc.gauss_laguerre(300, 200)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isfinite(nodes).all() and np.isinf(weights).any() and not np.isnan(weights).any()
    assert mc.gauss_laguerre(300, 200, weights="probability")[1].sum() == pytest.approx(1, abs=1e-14)


@on_both
def test_underflow_gives_zero_in_silence(backend):
    with np.errstate(all="raise"):
        assert mc.gauss_hermite(5000, backend=backend)[1][:100].tolist() == [0.0] * 100
        assert mc.gauss_hermite(5000, weights="scaled", backend=backend)[1].min() > 0.01
