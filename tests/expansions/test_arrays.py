"""The float64 sums on arrays, against the sums in balls."""

import math

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.certify.references import reference
from mpclassical.certify.sums.truncations import Truncations
from tests.truth import rational


def spread(low, high, *edges):
    """Even points, and on both sides of each edge ever nearer ones."""
    near = [edge + sign * (high - low) * 10.0**-k for edge in edges for sign in (-1, 1) for k in (2, 3, 5, 9)]
    return np.array([*np.linspace(low, high, 17), *near, *edges])


def twice(first, second):
    """An array that costs two sums in balls."""
    return np.repeat([first, second], 8)


MADE_FOR = [
    ("laguerre_airy", (200, 0.25), spread(200, 1100, 802.5)),
    ("laguerre_simple_bessel", (1000, 2.5), spread(-2, 5, 0)),
    ("laguerre_bessel", (10**9, -0.75), spread(-1e-4, 1e3)),
    ("laguerre_bessel", (200, 1.5), spread(-100, 500, 0)),
    ("laguerre_large_alpha", (62, 187.5), spread(-50, 400, 0, 31.25, 62.5)),
    ("jacobi_elementary", (10**12, 0.25, -0.75), spread(-0.9, 0.9)),
    ("jacobi_elementary", (200, 4.5, 4.5), spread(-0.9, 0.9, 0)),
    ("jacobi_bessel", (100, 0.25, 1.5), spread(-0.5, 1.5, 1)),
    ("jacobi_large_beta", (10, 0.25, 1000), spread(0.95, 1.01, 1)),
    ("jacobi_large_beta", (101, 1e5, 0.5), spread(-1.0001, -0.999)),
    ("jacobi_large_parameters", (125, 90, 75), spread(-0.7, 0.7)),
    ("bessel_series", (-3,), spread(-2, 2)),
    ("bessel_debye", (300.5,), np.array([*spread(100, 250), *spread(350, 1e5)])),
    ("bessel_hankel", (2.25,), spread(30, 1e9)),
    ("bessel_airy", (300.5,), spread(100, 900, 300.5)),
    ("bessel_miller", (-2.25,), spread(0.1, 3)),
]


def errors(name, leading, x, terms):
    """In eps of the envelope, or of the sum where that is larger."""
    expansion = getattr(mc.expansions, name)
    envelope = reference(
        expansion.function, [p if isinstance(p, int) else rational(p) for p in leading]
    ).envelope
    values = expansion(*leading, x, terms=terms)
    x, first = np.unique(x, return_index=True)
    values, balls = values[first], expansion(*leading, x, terms=terms, dps=20, backend="arb")
    sizes = [envelope(rational(point)).max(abs(ball)) for point, ball in zip(x.tolist(), balls)]
    return [
        float(abs(ball - v) / size) * 2**52
        for v, ball, size in zip(values.tolist(), balls, sizes)
        if size > 0
    ]


@pytest.mark.parametrize("terms", [1, 4, 7])
@pytest.mark.parametrize(("name", "leading", "x"), MADE_FOR, ids=[case[0] for case in MADE_FOR])
def test_an_array_is_summed_whole_within_the_promise(name, leading, x, terms, monkeypatch):
    alone, double = [], Truncations.double
    monkeypatch.setattr(
        Truncations, "double", lambda at, *rest: alone.append(at.point[-1]) or double(at, *rest)
    )
    assert max(errors(name, leading, x, terms)) < 16
    assert set(alone) <= {0, 1}  # where a logarithm or a Bessel function has the argument 0


@pytest.mark.parametrize(
    ("name", "leading", "x", "terms"),
    [
        ("laguerre_airy", (3, 0.25), spread(8, 20, 14.5), 6),  # the closed forms cancel
        ("bessel_airy", (2.5,), spread(1, 9, 2.5), 6),
        ("bessel_debye", (30,), spread(1, 5), 60),  # so do the coefficients of Debye's polynomials
        ("bessel_series", (0.25,), spread(20, 60), 100),
        ("jacobi_bessel", (0, 400, -0.5), spread(1 - 1e-12, 1), 4),  # and the normalisation
        ("bessel_hankel", (40.25,), spread(30, 100), 40),
        ("jacobi_large_beta", (20, 30, 50), twice(0.9, 0.99), 60),  # and a coefficient in itself
        ("laguerre_simple_bessel", (5, 0.25), twice(13.75, 20), 70),
        ("laguerre_simple_bessel", (2, 31.93549977582486), twice(79.83039582862477, 70), 12),
        ("bessel_hankel", (116.32827746773515,), twice(1.305892061974186, 2), 12),  # the two parts cancel
        ("bessel_hankel", (5.65279291821831,), twice(0.19141066138983295, 1), 7),
        ("bessel_airy", (1200,), twice(1260, 1290), 55),  # κ^−k underflows
        ("jacobi_large_beta", (1000, 20, 30), spread(0.999, 1), 24),  # the two Laguerre polynomials cancel
        ("jacobi_large_beta", (3000, 20, 30), twice(0.9999, 0.99999), 30),
        ("jacobi_elementary", (10**15, 0.25, 0.75), spread(-0.9, 0.9), 2),  # the phase is too large
        ("bessel_hankel", (0.25,), spread(1e20, 1e300), 2),
        ("laguerre_large_alpha", (9, 1e-280), spread(1, 9), 3),
    ],
)
def test_points_that_doubles_cannot_serve_get_more_digits(name, leading, x, terms):
    assert max(errors(name, leading, x, terms)) < 16


@pytest.mark.parametrize(("nu", "value"), [(0, 1), (0.5, 0), (3, 0), (-3, 0)])
def test_the_power_series_at_0(nu, value):
    assert mc.expansions.bessel_series(nu, spread(0, 1))[0] == value


def test_each_group_of_parameters_is_an_array():
    e, x = mc.expansions.jacobi_bessel, np.append(spread(0, 1), math.nan)
    degrees, alpha = np.array([200, 100, 200])[:, None, None], np.array([0.25, math.nan, 2])[:, None]
    values = e(degrees, alpha, 0.5, x)
    assert values.shape == (3, 3, len(x)) and np.isnan(values[:, 1]).all() and np.isnan(values[..., -1]).all()
    for i, j in [(0, 0), (1, 2), (2, 0)]:
        assert np.array_equal(values[i, j, :-1], e(degrees[i, 0, 0], alpha[j, 0], 0.5, x[:-1]))
    assert e(np.empty((0, 1)), 0.25, 0.5, x).shape == (0, len(x))


@pytest.mark.parametrize(
    ("name", "leading", "x"),
    [
        ("jacobi_elementary", (100, 0.25, 0.5), spread(-1, 0.5)),
        ("jacobi_elementary", (100, 0.25, -1), spread(0, 0.5)),
        ("bessel_debye", (50,), spread(10, 90)),
    ],
)
def test_one_point_outside_the_domain_is_refused(name, leading, x):
    with pytest.raises(ValueError, match=f"{name} needs"):
        getattr(mc.expansions, name)(*leading, x)
