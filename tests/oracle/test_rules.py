"""Gauss rules as families of check and audit."""

import io
import json
import math
import pickle
import shlex
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest
import scipy.special
from flint import arb, ctx

import mpclassical as mc
from mpclassical.cli import main

RELEASED = Path(__file__).parents[1] / "quadrature" / "samples"
EPS = 2.0**-52


def legendre_rule(n, kind=float):
    """FLINT's, correctly rounded."""
    with ctx.workprec(200):
        entries = [arb.legendre_p_root(n, n - 1 - k, weight=True) for k in range(n)]
        return tuple(np.array([kind(ball.str(40, radius=False)) for ball in part]) for part in zip(*entries))


def chebyshev_rule(n):
    """That of gauss_gegenbauer with alpha = 0."""
    return np.sin(np.pi * np.arange(1 - n, n, 2) / (2 * n)), np.full(n, np.pi / n)


def facts(*arguments, **options):
    return json.loads(mc.oracle.check(*arguments, **options).to_json())


@pytest.mark.parametrize("n", [1, 2, 3, 20])
def test_a_correctly_rounded_rule_passes_in_either_order(n):
    nodes, weights = legendre_rule(n)
    for results in ((nodes, weights), np.column_stack([nodes, weights])[::-1], list(zip(nodes, weights))):
        report = mc.oracle.check("gauss_legendre", results, ulps=0.5)
        assert (report.rows, report.passed) == (n, True)


