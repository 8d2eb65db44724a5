"""Containers come back as they do from scipy's ufuncs, and mpmath's intervals are balls."""

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.special
import xarray as xr
from flint import acb, arb, fmpq

import mpclassical as mc

X = np.array([0.25, -0.5, 0.75])
N = np.array([2, 3, 4])


@pytest.mark.parametrize(
    "n, x",
    [
        (3, pd.Series(X, list("abc"), name="cosine")),
        (N.tolist(), pd.Series(X, list("abc"))),
        (pd.Series(N, list("cab")), pd.Series(X, list("abc"))),
        (pd.Series(N, list("bcd")), pd.Series(X, list("abc"))),
        (3, pd.DataFrame({"u": X, "v": -X}, list("abc"))),
        (np.array([2, 5]), pd.DataFrame({"u": X, "v": -X})),
    ],
)
def test_pandas(n, x):
    value, expected = mc.legendre(n, x), scipy.special.eval_legendre(n, x)
    same = pd.testing.assert_series_equal if x.ndim == 1 else pd.testing.assert_frame_equal
    same(value, expected, rtol=1e-14)
    sign, log = mc.legendre(n, x, log=True)
    same(sign * np.exp(log), expected, rtol=1e-14)


def test_xarray_broadcasts_by_name():
    n = xr.DataArray(N, dims="degree", coords={"degree": N})
    x = xr.DataArray(X, dims="place", coords={"place": list("abc")})
    xr.testing.assert_allclose(mc.jacobi(n, 0.5, 1, x), scipy.special.eval_jacobi(n, 0.5, 1, x), rtol=1e-14)
    xr.testing.assert_allclose(mc.besselj(n, x), scipy.special.jv(n, x), rtol=1e-14)
    assert mc.hermite(n, x, log=True).log.dims == ("degree", "place")
    assert mc.hermite(n[0], x[0]).dims == ()


@pytest.mark.parametrize("x", [pd.Series(X), xr.DataArray(X)])
def test_a_result_larger_than_its_labels_is_a_plain_array(x):
    value = mc.legendre(N[:, None], x)
    assert type(value) is np.ndarray
    np.testing.assert_allclose(value, scipy.special.eval_legendre(N[:, None], X), rtol=1e-14)


@pytest.mark.parametrize("options", [{}, {"backend": "jit"}, {"dps": 20}])
def test_what_is_masked_is_not_refused(options):
    n = np.ma.array([[2], [-(10**16)]], mask=[[False], [True]])
    x = np.ma.array([0.5, 7.0, np.inf], mask=[False, True, True])
    value = mc.legendre(n, x, norm="weighted", **options)
    assert value.mask.tolist() == [[False, True, True], [True, True, True]]
    assert float(value[0, 0]) == pytest.approx(-0.125 * 2.5**0.5, rel=1e-14)
    assert mc.legendre(n, x, log=True, **options).sign.mask.tolist() == value.mask.tolist()
    assert mc.besselj(0.5, np.ma.masked_less([-1.0, 1.0], 0), **options).mask.tolist() == [True, False]
    assert mc.legendre(2, np.ma.masked, **options) is np.ma.masked
    assert mc.legendre("2", np.ma.array([0.5, 1]), **options).tolist() == [-0.125, 1]
    assert x.data.tolist() == [0.5, 7.0, np.inf]


def test_out_is_filled_and_returned():
    x = X.copy()
    assert mc.chebyshev_t(2, x, out=x) is x
    np.testing.assert_allclose(x, 2 * X * X - 1, rtol=1e-15)
    wide = np.zeros((2, 6), np.float32)
    mc.hermite(2, X, out=(wide[:, ::2],))
    assert wide.tolist() == [[-1.75, 0, -1, 0, 0.25, 0]] * 2
    pair = np.empty(3), np.empty(3)
    result = mc.hermite(1, X, log=True, out=pair)
    assert result.sign is pair[0] and result.log is pair[1]
    np.testing.assert_allclose(pair[0] * np.exp(pair[1]), 2 * X, rtol=1e-15)
    masked = np.ma.zeros(3)
    assert mc.hermite(1, np.ma.masked_less(X, 0), out=masked).tolist() == [0.5, None, 1.5]


@pytest.mark.parametrize(
    "x, out, options, error",
    [
        (X, np.zeros(2), {}, ValueError),
        (X, np.zeros(3, int), {}, TypeError),
        (X + 1j, np.zeros(3), {}, TypeError),
        (X, [0, 0, 0], {}, TypeError),
        (X, np.broadcast_to(0.0, 3), {}, ValueError),
        (X, np.zeros(3), {"log": True}, ValueError),
        (X, np.zeros(3), {"dps": 20}, ValueError),
    ],
)
def test_an_out_that_does_not_fit_is_left_alone(x, out, options, error):
    with pytest.raises(error, match="^out "):
        mc.hermite(2, x, out=out, **options)
    assert not np.any(out)


def test_an_interval_of_mpmath_is_a_ball():
    value = mc.legendre(2, mpmath.iv.mpf([0.25, 0.5]))
    assert all(value.contains(arb(fmpq(3 * k * k - 256, 512))) for k in range(4, 9))
    assert value.rad() < 0.3
    assert mc.laguerre(mpmath.iv.mpf(1), [mpmath.iv.mpf(["0.1", "0.2"])], 1)[0].contains(arb("0.15"))
    box = mc.hermite(1, mpmath.iv.mpc([0, 1], [2, 3]))
    assert box.is_finite() and box.contains(acb(0, 4)) and box.contains(acb(2, 6))
    with pytest.raises(ValueError, match="^x is a ball"):
        mc.legendre(2, mpmath.iv.mpf([0.25, 0.5]), backend="mpmath")
    with pytest.raises(ValueError, match="^x must be finite"):
        mc.legendre(2, mpmath.iv.mpf([0, "inf"]))


def test_a_narrow_interval_stays_narrow(monkeypatch):
    monkeypatch.setattr(mpmath.iv, "dps", 60)
    assert mc.hermite(1, mpmath.iv.mpf(1) / 3, dps=50).rad() < 1e-50
