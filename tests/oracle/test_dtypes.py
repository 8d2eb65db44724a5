"""Results in other types than float64. MPFR rounds the exact values for comparison."""

import io
import json
import math
import sys
from fractions import Fraction

import gmpy2
import numpy as np
import pytest

import mpclassical as mc
from tests.oracle.exact import hermite, legendre, legendre_envelope
from tests.oracle.programs import compile_and_run

CONTEXTS = {
    "float16": gmpy2.ieee(16),
    "float32": gmpy2.ieee(32),
    "float64": gmpy2.ieee(64),
    "extended": gmpy2.context(precision=64, emin=-16444, emax=16384, subnormalize=True),
    "quad": gmpy2.ieee(128),
}
every_type = pytest.mark.parametrize("dtype", CONTEXTS)


def nearest(dtype, number, steps=0):
    """The type's number as an mpfr, or its neighbour."""
    with gmpy2.context(CONTEXTS[dtype]):
        number = gmpy2.mpfr(gmpy2.mpq(Fraction(number)))
        return {0: gmpy2.mpfr, 1: gmpy2.next_above, -1: gmpy2.next_below}[steps](number)


def fraction(number):
    return Fraction(*map(int, number.as_integer_ratio()))


def printed(number):
    """With just enough digits to read back."""
    return format(number, f".{math.ceil(number.precision * math.log10(2))}e")


def results(dtype, steps=0, n=9):
    xs = [nearest(dtype, Fraction(k, 23)) for k in range(-23, 24) if k]
    rows = (f"{n},{printed(x)},{printed(nearest(dtype, legendre(n, fraction(x)), steps))}\n" for x in xs)
    return io.StringIO("n,x,value\n" + "".join(rows))


@every_type
def test_half_an_ulp_asks_for_correct_rounding(dtype):
    report = mc.oracle.check("legendre", results(dtype), dtype=dtype, ulps=0.5)
    assert report.passed and 0.4 < report.worst <= 0.5
    for steps in (-1, 1):  # the ends too, where the value is a power of two
        assert mc.oracle.check("legendre", results(dtype, steps), dtype=dtype, ulps=0.5).failed == 46
        assert mc.oracle.check("legendre", results(dtype, steps), dtype=dtype, ulps=1.5).passed


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_half_an_ulp_in_bulk(dtype):
    xs = (np.arange(-256, 257) / 256).astype(dtype)  # many values are exact, or ties
    values = np.array([float(nearest(dtype.__name__, legendre(3, float(x)))) for x in xs], dtype)
    mc.testing.assert_accurate(values, "legendre", 3, xs, dtype=dtype, ulps=0.5)
    for side in (-9, 9):
        with pytest.raises(AssertionError, match="513 of 513"):
            mc.testing.assert_accurate(
                np.nextafter(values, dtype(side)), "legendre", 3, xs, dtype=dtype, ulps=0.5
            )


@every_type
def test_eps_is_the_type_s(dtype):
    eps, true = Fraction(2) ** (1 - CONTEXTS[dtype].precision), legendre(9, 0.25)
    value = nearest(dtype, true + 20 * eps * Fraction(legendre_envelope(9, 0.25)))
    report = mc.oracle.check("legendre", [(9, 0.25, printed(value))], dtype=dtype)
    assert report.failed == 1 and report.worst == pytest.approx(20, abs=0.5)


@every_type
def test_a_tie_goes_to_the_even_number_and_a_near_tie_to_the_nearest(dtype):
    ulp = Fraction(2) ** (1 - CONTEXTS[dtype].precision)
    for offset, right in ((0.5, 0), (1.5, 2), (Fraction(1, 2) + Fraction(1, 3**200), 1)):
        true = 1 + Fraction(offset) * ulp
        for steps in range(3):
            row = (1, true, 1 + steps * ulp)
            report = mc.oracle.check("legendre", [row], dtype=dtype, ulps=0.5, inputs="decimal")
            assert (report.failed, report.undecided) == (steps != right, 0)


