import io
import json
import math
import pickle
import random
import statistics
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

import mpclassical as mc
from mpclassical.certify.arrays import LEAST_POINTS, enclose_many
from mpclassical.certify.point.reference import Landmarks
from tests.oracle.exact import EPS, hermite, legendre, legendre_envelope


def check(text, family="legendre", **options):
    return mc.oracle.check(family, io.StringIO(text), **options)


def facts(report):
    return json.loads(report.to_json(), parse_constant=pytest.fail)


def test_one_bad_value_among_ten_thousand():
    xs = np.linspace(-0.99, 0.99, 10_001).tolist()
    values = [float(legendre(20, x)) for x in xs]
    values[7000] += 100 * EPS * legendre_envelope(20, xs[7000])
    report = check("n,x,value\n" + "".join(f"20,{x},{value}\n" for x, value in zip(xs, values)))
    assert (report.rows, report.failed) == (10_001, 1)
    assert report.worst == pytest.approx(100, abs=1)
    assert report.median < 0.5
    assert f"line 7002: n=20, x={xs[7000]}" in str(report)


def test_errors_in_eps_envelope_and_in_ulps():
    rows = [(9, x, float(legendre(9, x)) * (1 + k * EPS)) for k, x in enumerate(np.linspace(-0.9, 0.8, 31))]
    gaps = [abs(Fraction(value) - legendre(n, x)) for n, x, value in rows]
    errors = [gap / (EPS * legendre_envelope(n, x)) for gap, (n, x, _) in zip(gaps, rows)]
    found = facts(mc.oracle.check("legendre", rows))
    assert found["worst"] == pytest.approx(max(errors), rel=1e-3)
    assert found["median"] == pytest.approx(statistics.median(errors), rel=1e-2)
    assert found["failed"] == sum(error > 16 for error in errors) > 0
    assert found["worst_ulps"] == pytest.approx(
        max(gap / math.ulp(row[2]) for gap, row in zip(gaps, rows)), 1e-3
    )


def test_nans_and_infinities_fail_without_hiding_the_rest():
    report = check("n,x,value\n" + "2,0.5,nan\n" * 20 + "2,0.5,inf\n2,0.5,-0.12\n2,0.5,-0.125\n")
    assert (report.failed, report.worst) == (22, math.inf)
    assert facts(report)["worst"] > 1e308
    assert all(words in str(report) for words in ("20 NaN", "1 infinite", "line 22", "line 23"))


def test_overflow_and_underflow_are_right_answers():
    assert hermite(300, 0.25) > 10**320
    assert check("n,x,value\n300,0.25,inf\n", "hermite").passed
    assert not check("n,x,value\n300,0.25,-inf\n", "hermite").passed
    assert check("n,x,value\n0,40,0\n", "hermite", norm="weighted").passed  # exp(-800)
    assert not check("n,x,value\n0,30,0\n", "hermite", norm="weighted").passed


def test_an_infinite_true_value():
    assert check("n,x,value\n1,1,inf\n1,-1,-inf\n1,1,1e300\n", "chebyshev_t", norm="weighted").failed == 1


def test_a_value_beyond_the_doubles_is_taken_as_written():
    with mpmath.workdps(30):
        value = mpmath.factorial(10**6) / mpmath.factorial(500_000)  # H_n(0), DLMF 18.6.1
        assert check(f"n,x,value\n1e6,0,{value}\n", "hermite").passed
        assert not check(f"n,x,value\n1e6,0,{value * (1 + 1e-13)}\n", "hermite").passed
    with pytest.raises(ValueError, match="line 2: value must have a decimal exponent within"):
        check("n,x,value\n2,0.5,1e999999999\n")


def test_inputs_as_doubles_or_decimals():
    for inputs, other, x in (("double", "decimal", 0.9), ("decimal", "double", "0.9")):
        text = f"n,x,value\n1000,0.9,{float(legendre(1000, x))}\n"
        assert check(text, inputs=inputs).passed and not check(text, inputs=other).passed
        assert inputs in str(check(text, inputs=inputs))
    assert facts(check(text))["inputs"] == "double"


def test_multiprecision_values():
    good = round(legendre(30, "0.3") * 10**55)
    text = f"n,x,value\n30,0.3,{good}e-55\n30,0.3,{good + 10**7}e-55\n"
    report = check(text, dps=50, inputs="decimal")
    assert report.failed == 1
    assert report.worst == pytest.approx(100 / legendre_envelope(30, 0.3), rel=1e-3)


@pytest.mark.parametrize("digits", [10, 40, 700])
def test_one_interval_that_just_misses(digits):
    lines = ["n,x,lower,upper"]
    for k in range(1, 40):
        below = math.floor(legendre(15, Fraction(k, 41)) * 10**digits)
        lines.append(f"15,{k}/41,{below + (k == 20)}e-{digits},{below + 1000}e-{digits}")
    report = check("\n".join(lines), inputs="decimal")
    assert (report.rows, report.failed, report.undecided) == (39, 1, 0)
    assert "line 21" in str(report)


