"""Bad arguments are named."""

import math

import numpy as np
import pytest
from flint import arb

import mpclassical as mc


@pytest.mark.parametrize("backend", ["float64", "mpmath", "arb"])
@pytest.mark.parametrize(
    "arguments, options, error, message",
    [
        ((-10001, 0, 0, 0.3), {}, ValueError, "^n must be a whole number from 0 to 10.*got -10001"),
        ((10002.5, 0, 0, 0.3), {}, ValueError, "^n must be .*got 10002.5"),
        (([1, -10002], 0, 0, 0.3), {}, ValueError, "^n must be .*got -10002"),
        ((np.array([1, 10002.5]), 0, 0, 0.3), {}, ValueError, "^n must be .*got 10002.5"),
        (("10001.00000000000000000001", 0, 0, 0.3), {}, ValueError, "^n must be"),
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
        (lambda: mc.explain("meixner", 3, 0.3), "^family must be one of"),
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