@every_type
@pytest.mark.parametrize("limit", [{}, {"ulps": 0.5}], ids=["eps", "ulps"])
def test_overflow_and_underflow_are_the_type_s(dtype, limit):
    def passes(family, n, x, value):
        return mc.oracle.check(family, [(n, x, value)], dtype=dtype, inputs="decimal", **limit).passed

    context = CONTEXTS[dtype]
    top, least = Fraction(2) ** context.emax, Fraction(2) ** (context.emin - 1)
    half_ulp = top / 2 ** (context.precision + 1)
    assert passes("legendre", 1, top - half_ulp, "inf") and passes("legendre", 1, -3 * top, "-inf")
    assert not passes("legendre", 1, top / 2, "inf") and not passes("legendre", 1, top, "-inf")
    assert passes("legendre", 1, top - half_ulp * Fraction(1001, 1000), "inf") == (not limit)
    assert passes("legendre", 1, top - half_ulp, printed(nearest(dtype, top - 2 * half_ulp))) == (not limit)
    for share, right in ((Fraction(1, 10), 0), (Fraction(17, 10), 2)):
        x = share * least / 2
        assert hermite(1, x) == share * least
        assert passes("hermite", 1, x, printed(nearest(dtype, right * least)))
        assert passes("hermite", 1, x, printed(nearest(dtype, 5 * least))) == (not limit)


def test_ulps_of_values_far_beyond_the_range_and_of_decimals():
    assert mc.oracle.check("hermite", [(10**6, 0, math.inf), (10**6, 0, -math.inf)], ulps=0).failed == 1
    rows = [(1, "0.1", "0.10004"), (1, "0.99999999999999999999", "1.0000"), (1, "0.1", "0.10006")]
    assert mc.oracle.check("legendre", rows, dps=4, ulps=0.5, inputs="decimal").failed == 1


def test_underflow_is_excused_by_the_type_s_spacing():
    row = [(0, 15, 0.0)]  # the weighted function is about 1e-49
    assert mc.oracle.check("hermite", row, norm="weighted", dtype="float32").passed
    assert not mc.oracle.check("hermite", row, norm="weighted").passed


def test_text_is_rounded_once():
    tie = Fraction(1) + Fraction(1, 2**24)
    above = f"{int(tie * 10**40) + 1}e-40"  # its nearest double is the tie, which goes down
    rows = "".join(f"1,{x},{value}\n" for x, value in [(above, "1.00000012"), ("1.00000012", above)] * 20)
    assert mc.oracle.check("legendre", io.StringIO("n,x,value\n" + rows), dtype="float32", ulps=0).passed


def test_a_degree_is_not_rounded_to_the_type():
    assert mc.oracle.check("legendre", [(2049, -1, -1.0)], dtype="float16", ulps=0).passed


@pytest.mark.parametrize("dtype", ["float16", "float32", "extended", "quad"])
def test_a_failing_file_says_which_type_it_looks_like(dtype):
    for options in ({}, {"dps": 18}):
        report = mc.oracle.check("legendre", results(dtype, n=300), **options)
        assert report.failed and f"try --dtype {dtype}" in str(report)
        assert json.loads(report.to_json())["likely_dtype"] == dtype


def test_bad_doubles_look_like_nothing_else():
    xs = np.linspace(-0.9, 0.9, 30)
    values = np.array([float(legendre(9, x)) for x in xs])
    for spoiled in (values * (1 + 1e-9), np.where(xs > 0.8, 0.5, values), np.round(values + 0.25, 1)):
        report = mc.oracle.check("legendre", {"n": 9, "x": xs, "value": spoiled})
        assert report.failed and "--dtype" not in str(report)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.longdouble])