@pytest.mark.parametrize(
    "columns, cells, holds",
    [
        ("lower,upper", "-0.365,-0.365", True),
        ("lower,upper", "-0.365,inf", True),
        ("lower,upper", "-inf,inf", True),
        ("lower,upper", "inf,inf", False),
        ("lower,upper", "0,-1", False),
        ("lower,upper", "nan,1", False),
        ("lower,upper", f"-0.364{'9' * 3000},0", False),
        ("value,radius", "-0.36,0.005", True),
        ("value,radius", "-0.36,0.00499999999999999999999999", False),
        ("value,radius", "-0.365,-1", False),
        ("value,radius", "7,inf", True),
    ],
    ids=range(11),
)
def test_the_ends_of_an_interval(columns, cells, holds):
    report = check(f"n,x,{columns}\n2,0.3,{cells}\n", inputs="decimal")  # P_2(0.3) = -0.365
    assert (report.failed, report.undecided) == (not holds, 0)


def test_an_end_that_cannot_be_told_from_the_value_is_undecided(monkeypatch):
    class NeverExact:
        def enclose(self, x, bits):
            return flint.arb(1, (1, -bits))

        def envelope(self, x):
            return flint.arb(1)

        def rational(self, x):
            return None

        def landmarks(self):
            return Landmarks((), ())

    monkeypatch.setattr("mpclassical.oracle.truth.subject._prepared", lambda *_: ((0.0,), NeverExact()))
    report = check("n,x,lower,upper\n0,0,1,2\n")
    assert (report.failed, report.undecided, report.passed) == (0, 1, False)


def test_a_named_column():
    text = "n,x,value,radius,Mine\n2,0.5,-0.125,0,-0.126\n"
    assert check(text).passed and not check(text, column="mine").passed


def test_a_report_names_the_columns_that_it_judged_and_those_that_it_did_not():
    head, *rows = str(mc.oracle.table("legendre", n=3, x="0.1,0.2")).splitlines()
    text = f"{head},label,My result\n{rows[0]},a,\n{rows[1]},b,77\n"
    report = check(text)
    assert "judged: value, radius; not judged: double, 'My result' (choose one with --column)" in str(report)
    assert (facts(report)["columns"], facts(report)["other_columns"]) == (
        ["value", "radius"],
        ["double", "My result"],
    )
    row = {"n": 2, "x": 0.5, "value": -0.125, "mine": 7.0, "label": "a"}
    for data in ([row], {key: [cell] for key, cell in row.items()}, io.StringIO(json.dumps([row]))):
        assert "judged: value; not judged: mine (" in str(mc.oracle.check("legendre", data))


def test_a_bad_row_deep_in_a_plain_file_is_named():
    lines = ["n,x,value", *["2,0.5,-0.125"] * 300]
    for bad, cause in (
        ("2,0.5,1_0", "value "),
        ("2,1e999,0", "no double"),
        ("2e40,0.5,0", "n "),
        ("2,0.5", "value "),
    ):
        with pytest.raises(ValueError, match=f"line 302: {cause}"):
            check("\n".join([*lines, bad, *lines[1:]]))


@pytest.mark.parametrize(
    "row, cause", [("-10001,0.5,1", "n "), ("10002.5,0.5,1", "n "), ("2,nan,1", "x "), ("2,0.5,", "value ")]
)
def test_a_bad_row_is_named(row, cause):
    with pytest.raises(ValueError, match=f"line 4: {cause}"):
        check(f"n,x,value\n2,0.5,-0.125\n\n{row}\n")


@pytest.mark.parametrize(
    "option",
    [{"tolerance": -1}, {"tolerance": math.nan}, {"dps": 0}, {"inputs": "float"}, {"norm": "x"}, {"jobs": 0}],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=f"^{next(iter(option))} "):
        mc.oracle.check("legendre", [(2, 0.5, -0.125)], **option)


def test_nothing_is_never_a_pass():
    for nothing in ([], {"n": [], "x": [], "value": []}, io.StringIO("n,x,value\n")):
        with pytest.raises(ValueError, match="no rows"):
            mc.oracle.check("legendre", nothing)


def test_reports_and_functions_pickle():
    reports = [
        mc.oracle.check("legendre", [(2, 0.5, flint.arb(1)), (2, 0.5, mpmath.mpf(-0.125))]),
        mc.oracle.audit("legendre", lambda n, x: x, n=2, samples=6),
        mc.oracle.table("legendre", [(2, 0.5)]),
    ]
    for report in reports:
        copy = pickle.loads(pickle.dumps(report))
        assert (str(copy), copy.rows, copy.failed, copy.worst) == (
            str(report),
            report.rows,
            report.failed,
            report.worst,
        )
    assert pickle.loads(pickle.dumps(mc.oracle.check)) is mc.oracle.check


