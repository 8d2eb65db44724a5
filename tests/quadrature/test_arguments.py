"""`index=`, the types of results, and refusals."""

from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import arb, arf, fmpq, fmpz

import mpclassical as mc
from tests.quadrature.measures import gauss

INDICES = [
    0,
    -1,
    np.int8(3),
    slice(None),
    slice(2, None, 3),
    slice(None, None, -2),
    slice(-4, 2, -1),
    slice(1, 3),
    slice(5, 5),
    slice(-(10**40), 10**40, 10**40),
    range(1, 8, 2),
    [],
    [4, -1, 4, 0],
    np.array([[0, 8], [5, 2]], np.uint8),
]
RULES = [
    ("jacobi", (0.5, 2.0), None),
    ("legendre", (), "both"),
    ("legendre", (), "right"),
    ("laguerre", (1.5,), "left"),
    ("hermite", (), None),
]


@pytest.mark.parametrize(("name", "parameters", "ends"), RULES)
@pytest.mark.parametrize(("n", "dps"), [(9, None), (3000, None), (3001, None), (10, 20)])
def test_index_chooses_as_numpy_does(name, parameters, ends, n, dps):
    whole = gauss(name, n, *parameters, ends=ends, dps=dps)
    for index in INDICES:
        for part, got in zip(whole, gauss(name, n, *parameters, ends=ends, dps=dps, index=index)):
            assert type(got) is type(part[index]) and np.array_equal(got, part[index]), index


def test_indices_beyond_int64():
    n = 10**30
    listed = mc.gauss_hermite(n, index=[n - 2, -1, fmpz(0)], dps=40)[0]
    assert list(listed[:2]) == list(mc.gauss_hermite(n, index=slice(-2, None), dps=40)[0])
    assert listed[0] < listed[1] and listed[1] + listed[2] == 0


WHOLE_TYPES = [int, np.int8, np.uint64, gmpy2.mpz, gmpy2.xmpz, fmpz]
REAL_TYPES = [float, str, Fraction, Decimal, np.float16, np.longdouble, np.array, mpmath.mpf, fmpq, arb, arf]


@pytest.mark.parametrize("kind", [*WHOLE_TYPES, *REAL_TYPES, gmpy2.mpq, gmpy2.mpfr])
@pytest.mark.parametrize("options", [{"backend": "float64"}, {"backend": "mpmath", "dps": 20}])
def test_every_number_type_in_every_argument(kind, options):
    expected = mc.gauss_jacobi(5, 2, 3, interval=(1, 4), **options)
    got = mc.gauss_jacobi(kind(5), kind(2), kind(3), interval=[kind(1), kind(4)], **options)
    assert np.array_equal(got, expected)
    assert mc.jacobi_zero_bounds(*map(kind, (5, 2, 3)), **options) == mc.jacobi_zero_bounds(
        5, 2, 3, **options
    )


@pytest.mark.parametrize("kind", WHOLE_TYPES)
def test_every_integer_type_is_an_index(kind):
    nodes = mc.gauss_legendre(7)[0]
    assert mc.gauss_legendre(7, index=kind(5))[0] == nodes[5]
    assert np.shape(mc.gauss_legendre(7, index=kind(5))[0]) == ()
    assert np.array_equal(mc.gauss_legendre(7, index=[kind(5), kind(6)])[0], nodes[5:])
    assert np.array_equal(mc.gauss_legendre(7, index=slice(kind(1), kind(6), kind(2)))[0], nodes[1:6:2])


def test_a_result_is_the_callers_to_change():
    expected = np.array(mc.gauss_jacobi(5, 0.5, 2))
    for part in mc.gauss_jacobi(5, 0.5, 2):
        part[:] = 0
    assert np.array_equal(mc.gauss_jacobi(5, 0.5, 2), expected)


def test_the_arguments_choose_the_backend():
    for alpha, options, kind in [
        ("1/4", {}, np.float64),
        (Fraction(1, 4), {"dps": 20}, mpmath.mpf),
        (mpmath.mpf(0.25), {}, mpmath.mpf),
        (arb(0.25), {}, arb),
        (Decimal("0.25"), {"backend": "arb"}, arb),
    ]:
        nodes, weights = mc.gauss_laguerre(1.0, alpha, **options)
        assert isinstance(nodes[0], kind) and isinstance(weights[0], kind) and float(nodes[0]) == 1.25