def test_numpy_types_in_assertions(dtype):
    xs = np.linspace(0.1, 0.9, 9).astype(dtype)
    squares = 4 * xs * xs  # one rounding, and H_2 + 2 is exact from 1 to 4
    xs, values = xs[squares >= 2], (squares - 2)[squares >= 2]
    mc.testing.assert_accurate(values, "hermite", 2, xs, dtype=dtype, tolerance=2)
    mc.testing.assert_accurate(2 * xs, "hermite", 1, xs, dtype=np.dtype(dtype), ulps=0)
    with pytest.raises(AssertionError, match="off by 1 ulps"):
        mc.testing.assert_accurate(np.nextafter(2 * xs, dtype(9)), "hermite", 1, xs, dtype=dtype, ulps=0.5)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"dtype": "int32"}, "^dtype must be"),
        ({"dtype": "half precision"}, "^dtype must be"),
        ({"ulps": -1}, "^ulps must be"),
        ({"ulps": 1, "tolerance": 3}, "not both"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        mc.oracle.check("legendre", [(2, 0.5, -0.125)], **options)


@every_type
def test_a_table_rounds_arguments_and_values_to_the_type(dtype):
    table = mc.oracle.table("legendre", n=9, x="-1:1:7", dtype=dtype)
    read = Fraction if dtype in ("extended", "quad") else float
    for k, row in enumerate(table, -3):
        x = fraction(nearest(dtype, Fraction(k, 3)))
        assert read(row["x"]) == x
        assert nearest(dtype, row.get(dtype, row["double"])) == nearest(dtype, legendre(9, x))
    for given in (None, dtype):
        assert mc.oracle.check("legendre", io.StringIO(str(table)), dtype=given).passed


@pytest.mark.parametrize("dtype, real", [("float32", "float"), ("extended", "long double")])
def test_a_c_program_in_another_type(tmp_path, dtype, real):
    if dtype == "extended" and np.finfo(np.longdouble).nmant != 63:
        pytest.skip("long double is not x87's")
    mc.oracle.table("legendre", n="2,7", x="-1:1:12", dtype=dtype, name="t", output=tmp_path / "t.h")
    source = r"""
        #include <stdio.h>
        #include "t.h"
        int main(void) {
            puts("n x value stored");
            for (size_t i = 0; i < T_COUNT; i++) {
                REAL x = t[i].x, before = 0, p = 1, stored = t[i].value;
                for (int k = 0; k < t[i].n; k++) {
                    REAL next = ((2 * k + 1) * x * p - k * before) / (k + 1);
                    before = p, p = next;
                }
                printf("%lld %.21Lg %.21Lg %La\n", t[i].n, x + 0.0L, p + 0.0L, stored + 0.0L);
            }
        }
    """
    output = compile_and_run(tmp_path, source.replace("REAL", real))
    assert mc.oracle.check("legendre", io.BytesIO(output), dtype=dtype).passed
    assert mc.oracle.check("legendre", io.BytesIO(output), dtype=dtype, column="stored", ulps=0.5).passed


@pytest.mark.parametrize("language", ["c", "c++"])
def test_a_header_holds_quads_exactly(tmp_path, language):
    if np.finfo(np.longdouble).nmant < 63:
        pytest.skip("long double is a double")
    xs = [Fraction(1, 3), Fraction(2**113 - 1) * 2 ** (16384 - 113), Fraction(2**112 + 1, 2**16494), 0]
    mc.oracle.table("legendre", n=1, x=xs, dtype="quad", name="t", output=tmp_path / "t.h")
    source = r"""
        #include <stdio.h>
        #include "t.h"
        int main(void) { return fwrite(&t[0].x, 16, 1, stdout) + fwrite(&t[1].value, 16, 1, stdout)
                              + fwrite(&t[2].value, 16, 1, stdout) + fwrite(&t[3].x, 16, 1, stdout) != 4; }
    """
    stored = compile_and_run(tmp_path, source, language)
    found = [int.from_bytes(stored[start : start + 16], sys.byteorder) for start in range(0, 64, 16)]
    assert found == [0x3FFD << 112 | 2**112 // 3, (0x7FFF << 112) - 1, 1 << 112 | 1, 0]