def test_the_caller_s_precision_neither_matters_nor_changes():
    rows = [(9, 0.3, float(legendre(9, 0.3))), (9, 0.4, 0.2)]
    expected = mc.oracle.check("legendre", rows).to_json(), str(mc.oracle.table("legendre", n=9, hard=5))
    with flint.ctx.workprec(5):
        found = mc.oracle.check("legendre", rows).to_json(), str(mc.oracle.table("legendre", n=9, hard=5))
        assert flint.ctx.prec == 5
    assert found == expected


@pytest.mark.parametrize(
    "family, leading, reach", [("jacobi", (300, 0.3, -0.5), 1.5), ("hermite", (200,), 30)]
)
def test_rows_in_bulk_get_the_verdicts_of_single_rows(family, leading, reach, monkeypatch):
    generator = np.random.default_rng(0)
    xs = generator.uniform(-reach, reach, 800)
    values = getattr(mc, family)(*leading, xs) * (1 + generator.normal(0, 20 * EPS, xs.size))
    xs[790:793], values[700:703] = (0, 1, -1), (math.nan, math.inf, 0)
    rows = [(*leading, x, value) for x, value in zip(xs, values)]
    in_bulk = facts(mc.oracle.check(family, rows))
    monkeypatch.setattr("mpclassical.oracle.checking.FAST_BLOCK", LEAST_POINTS - 1)  # too few for arrays
    singly = facts(mc.oracle.check(family, rows))
    assert 100 < singly["failed"] < 500
    for row, expected in zip(in_bulk.pop("worst_rows"), singly.pop("worst_rows"), strict=True):
        assert row == pytest.approx(expected)
    for key in ("problems", "columns", "other_columns"):
        assert in_bulk.pop(key) == singly.pop(key)
    assert in_bulk == pytest.approx(singly)


@pytest.mark.parametrize("lost", [0, 1], ids=["value", "envelope"])
def test_arb_serves_what_double_doubles_leave_unknown(lost, monkeypatch):
    def patchy(*arguments):
        found = enclose_many(*arguments)
        found[lost].hi[::3], found[lost].radius[::3] = 0, math.inf
        return found

    monkeypatch.setattr("mpclassical.oracle.truth.enclosures.enclose_many", patchy)
    xs = np.linspace(-0.9, 0.9, 60)
    values = [float(legendre(9, x)) + 10 * EPS * legendre_envelope(9, x) for x in xs]
    mc.testing.assert_accurate(values, "legendre", 9, xs, tolerance=11)
    with pytest.raises(AssertionError, match="60 of 60"):
        mc.testing.assert_accurate(values, "legendre", 9, xs, tolerance=9)


def test_intervals_of_doubles_in_bulk():
    xs = np.linspace(-0.95, 0.9, 200)
    true = [legendre(30, x) for x in xs]
    nearest = np.array(true, float)
    other = np.nextafter(
        nearest, [9 if value > double else -9 for value, double in zip(true, nearest.tolist())]
    )
    lower, upper = np.minimum(nearest, other), np.maximum(nearest, other)
    mc.testing.assert_encloses((lower, upper), "legendre", 30, xs)
    for ends in ((lower, lower), (upper, upper), (upper, lower), (upper, upper + 1)):
        with pytest.raises(AssertionError, match="200 of 200"):
            mc.testing.assert_encloses(ends, "legendre", 30, xs)
    gaps = np.array([abs(value - Fraction(double)) for value, double in zip(true, other)], float)
    columns = {"n": 30, "x": np.tile(xs, 5), "value": np.tile(other, 5)}
    for share, failed in ((1 + 1e-9, 0), (1 - 1e-9, 1000), (2, 0), (-2, 1000)):
        assert mc.oracle.check("legendre", columns | {"radius": np.tile(gaps * share, 5)}).failed == failed


@pytest.mark.parametrize("header", ["lower,upper", "value,radius"])
def test_intervals_in_bulk_are_judged_exactly(header, monkeypatch):
    generator, lines, missed = random.Random(0), [f"n,x,{header}"], 0
    for _ in range(800):
        x, places = generator.randrange(-1000, 1000) / 1024, generator.choice([10, 25, 60, 110])
        scaled, width = legendre(9, x) * 10**places, generator.choice([0, 1, 5])
        middle = round(scaled) + generator.choice([0, 0, 1, -1, 5, -6])
        missed += abs(middle - scaled) > width
        pair = (middle, width) if "radius" in header else (middle - width, middle + width)
        lines.append(f"9,{x},{pair[0]}e-{places},{pair[1]}e-{places}")
    in_bulk = facts(check("\n".join(lines)))
    monkeypatch.setattr("mpclassical.oracle.checking.FAST_BLOCK", LEAST_POINTS - 1)
    singly = facts(check("\n".join(lines)))
    assert 100 < in_bulk["failed"] == missed < 700 and in_bulk["undecided"] == 0
    for key in ("rows", "worst", "worst_radius", "median_radius"):
        assert in_bulk[key] == pytest.approx(singly[key], rel=1e-4)
