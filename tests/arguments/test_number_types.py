"""Every number type means the same in every argument, alone and in collections."""

import collections
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import acb, arb, arf, fmpq, fmpz

import mpclassical as mc

WHOLE = [int, fmpz, gmpy2.mpz, gmpy2.xmpz, np.int8, np.uint8, np.int32, np.int64, np.uint64]
REAL = [float, Fraction, Decimal, fmpq, arf, arb, mpmath.mpf, gmpy2.mpq, gmpy2.mpfr]
REAL += [np.float16, np.float32, np.float64, np.longdouble, np.array]
TEXT = [str, np.str_]
COMPLEX = [complex, acb, mpmath.mpc, gmpy2.mpc, np.complex64, np.complex128, np.clongdouble]
COLLECTIONS = [list, tuple, collections.deque, lambda items: np.array(items, dtype=object)]
BACKENDS = [{"backend": "float64"}, {"backend": "mpmath", "dps": 20}, {"backend": "arb", "dps": 20}]
RESULTS = {"float64": float, "mpmath": mpmath.mpf, "arb": arb}
# P_3^(1,2)(2), L_3^(1)(2) and H_3(2) from their finite series; J_3(2) from mpmath.
CALLS = [
    ("jacobi", (3, 1, 2, 2), 127 / 2),
    ("laguerre", (3, 1, 2), -4 / 3),
    ("hermite", (3, 2), 40),
    ("besselj", (3, 2), float(mpmath.besselj(3, 2))),
]


def name_of(kind):
    return f"{kind.__module__}.{kind.__name__}"


@pytest.mark.parametrize("kind", WHOLE + REAL + TEXT, ids=name_of)
@pytest.mark.parametrize("options", BACKENDS, ids=lambda options: options["backend"])
def test_each_type_in_each_argument(kind, options):
    for name, point, expected in CALLS:
        function = getattr(mc, name)
        for place, number in enumerate(point):
            before, after = point[:place], point[place + 1 :]
            value = function(*before, kind(number), *after, **options)
            assert isinstance(value, RESULTS[options["backend"]])
            assert float(value) == pytest.approx(expected, rel=1e-14)
            told = mc.explain(name, *before, kind(number), *after, **options)
            assert told == mc.explain(name, *point, **options)
            for collection in COLLECTIONS:
                values = function(*before, collection([kind(number)] * 2), *after, **options)
                assert values.shape == (2,)
                assert [float(each) for each in values] == pytest.approx([expected] * 2, rel=1e-14)


@pytest.mark.parametrize("kind", COMPLEX, ids=name_of)
@pytest.mark.parametrize("options", BACKENDS, ids=lambda options: options["backend"])
def test_complex_types_serve_as_x_alone(kind, options):
    assert complex(mc.hermite(3, kind(2j), **options)) == pytest.approx(-88j, rel=1e-14)
    assert complex(mc.hermite(3, [[kind(2j)]], **options)[0, 0]) == pytest.approx(-88j, rel=1e-14)
    for wrap in (lambda number: number, lambda number: [number]):
        with pytest.raises(TypeError, match="^n must be"):
            mc.hermite(wrap(kind(2j)), 1, **options)
        with pytest.raises(TypeError, match="^alpha must be real"):
            mc.laguerre(3, wrap(kind(2j)), 1, **options)


@pytest.mark.parametrize("kind", WHOLE + REAL, ids=name_of)
def test_each_type_as_a_count(kind):
    assert mc.hermite(3, 2, derivative=kind(1), dps=kind(20)) == 84


@pytest.mark.parametrize("collection", [*COLLECTIONS, lambda items: [collections.deque(items)]])
def test_a_collection_chooses_the_backend_as_its_numbers_would(collection):
    assert isinstance(mc.legendre(2, collection([0.5, mpmath.mpf(1)])).flat[0], mpmath.mpf)
    assert isinstance(mc.legendre(2, collection([0.5, arb(1)])).flat[0], arb)


HUGE = 10**5000
LONG = [
    HUGE,
    Fraction(HUGE, 3),
    fmpq(HUGE, 3),
    fmpz(HUGE),
    gmpy2.mpz(HUGE),
    gmpy2.xmpz(HUGE),
    gmpy2.mpq(HUGE, 3),
    Decimal("1e5000"),
    mpmath.mpf("1e5000"),
    Fraction(1, 10**200_000),
    {1: HUGE},
]


@pytest.mark.parametrize("number", LONG, ids=lambda number: name_of(type(number)))
@pytest.mark.parametrize("backend", RESULTS)
def test_a_long_number_gets_our_short_message(number, backend):
    calls = {
        "n": lambda: mc.legendre(number, 0.3, backend=backend),
        "alpha": lambda: mc.laguerre(2, [number], 0.3, backend=backend),
        "derivative": lambda: mc.legendre(2, 0.3, derivative=number, backend=backend),
        "dps": lambda: mc.legendre(2, 0.3, dps=number, backend=backend),
        "norm": lambda: mc.legendre(2, 0.3, norm=[number], backend=backend),
    }
    for name, call in calls.items():
        with pytest.raises((ValueError, TypeError), match=f"^{name} ") as caught:
            call()
        assert len(str(caught.value)) < 250


@pytest.mark.parametrize(
    "thing", [np.timedelta64(3), np.datetime64("2020"), [np.ma.masked, 1], b"3"], ids=repr
)
def test_what_only_looks_like_a_number(thing):
    with pytest.raises(TypeError, match="^x must be a number"):
        mc.legendre(2, thing)
