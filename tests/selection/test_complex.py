"""Complex x in doubles at high degree, against proven values."""

import cmath
import math
import random

import numpy as np
import pytest
from flint import acb, arb, ctx

import mpclassical as mc
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.complex_doubles import ComplexDoubles
from mpclassical.backends.float64 import Float64
from mpclassical.backends.pair import Pair
from mpclassical.certify.references import reference
from mpclassical.evaluate.single import Single, single
from mpclassical.families.charts import Chart
from mpclassical.selection.kernels import joined
from tests.truth import error_in_eps

CASES = [
    ("jacobi", (10**6, 1 / 3, 1 / 4), "standard", 0),
    ("jacobi", (10**11 + 1, -0.75, 4.5), "orthonormal", 1),
    ("jacobi", (200_001, 3000.5, 700.25), "orthonormal", 0),
    ("jacobi", (300_000, -40.5, 9e8), "standard", 0),
    ("laguerre", (10**6 + 1, -2 / 3), "orthonormal", 0),
    ("laguerre", (400_000, 1e5), "standard", 2),
    ("gegenbauer", (10**6 + 1, 12.5), "orthonormal", 0),
    ("hermite", (10**6 + 1,), "orthonormal", 0),
    ("hermite_e", (10**9,), "standard", 1),
    ("legendre", (10**6 + 1,), "standard", 0),
    ("chebyshev_t", (10**6,), "standard", 0),
    ("chebyshev_u", (10**6,), "standard", 3),
]


def scattered(name, leading, count):
    """Around each landmark and the middle, from next to them to far away; some on an axis."""
    rng, marks = random.Random(name), reference(name, leading).landmarks()
    low, high = marks.turning_points
    for _ in range(count):
        centre = rng.choice([*marks.ends, low, high, 0, rng.uniform(low, high), rng.uniform(low, high)])
        size = (high - low) * rng.choice([leading[0] ** rng.uniform(-2, 0), 10 ** rng.uniform(-3, 2)])
        x = centre + cmath.rect(size, rng.uniform(-math.pi, math.pi))
        yield rng.choice([x, x, x, complex(x.real, 0), complex(0, x.imag), complex(x.real, -1e-300)])


@pytest.mark.parametrize("name, leading, norm, derivative", CASES, ids=str)
def test_values_and_logarithms_keep_the_promise(name, leading, norm, derivative, monkeypatch):
    proven, original = [], Single.proven
    monkeypatch.setattr(Single, "proven", lambda *arguments: proven.append(1) or original(*arguments))
    x, options = np.array(list(scattered(name, leading, 60))), {"norm": norm, "derivative": derivative}
    values, (signs, logs) = (getattr(mc, name)(*leading, x, log=log, **options) for log in (False, True))
    assert len(proven) < len(x)  # in two calls, so under half of these hard points
    for point, value, sign, log in list(zip(x.tolist(), values, signs, logs))[:30]:
        assert error_in_eps(name, leading, point, signed_log=(sign, log), **options) <= 16
        if abs(log) < 700:
            assert error_in_eps(name, leading, point, value, **options) <= 16
        else:  # the logarithm's last place would hide a wrong phase
            true = getattr(mc, name)(*leading, point, log=True, dps=20, **options).sign
            assert abs(sign - complex(true)) < 1e-14
        assert point.imag or not value.imag


@pytest.mark.parametrize("leading", [(70, 0.5, -0.25), (90, 25.0, 3.0), (65, 0.3), (80, 40.0)], ids=str)
def test_the_seams_between_methods_at_the_lowest_degrees(leading):
    """There the terms are largest."""
    name, rng = "jacobi" if len(leading) == 3 else "laguerre", np.random.default_rng(0)
    low, high = reference(name, leading).landmarks().turning_points
    x = low + (high - low) * (rng.uniform(-0.3, 1.3, 200) + 1j * rng.uniform(-0.3, 0.3, 200))
    real, imag = single(name, "standard", 0, Chart.PLAIN, *leading).over(x, joined, "float64")
    served = [(x[k].item(), complex(real[k], imag[k])) for k in np.flatnonzero(~np.isnan(real))]
    assert len(served) > 100 and max(error_in_eps(name, leading, *pair) for pair in served) <= 16


@pytest.mark.parametrize("n", [300, 10**6])
def test_points_around_a_turning_point(n):
    """The expansions leave them to the recurrence, or at high degree to the Taylor step."""
    x = 4 * n + 9 * n ** (1 / 3) * np.exp(1j * np.arange(60)) * np.linspace(0, 2, 60)
    signs, logs = mc.laguerre(n, 0.5, x, log=True)
    for k in range(0, 60, 6):
        assert error_in_eps("laguerre", (n, 0.5), x[k].item(), signed_log=(signs[k], logs[k])) <= 16


def test_a_moderate_degree_needs_no_proof(monkeypatch):
    monkeypatch.delattr(Single, "proven")
    circle = np.exp(1j * np.linspace(0, 6, 9000))
    assert np.isfinite(mc.jacobi(150, 0.5, 2.0, 0.9 * circle, norm="orthonormal")).all()
    assert np.isfinite(mc.laguerre(150, 0.5, 600 + 50 * circle)).all()


def test_a_complex_step_gives_the_derivative():
    x = np.linspace(-0.9, 0.9, 50)
    slopes, expected = (
        mc.jacobi(10**6, 0.5, 2, x + 1e-100j).imag * 1e100,
        mc.jacobi(10**6, 0.5, 2, x, derivative=1),
    )
    assert np.allclose(slopes, expected, rtol=0, atol=1e-14 * abs(expected).max())


def test_unusual_points_and_the_zero_polynomial():
    x = np.resize([0.3 + 1e-6j, complex(np.nan, 0), complex(0, np.inf), 1e200j, 0, 1, -1], 70)
    values = mc.legendre(10**6, x)
    assert np.isnan(values[1]) and np.isinf(values[2:4]).all() and values[5] == pytest.approx(1, rel=4e-15)
    assert np.array_equal(values, mc.legendre(10**6, x, backend="jit"), equal_nan=True)
    assert mc.legendre(10**6 + 1, x)[4] == 0
    assert mc.legendre(10**6, x[0]) == pytest.approx(values[0], rel=1e-14)
    assert not mc.gegenbauer(10**6, 0, x[[0, 3, 4] * 20]).any()
    assert (mc.legendre(10**6, x[[0, 4] * 30], derivative=10**6 + 1, log=True).log == -np.inf).all()


def test_explain_names_the_expansion():
    explanation = mc.explain("jacobi", 10**6, 1, 2, 0.3 + 1j)
    assert explanation.method == "elementary expansion" or not explanation.compiled


@pytest.mark.parametrize("x", [1.0, 1e-9, 0.0, -0.4])
def test_the_continued_arctangent(x):
    C, rng = ComplexDoubles(Float64()).extended, np.random.default_rng(1)
    t = 10 ** rng.uniform(-3, 0, 40) * np.exp(1j * rng.uniform(0, np.pi / 2, 40))
    got = C.atan2(Gaussian(Pair(t.real), Pair(t.imag)), Pair(x))
    with ctx.workprec(200):
        for k, point in enumerate(t.tolist()):
            value = acb(*(arb(part.hi[k]) + part.lo[k] for part in (got.real, got.imag)))
            assert abs(value - arb.pi() / 2 + (x / acb(point)).atan()) < 2.0**-98
