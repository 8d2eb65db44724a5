"""Broadcasting, containers, and arrays of degrees and parameters."""

from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import arb

import mpclassical as mc
from mpclassical.evaluate import single
from tests.truth import EPS, complex_value, error_in_eps, exact_polynomial, rational


def assert_samples_are_right(name, arguments, count=40, **options):
    function, rng = getattr(mc, name), np.random.default_rng(0)
    values, (signs, logs) = function(*arguments, **options), function(*arguments, log=True, **options)
    columns = [column.ravel() for column in np.broadcast_arrays(*arguments)]
    assert values.shape == np.broadcast(*arguments).shape and not np.isnan(values).any()
    for i in [0, -1, *rng.integers(values.size, size=count)]:
        *leading, x = (column[i].item() for column in columns)
        assert error_in_eps(name, leading, x, values.flat[i], **options) <= 16, (leading, x)
        assert error_in_eps(name, leading, x, signed_log=(signs.flat[i], logs.flat[i]), **options) <= 16, (
            leading,
            x,
        )


RNG = np.random.default_rng(1)
COLUMN = np.arange(300)[:, None]
BATCHES = {
    "degrees": ("legendre", (np.arange(20_000), 0.3), {}),
    "table": ("jacobi", (COLUMN, 1 / 3, 1 / 4, np.linspace(-1, 1, 101)), {}),
    "weighted table": ("hermite", (COLUMN, np.linspace(-30, 30, 101)), {"norm": "weighted"}),
    "table with infinite ends": (
        "chebyshev_t",
        (COLUMN, np.linspace(-0.99, 0.99, 51)),
        {"norm": "weighted", "derivative": 1},
    ),
    "derivatives": ("gegenbauer", (COLUMN, -0.25, np.linspace(-2, 2, 21)), {"derivative": 3}),
    "high degrees": (
        "laguerre",
        (10**6 + COLUMN, 0.5, np.linspace(3.99e6, 4.01e6, 11)),
        {"norm": "weighted"},
    ),
    "parameters": (
        "jacobi",
        (
            RNG.integers(0, 400, 3000),
            RNG.uniform(-1, 30, 3000),
            10 ** RNG.uniform(-2, 6, 3000),
            RNG.uniform(-1, 1, 3000),
        ),
        {"norm": "weighted"},
    ),
    "orders": (
        "gegenbauer",
        (RNG.integers(0, 200, 500), RNG.uniform(-0.5, 9, 500), 0.7),
        {"norm": "orthonormal", "derivative": 1},
    ),
    "some symmetric": (
        "jacobi",
        (COLUMN[::20, :, None], np.arange(-3, 4)[:, None], np.arange(-3, 4), 0.2),
        {},
    ),
    "few long rows": (
        "laguerre",
        (np.array([[3], [500]]), np.array([[0.0], [20.0]]), np.linspace(0, 900, 5000)),
        {},
    ),
    "complex": (
        "jacobi",
        (150, 0.5, 2.0, np.exp(1j * np.linspace(0, 6, 9000)) * 0.9),
        {"norm": "orthonormal"},
    ),
    "degrees with negative parameters": (
        "jacobi",
        (200 + 7 * COLUMN, -1, -7.5, np.array([-0.9, 0.3, 2])),
        {},
    ),
    "low and high degrees at -1": ("jacobi", (COLUMN, -1, -1, np.linspace(-1, 1, 41)), {"derivative": 1}),
    "negative orders": ("gegenbauer", (COLUMN[::9, :, None], np.arange(-6, 2)[:, None] / 4, [0.1, 1]), {}),
    "complex table": ("hermite_e", (COLUMN, np.linspace(-3, 3, 7) + 0.5j), {"derivative": 1}),
    "complex parameters": ("laguerre", (RNG.integers(0, 90, 200), RNG.uniform(-1, 50, 200), 3 - 4j), {}),
}


@pytest.mark.parametrize("case", BATCHES)
def test_batches(case):
    name, arguments, options = BATCHES[case]
    assert_samples_are_right(name, arguments, **options)


@pytest.mark.parametrize(
    "case", ["degrees", "table with infinite ends", "derivatives", "parameters", "orders"]
)
def test_batches_of_expansions(case, planned):
    name, arguments, options = BATCHES[case]
    assert_samples_are_right(
        name, [np.asarray(a)[..., :400] if np.ndim(a) else a for a in arguments], **options
    )


