"""Bad arguments are named, and each limit works at its edge and is refused just past it."""

import math
import subprocess
import sys
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from flint import arb, ctx

import mpclassical as mc
from tests.truth import agree, error_in_eps


@pytest.mark.parametrize("backend", ["float64", "mpmath", "arb"])
@pytest.mark.parametrize(
    "arguments, options, error, message",
    [
        ((-1, 0, 0, 0.3), {}, ValueError, "^n must be a whole number from 0 to 10.*got -1"),
        ((2.5, 0, 0, 0.3), {}, ValueError, "^n must be .*got 2.5"),
        (([1, -2], 0, 0, 0.3), {}, ValueError, "^n must be .*got -2"),
        ((np.array([1, 2.5]), 0, 0, 0.3), {}, ValueError, "^n must be .*got 2.5"),
        (("1.00000000000000000001", 0, 0, 0.3), {}, ValueError, "^n must be"),
        ((math.inf, 0, 0, 0.3), {}, ValueError, "^n must be"),
        ((10**100, 0, 0, 0.3), {}, ValueError, "^n must be"),
        ((2j, 0, 0, 0.3), {}, TypeError, "^n must be"),
        ((None, 0, 0, 0.3), {}, TypeError, "^n must be"),
        ((3, "abc", 0, 0.3), {}, ValueError, "^alpha must be a number .*'abc'"),
        ((3, 0, 1j, 0.3), {}, TypeError, "^beta must be real"),
        ((3, 0, 1e9 + 1, 0.3), {}, ValueError, r"^beta must lie within ±10\^9"),
        ((3, [0, -math.inf], 0, 0.3), {}, ValueError, "^alpha must be finite"),
        ((3, 0, 0, "abc"), {}, ValueError, "^x must be a number"),
        ((3, 0, 0, [0.1, None]), {}, TypeError, "^x must be a number"),
        ((3, 0, 0, [[0.1], [0.2, 0.3]]), {}, ValueError, "^x must be .*rectangular"),
        ((3, 0, 0, "1e100001"), {}, ValueError, "^x must have a decimal exponent within"),
        ((3, 0, 0, "0." + "1" * 10_001), {}, ValueError, "^x has more than 10000 digits"),
        ((3, 0, 0, 0.3), {"norm": "monic"}, ValueError, "^norm must be one of 'standard'"),
        ((3, 0, 0, 0.3), {"derivative": -1}, ValueError, "^derivative must be"),
        ((3, 0, 0, 0.3), {"derivative": 0.5}, ValueError, "^derivative must be"),
        ((3, 0, 0, 0.3), {"derivative": "1"}, TypeError, "^derivative must be"),
        ((3, 0, 0, 0.3), {"log": "yes"}, TypeError, "^log must be True or False"),
        ((3, 0, 0, 0.3), {"dps": 0}, ValueError, "^dps must be a whole number from 1 to 2000"),
        ((3, 0, 0, 0.3), {"dps": 2001}, ValueError, "^dps must be"),
        ((3, 0, 0, 0.3), {"dps": "50"}, TypeError, "^dps must be"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_arguments(arguments, options, error, message, backend):
    with pytest.raises(error, match=message):
        mc.jacobi(*arguments, backend=backend, **options)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: mc.legendre(3, 0.3, backend="gpu"), "^backend must be one of 'float64'"),
        (lambda: mc.legendre(3, 0.3, backend="float64", dps=20), "^dps=20 needs backend"),
        (lambda: mc.legendre(3, 0.3, backend="jit", dps=20), "^dps=20 needs backend"),
        (lambda: mc.legendre(3, math.nan, dps=20), "^x must be finite"),
        (lambda: mc.legendre(3, arb("nan")), "^x must be finite"),
        (lambda: mc.legendre(3, arb(0.3, 0.1), backend="mpmath"), "^x is a ball with a radius"),
        (lambda: mc.laguerre(3, arb(0.3, 0.1), 1, backend="float64"), "^alpha is a ball with a radius"),
        (lambda: mc.legendre(10**15 + 1, 0.3), r"^n must be a whole number from 0 to 10\^15"),
        (lambda: mc.legendre(10**30 + 1, 0.3, dps=5), r"^n must be a whole number from 0 to 10\^30"),
        (lambda: mc.explain("zernike", 3, 0.3), "^family must be one of"),
    ],
)
def test_bad_combinations(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_explain_takes_one_whole_point():
    with pytest.raises(TypeError, match="n, alpha, x"):
        mc.explain("laguerre", 3, 0.3)
    with pytest.raises(TypeError, match="^x must be one number"):
        mc.explain("legendre", 3, [0.3])


def test_the_most_digits():
    for n in (50, 10**6):
        with ctx.workprec(7000):
            assert agree(mc.legendre(n, "0.3", dps=2000, backend="arb"), arb("0.3").legendre_p(n), 6644)


def test_the_longest_and_the_most_extreme_arguments():
    with ctx.workprec(300):
        long = "0." + "142857" * 1666 + "1428"
        assert agree(mc.legendre(10**6, long, dps=30, backend="arb"), (arb(1) / 7).legendre_p(10**6), 100)
        for x in ("1e100000", "1e-100000", Decimal("-1e100000")):
            assert agree(
                mc.chebyshev_t(3, x, dps=30, backend="arb"), arb(str(x)) * (4 * arb(str(x)) ** 2 - 3), 100
            )
        assert agree(
            mc.chebyshev_t(10**6, "1e100000", dps=30, backend="arb"), (2 * arb("1e100000")) ** 10**6 / 2, 100
        )
        leading = arb("1e100000") ** 10**4 / arb(10**4 + 1).gamma()
        assert agree(mc.laguerre(10**4, 1, "1e100000", dps=30, backend="arb"), leading, 100)
        assert agree(mc.laguerre(10**6, "1e-100000", "1e-100000", dps=30, backend="arb"), arb(1, 1e-50), 100)
    assert mc.chebyshev_t(3, "1e100000") == math.inf


def test_the_largest_parameters():
    leading = (1000, 1e9, -1e9)
    assert error_in_eps("jacobi", leading, 0.3, signed_log=mc.jacobi(*leading, 0.3, log=True)) <= 16
    with mpmath.workdps(40):
        assert mpmath.almosteq(mc.laguerre(1000, -1e9, 5, dps=30), mpmath.laguerre(1000, -(10**9), 5), 1e-29)


@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory as Linux does")
def test_huge_requests_are_refused_under_a_cap_on_memory_and_time():
    script = """
import resource, decimal, mpmath, flint, mpclassical as mc
mc.gauss_legendre(2), mc.besselj(0, 1), mc.expansions
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for call in [
    lambda: mc.legendre(10**100, 0.3, dps=9), lambda: mc.legendre(3, 0.3, dps=10**9),
    lambda: mc.legendre(3, "1e999999999"), lambda: mc.legendre("1e999999999", 0.3),
    lambda: mc.legendre(3, decimal.Decimal("1e999999999"), dps=9), lambda: mc.legendre(3, mpmath.mpf("1e999999999")),
    lambda: mc.legendre(3, flint.arb("1e-999999999")), lambda: mc.legendre(3, "1" * 10**7),
    lambda: mc.gauss_legendre(10**12), lambda: mc.gauss_hermite(10**5 + 1, dps=20), lambda: mc.besselj(10**5, 1, dps=9),
    lambda: mc.expansions.jacobi_elementary(100, 0, 0, 0.3, terms=101),
]:
    try:
        call()
    except ValueError:
        print("refused")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=200)
    assert result.stdout.split() == ["refused"] * 12, result.stderr