@pytest.mark.parametrize(
    ("name", "arguments", "options", "error", "message"),
    [
        ("legendre", (0,), {}, ValueError, "^n "),
        ("legendre", (2.5,), {}, ValueError, "^n "),
        ("legendre", ([3, 4],), {}, TypeError, "^n "),
        ("legendre", (1,), {"ends": "both"}, ValueError, "at least 2"),
        ("jacobi", (5, -1, 0), {}, ValueError, "alpha must be above -1"),
        ("jacobi", (5, 0, "-3/2"), {"dps": 20}, ValueError, "beta must be above -1"),
        ("jacobi", (5, 0, arb(-0.5, 0.5)), {}, ValueError, "beta must be above -1"),
        ("laguerre", (5, "-0.99999999999999999999"), {}, ValueError, "above -1 as a double"),
        ("laguerre", (5, np.nan), {}, ValueError, "alpha"),
        ("laguerre", (5, 1j), {}, (TypeError, ValueError), "alpha"),
        ("laguerre", (5, 1e9 + 1), {}, ValueError, "alpha"),
        ("laguerre", (5,), {"ends": "right"}, ValueError, "no right end"),
        ("laguerre", (5,), {"ends": "both"}, ValueError, "no right end"),
        ("hermite", (5,), {"ends": "left"}, ValueError, "no end"),
        ("hermite_e", (5,), {"ends": "left"}, ValueError, "no end"),
        ("gegenbauer", (5, -0.5), {}, ValueError, "alpha must be above -1/2"),
        ("gegenbauer", (5, 0), {"weights": "scaled", "ends": "left"}, ValueError, "alpha = 1/2"),
        ("legendre", (5,), {"interval": 1}, TypeError, "interval must be a pair"),
        ("legendre", (5,), {"interval": "01"}, TypeError, "interval must be a pair"),
        ("legendre", (5,), {"interval": (0, 1, 2)}, ValueError, "interval must be a pair"),
        ("legendre", (5,), {"interval": (1, 0)}, ValueError, "a < b"),
        ("legendre", (5,), {"interval": (0, "1e-400")}, ValueError, "a < b as doubles"),
        ("legendre", (5,), {"interval": (0, arb(1, 2))}, ValueError, "a < b"),
        ("legendre", (5,), {"interval": (0, np.inf)}, ValueError, "interval must be finite"),
        ("legendre", (5,), {"interval": (0, "1e400")}, ValueError, "interval must be finite as a double"),
        ("legendre", (5,), {"interval": (0, 1j)}, TypeError, "interval must be real"),
        ("legendre", (5,), {"interval": (0, None)}, TypeError, "interval must be a number"),
        ("legendre", (5,), {"ends": "top"}, ValueError, "ends"),
        ("legendre", (5,), {"weights": "log"}, ValueError, "weights"),
        ("jacobi", (5, 0, 1), {"weights": "scaled", "ends": "left"}, ValueError, "beta = 0"),
        ("laguerre", (5, -0.5), {"weights": "scaled", "ends": "left"}, ValueError, "alpha = 0"),
        ("legendre", (5,), {"backend": "float64", "dps": 20}, ValueError, "dps"),
        ("legendre", (5,), {"dps": 2001}, ValueError, "dps"),
        ("legendre", (5,), {"index": 5}, ValueError, "index must lie from -5 to 4"),
        ("legendre", (5,), {"index": [0, -6]}, ValueError, "got -6"),
        ("legendre", (5,), {"index": 10**40}, ValueError, "index"),
        ("legendre", (5,), {"index": 1.0}, TypeError, "index"),
        ("legendre", (5,), {"index": [True, False]}, TypeError, "index"),
        ("legendre", (5,), {"index": [[0], [1, 2]]}, TypeError, "index"),
        ("legendre", (5,), {"index": slice(0, 3, 0)}, ValueError, "index"),
        ("legendre", (5,), {"index": slice(0.5, 3)}, TypeError, "index"),
        ("legendre", (10**8 + 1,), {}, ValueError, "index="),
        ("legendre", (10**5 + 1,), {"dps": 20}, ValueError, "index="),
        ("legendre", (10**15,), {"index": slice(None)}, ValueError, "index may choose at most"),
        ("legendre", (10**30,), {"index": range(10**30), "dps": 9}, ValueError, "index may choose at most"),
        ("legendre", (10**15 + 1,), {"index": 0}, ValueError, "^n "),
        ("legendre", (10**30 + 1,), {"index": 0, "dps": 20}, ValueError, "^n "),
    ],
)
def test_refusals(name, arguments, options, error, message):
    with pytest.raises(error, match=message):
        gauss(name, *arguments, **options)