@pytest.mark.parametrize("shift", [0, 0.25j])
@pytest.mark.parametrize(
    "name, leading",
    [("jacobi", (7, -1, -1)), ("jacobi", (12, -3, -2.5)), ("laguerre", (9, -4)), ("gegenbauer", (15, -1.5))],
)
def test_low_degrees_with_negative_parameters_are_vectorised(name, leading, shift, monkeypatch):
    next_to_zeros = [1, -1, 0, 1 - 2**-50, 1e-70, 1e-320, 1e40]
    x = np.array([*next_to_zeros, *np.linspace(-1.5, 1.5, 400)]) + shift
    proofs, proven = [], single.Single.proven
    monkeypatch.setattr(single.Single, "proven", lambda *call: proofs.append(call) or proven(*call))
    values = getattr(mc, name)(*leading, x)
    assert len(proofs) < 20
    exact = exact_polynomial(name, *leading)
    for point, value in zip(x, values):
        if np.isfinite(value):
            true = complex(*map(float, complex_value(exact, rational(point.real), rational(point.imag))))
            assert abs(value - true) <= 2 * EPS * abs(true), point
    assert np.isfinite(np.delete(values, 6)).all()


@pytest.mark.parametrize(
    "case",
    [
        "degrees",
        "table",
        "weighted table",
        "derivatives",
        "high degrees",
        "parameters",
        "complex parameters",
        "complex table",
        "degrees with negative parameters",
    ],
)
def test_batches_need_no_set_up_for_each_row(case):
    name, arguments, options = BATCHES[case]
    single.single.cache_clear()
    getattr(mc, name)(*arguments, **options)
    assert single.single.cache_info().misses == 0


@pytest.mark.parametrize("n", [4, 100])
def test_containers_agree_and_are_never_written_to(n):
    x = np.arange(-128, 128) / 128
    expected = mc.jacobi(n, 0.5, 2, x)
    frozen = x.copy()
    frozen.flags.writeable = False
    same = [
        frozen,
        x.tolist(),
        tuple(x),
        x.astype(np.float32),
        x.astype(">f8"),
        pd.Series(x, index=range(5, 261)),
    ]
    same += [
        np.repeat(x, 2)[::2],
        x.astype(object),
        [str(v) for v in x],
        [Fraction(v) for v in x],
        pd.Series(x, dtype="Float64"),
    ]
    for container in same:
        result = mc.jacobi(n, 0.5, 2, container)
        assert result.dtype == np.float64 and np.array_equal(result, expected)
    assert np.array_equal(frozen, x)
    assert np.array_equal(mc.jacobi(n, 0.5, 2, x.reshape(16, 16).T), expected.reshape(16, 16).T)
    assert np.array_equal(
        mc.hermite(np.int8(n), np.arange(3, dtype=np.uint8)), mc.hermite(float(n), [0.0, 1.0, 2.0])
    )


@pytest.mark.parametrize("backend", ["float64", "mpmath", "arb"])
def test_shapes(backend):
    kind = {"float64": np.float64, "mpmath": mpmath.mpf, "arb": arb}[backend]
    assert isinstance(mc.legendre(np.array(3), np.array(0.5), backend=backend), kind)
    assert mc.legendre(3, [], backend=backend).shape == (0,)
    assert mc.legendre(np.zeros((0, 1), int), [0.1, 0.2], backend=backend, log=True).log.shape == (0, 2)
    assert mc.laguerre([[3]], 0, 0.5, backend=backend).shape == (1, 1)
    sign, log = mc.laguerre([[1], [2]], [0, 1, 2], 0.5, backend=backend, log=True)
    assert sign.shape == log.shape == (2, 3) and isinstance(log[1, 2], kind)
    assert float(log[0, 2]) == pytest.approx(np.log(2.5), rel=1e-15)
    with pytest.raises(ValueError, match=r"n has shape \(2,\), x has shape \(3,\)"):
        mc.legendre([1, 2], [0.1, 0.2, 0.3], backend=backend)


def test_nan_in_gives_nan_out():
    nan = np.nan
    for n in (0, 3, 100):
        values = mc.jacobi([n, nan, n, n], [0, 0, nan, 0], 1, [0.5, 0.5, 0.5, nan])
        assert np.isnan(values).tolist() == [False, True, True, True]
        assert np.isnan([mc.hermite(n, nan), mc.laguerre(n, nan, 1), *mc.hermite(n, nan, log=True)]).all()
        assert np.isnan(mc.hermite(n, np.full(100, nan), derivative=1)).all()
        assert np.isnan(mc.hermite(n, complex(nan, 1)))


def test_the_backend_follows_the_arguments():
    assert isinstance(mc.legendre(2, "1/3"), np.float64)
    assert isinstance(mc.legendre(2, mpmath.mpf(1)), mpmath.mpf)
    assert isinstance(mc.legendre(2, [[0.5, mpmath.mpf(1)]])[0, 0], mpmath.mpf)
    assert isinstance(mc.jacobi(2, arb(1), mpmath.mpf(1), 0.5, dps=20), arb)
    with mpmath.workdps(60):
        assert abs(mc.legendre(2, "1/3", backend="mpmath") + mpmath.mpf(1) / 3) < 1e-60