@pytest.mark.parametrize("n", [20, 100_001])
def test_a_weight_that_is_off_by_1e_12_fails(n):
    nodes, weights = chebyshev_rule(n)
    assert mc.oracle.check("gauss_gegenbauer", (nodes, weights), alpha=0).passed
    weights[n // 3] *= 1 + 1e-12
    found = facts("gauss_gegenbauer", {"node": nodes, "weight": weights}, alpha=0)
    assert (found["rows"], found["failed"], found["failed_weights"], found["failed_nodes"]) == (n, 1, 1, 0)
    assert (
        found["worst"] == pytest.approx(1e-12 / EPS, abs=2) and found["worst_rows"][0]["line"] == n // 3 + 1
    )
    assert (found["estimated"] > 0.99 * n) == (n > 20)


def test_the_verdicts_on_a_long_rule_are_those_of_proofs():
    nodes, weights = chebyshev_rule(3000)
    weights[100:400] *= 1 + EPS * np.linspace(13, 19, 300)
    nodes[7], weights[8] = np.nan, np.inf
    with mpmath.workdps(30):
        beyond = sum(abs(weight * 3000 / mpmath.pi - 1) > 16 * EPS for weight in weights[100:400].tolist())
    problems = facts("gauss_gegenbauer", (nodes, weights), alpha=0)["problems"]
    assert {key: count for key, count in problems.items() if count} == {
        "inaccurate": beyond,
        "NaN": 1,
        "infinite": 1,
    }


def test_a_node_s_unit_is_its_size_or_its_spacing():
    for index, unit in ((1, math.sqrt(0.6)), (2, math.sqrt(0.6))):
        nodes, weights = legendre_rule(3)
        nodes[index] += 1e-10
        assert facts("gauss_legendre", (nodes, weights))["worst"] == pytest.approx(
            1e-10 / unit / EPS, rel=1e-4
        )


@pytest.mark.parametrize("kind", [np.float32, np.float64, np.longdouble])
def test_one_ulp_fails_correct_rounding(kind):
    nodes, weights = legendre_rule(6, kind)
    assert mc.oracle.check("gauss_legendre", (nodes, weights), dtype=kind, ulps=0.5).passed
    nodes[1], weights[4] = np.nextafter(nodes[1], kind(2)), np.nextafter(weights[4], kind(0))
    assert mc.oracle.check("gauss_legendre", (nodes, weights), dtype=kind, ulps=0.5).failed == 2
    assert mc.oracle.check("gauss_legendre", (nodes, weights), dtype=kind).passed


def test_a_rule_that_looks_like_another_type():
    nodes, weights = legendre_rule(6, np.float32)
    assert "--dtype float32" in str(
        mc.oracle.check("gauss_legendre", (nodes.astype(str), weights.astype(str)))
    )
    nodes, weights = legendre_rule(6)
    assert "--dtype" not in str(mc.oracle.check("gauss_legendre", (nodes, weights * (1 + 1e-7))))


def test_digits():
    nodes, weights = legendre_rule(5, str)
    text = "node weight\n" + "".join(f"{x} {w}\n" for x, w in zip(nodes, weights))
    assert mc.oracle.check("gauss_legendre", io.StringIO(text), dps=39).passed
    assert mc.oracle.check("gauss_legendre", io.StringIO(text), dps=45).failed == 5


@pytest.mark.filterwarnings("ignore:some weights overflow")
@pytest.mark.parametrize("n", [300, 3000])
def test_weights_beyond_the_doubles(n):
    nodes, weights = mc.gauss_laguerre(n, 175)
    assert weights.max() == np.inf and (n == 300 or weights.min() == 0)
    assert mc.oracle.check("gauss_laguerre", (nodes, weights), alpha=175).passed
    weights[weights.argmax()], weights[-1] = 1e308, 1e-300
    assert mc.oracle.check("gauss_laguerre", (nodes, weights), alpha=175).failed == 2


@pytest.mark.parametrize(
    "rule, name, options",
    [
        ("jacobi 9 1/3 1/4", "r.csv", "--alpha 1/3 --beta 1/4"),
        ("jacobi 9 1/3 1/4", "r.npy", "--alpha 1/3 --beta 1/4"),
        ("jacobi 9 1/3 1/4 --dps 40", "r.csv", "--alpha 1/3 --beta 1/4 --dps 40"),
        ("jacobi 9 1/3 1/4 --enclose", "r.csv", "--alpha 1/3 --beta 1/4"),
        ("jacobi 9 -1/3 1/4 --ends left --interval 0:1/3 --weights probability", "r.json", ""),
        ("legendre 9 --ends both --interval -2:0.1", "r.csv", "--ends both --interval -2:0.1"),
        ("gegenbauer 8 1/3 --index 0,-1", "r.h", ""),
        ("gegenbauer 8 1/3 --enclose --dps 600 --index 3", "r.h", ""),
        ("laguerre 5 200", "r.h", ""),
        ("laguerre 5 200", "r.json", ""),
        ("laguerre 1000000 --index 5,-1 --weights scaled", "r.csv", "--n 1e6 --weights scaled"),
        ("hermite 100000000000000000000 --index 0,-2 --dps 20", "r.json", "--dps 20"),
        ("hermite_e 7", "r.csv", ""),
    ],
)
def test_what_gauss_writes(rule, name, options, tmp_path, capsys):
    path = str(tmp_path / name)
    assert main(["gauss", *rule.split(), "-o", path]) == 0
    check = ["check", f"gauss_{rule.split()[0]}", path, *options.split()]
    assert main(check) == 0, capsys.readouterr()
    assert main([*check, "--weights", "standard" if "--weights" in rule else "probability"]) == 1


@pytest.mark.parametrize(
    "name, family, options",
    [
        ("doubles-1.csv", "jacobi", {"alpha": "-1/2", "beta": "1/4"}),
        ("doubles-1.npy", "jacobi", {"alpha": "-1/2", "beta": "1/4"}),
        ("doubles-1.json", "jacobi", {}),
        ("digits-1.csv", "laguerre", {"n": 200, "alpha": 1, "dps": 25}),
        ("digits-1.json", "laguerre", {}),
        ("enclosed-1.csv", "legendre", {"n": 5, "ends": "both"}),
        ("enclosed-1.json", "legendre", {}),
    ],
)
def test_released_files(name, family, options):
    assert pickle.loads(pickle.dumps(mc.oracle.check(f"gauss_{family}", RELEASED / name, **options))).passed


def test_an_interval_that_misses():
    text = (RELEASED / "enclosed-1.json").read_text().replace("4.5e-21", "4.4e-21")
    assert facts("gauss_legendre", io.StringIO(text))["problems"]["missed"] == 1


@pytest.mark.parametrize(
    "family, text, options, words",
    [
        ("jacobi", "node,weight\n0,2\n", {"alpha": 0}, "needs beta.*--beta"),
        ("legendre", "node,weight\n0,2\n", {"alpha": 0}, "no alpha"),
        ("legendre", "node,weight\n0,2\n", {"n": 2}, "1 rows.*n is 2"),
        ("legendre", "node,weight\n0,2\n", {"derivative": 1}, "takes no derivative"),
        ("legendre", "node,weight\n0,2\n1,two\n", {}, "line 3: weight"),
        ("legendre", "node,mass\n0,2\n", {}, "no column weight"),
        ("legendre", "node,weight,index\n0,2,0\n", {}, "needs n"),
        ("legendre", "node,weight,index\n0,2,1\n", {"n": 1}, "line 2: index"),
        ("laguerre", "node,weight\n0,2\n", {"alpha": -1}, "above -1"),
        ("hermite", (RELEASED / "doubles-1.json").read_text(), {}, "a rule for 'jacobi'"),
    ],
)
def test_mistakes(family, text, options, words):
    with pytest.raises(ValueError, match=words):
        mc.oracle.check(f"gauss_{family}", io.StringIO(text), **options)


def test_an_audit_of_scipy_s_rule(tmp_path):
    report = mc.oracle.audit("gauss_legendre", "scipy.special:roots_legendre", n="2,200")
    found = json.loads(report.to_json())
    assert report.rows == 202 and found["degrees"]["2"]["failed"] == 0
    error = abs(scipy.special.roots_legendre(200)[1] / legendre_rule(200)[1] - 1).max() / EPS
    assert report.worst == pytest.approx(error, abs=2)
    worst = found["worst_rows"][0]
    printed = subprocess.check_output([sys.executable, *shlex.split(worst["reproducer"])[1:]], text=True)
    assert worst["weight"] in printed and worst["reproducer"] in str(report)
    report.plot(tmp_path / "map.png")


@pytest.mark.parametrize(
    "function, words",
    [
        (lambda n: 1 / 0, "ZeroDivisionError"),
        (lambda n: legendre_rule(n)[0], "must be a pair"),
        (lambda n: legendre_rule(n + 1), "gave 4 nodes"),
    ],
)
def test_a_rule_that_is_none_is_a_finding(function, words):
    report = mc.oracle.audit("gauss_legendre", function, n=3)
    assert report.failed == 1 and words in str(report)
